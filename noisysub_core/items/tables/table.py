"""The shape that every format is brought to: named columns and numbered rows of strings."""

import datetime
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import CollectionError
from .. import limits
from ..pictures.embedded import as_cell, is_embedded


class Row(NamedTuple):
    #: Where the user will find it in the file.
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    #: Each has one cell for each column.
    rows: list[Row]
    #: What messages call a row: "row", "line" or "record".
    unit: str = "row"
    has_header: bool = True
    typed_numbers: bool = False
    #: The code that a survey gives a column, such as Q1, by the column's position.
    aliases: Mapping[int, str] = field(default_factory=dict)
    #: The columns that the format itself shows to name people, such as a transcript's speakers.
    personal: tuple[str, ...] = ()

    def cells(self, column: str, first: int | None = None) -> list[str]:
        position = self.columns.index(column)
        return [row.cells[position] for row in self.rows[:first]]


def filled_rows(numbered: Iterable[tuple[int, list[str]]], unit: str = "row") -> list[Row]:
    """Drop the empty rows, and stop as soon as a limit is passed."""
    rows: list[Row] = []
    cell_count = 0
    for number, cells in numbered:
        cell_count += len(cells)
        joined = "".join(cells)
        if len(joined) > limits.CELL_CHARACTERS:
            _check_lengths(cells, unit, number)
        if cell_count > limits.CELLS or len(cells) > limits.COLUMNS or len(rows) > limits.ROWS + 1:
            check_shape(len(rows) - 1, len(cells), cell_count)
        if joined and not joined.isspace():
            rows.append(Row(number, cells))
    return rows


def check_shape(rows: int, columns: int, cells: int | None = None) -> None:
    limits.check_count(rows, limits.ROWS, "The table", "rows")
    limits.check_count(columns, limits.COLUMNS, "The table", "columns")
    limits.check_count(rows * columns if cells is None else cells, limits.CELLS, "The table", "cells")


def _check_lengths(cells: list[str], unit: str, number: int) -> None:
    if any(len(cell) > limits.CELL_CHARACTERS and not is_embedded(cell) for cell in cells):
        raise CollectionError(
            f"{unit.capitalize()} {number} has a cell of more than {limits.CELL_CHARACTERS:,} characters, "
            "which is the limit."
        )


def distinct_names(headers: Iterable[str]) -> tuple[str, ...]:
    """Give each column a name of its own, so that none is lost and each can be chosen."""
    names: dict[str, None] = {}
    for position, header in enumerate(headers, 1):
        name = header.strip() or f"column {position}"
        while name in names:
            name = f"{name} (column {position})"
        names[name] = None
    return tuple(names)


def check_whole_characters(table: Table) -> None:
    """Refuse half of a character, such as half an emoji. JSON and Python can spell one, but no database can hold it."""
    rows: Iterable[tuple[int, Iterable[str]]] = [(1, table.columns), *table.rows]
    for number, cells in rows:
        try:
            "".join(cells).encode()
        except UnicodeEncodeError:
            raise CollectionError(
                f"{table.unit.capitalize()} {number} has a \\u escape that is only half of a character."
            ) from None


class JsonNumber(str):
    """A number as it was written, so that the id 1e3 does not become 1000.0."""

    __slots__ = ()


def is_missing(value: object) -> bool:
    """Return whether a value is None, NaN, or pandas' NA or NaT. This never imports pandas."""
    if value is None or isinstance(value, float):
        return value is None or value != value
    pandas = sys.modules.get("pandas")
    return pandas is not None and (
        value is getattr(pandas, "NA", None) or value is getattr(pandas, "NaT", None)
    )


def cell_text(value: object) -> str:
    if type(value) is str:
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        # Sheets and frames hold the id 7 as 7.0.
        return "" if value != value else repr(float(value)).removesuffix(".0")
    if isinstance(value, str | int):
        return str(value)
    if is_missing(value):
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, list | tuple | set | frozenset | Mapping):
        return _as_json(value)
    if hasattr(value, "tolist"):
        return cell_text(value.tolist())
    return as_cell(value) or (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value))


def _as_json(value: object) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_as_json(str(key))}: {_as_json(v)}" for key, v in value.items()) + "}"
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple):
        # An embedding read from JSON is already spelled out.
        is_spelled = set(map(type, value)) == {JsonNumber}
        return "[" + ", ".join(value if is_spelled else map(_as_json, value)) + "]"
    if isinstance(value, JsonNumber | int | float) or is_missing(value):
        return cell_text(value) or "null"
    return _quote(cell_text(value))


_quote = json.JSONEncoder(ensure_ascii=False).encode
