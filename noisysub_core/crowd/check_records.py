"""How people did on attention checks."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from ..questions.attention import obeys
from ..store import ratings
from ..store.database import Connection
from ..store.rows import INSTRUCTED_STAGE, CheckRow, QuestionRow, RatingRow, decode_context, decode_json


class Record(NamedTuple):
    answered: int
    failed: int

    @property
    def flagged(self) -> bool:
        """Whether they failed at least two attention checks, and more than a third. Careful people slip too."""
        return self.failed >= 2 and 3 * self.failed > self.answered

    @property
    def may_cost_pay(self) -> bool:
        """Whether they failed two instructed attention checks, which crowd platforms take as grounds for rejection."""
        return self.failed >= 2

    @property
    def shows_ignoring(self) -> bool:
        """Whether they failed at least two attention checks with a repeat, and at least half.

        The first failure brings a reminder, so a second is no misunderstanding.
        """
        return self.failed >= 2 and 2 * self.failed >= self.answered


class Records(NamedTuple):
    every: Record
    #: The attention checks whose candidate was already in the summary.
    repeats: Record


def has_failed(check: RatingRow | CheckRow) -> bool:
    assert check.pass_low is not None
    assert check.pass_high is not None
    if check.answer is not None:
        return not obeys(decode_json(check.answer), check.pass_low)
    return not check.pass_low <= check.value <= check.pass_high


def is_instructed(question: QuestionRow | RatingRow | CheckRow) -> bool:
    return question.stage == INSTRUCTED_STAGE


def is_repeat(check: RatingRow | CheckRow) -> bool:
    """Return whether an attention check asked about an item that was already in the summary."""
    return not is_instructed(check) and check.item in decode_context(check.context)


def _record(failures: list[bool]) -> Record:
    return Record(len(failures), sum(failures))


def record_from(checks: Iterable[RatingRow | CheckRow]) -> Record:
    return _record([has_failed(check) for check in checks])


def instructed_record(answers: Iterable[RatingRow]) -> Record:
    """Return how somebody did on the instructed attention checks among their answers."""
    return record_from(filter(is_instructed, answers))


@lru_cache(maxsize=32768)
def _judged(fields: tuple[Any, ...]) -> tuple[bool, bool]:
    """Return whether an attention check failed, and whether it was a repeat. Overview asks for each in every frame."""
    check = CheckRow(*fields)
    return has_failed(check), is_repeat(check)


def records_in(db: Connection, study: str) -> list[Records]:
    """Return the records of each person who has answered an attention check and is not excluded."""
    every: defaultdict[int, list[bool]] = defaultdict(list)
    repeats: defaultdict[int, list[bool]] = defaultdict(list)
    for row in ratings.checks_in(db, study):
        failed, was_repeat = _judged(row[1:])
        every[row[0]].append(failed)
        if was_repeat:
            repeats[row[0]].append(failed)
    return [Records(_record(own), _record(repeats[rater])) for rater, own in every.items()]
