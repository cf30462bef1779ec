"""Attention checks: when one is due, what it asks, and who is flagged."""

import random

from ..algorithms.base import Probe, Slot
from ..algorithms.problem import USUAL_SITTING
from ..algorithms.registry import entry
from ..store import questions, ratings
from ..store.database import Connection
from ..store.rows import Purpose, QuestionRow, QuestionState, RaterRow, Use, decode_context
from ..study.engine import Engine
from ..study.protocol import Protocol
from ..study.settings import Settings
from .check_records import Record, has_failed, is_repeat, record_from

#: No algorithm has this stage, so an attention check can never be taken for evidence.
_NO_STAGE = -1
#: A repeat adds nothing, but careful people do give it a little: up to this fraction of the scale passes.
_REPEAT_PASSES = 0.25
_FOLLOW_UPS = 2
_FIRST_CHECK_BY = 7
_USUALLY_EVERY, _AT_MOST_EVERY = 15, 6
#: In a long context, only this many of the first items can fairly be expected to be recognised.
_NOTICEABLE = 20
#: In a shorter sitting of themes, attention checks would take too many of the responses that are read.
_SPARES_TWO_CHECKS = 30


def starting_protocol(settings: Settings) -> Protocol:
    """Return the protocol that the app suggests for a new study.

    It has attention checks where they can help, since ignoring the summary is the likeliest way for a study to go
    wrong. A study of themes also gets the tutorial, since one badly named theme is shown to everybody.
    """
    is_for_others = not (settings.practice or settings.seats == 1)
    if settings.theme_plan:
        has_room = (settings.quota or USUAL_SITTING) >= _SPARES_TWO_CHECKS
        return Protocol(card_tutorial=is_for_others, instructed_checks=is_for_others and has_room)
    is_pointless = not is_for_others or settings.k == 1
    # Two to a sitting, since it takes two failures to tell ignoring from a slip.
    every = min(_USUALLY_EVERY, max(_AT_MOST_EVERY, (settings.quota or USUAL_SITTING) // 2))
    return Protocol() if is_pointless else Protocol(repeat_checks=True, check_every=every)


def record_of(db: Connection, rater: int) -> Record:
    return record_from(ratings.checks_by(db, rater))


def _is_due(engine: Engine, protocol: Protocol, rater: RaterRow) -> bool:
    """Return whether an attention check is due.

    There is one in each run of `check_every` answers, at an unpredictable place, and another after a failure.
    """
    last = ratings.latest_by(engine.db, rater.id)
    if last is None or last.use == Use.CHECK:
        return False
    run, place = divmod(ratings.work_of(engine.db, rater.id), protocol.check_every)
    # The first comes early, so that somebody who has misunderstood is told while it still matters.
    places = range(protocol.check_every) if run else range(2, min(protocol.check_every, _FIRST_CHECK_BY))
    due = run + (place >= random.Random(f"{engine.settings.seed} {rater.id} {run}").choice(places))
    # A follow-up would displace a question of a checker's plan because of what that person had answered.
    follow_ups = (
        0 if rater.id in engine.state.at_work else min(record_of(engine.db, rater.id).failed, _FOLLOW_UPS)
    )
    return questions.checks_asked(engine.db, rater.id) < due + follow_ups


def has_credited_a_repeat(db: Connection, rater: RaterRow | None) -> bool:
    """Return whether their latest answer gave credit to an item that was already in the summary."""
    last = ratings.latest_by(db, rater.id) if rater else None
    return bool(last and last.use == Use.CHECK and is_repeat(last) and has_failed(last))


def instead_of(task: QuestionRow, engine: Engine, protocol: Protocol, rater: RaterRow) -> QuestionRow:
    """Return an attention check if one is due, or else the question as it was."""
    if not (protocol.checks or protocol.repeat_checks) or not _is_due(engine, protocol, rater):
        return task
    asked = questions.checks_asked(engine.db, rater.id)
    rng = random.Random(f"{engine.settings.seed} {rater.id} check {asked}")
    turn = (asked + rater.id) % (len(protocol.checks) + protocol.repeat_checks)
    if turn < len(protocol.checks):
        known = protocol.checks[turn]
        item, context = engine.position_of[known.item], tuple(engine.position_of[i] for i in known.context)
        passing = known.low, known.high
    else:
        # It shows what the question would have, so that it looks like any other and adds nothing to read.
        context = decode_context(task.context)
        if not context and entry(engine.settings.algorithm).keeps_draft:
            return task
        # The other algorithms can go long without a summary, so any one item stands in for it.
        context = context or (rng.randrange(len(engine.items)),)
        last = ratings.latest_by(engine.db, rater.id)
        repeats = [item for item in context[:_NOTICEABLE] if not last or item != last.item] or context
        lowest = engine.settings.scale[0]
        item, passing = rng.choice(repeats), (lowest, lowest + int(_REPEAT_PASSES * engine.settings.steps))
    questions.set_state(engine.db, task.id, QuestionState.RELEASED)
    return engine.hand_out(rater, Probe(Slot(_NO_STAGE, item), context), Purpose.CHECK, passing)
