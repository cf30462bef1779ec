"""Answers of every kind. Only their use changes, unless `erasure` blanks a part or `withdrawal` deletes them."""

from collections.abc import Iterable, Sequence
from typing import Any

from . import withdrawal
from .database import Connection
from .rows import RATE, CheckRow, QuestionRow, RatingRow, Use, encode_json
from .table import Table, single

_JOINED = "ratings r JOIN questions q ON q.id = r.question"
_TABLE = Table(_JOINED, RatingRow, id="r.id", rater="r.rater")
_CHECK_COLUMNS = ", ".join(CheckRow._fields)


def insert(
    db: Connection,
    study: str,
    question: QuestionRow,
    given: Any,
    typed: Sequence[str],
    use: Use,
    seconds: float | None,
    now: float,
) -> int:
    """Store an answer that its kind has checked, and return its id."""
    value, answer = (given, None) if question.kind == RATE else (0, encode_json(given))
    cursor = db.execute(
        "INSERT INTO ratings (study, rater, question, value, answer, typed, seconds, rated_at, use)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [study, question.rater, question.id, value, answer, encode_json(typed or None), seconds, now, use],
    )
    assert cursor.lastrowid is not None
    return cursor.lastrowid


def for_question(db: Connection, question: int) -> RatingRow | None:
    return _TABLE.first(db, "WHERE question = ? AND use != 'undone'", question)


def latest_by(db: Connection, rater: int) -> RatingRow | None:
    return _TABLE.first(db, "WHERE r.rater = ? ORDER BY r.id DESC LIMIT 1", rater)


def work_of(db: Connection, rater: int) -> int:
    """Count the answers that this person has given, attention checks included."""
    return int(single(db, "SELECT count(*) FROM ratings WHERE rater = ? AND use != 'undone'", rater))


def any_counted(db: Connection, rater: int) -> bool:
    return bool(single(db, "SELECT 1 FROM ratings WHERE rater = ? AND use = 'counted'", rater))


def any_superseded(db: Connection, rater: int) -> bool:
    return bool(single(db, "SELECT 1 FROM ratings WHERE rater = ? AND use = 'superseded'", rater))


def mark_undone(db: Connection, rating: int, last_decision: int | None = None) -> None:
    """Mark a rating as undone. Give `last_decision` if decisions had used it, so that they can still be audited."""
    db.execute("UPDATE ratings SET use = 'undone', counted_until = ? WHERE id = ?", [last_decision, rating])


def undone(db: Connection, study: str) -> dict[int, int]:
    """Return the item of each undone rating, by the rating's id."""
    rows = db.execute(
        "SELECT r.id, item FROM ratings r INDEXED BY undone_by_study CROSS JOIN questions q ON q.id = r.question"
        " WHERE r.study = ? AND use = 'undone'",
        [study],
    )
    return dict(rows.fetchall())


def rater_unless_check(db: Connection, rating: int) -> int | None:
    query = f"SELECT r.rater FROM {_JOINED} WHERE r.id = ? AND purpose = 'rating'"
    return single(db, query, rating) or None


def last_counted_up_to(db: Connection, study: str, rating: int) -> int:
    query = "SELECT id FROM ratings WHERE study = ? AND id <= ? AND use = 'counted' ORDER BY id DESC LIMIT 1"
    return single(db, query, study, rating) or 0


def given_by(db: Connection, rater: int) -> list[RatingRow]:
    """Return this person's answers, attention checks included and undone ones left out."""
    return _TABLE.rows(db, "WHERE r.rater = ? AND use != 'undone' ORDER BY r.id", rater)


def checks_by(db: Connection, rater: int) -> list[CheckRow]:
    """Return the attention checks that this person has answered."""
    rows = db.execute(
        f"SELECT {_CHECK_COLUMNS} FROM questions q INDEXED BY checks_by_rater"
        " CROSS JOIN ratings ON question = q.id WHERE q.rater = ? AND purpose = 'check' AND use = 'check'",
        [rater],
    )
    return [CheckRow(*row) for row in rows]


