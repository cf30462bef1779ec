"""Tables as files."""

import csv
import io
import json
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ..items.model import Item
from .table import Table

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False)
    # A leading apostrophe makes a spreadsheet treat the cell as text. One that is already there gets
    # another, so that removing one always restores the original.
    if isinstance(value, str) and (
        value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("'", "\t", "\r"))
    ):
        return f"'{value}"
    return value


def to_csv(table: Table) -> bytes:
    """Return the table as UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    # Quoting all text keeps it in one cell where a spreadsheet splits on semicolons or tabs as well.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(_cell, table.columns))
    writer.writerows(map(_cell, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")


def to_json(table: Table) -> bytes:
    return (json.dumps(table.records(), ensure_ascii=False, indent=1) + "\n").encode()


def to_json_lines(table: Table) -> bytes:
    # ASCII only: some readers break lines at U+2028 and U+0085 too.
    return "".join(json.dumps(record) + "\n" for record in table.records()).encode()


class Format(NamedTuple):
    title: str
    media_type: str
    write: Callable[[Table], bytes]


FORMATS = {
    "csv": Format("CSV", "text/csv", to_csv),
    "json": Format("JSON", "application/json", to_json),
    "jsonl": Format("JSON Lines", "application/jsonl", to_json_lines),
}


PICTURE_SUFFIXES = {
    "image/jpeg": ".jpg",
    "image/png": ".png",
    "image/webp": ".webp",
    "image/gif": ".gif",
    "image/svg+xml": ".svg",
}


def pictures_zip(items: Sequence[Item], more: Mapping[str, Sequence[object]]) -> bytes:
    """Return a ZIP of the pictures as raters saw them, with a table of each one's id, text and `more`."""
    file, rows = io.BytesIO(), []
    with zipfile.ZipFile(file, "w") as archive:
        for rank, item in enumerate(items, 1):
            name = ""
            if item.picture:
                stem = re.sub(r"[^\w-]+", "_", PurePosixPath(item.id).stem)[:60]
                name = f"{rank:0{len(str(len(items)))}}-{stem}{PICTURE_SUFFIXES[item.picture.media_type]}"
                archive.writestr(name, item.picture.read())
            rows.append((item.id, item.text, name, *(column[rank - 1] for column in more.values())))
        archive.writestr("summary.csv", to_csv(Table(("id", "text", "picture", *more), rows)))
    return file.getvalue()
