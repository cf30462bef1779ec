"""The people in a study."""

from typing import NamedTuple

from .database import Connection
from .rows import RaterRow
from .table import Table, single

_TABLE = Table("raters", RaterRow)
everyone = _TABLE.of_study
_HAS_BEGUN = (
    "(consented_at IS NOT NULL OR instructed_at IS NOT NULL OR practice != '[]' OR withdrawn_ratings IS NOT NULL"
    " OR EXISTS (SELECT 1 FROM questions WHERE rater = raters.id))"
)
#: All but those who only opened the link: they are on record for payment, and for nothing else.
_TAKES_PART = f"(outcome IS NULL OR invitation IS NOT NULL OR {_HAS_BEGUN})"


def by_name(db: Connection, study: str, name: str) -> RaterRow | None:
    return _TABLE.first(db, "WHERE study = ? AND name = ?", study, name)


def by_id(db: Connection, rater: int) -> RaterRow:
    return _TABLE.rows(db, "WHERE id = ?", rater)[0]


def participants(db: Connection, study: str) -> list[RaterRow]:
    return _TABLE.rows(db, f"WHERE study = ? AND {_TAKES_PART} ORDER BY id", study)


def arrivals(db: Connection, study: str) -> list[RaterRow]:
    has_come = f"(outcome IS NOT NULL OR {_HAS_BEGUN})"
    return _TABLE.rows(db, f"WHERE study = ? AND NOT simulated AND {has_come} ORDER BY id", study)


def insert(db: Connection, study: str, name: str, now: float, simulated: bool = False) -> RaterRow:
    cursor = db.execute(
        "INSERT INTO raters (study, name, joined_at, simulated) VALUES (?, ?, ?, ?)",
        [study, name, now, simulated],
    )
    assert cursor.lastrowid is not None
    return by_id(db, cursor.lastrowid)


def update(db: Connection, rater: int, **columns: str | float | None) -> None:
    assignments = ", ".join(f"{column} = ?" for column in columns)
    db.execute(f"UPDATE raters SET {assignments} WHERE id = ?", [*columns.values(), rater])


def delete_if_never_came(db: Connection, rater: int) -> None:
    db.execute(
        f"DELETE FROM raters WHERE id = ? AND outcome IS NULL AND NOT {_HAS_BEGUN}"
        " AND NOT EXISTS (SELECT 1 FROM notes WHERE rater = raters.id)"
        " AND NOT EXISTS (SELECT 1 FROM decisions WHERE study = raters.study AND rater = raters.id)",
        [rater],
    )


def keep_on_those_who_began(db: Connection, study: str) -> None:
    """Mark everybody who has begun on the common link, or has a code to come back for."""
    db.execute(
        "UPDATE raters SET kept_on = 1 WHERE study = ? AND invitation IS NULL AND NOT erased"
        f" AND (code IS NOT NULL OR {_HAS_BEGUN})",
        [study],
    )


def seats_taken(db: Connection, study: str, held_at: float | None = None, besides: int | None = None) -> int:
    """Count those who have a seat; with `held_at`, also newcomers for whom one is kept at that time."""
    row = db.execute(
        "SELECT count(*) FROM raters WHERE study = :study AND id IS NOT :besides AND (seated"
        " OR (seat_expires_at > :now AND excluded_at IS NULL AND finished_at IS NULL)"
        " OR EXISTS (SELECT 1 FROM questions WHERE rater = raters.id AND state = 'open' AND expires_at > :now))",
        {"study": study, "now": held_at, "besides": besides},
    ).fetchone()
    return int(row[0])


def release_seat(db: Connection, rater: int) -> None:
    db.execute(
        "UPDATE raters SET seat_expires_at = NULL WHERE id = ? AND seat_expires_at IS NOT NULL", [rater]
    )


def seats_finished(db: Connection, study: str) -> int:
    query = "SELECT count(*) FROM raters WHERE study = ? AND seated AND finished_at IS NOT NULL"
    return int(single(db, query, study))


class HeadCount(NamedTuple):
    people: int
    simulated: int
    programs: int


def _head_count(db: Connection, study: str, of_raters: str, of_a_rating: str) -> HeadCount:
    row = db.execute(
        "SELECT total(NOT simulated AND NOT program), total(simulated), total(program) FROM raters"
        f" WHERE study = ? AND {of_raters}"
        f" AND EXISTS (SELECT 1 FROM ratings WHERE rater = raters.id AND {of_a_rating})",
        [study],
    ).fetchone()
    return HeadCount(*map(int, row))


def head_count(db: Connection, study: str) -> HeadCount:
    """Count those who have a rating that counts. Every figure for the people behind a summary is this one."""
    return _head_count(db, study, "1", "use = 'counted'")


def excluded_with_ratings(db: Connection, study: str) -> HeadCount:
    return _head_count(db, study, "excluded_at IS NOT NULL", "counted_until IS NOT NULL AND use != 'undone'")


def active_since(db: Connection, study: str, since: float) -> list[int]:
    """Return those who may still rate and whose last answer, or else arrival, is that recent, newest first."""
    rows = db.execute(
        "SELECT id FROM raters WHERE study = ? AND excluded_at IS NULL AND finished_at IS NULL AND coalesce("
        "(SELECT rated_at FROM ratings WHERE rater = raters.id ORDER BY id DESC LIMIT 1), joined_at) >= ?"
        f" AND {_TAKES_PART} ORDER BY id DESC",
        [study, since],
    )
    return [row[0] for row in rows]


def by_invitation(db: Connection, study: str, token: str) -> RaterRow | None:
    return _TABLE.first(db, "WHERE study = ? AND invitation = ?", study, token)