def checks_in(db: Connection, study: str) -> list[tuple[Any, ...]]:
    """Return the rater and then the fields of a `CheckRow` for each answered attention check, bar excluded raters'."""
    rows = db.execute(
        f"SELECT p.id, {_CHECK_COLUMNS}"
        " FROM raters p CROSS JOIN questions q INDEXED BY checks_by_rater ON q.rater = p.id"
        " CROSS JOIN ratings r ON question = q.id"
        " WHERE p.study = ? AND excluded_at IS NULL AND purpose = 'check' AND use = 'check'",
        [study],
    )
    return rows.fetchall()


def exclude(db: Connection, rater: int, last_decision: int) -> None:
    query = "UPDATE ratings SET use = 'excluded', counted_until = ? WHERE rater = ? AND use = 'counted'"
    db.execute(query, [last_decision, rater])


def supersede_after_stage(db: Connection, study: str, stage: int, last_decision: int) -> None:
    db.execute(
        "UPDATE ratings SET use = 'superseded', counted_until = ? WHERE study = ? AND use = 'counted'"
        " AND (SELECT stage FROM questions WHERE id = question) > ?",
        [last_decision, study, stage],
    )


def no_longer_counted(db: Connection, study: str) -> int:
    """Count the ratings that were excluded, superseded, or deleted when their rater withdrew."""
    query = "SELECT count(*) FROM ratings WHERE study = ? AND counted_until IS NOT NULL AND use != 'undone'"
    return int(single(db, query, study)) + withdrawal.tally(db, study).ratings


def counted_after(db: Connection, study: str, rating: int) -> tuple[int, int]:
    """Return how many counted ratings came after this one, and the id of the last."""
    count, last = db.execute(
        "SELECT count(*), max(id) FROM ratings WHERE study = ? AND id > ? AND use = 'counted'",
        [study, rating],
    ).fetchone()
    return count, last or rating


def evidence_after(
    db: Connection, study: str, rating: int, from_stage: int
) -> Iterable[tuple[int, int, int, int, int, str, int | None]]:
    """Return the stage, item, side, value, rater and context of each counted answer after this one, in order.

    The last field is None for a rating. For another kind it is the question's id, by which to read the whole row.
    """
    return db.execute(
        f"SELECT stage, item, side, value, r.rater, context, iif(kind = '{RATE}', NULL, question)"
        " FROM ratings r CROSS JOIN questions q ON q.id = r.question"
        " WHERE r.study = ? AND r.id > ? AND use = 'counted' AND stage >= ? ORDER BY r.id",
        [study, rating, from_stage],
    )


def about(db: Connection, study: str, item: int, first_stage: int, last_stage: int) -> list[RatingRow]:
    clause = "WHERE q.study = ? AND item = ? AND stage BETWEEN ? AND ? ORDER BY r.id"
    return _TABLE.rows(db, clause, study, item, first_stage, last_stage)


def everything(db: Connection, study: str) -> list[RatingRow]:
    return _TABLE.rows(db, "WHERE r.study = ? ORDER BY r.id", study)


def counted(db: Connection, study: str) -> list[RatingRow]:
    return _TABLE.rows(db, "WHERE r.study = ? AND use = 'counted' ORDER BY r.id", study)


def people_counted(db: Connection, study: str) -> int:
    query = "SELECT count(DISTINCT rater) FROM ratings WHERE study = ? AND use = 'counted'"
    return int(single(db, query, study))


def first_counted(db: Connection, study: str, up_to: int) -> dict[int, int]:
    """Return the id of each rater's first counted rating, among the ratings up to this one."""
    query = (
        "SELECT rater, min(id) FROM ratings WHERE study = ? AND id <= ? AND use = 'counted' GROUP BY rater"
    )
    return dict(db.execute(query, [study, up_to]).fetchall())


def counted_from_programs(db: Connection, study: str) -> int:
    query = (
        "SELECT count(*) FROM raters p CROSS JOIN ratings r ON r.rater = p.id"
        " WHERE p.study = ? AND program AND use = 'counted'"
    )
    return int(single(db, query, study))


def latest_questions(db: Connection, study: str, count: int) -> list[int]:
    query = "SELECT question FROM ratings WHERE study = ? ORDER BY id DESC LIMIT ?"
    return [row[0] for row in db.execute(query, [study, count])]
