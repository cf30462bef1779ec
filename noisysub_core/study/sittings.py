"""One person's sitting: how much of their quota is left, and when they are through."""

import math
from typing import NamedTuple

from ..algorithms.base import Probe, Slot
from ..algorithms.parts.visits import Visit, follows_visits
from ..algorithms.problem import USUAL_SITTING
from ..store import questions, raters, ratings
from ..store.database import Connection
from ..store.rows import RaterRow, decode_context, decode_json
from .settings import Settings
from .state import State


class Effort(NamedTuple):
    answers: int
    skips: int

    @property
    def questions(self) -> int:
        """A skip takes a person's time too, so it counts towards their quota."""
        return self.answers + self.skips


def effort_of(db: Connection, rater: RaterRow | None) -> Effort:
    return Effort(ratings.work_of(db, rater.id), questions.skips_by(db, rater.id)) if rater else Effort(0, 0)


def questions_had(db: Connection, rater: RaterRow | None) -> int:
    return effort_of(db, rater).questions


def left_after(effort: Effort, quota: int, rater: RaterRow | None) -> int:
    return max(0, quota + (rater.extra if rater else 0) - effort.questions)


def questions_left(db: Connection, settings: Settings, rater: RaterRow | None) -> float:
    return math.inf if settings.quota is None else left_after(effort_of(db, rater), settings.quota, rater)


def visit_of(db: Connection, settings: Settings, state: State, rater: RaterRow | None) -> Visit:
    if rater and state.themes:
        effort, quota = effort_of(db, rater), settings.quota
        left = math.inf if quota is None else left_after(effort, quota, rater)
        return Visit(rater.id, left=left, had=effort.questions)
    left = questions_left(db, settings, rater)
    if rater is None or not follows_visits(state.algorithm):
        return Visit(rater and rater.id, left=left)
    # In practice one rater can go on for ever, and only their latest questions matter.
    rows = questions.dealt_with(db, rater.id, USUAL_SITTING if settings.practice else 2**62)
    asked = tuple(
        Probe(Slot(stage, item, side), decode_context(shown), (), kind, decode_json(payload))
        for stage, item, side, shown, kind, payload, _ in rows
    )
    skipped = frozenset(item for _, item, *_, was_skipped in rows if was_skipped)
    was_superseded = state.was_reopened and ratings.any_superseded(db, rater.id)
    has_prepared = rater.consented_at is not None or rater.instructed_at is not None
    return Visit(rater.id, asked, left, skipped, was_superseded, has_prepared)


def finish(db: Connection, rater: RaterRow, now: float) -> None:
    """Mark a rater as finished, unless they already are."""
    if rater.finished_at is None:
        raters.update(db, rater.id, finished_at=now)
