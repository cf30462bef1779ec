"""What the algorithm decided, and on which ratings."""

from .database import Connection
from .rows import DecisionRow
from .table import Table, single

_TABLE = Table("decisions", DecisionRow)
insert, everything = _TABLE.insert, _TABLE.of_study


def current_after(db: Connection, study: str, decision: int) -> list[DecisionRow]:
    return _TABLE.rows(
        db, "WHERE study = ? AND id > ? AND superseded_at IS NULL ORDER BY id", study, decision
    )


def latest_id(db: Connection, study: str) -> int:
    return single(db, "SELECT max(id) FROM decisions WHERE study = ?", study) or 0


def set_holds(db: Connection, decision: int, holds: bool) -> None:
    db.execute("UPDATE decisions SET holds = ? WHERE id = ?", [holds, decision])


def supersede_from(db: Connection, study: str, first: DecisionRow, now: float) -> None:
    """Mark this decision and the later ones as superseded.

    The stage's ratings stay, so its decisions about people do too: what was unsealed has been seen.
    """
    db.execute(
        "UPDATE decisions SET stood_until = ?, superseded_at = ? WHERE study = ? AND id >= ? AND stood_until IS NULL"
        " AND (rater IS NULL OR stage != ?)",
        [latest_id(db, study), now, study, first.id, first.stage],
    )


def any_superseded_since(db: Connection, study: str, rating: int) -> bool:
    query = "SELECT 1 FROM decisions WHERE study = ? AND stood_until IS NOT NULL AND last_rating >= ?"
    return bool(single(db, query, study, rating))
