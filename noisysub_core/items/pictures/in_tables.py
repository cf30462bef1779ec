"""Finding the picture of each row of a table."""

import io
from collections import Counter
from functools import partial

from ...errors import CollectionError
from ...wording import counted, places, quoted, some_names, some_of
from ..files import File
from ..model import Picture
from ..reading import CollectionRead
from ..tables.table import Table
from .embedded import embedded_bytes, is_embedded
from .finder import PictureFinder, is_url, picture_name
from .preparing import prepare_pictures


def pictures_of_rows(
    table: Table, column: str, finder: PictureFinder, reading: CollectionRead
) -> list[Picture | None]:
    cells = table.cells(column)
    files = _files_of(table, cells, finder, reading)
    named = {file.name: file for file in files if file}
    prepared = prepare_pictures(list(named.values()), reading)
    pictures = [prepared.get(file.name) if file else None for file in files]

    blank, linked, missing, damaged = [], [], [], []
    for row, cell, file, picture in zip(table.rows, cells, files, pictures, strict=True):
        if picture:
            continue
        if not cell.strip():
            blank.append(row.number)
        elif file:
            damaged.append(file.name if is_embedded(cell) else f"{quoted(cell)} ({table.unit} {row.number})")
        elif is_url(cell):
            linked.append(row.number)
        else:
            missing.append(f"{quoted(cell)} ({table.unit} {row.number})")
    if missing:
        reading.warn(f"Missing {counted(len(missing), 'picture')}: {some_of(missing)}.")
    if damaged:
        reading.warn(f"Could not read {counted(len(damaged), 'picture')}: {some_of(damaged)}.")
    if linked:
        reading.warn(
            f"Web addresses are never fetched, so the picture is missing in {places(table.unit, linked)}; "
            "put the pictures and the table in one ZIP or folder."
        )
    if blank:
        reading.warn(f"No picture is named in {places(table.unit, blank)}.")
    if unused := [file.name for file in finder.files if file.name not in named]:
        reading.warn(
            f"Left out {counted(len(unused), 'picture')} that the table does not name: {some_names(unused)}."
        )
    return pictures


def _files_of(
    table: Table, cells: list[str], finder: PictureFinder, reading: CollectionRead
) -> list[File | None]:
    files: list[File | None] = []
    by_end: dict[str, File] = {}
    for position, (row, cell) in enumerate(zip(table.rows, cells, strict=True), 1):
        if is_embedded(cell):
            name = f"picture {position} ({table.unit} {row.number})"
            files.append(File(name, len(cell) * 3 // 4, partial(_opened_cell, cell)))
            continue
        if len(matches := finder.matches(cell)) > 1:
            raise CollectionError(
                f"In {table.unit} {row.number}, {quoted(cell)} could be any of "
                f"{some_names([file.name for file in matches])}; write its whole path."
            )
        files.append(matches[0] if matches else None)
        if not matches and (file := finder.match_by_end(cell)):
            by_end[picture_name(cell)] = file
    # Two paths that end alike are two pictures, and nothing says which of them is here.
    claims = Counter([*{file.name for file in files if file}, *(file.name for file in by_end.values())])
    by_end = {name: file for name, file in by_end.items() if claims[file.name] == 1}
    if by_end:
        name, file = next(iter(by_end.items()))
        reading.warn(
            f"Some paths were matched by their ends, such as {quoted(name)} with {quoted(file.name)}."
        )
    return [file or by_end.get(picture_name(cell)) for file, cell in zip(files, cells, strict=True)]


def _opened_cell(cell: str) -> io.BytesIO:
    return io.BytesIO(embedded_bytes(cell))
