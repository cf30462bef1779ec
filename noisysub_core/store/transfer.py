"""Moving one study's history between databases."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, get_args

from .arrival import IncomingStudy
from .database import PIECE_BYTES, ROW_BYTES, Connection
from .rows import RATE, ChangeRow, DecisionRow, NoteRow, QuestionRow, RaterRow, RatingRow, ThemeRow


class History(NamedTuple):
    """The fields are named after the tables."""

    raters: list[RaterRow]
    questions: list[QuestionRow]
    ratings: list[RatingRow]
    decisions: list[DecisionRow]
    changes: list[ChangeRow]
    notes: list[NoteRow]
    themes: list[ThemeRow]


ROW_TYPES = {table: get_args(rows)[0] for table, rows in History.__annotations__.items()}
#: What a rating's row shows of its question, and does not store.
OF_THE_QUESTION = RatingRow._fields[RatingRow._fields.index("stage") :]
#: The table whose ids each of these columns holds.
_REFERENCES = {
    "rater": "raters",
    "question": "questions",
    "rating": "ratings",
    "last_question": "questions",
    "last_rating": "ratings",
    "counted_until": "decisions",
    "stood_until": "decisions",
}


def stored_columns(row: Any) -> dict[str, Any]:
    joined = OF_THE_QUESTION if isinstance(row, RatingRow) else ()
    return {column: value for column, value in row._asdict().items() if column not in joined}


def archived_columns(row: Any) -> dict[str, Any]:
    """Return a row as an archive holds it. A rating and its question go without the columns for other kinds."""
    columns = stored_columns(row)
    if isinstance(row, QuestionRow | RatingRow) and row.kind == RATE:
        for name in ("kind", "payload", "answer", "typed"):
            columns.pop(name, None)
    if isinstance(row, DecisionRow) and row.theme is None:
        del columns["theme"]
    if isinstance(row, ChangeRow) and row.edit is None:
        del columns["edit"]
    return columns


def _reserve_ids(db: Connection, study: str, history: History) -> dict[str, int]:
    """Return each table's last id so far, and keep other studies out of the ids that follow it."""
    used = dict(db.execute("SELECT name, seq FROM sqlite_sequence").fetchall())
    for table, rows in history._asdict().items():
        if rows:
            db.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
            db.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", [table, used.get(table, 0) + rows[-1].id])
    # A first read must look for excluded and superseded rows, which it does only after a rewrite.
    db.execute("UPDATE studies SET epoch = 1 WHERE id = ?", [study])
    return used


def _insert_rows(
    db: Connection, study: str, table: str, rows: Sequence[Any], used: Mapping[str, int]
) -> None:
    columns = list(stored_columns(rows[0]))
    values = (
        f"? + {used.get(table if name == 'id' else _REFERENCES[name], 0)}"
        if name in ("id", *_REFERENCES)
        else "?"
        for name in columns
    )
    statement = f"INSERT INTO {table} (study, {', '.join(columns)}) VALUES (?, {', '.join(values)})"
    db.conn.executemany(statement, ((study, *row[: len(columns)]) for row in rows))


def insert_history(arrival: IncomingStudy, history: History) -> None:
    """Store an imported history.

    Each table's ids move up past those in use, which keeps their order and so every comparison of them.
    """
    used = arrival.write(partial(_reserve_ids, study=arrival.study, history=history))
    length = PIECE_BYTES // ROW_BYTES
    for table, rows in history._asdict().items():
        for first in range(0, len(rows), length):
            piece = rows[first : first + length]
            arrival.write(partial(_insert_rows, study=arrival.study, table=table, rows=piece, used=used))
