"""The themes that raters offered and the researcher listed."""

from .database import Connection
from .rows import ThemeRow
from .table import Table, single

_TABLE = Table("themes", ThemeRow)
everything = _TABLE.of_study
#: Every write gives its rows the study's next edition, so that a cache can read just what has changed.
NEXT_EDITION = "(SELECT coalesce(max(edition), 0) + 1 FROM themes WHERE study = :study)"


def insert(db: Connection, study: str, theme: ThemeRow) -> ThemeRow:
    """Store a theme under the study's next number, and return it."""
    last = single(db, "SELECT coalesce(max(number), 0) FROM themes WHERE study = ?", study)
    edition = db.execute(f"SELECT {NEXT_EDITION}", {"study": study}).fetchone()[0]
    return _TABLE.insert(db, study, theme._replace(number=last + 1, edition=edition))


def update(db: Connection, study: str, number: int, **columns: object) -> None:
    changes = ", ".join(f"{column} = :{column}" for column in columns)
    db.execute(
        f"UPDATE themes SET {changes}, edition = {NEXT_EDITION} WHERE study = :study AND number = :number",
        {**columns, "study": study, "number": number},
    )


def changed_after(db: Connection, study: str, edition: int) -> list[ThemeRow]:
    return _TABLE.rows(
        db, "INDEXED BY themes_by_edition WHERE study = ? AND edition > ? ORDER BY id", study, edition
    )
