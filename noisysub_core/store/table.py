"""Reading and adding the rows of a table, as named tuples whose first field is the id."""

from typing import Any, Generic, NamedTuple, TypeVar

from .connection import Connection

Row = TypeVar("Row", bound=NamedTuple)


class Table(Generic[Row]):
    """A table whose columns are the fields of `row_type`. A `clause` is the SQL that follows the table's name.

    `name` may be a join, for `first` and `rows` only. `qualified` then gives the columns that both tables have.
    """

    def __init__(self, name: str, row_type: type[Row], **qualified: str) -> None:
        fields = row_type._fields
        self._make = row_type._make
        self._select = f"SELECT {', '.join(qualified.get(field, field) for field in fields)} FROM {name}"
        self._insert = (
            f"INSERT INTO {name} (study, {', '.join(fields[1:])}) VALUES ({', '.join('?' * len(fields))})"
        )

    def first(self, db: Connection, clause: str, *values: object) -> Row | None:
        row = db.execute(f"{self._select} {clause}", values).fetchone()
        return self._make(row) if row else None

    def rows(self, db: Connection, clause: str, *values: object) -> list[Row]:
        return list(map(self._make, db.execute(f"{self._select} {clause}", values)))

    def of_study(self, db: Connection, study: str) -> list[Row]:
        return self.rows(db, "WHERE study = ? ORDER BY id", study)

    def insert(self, db: Connection, study: str, row: Row) -> Row:
        """Store a row under a new id, and return it with that id."""
        return row._replace(id=db.execute(self._insert, [study, *row[1:]]).lastrowid)


def single(db: Connection, query: str, *values: object) -> Any:
    """Return the first value that a query finds, or None if it finds no row."""
    row = db.execute(query, values).fetchone()
    return row[0] if row else None
