"""What a rater will probably be shown next, so that its pictures can be loaded meanwhile."""

from ..items.model import Item
from ..questions.registry import items_shown
from ..store import raters
from ..store.rows import Purpose, QuestionRow
from ..study import assignment
from ..study.controls import protocol_of
from ..study.engine import Engine
from ..study.state import probe_of
from ..study.transactions import reads
from . import tutorial
from .screens import Instructions, Practice, Task

_MOST_ITEMS = 8


@reads
def items_ahead(engine: Engine, task: Task) -> list[Item]:
    """Return the items that will probably be shown next, or none before consent.

    It stores nothing, and the next question is still chosen when it is due.
    """
    if isinstance(task, Instructions | Practice):
        exercises = [
            each
            for each in tutorial.practice(engine, protocol_of(engine))
            if isinstance(each, tutorial.Exercise)
        ]
        coming = exercises[task.number + 1 if isinstance(task, Practice) else 0 :][:1]
        return [item for exercise in coming for item in (exercise.item, *exercise.context)][:_MOST_ITEMS]
    if not isinstance(task, QuestionRow) or task.purpose != Purpose.RATING:
        return []
    held = probe_of(task)
    rater = raters.by_id(engine.db, task.rater)
    probe = assignment.likely_next(
        engine.db, engine.settings, engine.state, engine.leases, rater, held, engine.clock()
    )
    positions = items_shown(probe) if probe else ()
    shown = set(items_shown(held))
    return [engine.items[position] for position in positions if position not in shown][:_MOST_ITEMS]
