"""How people did on attention checks."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from ..store import ratings
from ..store.database import Connection
from ..store.rows import INSTRUCTED_STAGE, QuestionRow, RatingRow, decode_context


class Record(NamedTuple):
    answered: int
    failed: int

    @property
    def flagged(self) -> bool:
        """Careful people slip too, so it takes two failures, and more than a third of the checks."""
        return self.failed >= 2 and 3 * self.failed > self.answered

    @property
    def shows_ignoring(self) -> bool:
        """Of checks with a repeat. The first failure brings a reminder, so a second is no misunderstanding."""
        return self.failed >= 2 and 2 * self.failed >= self.answered


class Records(NamedTuple):
    every: Record
    #: The checks whose candidate was already in the summary.
    repeats: Record


def has_failed(check: RatingRow) -> bool:
    assert check.pass_low is not None
    assert check.pass_high is not None
    return not check.pass_low <= check.value <= check.pass_high


def is_instructed(question: QuestionRow | RatingRow) -> bool:
    return question.stage == INSTRUCTED_STAGE


@lru_cache(maxsize=8192)
def _is_among(item: int, context: str) -> bool:
    """Remembered, since each of Overview's frames goes through every check."""
    return item in decode_context(context)


def is_repeat(check: RatingRow) -> bool:
    return not is_instructed(check) and _is_among(check.item, check.context)


def _record(checks: list[RatingRow]) -> Record:
    return Record(len(checks), sum(map(has_failed, checks)))


def records_in(db: Connection, study: str) -> list[Records]:
    """One for each person who has answered a check, and is not excluded."""
    by_rater: defaultdict[int, list[RatingRow]] = defaultdict(list)
    for check in ratings.checks_in(db, study):
        by_rater[check.rater].append(check)
    return [Records(_record(own), _record(list(filter(is_repeat, own)))) for own in by_rater.values()]
