"""Closing a rater's visit, and keeping their outcome up to date until then."""

from ..store import questions
from ..store.rows import Outcome, RaterRow
from ..study import sittings
from ..study.assignment import Idle
from ..study.engine import Engine
from ..study.protocol import Protocol
from . import outcomes
from .screens import Completion, Consent, Task

_MORE_QUESTIONS = 15
_WITHOUT_WORK = (Outcome.NO_WORK, Outcome.NO_CONSENT)


def _has_declined(rater: RaterRow) -> bool:
    return rater.outcome == Outcome.NO_CONSENT and rater.consented_at is None


def note_progress(engine: Engine, protocol: Protocol, rater: RaterRow, shown: Task) -> None:
    """The outcome that stands if this screen is the last that they see."""
    if _has_declined(rater) and isinstance(shown, Consent | Idle):
        return
    outcome = Outcome.UNFINISHED
    if isinstance(shown, Idle):
        effort = sittings.effort_of(engine.db, rater)
        if shown in (Idle.FINISHED, Idle.EXCLUDED) or not any(effort):
            outcome = outcomes.judge(engine.settings, protocol, rater, effort)
    outcomes.record(engine.db, rater, outcome)


def close_visit(engine: Engine, protocol: Protocol, rater: RaterRow, why: Idle | None) -> Completion:
    """Stores their outcome and their code, so that coming back shows the same."""
    settings, effort = engine.settings, sittings.effort_of(engine.db, rater)
    if _has_declined(rater) or (outcomes.has_ended(rater) and rater.finished_at is not None):
        outcome = Outcome(str(rater.outcome))
    else:
        outcome = outcomes.judge(settings, protocol, rater, effort, interrupted=why is Idle.PAUSED)
    rater = outcomes.record(engine.db, rater, outcome, outcomes.code_for(protocol, outcome))
    outcome, code = Outcome(str(rater.outcome)), rater.code or ""
    # Somebody who has neither worked nor been given a code may still begin, should they come back.
    if rater.finished_at is None and (code or outcome not in _WITHOUT_WORK):
        if any(effort):
            engine.send_off(rater)
        else:
            sittings.finish(engine.db, rater, engine.clock())
    questions.release_all(engine.db, rater.id)
    # More answers would spend a budget that is meant for others.
    has_room = settings.quota and not (why or settings.budget or engine.closed_to(rater))
    is_welcome = outcome is Outcome.COMPLETED or (outcome is Outcome.SKIPPED and not protocol.is_paid)
    return Completion(
        code,
        protocol.link_for(code, is_completion=outcome not in (*_WITHOUT_WORK, Outcome.SKIPPED)),
        Idle.FINISHED if why and engine.state.finished else why,
        on_offer=_MORE_QUESTIONS if has_room and is_welcome else 0,
        outcome=outcome,
        lacks_code=protocol.is_paid and not code,
    )
