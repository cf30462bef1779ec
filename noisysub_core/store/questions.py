"""Questions handed out, and their leases."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from .database import Connection
from .rows import INSTRUCTED_STAGE, QuestionRow, QuestionState
from .table import Table, single

_TABLE = Table("questions", QuestionRow)
insert, everything = _TABLE.insert, _TABLE.of_study


def by_id(db: Connection, study: str, question: int) -> QuestionRow | None:
    return _TABLE.first(db, "WHERE id = ? AND study = ?", question, study)


def held_by(db: Connection, rater: int) -> QuestionRow | None:
    return _TABLE.first(db, "INDEXED BY leases_by_rater WHERE rater = ? AND state = 'open'", rater)


def set_state(db: Connection, question: int, state: QuestionState) -> None:
    db.execute("UPDATE questions SET state = ? WHERE id = ?", [state, question])


def lease(db: Connection, question: int, expires_at: float) -> None:
    db.execute("UPDATE questions SET state = 'open', expires_at = ? WHERE id = ?", [expires_at, question])


def leased(db: Connection, study: str, now: float, after: int) -> tuple[int, dict[tuple[int, ...], int]]:
    """Count the unexpired questions that are out, and by stage, item and side, those whose ids exceed `after`."""
    # One row, since fetching one for each of 500 raters would cost as much as the rest of a click.
    count, slots = db.execute(
        "SELECT count(*), group_concat(stage || ' ' || item || ' ' || side) FILTER (WHERE id > ?)"
        " FROM questions INDEXED BY leases_by_study"
        " WHERE study = ? AND state = 'open' AND expires_at > ? AND purpose = 'rating'",
        [after, study, now],
    ).fetchone()
    return count, {
        _numbers(slot): times for slot, times in Counter(slots.split(",") if slots else ()).items()
    }


@lru_cache(maxsize=4096)
def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))


class Asked(NamedTuple):
    """The columns in which two questions agree if they ask the same."""

    item: int
    kind: str
    context: str
    payload: str | None


def has_answered(db: Connection, rater: int, asked: Asked, in_any_context: bool = False) -> bool:
    """Return whether this person has answered that question, or with `in_any_context`, one of its kind and item."""
    row = db.execute(
        "SELECT 1 FROM questions INDEXED BY questions_by_rater WHERE rater = ? AND item = ? AND kind = ?"
        " AND state = 'answered' AND purpose = 'rating' AND (context = ? AND payload IS ? OR ?)",
        [rater, *asked, in_any_context],
    ).fetchone()
    return row is not None


def last_skip(db: Connection, rater: int, asked: Asked) -> int | None:
    """Return the id under which this person last skipped that question."""
    row = db.execute(
        "SELECT max(id) FROM questions INDEXED BY questions_by_rater"
        " WHERE rater = ? AND item = ? AND kind = ? AND context = ? AND payload IS ? AND state = 'skipped'",
        [rater, *asked],
    ).fetchone()
    return None if row[0] is None else int(row[0])


def dealt_with(
    db: Connection, rater: int, most: int
) -> list[tuple[int, int, int, str, str, str | None, bool]]:
    """Return the last `most` questions that this person answered or skipped, in order, without attention checks.

    Each has its stage, item, side, context, kind and payload, and whether it was skipped.
    """
    rows = db.execute(
        "SELECT stage, item, side, context, kind, payload, state = 'skipped'"
        " FROM questions INDEXED BY questions_by_rater"
        " WHERE rater = ? AND state IN ('answered', 'skipped') AND purpose = 'rating' ORDER BY id DESC LIMIT ?",
        [rater, most],
    )
    return rows.fetchall()[::-1]


def skips_by(db: Connection, rater: int) -> int:
    query = (
        "SELECT count(*) FROM questions INDEXED BY questions_by_rater WHERE rater = ? AND state = 'skipped'"
    )
    return int(single(db, query, rater))


def skips_in(db: Connection, study: str) -> dict[int, int]:
    """Return how many questions each rater skipped."""
    query = "SELECT rater, count(*) FROM questions WHERE study = ? AND state = 'skipped' GROUP BY rater"
    return dict(db.execute(query, [study]).fetchall())


def latest_id(db: Connection) -> int:
    return single(db, "SELECT max(id) FROM questions") or 0


def release_all(db: Connection, rater: int) -> None:
    db.execute("UPDATE questions SET state = 'released' WHERE rater = ? AND state = 'open'", [rater])


def release_everybody(db: Connection, study: str) -> None:
    db.execute("UPDATE questions SET state = 'released' WHERE study = ? AND state = 'open'", [study])


def furthest(db: Connection, study: str) -> tuple[int, int]:
    """Return the highest id and the highest stage among a study's questions."""
    query = "SELECT coalesce(max(id), 0), coalesce(max(stage), 0) FROM questions WHERE study = ?"
    question, stage = db.execute(query, [study]).fetchone()
    return question, stage


def last_live_stage(db: Connection, study: str) -> int:
    """Return the highest stage among the questions that no reopening has made void."""
    return single(db, "SELECT max(stage) FROM questions WHERE study = ? AND state != 'void'", study) or 0


