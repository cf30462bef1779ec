"""Everybody who came, with what a researcher needs to pay them by."""

from collections import defaultdict
from dataclasses import dataclass

from ..store.rows import Outcome, RaterRow, RatingRow, Status, Use
from ..study.record import StudyRecord
from ..study.sittings import Effort
from .check_records import Record, instructed_record
from .outcomes import has_ended, judge


@dataclass(frozen=True)
class Arrival:
    rater: RaterRow
    outcome: Outcome
    effort: Effort
    #: Spent on their answers, without consent, instructions or practice.
    seconds: float | None
    #: The only checks whose failure may cost pay.
    instructed_checks: Record
    #: They agreed to take part, or began to.
    took_part: bool


def _outcome(record: StudyRecord, rater: RaterRow, effort: Effort, checks: Record) -> Outcome:
    """Return a rater's outcome, working it out where none is stored.

    That is so for those who rated through the API or in format 1, or were excluded while away.
    """
    if has_ended(rater):
        return Outcome(str(rater.outcome))
    if rater.erased and rater.outcome and not rater.code:
        return Outcome.UNFINISHED  # It was the erasure that ended their sitting.
    if rater.finished_at is not None or rater.excluded_at is not None or rater.code:
        interrupted = record.study.status in (Status.OPEN, Status.PAUSED) and rater.finished_at is None
        return judge(record.settings, record.protocol, rater, effort, checks, interrupted)
    return Outcome.UNFINISHED


def arrivals_of(record: StudyRecord) -> list[Arrival]:
    """Return everybody who came, in order. It leaves out simulated raters, and invited people who never came."""
    participants = {rater.id for rater in record.participants}
    answers: defaultdict[int, list[RatingRow]] = defaultdict(list)
    for rating in record.ratings:
        if rating.use != Use.UNDONE:
            answers[rating.rater].append(rating)

    def arrival(rater: RaterRow) -> Arrival:
        own = answers[rater.id]
        effort = Effort(len(own), record.skips.get(rater.id, 0))
        seconds = [rating.seconds for rating in own if rating.seconds is not None]
        checks = instructed_record(own)
        return Arrival(
            rater,
            _outcome(record, rater, effort, checks),
            effort,
            round(sum(seconds), 1) if seconds else None,
            checks,
            rater.id in participants,
        )

    return [arrival(rater) for rater in record.arrivals]
