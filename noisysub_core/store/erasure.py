"""Taking a person out of the rows, and out of the pages that held them."""

from .connection import Connection
from .rows import Naming
from .themes import NEXT_EDITION

_DAY = 86400
#: The tables that tell who did what and when.
_HISTORY = ("raters", "questions", "ratings", "decisions", "changes", "notes", "themes")
#: The column that says whose row it is.
_OWNER = {"raters": "id", "questions": "rater", "ratings": "rater", "notes": "rater", "themes": "rater"}


def is_cut_to_the_day(time: float) -> bool:
    return time % _DAY == 0


def _time_columns(db: Connection, table: str) -> list[str]:
    """Return the columns that hold times. A whole number, such as the draw in `merged_at`, is none."""
    return [
        name for name, kind in db.table(table).columns_dict.items() if name.endswith("_at") and kind is float
    ]


def _day_of(column: str) -> str:
    return f"CAST({column} / {_DAY} AS INTEGER) * {_DAY}"


def _days_of(db: Connection, rater: int) -> set[int]:
    return {
        day
        for table, owner in _OWNER.items()
        for column in _time_columns(db, table)
        for (day,) in db.execute(f"SELECT DISTINCT {_day_of(column)} FROM {table} WHERE {owner} = ?", [rater])
        if day is not None
    }


def erase_rater(db: Connection, study: str, rater: int, new_name: str, now: float) -> None:
    """Remove a rater's name and all that they typed, and cut their times to the day.

    A platform's log could match a time of day to a person. Everybody's rows on this person's days are cut too: rows
    are in order, so those on either side of one of theirs would give its time away.
    """
    db.execute(
        "UPDATE raters SET name = ?, erased = 1, invitation = NULL, arrival = '{}' WHERE id = ?",
        [new_name, rater],
    )
    db.execute("UPDATE ratings SET seconds = NULL, typed = NULL WHERE rater = ?", [rater])
    # What somebody typed can say who they are. That they flagged an item stays.
    db.execute("DELETE FROM notes WHERE rater = ? AND item IS NULL", [rater])
    db.execute("UPDATE notes SET text = '' WHERE rater = ?", [rater])
    db.execute(
        f"UPDATE themes SET name = '', edition = {NEXT_EDITION} WHERE rater = :rater AND naming != :approved",
        {"study": study, "rater": rater, "approved": Naming.APPROVED},
    )
    days = ", ".join(map(str, _days_of(db, rater)))
    # Somebody who is answering right now keeps their lease.
    spared = {"questions": "state = 'open' AND expires_at > :now AND rater != :rater"}
    for table in _HISTORY:
        columns = _time_columns(db, table)
        cuts = ", ".join(f"{column} = {_day_of(column)}" for column in columns)
        on_those_days = " OR ".join(f"{_day_of(column)} IN ({days})" for column in columns)
        db.execute(
            f"UPDATE {table} SET {cuts} WHERE study = :study AND ({on_those_days})"
            f" AND NOT ({spared.get(table, 'FALSE')})",
            {"study": study, "now": now, "rater": rater},
        )


def rewrite_history(db: Connection) -> None:
    """Move every row to fresh pages. Foreign keys must be off.

    When SQLite shares rows out between pages it leaves copies in their unused space, which `secure_delete`
    clears only once the whole page is freed. VACUUM would do too, but it also copies every picture.
    """
    for table in _HISTORY:
        db.execute(f"CREATE TEMP TABLE kept AS SELECT * FROM {table} ORDER BY id")
        db.execute(f"DELETE FROM {table}")
        db.execute(f"INSERT INTO {table} SELECT * FROM temp.kept")
        db.execute("DROP TABLE temp.kept")
