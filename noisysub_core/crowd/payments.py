"""Everybody who came, with what a researcher needs to pay them by."""

from collections import defaultdict
from dataclasses import dataclass

from ..store.rows import Outcome, RaterRow, RatingRow, Status, Use
from ..study.engine import Engine
from ..study.protocol import Protocol
from ..study.settings import Settings
from ..study.sittings import Effort
from .check_records import Record, has_failed, is_instructed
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


def _outcome(
    settings: Settings, protocol: Protocol, rater: RaterRow, effort: Effort, is_running: bool
) -> Outcome:
    """None is stored for those who rated through the API or in format 1, or were excluded while away."""
    if has_ended(rater):
        return Outcome(str(rater.outcome))
    if rater.finished_at is not None or rater.excluded_at is not None or rater.code:
        return judge(settings, protocol, rater, effort, interrupted=is_running and rater.finished_at is None)
    return Outcome.UNFINISHED


def arrivals_of(engine: Engine) -> list[Arrival]:
    """In order of arrival. It leaves out simulated raters, and invited people who never came."""
    facts = engine.facts()
    protocol = Protocol.from_json(facts.study.protocol)
    participants = {rater.id for rater in facts.participants}
    is_running = facts.study.status in (Status.OPEN, Status.PAUSED)
    answers: defaultdict[int, list[RatingRow]] = defaultdict(list)
    for rating in facts.ratings:
        if rating.use != Use.UNDONE:
            answers[rating.rater].append(rating)

    def arrival(rater: RaterRow) -> Arrival:
        own = answers[rater.id]
        effort = Effort(len(own), facts.skips.get(rater.id, 0))
        seconds = [rating.seconds for rating in own if rating.seconds is not None]
        failures = [has_failed(rating) for rating in own if is_instructed(rating)]
        return Arrival(
            rater,
            _outcome(engine.settings, protocol, rater, effort, is_running),
            effort,
            round(sum(seconds), 1) if seconds else None,
            Record(len(failures), sum(failures)),
            rater.id in participants,
        )

    return [arrival(rater) for rater in facts.arrivals]
