"""Who may be asked what: the rules of the three rater modes."""

from enum import StrEnum
from itertools import islice

import numpy as np

from ..algorithms.base import Algorithm, Probe
from ..algorithms.parts.visits import Visit, probes_for
from ..store import questions, raters
from ..store.database import Connection
from ..store.rows import RATE, RaterRow
from .leases import Count, Leases
from .settings import Mode, Settings
from .sittings import visit_of
from .state import State, asked_in

#: With more answers on their way, somebody else is usually given the question that looked like coming next.
_FORESEEABLE_UP_TO = 2
_LOOKS_AHEAD = 8


class Idle(StrEnum):
    """Why there is no question for a person just now."""

    FINISHED = "finished"
    PAUSED = "paused"
    EXCLUDED = "excluded"
    #: The panel, or the set number of people, is complete without them.
    FULL = "full"
    #: Every seat that is left is being kept for somebody who has not answered yet.
    SEATS_HELD = "seats held"
    QUOTA_REACHED = "quota reached"
    #: They have answered or skipped everything that is open.
    NEEDS_OTHERS = "needs others"
    #: Every answer that could be used has been asked of somebody.
    ALL_OUT = "all out"


def is_repeat(db: Connection, settings: Settings, algorithm: Algorithm, rater: int, probe: Probe) -> bool:
    """Return whether a second answer from this person would pass for a second opinion."""
    if settings.mode is Mode.PRACTICE:
        return False
    once_an_item = settings.mode is Mode.CROWD and algorithm.needs_distinct_raters
    return questions.has_answered(db, rater, asked_in(probe), in_any_context=once_an_item)


def may_answer(db: Connection, settings: Settings, algorithm: Algorithm, rater: int, probe: Probe) -> bool:
    """Return whether a member of a crowd has neither answered this question nor skipped it."""
    skipped = questions.last_skip(db, rater, asked_in(probe))
    return skipped is None and not is_repeat(db, settings, algorithm, rater, probe)


def has_seat(
    db: Connection, study: str, settings: Settings, rater: RaterRow | None, now: float | None
) -> bool:
    """Return whether this person has a seat or could take one.

    Seats go to the first people to answer. With `now`, those that are kept for other newcomers count as taken.
    """
    if settings.seats is None or (rater is not None and rater.seated):
        return True
    return raters.seats_taken(db, study, now, besides=rater.id if rater else None) < settings.seats


def why_no_seat(
    db: Connection, study: str, settings: Settings, rater: RaterRow | None, now: float
) -> Idle | None:
    """Return None if there is a seat for this person, and otherwise whether one may yet come free."""
    if has_seat(db, study, settings, rater, now):
        return None
    return Idle.SEATS_HELD if has_seat(db, study, settings, rater, now=None) else Idle.FULL


def choose(
    db: Connection,
    study: str,
    settings: Settings,
    state: State,
    leases: Leases,
    rater: RaterRow | None,
    now: float,
    any_kind: bool,
) -> Probe | Idle:
    """Return the most useful question that this person, who holds none, may answer, or why there is none."""
    if no_seat := why_no_seat(db, study, settings, rater, now):
        return no_seat
    visit = visit_of(db, settings, state, rater)
    if not visit.left:
        return Idle.QUOTA_REACHED
    if state.themes:
        visit = visit._replace(given_back=frozenset(questions.given_back(db, study, now)))
    recent = leases.recent(now)
    choice = recent and _first_allowed(db, settings, state, rater, visit, recent, any_kind)
    # Nobody is turned away on an old count.
    if not isinstance(choice, Probe):
        choice = _first_allowed(db, settings, state, rater, visit, leases.count(db, now), any_kind)
    if isinstance(choice, Probe):
        leases.add(choice.slot)
    return choice


def _first_allowed(
    db: Connection,
    settings: Settings,
    state: State,
    rater: RaterRow | None,
    visit: Visit,
    count: Count,
    any_kind: bool,
) -> Probe | Idle:
    if count.out >= state.budget_left:
        return Idle.ALL_OUT
    idle = Idle.NEEDS_OTHERS if visit.asked else Idle.ALL_OUT
    skipped: dict[int, Probe] = {}
    for probe in probes_for(state.algorithm, visit, count.awaited):
        if not (any_kind or probe.kind == RATE):
            continue
        if probe.chances:
            probe = probe.drawn(np.random.default_rng([settings.seed, questions.latest_id(db)]))
        if rater is None:
            return probe
        idle = Idle.NEEDS_OTHERS
        if is_repeat(db, settings, state.algorithm, rater.id, probe):
            continue
        skip = questions.last_skip(db, rater.id, asked_in(probe))
        if skip is None:
            return probe
        skipped[skip] = probe
    # Somebody else in a crowd can answer what one person skipped. Nobody can stand in for a panel member.
    if skipped and settings.mode is not Mode.CROWD:
        return skipped[min(skipped)]
    return idle


def likely_next(
    db: Connection, settings: Settings, state: State, leases: Leases, rater: RaterRow, held: Probe, now: float
) -> Probe | None:
    """Return what would follow the question that they hold, if no answer changed anything."""
    pending = leases.awaited(db, now)
    if pending.total() > _FORESEEABLE_UP_TO or state.finished or state.themes:
        return None
    visit = visit_of(db, settings, state, rater)
    if visit.left <= 1:
        return None
    after = visit._replace(asked=(*visit.asked, held), left=visit.left - 1)
    for probe in islice(probes_for(state.algorithm, after, pending), _LOOKS_AHEAD):
        if probe.slot.item != held.slot.item and may_answer(db, settings, state.algorithm, rater.id, probe):
            return probe
    return None
