"""Moving one study's history between databases."""

from typing import Any, NamedTuple

from . import decisions, raters
from .database import Connection
from .rows import DecisionRow, QuestionRow, RaterRow


class StoredRating(NamedTuple):
    id: int
    rater: int
    question: int
    value: int
    seconds: float | None
    rated_at: float
    use: str
    counted_until: int | None


class History(NamedTuple):
    """The fields are named after the tables."""

    raters: list[RaterRow]
    questions: list[QuestionRow]
    ratings: list[StoredRating]
    decisions: list[DecisionRow]


ROW_TYPES = {"raters": RaterRow, "questions": QuestionRow, "ratings": StoredRating, "decisions": DecisionRow}
#: The table whose ids each of these columns holds.
_REFERENCES = {
    "rater": "raters",
    "question": "questions",
    "last_rating": "ratings",
    "counted_until": "decisions",
    "stood_until": "decisions",
}


def history_of(db: Connection, study: str) -> History:
    def rows(table: str, columns: tuple[str, ...]) -> list[Any]:
        return db.execute(
            f"SELECT {', '.join(columns)} FROM {table} WHERE study = ? ORDER BY id", [study]
        ).fetchall()

    return History(
        raters.everyone(db, study),
        [QuestionRow(*row) for row in rows("questions", QuestionRow._fields)],
        [StoredRating(*row) for row in rows("ratings", StoredRating._fields)],
        decisions.everything(db, study),
    )


def insert_history(db: Connection, study: str, history: History) -> None:
    """Each table's ids move up past those in use, which keeps their order and so every comparison of them."""
    used = dict(db.execute("SELECT name, seq FROM sqlite_sequence").fetchall())
    for table, rows in history._asdict().items():
        if rows:
            columns = rows[0]._fields
            values = (
                f"? + {used.get(table if name == 'id' else _REFERENCES[name], 0)}"
                if name in ("id", *_REFERENCES)
                else "?"
                for name in columns
            )
            statement = f"INSERT INTO {table} (study, {', '.join(columns)}) VALUES (?, {', '.join(values)})"
            db.conn.executemany(statement, ((study, *row) for row in rows))
    # A first read must look for excluded and superseded rows, which it does only after a rewrite.
    db.execute("UPDATE studies SET epoch = 1 WHERE id = ?", [study])
