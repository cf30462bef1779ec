"""Deleting the work of somebody who has withdrawn their consent. No other code deletes a rating."""

from typing import NamedTuple

from .database import Connection
from .rows import DecisionRow, Outcome


def first_counted(db: Connection, rater: int) -> int | None:
    """Return the id of an excluded rater's first rating that a decision may have used."""
    query = "SELECT min(id) FROM ratings WHERE rater = ? AND counted_until IS NOT NULL"
    first: int | None = db.execute(query, [rater]).fetchone()[0]
    return first


def redact_decisions(db: Connection, study: str, first_rating: int) -> None:
    """Mark the decisions made since that rating, and blank the figures of the superseded ones."""
    since = "study = ? AND last_rating >= ?"
    db.execute(f"UPDATE decisions SET redacted = 1 WHERE {since}", [study, first_rating])
    db.execute(
        "UPDATE decisions SET mean = NULL, lower = NULL, upper = NULL, threshold = NULL"
        f" WHERE {since} AND superseded_at IS NOT NULL",
        [study, first_rating],
    )


def set_figures(db: Connection, row: DecisionRow) -> None:
    db.execute(
        "UPDATE decisions SET samples = :samples, mean = :mean, lower = :lower, upper = :upper,"
        " threshold = :threshold, holds = :holds WHERE id = :id",
        row._asdict(),
    )


def delete_work(db: Connection, study: str, rater: int) -> None:
    """Delete an excluded rater's questions, ratings, flags and practice answers. Only a count of them stays."""
    db.execute(
        "UPDATE raters SET practice = '[]', outcome = :outcome, withdrawn_ratings = (SELECT count(*) FROM ratings"
        " WHERE rater = :rater AND counted_until IS NOT NULL AND use != 'undone') WHERE id = :rater",
        {"rater": rater, "outcome": Outcome.WITHDREW},
    )
    # Other people's answers may name their themes, so those stay, as nobody's.
    db.execute("UPDATE themes SET rater = NULL, rating = NULL WHERE rater = ?", [rater])
    for table in ("ratings", "questions", "notes"):
        db.execute(f"DELETE FROM {table} WHERE rater = ?", [rater])
    # An import gives out ids from the highest that it finds, so nothing may point past that.
    for table, column, target in (
        ("decisions", "last_rating", "ratings"),
        ("changes", "last_question", "questions"),
    ):
        db.execute(
            f"UPDATE {table} SET {column} = coalesce((SELECT id FROM {target}"
            f" WHERE study = :study AND id <= {column} ORDER BY id DESC LIMIT 1), 0)"
            f" WHERE study = :study AND {column} NOT IN (SELECT id FROM {target} WHERE study = :study)",
            {"study": study},
        )


class Withdrawals(NamedTuple):
    people: int
    #: Those of their deleted ratings that had counted.
    ratings: int


def tally(db: Connection, study: str) -> Withdrawals:
    """Count the withdrawals."""
    query = "SELECT count(withdrawn_ratings), total(withdrawn_ratings) FROM raters WHERE study = ? AND erased"
    people, ratings = db.execute(query, [study]).fetchone()
    return Withdrawals(people, int(ratings))
