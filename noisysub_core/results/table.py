"""The shape of every table that a study can be saved as."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

Row = TypeVar("Row")


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def table_from(rows: Iterable[Row], columns: Mapping[str, Callable[[Row], Any]]) -> Table:
    """Return a table, given each column's name and how to get its cell from a row."""
    return Table(tuple(columns), [tuple(cell(row) for cell in columns.values()) for row in rows])
