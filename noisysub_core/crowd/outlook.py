"""Whether a study can go on with the people it has."""

from itertools import islice

from ..algorithms.parts.watching import Watchable
from ..algorithms.registry import entry
from ..store import listings, raters
from ..study import assignment
from ..study.engine import Engine
from ..study.settings import Mode
from ..study.transactions import reads

#: Somebody who has not answered for this long is taken to have left.
PRESENT_SECONDS = 15 * 60
#: In a running crowd, those present often have nothing to answer until the next person comes.
QUIET_SECONDS = 60
#: Only this many of the most useful questions count: the rest keep people busy, but settle little.
QUESTIONS_TRIED = 200


@reads
def people_needed(engine: Engine) -> int:
    """Return roughly how many more people the study needs before it can go on, or 0 if its raters will do."""
    settings = engine.settings
    if engine.state.finished or settings.mode is Mode.PRACTICE:
        return 0
    if settings.seats:
        return settings.seats - raters.seats_taken(engine.db, engine.id)
    if engine.state.themes:
        return 0
    wanted = engine.state.algorithm.answers_wanted() if isinstance(engine.state.algorithm, Watchable) else 1
    if entry(settings.algorithm).certifies:
        # Only newcomers can check a draft, whoever is still here.
        return wanted
    present = raters.active_since(engine.db, engine.id, engine.clock() - PRESENT_SECONDS)
    for probe in islice(engine.state.algorithm.probes({}), QUESTIONS_TRIED if present else 0):
        if any(
            assignment.may_answer(engine.db, settings, engine.state.algorithm, rater, probe)
            for rater in present
        ):
            return 0
    return int(min(wanted, engine.state.budget_left))


@reads
def is_quiet(engine: Engine) -> bool:
    """Return whether people have stopped answering, rather than being between one arrival and the next."""
    since = engine.clock() - QUIET_SECONDS
    return all(own.last_answer_at < since for own in listings.activity(engine.db, engine.id).values())


@reads
def ratings_for_next_decision(engine: Engine) -> int | None:
    """Return a lazy algorithm's estimate from the item's own ratings. The others know only an upper limit."""
    algorithm = engine.state.algorithm
    if engine.state.finished or not (algorithm.pools_stages and isinstance(algorithm, Watchable)):
        return None
    return algorithm.answers_wanted()