def void_after_stage(db: Connection, study: str, stage: int) -> None:
    db.execute("UPDATE questions SET state = 'void' WHERE study = ? AND stage > ?", [study, stage])


def checks_asked(db: Connection, rater: int, instructed: bool = False) -> int:
    """Count a rater's instructed attention checks, or the others. Each sort keeps a schedule of its own.

    One that was taken away unanswered, as by an undo, is left out so that it is asked again.
    """
    row = db.execute(
        "SELECT count(*) FROM questions INDEXED BY checks_by_rater"
        " WHERE rater = ? AND purpose = 'check' AND (stage = ?) = ? AND state != 'released'",
        [rater, INSTRUCTED_STAGE, instructed],
    ).fetchone()
    return int(row[0])


def often_skipped(db: Connection, study: str, fewest_people: int, least_share: float) -> list[int]:
    """Return the items that so many people skipped, and so large a share of those asked, most skipped first."""
    still_in = "(SELECT excluded_at FROM raters WHERE id = rater) IS NULL AND purpose = 'rating'"
    rows = db.execute(
        "SELECT item FROM questions s INDEXED BY skips_by_study"
        f" WHERE study = :study AND state = 'skipped' AND {still_in} GROUP BY item"
        " HAVING count(DISTINCT rater) >= :fewest AND count(*) >= :share * (count(*) + (SELECT count(*) FROM questions"
        f" WHERE study = :study AND item = s.item AND state = 'answered' AND {still_in})) ORDER BY count(*) DESC, item",
        {"study": study, "fewest": fewest_people, "share": least_share},
    )
    return [row[0] for row in rows]


def expect_until(db: Connection, raters: Iterable[int], time: float) -> None:
    """Let each of these people's last question run until then."""
    db.conn.executemany(
        "UPDATE questions SET expires_at = max(expires_at, ?) WHERE id ="
        " (SELECT max(id) FROM questions INDEXED BY questions_by_rater WHERE rater = ?)",
        ((time, rater) for rater in raters),
    )


def expected_until(db: Connection, rater: int, lease_seconds: float) -> float | None:
    """Return when this person's last question or answer stops saying that they are here. None if they had none."""
    asked, answered = db.execute(
        "SELECT (SELECT max(expires_at) FROM questions INDEXED BY questions_by_rater WHERE rater = :rater),"
        " (SELECT max(rated_at) FROM ratings INDEXED BY ratings_by_rater WHERE rater = :rater)",
        {"rater": rater},
    ).fetchone()
    return None if asked is None else float(max(asked, (answered or 0) + lease_seconds))


_STILL_IN = "purpose = 'rating' AND (SELECT excluded_at FROM raters WHERE raters.id = rater) IS NULL"
#: More than this many wait for a later question. The oldest would otherwise be read again at every click.
_MOST_GIVEN_BACK = 50


def still_in_after(db: Connection, study: str, question: int) -> list[QuestionRow]:
    """Return the questions after this one, without attention checks and excluded raters' questions."""
    return _TABLE.rows(
        db, f"NOT INDEXED WHERE id > ? AND study = ? AND {_STILL_IN} ORDER BY id", question, study
    )


def skip_tally(db: Connection, study: str) -> tuple[int, int]:
    """Return the number of a study's skipped questions and the sum of their ids, which change with any skip."""
    query = "SELECT count(*), total(id) FROM questions INDEXED BY skips_by_study WHERE study = ? AND state = 'skipped'"
    count, total = db.execute(query, [study]).fetchone()
    return count, int(total)


def skipped(db: Connection, study: str, kind: str) -> list[tuple[str, int]]:
    """Return the payload and the rater of each skipped question of one kind."""
    query = f"SELECT payload, rater FROM questions WHERE study = ? AND state = 'skipped' AND kind = ? AND {_STILL_IN}"
    return db.execute(query, [study, kind]).fetchall()


def given_back(db: Connection, study: str, now: float) -> list[int]:
    """Return the draws of the latest questions about a response that were released or have expired."""
    rows = db.execute(
        "SELECT json_extract(payload, '$.draw'), id FROM questions INDEXED BY released_draws"
        " WHERE study = :study AND state = 'released' AND kind = 'match' AND purpose = 'rating'"
        " UNION ALL SELECT json_extract(payload, '$.draw'), id FROM questions INDEXED BY leases_by_study"
        " WHERE study = :study AND state = 'open' AND expires_at <= :now AND kind = 'match' AND purpose = 'rating'"
        f" ORDER BY id DESC LIMIT {_MOST_GIVEN_BACK}",
        {"study": study, "now": now},
    )
    return [draw for draw, _ in rows]


def pass_on(db: Connection, study: str, item: int, now: float) -> None:
    """Mark the released and expired questions about a response, now that it is being put to somebody afresh."""
    db.execute(
        "UPDATE questions INDEXED BY questions_by_slot SET state = ? WHERE study = ? AND item = ? AND kind = 'match'"
        " AND purpose = 'rating' AND (state = 'released' OR state = 'open' AND expires_at <= ?)",
        [QuestionState.PASSED_ON, study, item, now],
    )
