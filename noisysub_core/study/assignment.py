"""Who may be asked what: the rules of the three rater modes."""

from enum import StrEnum

from ..algorithms.base import Algorithm, Probe, Slot
from ..store import questions, raters
from ..store.database import Connection
from ..store.rows import RaterRow, encode_context
from .settings import Mode, Settings
from .state import State


class Idle(StrEnum):
    """Why there is no question for a person just now."""

    FINISHED = "finished"
    PAUSED = "paused"
    EXCLUDED = "excluded"
    PANEL_FULL = "panel full"
    #: They have answered or skipped everything that is open.
    NEEDS_OTHERS = "needs others"
    #: Every answer that could be used has been asked of somebody.
    ALL_OUT = "all out"


def is_repeat(db: Connection, settings: Settings, algorithm: Algorithm, rater: int, probe: Probe) -> bool:
    """Whether a second answer from this person would pass for a second opinion."""
    if settings.mode is Mode.PRACTICE:
        return False
    one_side_each = settings.mode is Mode.CROWD and algorithm.needs_distinct_raters
    stage = probe.slot.stage if one_side_each else None
    return questions.has_answered(db, rater, probe.slot.item, encode_context(probe.context), stage)


def has_seat(
    db: Connection, study: str, settings: Settings, rater: RaterRow | None, now: float | None
) -> bool:
    """A panel is the first m people to answer. With `now`, a newcomer's open question holds a seat too."""
    if settings.panel is None or (rater is not None and rater.seated):
        return True
    return raters.seats_taken(db, study, now) < settings.panel


def choose(
    db: Connection, study: str, settings: Settings, state: State, rater: RaterRow | None, now: float
) -> Probe | Idle:
    """The most useful question that this person, who holds none, may answer."""
    if not has_seat(db, study, settings, rater, now):
        return Idle.PANEL_FULL
    pending = {Slot(*slot): count for *slot, count in questions.leased(db, study, now)}
    if sum(pending.values()) >= state.budget_left:
        return Idle.ALL_OUT
    idle = Idle.ALL_OUT
    skipped: dict[int, Probe] = {}
    for probe in state.algorithm.probes(pending):
        if rater is None:
            return probe
        idle = Idle.NEEDS_OTHERS
        if is_repeat(db, settings, state.algorithm, rater.id, probe):
            continue
        skip = questions.last_skip(db, rater.id, probe.slot.item, encode_context(probe.context))
        if skip is None:
            return probe
        skipped[skip] = probe
    # Somebody else in a crowd can answer what one person skipped. Nobody can stand in for a panel member.
    if skipped and settings.mode is not Mode.CROWD:
        return skipped[min(skipped)]
    return idle
