"""Carrying a change out. Every rating is kept."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..algorithms.base import Reason
from ..algorithms.content_features import ContentFeatures
from ..store import decisions, questions, raters, ratings, studies
from ..store.rows import DecisionRow, RaterRow, Status
from . import sittings
from .catalog import pictures_stored_ahead
from .changes import Change, Revision, revision_for
from .controls import record_change
from .engine import Engine
from .stored_features import features_for, store_features
from .stored_items import store_items
from .transactions import reads, writes

_WORDING = ("question", "labels")


def needs_new_choices(engine: Engine, revision: Revision) -> bool:
    before, after = engine.settings, revision.settings
    limits = ("past", "k", "removed", "people", "quota", "budget")
    return any(getattr(before, name) != getattr(after, name) for name in limits)


def stays_ended(engine: Engine, revision: Revision) -> bool:
    """Return whether a study that was ended stays so.

    Tidying its result does not call raters back, but asking more of it does.
    """
    before, after = engine.settings, revision.settings
    is_raised = any(
        (getattr(after, name) or math.inf) > (getattr(before, name) or math.inf)
        # A first limit on a study that was ended is set in order to go on.
        or (getattr(after, name) and not getattr(before, name))
        for name in ("k", "people", "quota", "budget")
    )
    asks_more = is_raised or len(revision.items) > len(engine.items) or after.algorithm != before.algorithm
    return engine.state.head.status == Status.ENDED and not asks_more


def closing_estimates(engine: Engine) -> list[DecisionRow]:
    """Return the decisions that completed the summary when ratings ran out. No question was built on them."""
    if engine.state.themes:
        return list(engine.state.decisions)
    last_stage = questions.last_live_stage(engine.db, engine.id)
    made = engine.state.decisions
    firsts = (
        place for place, row in enumerate(made) if row.reason == Reason.ESTIMATE and row.stage >= last_stage
    )
    return made[next(firsts, len(made)) :]


def take_back(engine: Engine, made: list[DecisionRow]) -> None:
    """Supersede these last decisions, and keep every rating."""
    if made:
        decisions.supersede_from(engine.db, engine.id, made[0], engine.clock())


@writes
def choose_themes_again(engine: Engine) -> None:
    """Follow a change to a study's themes or its evidence. One that has finished stays so, with a new choice."""
    status = Status(engine.state.head.status)
    if not engine.state.finished:
        engine.rebuild(from_scratch=False)
        return
    take_back(engine, closing_estimates(engine))
    engine.rebuild(Status.OPEN)
    engine.end()
    studies.advance(engine.db, engine.id, engine.state.head, status)


def start_next_attempt(engine: Engine) -> None:
    """Store a change that drops only the picks whose tests no longer pass. Follow it with `rebuild`."""
    before = engine.settings
    past = replace(before.past, scopes=(*before.past.scopes, before.scope(engine.items)))
    take_back(engine, closing_estimates(engine))
    studies.revise(engine.db, engine.id, engine.name, replace(before, past=past).to_json())


def can_come_back(rater: RaterRow) -> bool:
    """Return whether a personal link can find this rater again, and no code has settled their pay."""
    return bool(rater.seated and rater.invitation and not rater.code and rater.excluded_at is None)


def called_back(engine: Engine, revision: Revision) -> list[RaterRow]:
    """Return the raters who are expected again after a change.

    Nobody is, unless a larger quota can mean nothing else. That is so for somebody who works alone, and for the
    invited team of a study that ran out of ratings.
    """
    before, after = engine.settings, revision.settings
    if after.quota == before.quota:
        return []
    everyone = raters.everyone(engine.db, engine.id)
    unfilled = (rater for rater in everyone if sittings.questions_left(engine.db, after, rater))
    if before.seats == 1:
        return [rater for rater in unfilled if rater.seated and not rater.code]
    has_more_to_ask = after.theme_plan or engine.state.estimated or after.past != before.past
    if engine.state.finished and has_more_to_ask and after.people == before.people:
        return [rater for rater in unfilled if can_come_back(rater)]
    return []


def _seat_those_who_came(engine: Engine, revision: Revision) -> None:
    """Bring earlier raters' seats and sittings into line with the new settings.

    A study that had no set number of people kept no seats, and one without a quota ended no sittings.
    """
    before, after, db = engine.settings, revision.settings, engine.db
    returning = called_back(engine, revision)
    for rater in raters.everyone(db, engine.id):
        if after.people and not before.seats and ratings.any_counted(db, rater.id):
            raters.update(db, rater.id, seated=True)
        if not sittings.questions_left(db, after, rater):
            sittings.finish(db, rater, engine.clock())
    for rater in returning:
        raters.update(db, rater.id, finished_at=None, outcome=None)


def carry_out(engine: Engine, change: Change) -> None:
    """Make a change, wholly or not at all.

    New content is read and its pictures are stored first, so that raters do not wait.
    """
    ready = {}
    if change.add or change.as_draft:
        planned = reads(revision_for)(engine, change)
        if _needs_new_features(engine, planned):
            ready[len(planned.items)] = features_for(planned.settings, planned.items)
    with pictures_stored_ahead(engine, change.add):
        _store_change(engine, change, ready)


def _needs_new_features(engine: Engine, revision: Revision) -> bool:
    return len(revision.items) > len(engine.items) or revision.settings.algorithm != engine.settings.algorithm


@writes
def _store_change(engine: Engine, change: Change, ready: Mapping[int, ContentFeatures | None]) -> None:
    """Store a change in one transaction.

    `ready` has content features by the number of items, to which somebody else may have added meanwhile.
    """
    revision, before, db = revision_for(engine, change), engine.settings, engine.db
    if not revision.differences:
        return
    after, status, ends_again = revision.settings, None, False
    former = {
        name: getattr(before, name) for name in _WORDING if getattr(before, name) != getattr(after, name)
    }
    record_change(engine, " ".join(revision.differences), former)
    # A question that is out keeps its wording in the record, and a late answer to it still counts.
    questions.release_everybody(db, engine.id)
    if needs_new_choices(engine, revision):
        ends_again = stays_ended(engine, revision)
        status = Status.OPEN if engine.state.finished else None
        take_back(
            engine,
            engine.state.decisions if after.algorithm != before.algorithm else closing_estimates(engine),
        )
        _seat_those_who_came(engine, revision)
    if _needs_new_features(engine, revision):
        count = len(revision.items)
        store_features(db, engine.id, ready[count] if count in ready else features_for(after, revision.items))
    store_items(db, engine.id, revision.items[len(engine.items) :], len(engine.items))
    studies.revise(db, engine.id, revision.name, after.to_json())
    engine.rebuild(status)
    if ends_again:
        engine.end()
