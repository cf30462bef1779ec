"""What the algorithm decided, and on which ratings."""

from .database import Connection
from .rows import DecisionRow

_SELECT = f"SELECT {', '.join(DecisionRow._fields)} FROM decisions"
_INSERT = (
    f"INSERT INTO decisions (study, {', '.join(DecisionRow._fields[1:])})"
    f" VALUES ({', '.join('?' * len(DecisionRow._fields))})"
)


def insert(db: Connection, study: str, decision: DecisionRow) -> DecisionRow:
    """Store it under a new id."""
    cursor = db.execute(_INSERT, [study, *decision[1:]])
    assert cursor.lastrowid is not None
    return decision._replace(id=cursor.lastrowid)


def standing_after(db: Connection, study: str, decision: int) -> list[DecisionRow]:
    query = f"{_SELECT} WHERE study = ? AND id > ? AND superseded_at IS NULL ORDER BY id"
    return [DecisionRow(*row) for row in db.execute(query, [study, decision])]


def everything(db: Connection, study: str) -> list[DecisionRow]:
    return [DecisionRow(*row) for row in db.execute(f"{_SELECT} WHERE study = ? ORDER BY id", [study])]
