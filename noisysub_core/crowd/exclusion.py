"""Leaving a rater out, and redoing what rested on them."""

from ..algorithms.base import Kind
from ..algorithms.parts.auditing import findings_of
from ..algorithms.parts.certifying import Certifying
from ..algorithms.registry import entry
from ..errors import SettingsError
from ..store import decisions, questions, raters, ratings, studies, withdrawal
from ..store.rows import DecisionRow, RatingRow, Status
from ..study.controls import named_rater
from ..study.editing import choose_themes_again, closing_estimates, start_next_attempt, take_back
from ..study.engine import Engine
from ..study.replay import first_overturned, reassessed, still_holds
from ..study.transactions import reads, writes


@writes
def exclude(engine: Engine, name: str) -> None:
    """Stop counting this rater's ratings, and make again the choices that the other ratings do not support.

    A finished study stays finished. `reopen` asks for ratings to make up for theirs.
    """
    rater = named_rater(engine, name)
    if rater.excluded_at is not None:
        return
    counted = ratings.counted(engine.db, engine.id)
    theirs = [rating for rating in counted if rating.rater == rater.id]
    remaining = [rating for rating in counted if rating.rater != rater.id]
    raters.update(engine.db, rater.id, excluded_at=engine.clock(), seated=False)
    questions.release_all(engine.db, rater.id)
    ratings.exclude(engine.db, rater.id, decisions.latest_id(engine.db, engine.id))
    if engine.state.themes:
        studies.advance(engine.db, engine.id, engine.state.head, rewrote=True)
        choose_themes_again(engine)
        return
    if not theirs:
        engine.rebuild()
        return
    for row, again in reassessed(engine.settings, engine.items, engine.state.decisions, remaining):
        decisions.set_holds(engine.db, row.id, still_holds(row, again))
    status = Status(engine.state.head.status)
    take_back(engine, closing_estimates(engine))
    _start_afresh(engine)
    if entry(engine.settings.algorithm).certifies:
        _drop_picks_that_no_longer_pass(engine)
        _drop_a_chain_that_they_shaped(engine, first_rating=theirs[0].id)
    else:
        _go_back_to_what_is_overturned(engine, remaining)
    _settle_again(engine, status)


def _start_afresh(engine: Engine) -> None:
    """Make the next step read what is stored. It settles nothing, since more decisions may have to go."""
    status = Status.OPEN if engine.state.finished else None
    studies.advance(engine.db, engine.id, engine.state.head, status, rewrote=True)


@writes
def _drop_picks_that_no_longer_pass(engine: Engine) -> None:
    """Take back the lost certificates in whichever way keeps every rating."""
    if not (broken := engine.state.broken):
        return
    if broken[0].kind == Kind.REVISE or broken[0].stage < engine.state.algorithm.stage:
        start_next_attempt(engine)
    else:
        engine.rewind(broken[0])
    engine.rebuild()


@writes
def _drop_a_chain_that_they_shaped(engine: Engine, first_rating: int) -> None:
    """End a check whose chain was drafted with their ratings, if the others would choose other items."""
    algorithm = engine.state.algorithm
    assert isinstance(algorithm, Certifying)
    if not algorithm.is_checking:
        return
    frozen_after = max(row.last_rating for row in engine.state.decisions if row.kind == Kind.PROPOSE)
    if first_rating <= frozen_after and set(algorithm.latest_draft) != set(algorithm.draft):
        start_next_attempt(engine)
        _start_afresh(engine)


@writes
def _go_back_to_what_is_overturned(engine: Engine, remaining: list[RatingRow]) -> None:
    """Rewind to the first choice that the remaining ratings contradict.

    Going back sets later ratings aside, so a choice that only lacks proof waits for the researcher to reopen.
    """
    if not engine.state.broken:
        return
    if first := first_overturned(engine.settings, engine.items, engine.state.decisions, remaining):
        engine.rewind(first)
        _start_afresh(engine)


@writes
def _settle_again(engine: Engine, status: Status) -> None:
    """Make the decisions that are now due, given the status that the study had.

    A study that was done stays done, since nobody has ended it early.
    """
    engine.state.settle(engine.db, engine.clock(), end=status in (Status.DONE, Status.ENDED))
    if status is Status.DONE:
        studies.advance(engine.db, engine.id, engine.state.head, status)


@reads
def broken_decisions(engine: Engine) -> list[DecisionRow]:
    return engine.state.broken


@reads
def can_reopen(engine: Engine) -> bool:
    """Return whether new ratings could make up for excluded ones, or for a certificate that was taken back."""
    state, people = engine.state, engine.settings.people
    if state.broken or findings_of(state.algorithm).taken_back:
        return True
    has_room = state.budget_left > 0 and not (
        people and raters.seats_finished(engine.db, engine.id) >= people
    )
    deleted = withdrawal.tally(engine.db, engine.id).ratings
    has_lost_ratings = bool(deleted) or any(raters.excluded_with_ratings(engine.db, engine.id))
    return state.finished and has_room and has_lost_ratings and bool(closing_estimates(engine))


@writes
def reopen(engine: Engine) -> None:
    """Ask for ratings again, from the first decision that no longer holds or else from the closing estimates.

    What is taken back is kept, marked as superseded.
    """
    if not can_reopen(engine):
        raise SettingsError("Every decision still holds, so there is nothing to reopen.")
    if findings_of(engine.state.algorithm).taken_back:
        start_next_attempt(engine)
    elif not (broken := engine.state.broken):
        take_back(engine, closing_estimates(engine))
    elif broken[0].kind == Kind.REVISE:
        # The researcher chose the change having seen the ratings, so their check cannot be taken up again.
        start_next_attempt(engine)
    else:
        engine.rewind(broken[0])
    engine.rebuild(Status.OPEN if engine.state.finished else None)
