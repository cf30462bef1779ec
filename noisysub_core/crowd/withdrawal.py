"""Honouring a withdrawal of consent: an exclusion, after which nothing of the person's work is kept."""

from ..algorithms.base import Reason
from ..algorithms.parts.auditing import reassess
from ..store import ratings, withdrawal
from ..study.controls import forget, named_rater
from ..study.engine import Engine
from ..study.replay import FIGURES, still_holds
from ..study.state import decision_of, hand_over, new_algorithm
from ..study.transactions import erases, writes
from .exclusion import exclude


@erases
def withdraw(engine: Engine, name: str) -> None:
    """Exclude this rater, erase their personal data and delete their ratings, from the file's bytes too."""
    if named_rater(engine, name).withdrawn_ratings is not None:
        return
    exclude(engine, name)
    rater = named_rater(engine, name)
    if (first := withdrawal.first_counted(engine.db, rater.id)) is not None:
        withdrawal.redact_decisions(engine.db, engine.id, first)
        if not engine.settings.theme_plan:  # The exclusion has already chosen its themes again.
            _replace_figures(engine, first)
    # Erasure finds the days on which they took part from their rows, so it comes before the deletion.
    forget(engine, rater)
    _delete_work(engine, rater.id)


@writes
def _replace_figures(engine: Engine, first_rating: int) -> None:
    """Give the current decisions the figures of the remaining ratings, so that no mean reveals a deleted one.

    A decision for which those give no figures keeps its own, since the study cannot be replayed without them.
    """
    remaining = ratings.counted(engine.db, engine.id)
    algorithm, recorded = new_algorithm(engine.settings, engine.items), 0
    for row in engine.state.decisions:
        while recorded < len(remaining) and remaining[recorded].id <= row.last_rating:
            hand_over(algorithm, engine.settings, remaining[recorded])
            recorded += 1
        if row.last_rating >= first_rating and row.reason != Reason.PLAN:
            again = reassess(algorithm, decision_of(row))
            if again and (again.kind, again.item) == (row.kind, row.item):
                row = row._replace(**{name: getattr(again, name) for name in FIGURES})
            withdrawal.set_figures(engine.db, row._replace(holds=still_holds(row, again)))
        algorithm.apply(decision_of(row))


@writes
def _delete_work(engine: Engine, rater: int) -> None:
    withdrawal.delete_work(engine.db, engine.id, rater)
    engine.rebuild()
