"""The two-minute demo: a real practice study, in memory, with a simulated crowd."""

import threading
from functools import cache

from ..items.bundled import BUNDLED
from ..store.database import IN_MEMORY
from . import views
from .catalog import Catalog
from .desk import Desk
from .engine import Engine
from .settings import make_settings
from .simulated_crowd import SimulatedCrowd

SUMMARY_SIZE = 3
COST = 0.35
#: Visitors need no key, so what they can keep in memory is capped: this many demos, of this many clicks.
MOST_DEMOS = 60
MOST_CLICKS = 3000
_SLOW_DECISIONS = 3


@cache
def _template(algorithm: str) -> Engine:
    """Every visitor's starting point, at the first comparison: measuring the cards alone shows no interval."""
    items = BUNDLED["few-cards"].items()
    question = "How many new things does this card add?"
    labels = ("None", "One", "Two", "Three", "Four")
    settings = make_settings(
        items,
        algorithm=algorithm,
        k=SUMMARY_SIZE if algorithm == "ctg" else None,
        cost=None if algorithm == "ctg" else COST,
        epsilon=0.1 if algorithm == "ctg" else 0.6,
        practice=True,
        question=question,
        labels=labels,
    )
    engine = Catalog(IN_MEMORY).create("Demo", items, settings)
    crowd = SimulatedCrowd(engine)
    while (focus := views.snapshot(engine).focus) and focus.threshold is None:
        crowd.rate(10_000, until_decision=True)
    crowd.rate(2)
    return engine


class Demo:
    def __init__(self, algorithm: str) -> None:
        template = _template(algorithm)
        catalog = Catalog(IN_MEMORY)
        template.database.copy_into(catalog.database)
        self.engine = catalog.open(template.id)
        self.desk = Desk(self.engine, "you")
        self.crowd = SimulatedCrowd(self.engine)
        self.clicks = 0
        self._pause = 0

    def tick(self) -> None:
        """One frame of play. Ratings come faster as they pile up, and each decision stays up long enough to read."""
        if self._pause:
            self._pause -= 1
            return
        before = views.snapshot(self.engine)
        if before.focus is None:
            return
        slow = len(before.verdicts) < _SLOW_DECISIONS
        so_far = len(views.comparison(self.engine, before.focus).trace.values)
        self.crowd.rate(max(4, so_far) if slow else max(20, 3 * so_far), until_decision=True)
        if len(views.snapshot(self.engine).decisions) > len(before.decisions):
            self._pause = 4 if slow else 1


_demos: dict[tuple[str, str], Demo] = {}
_lock = threading.Lock()


def demo_for(visit: str, algorithm: str, restart: bool = False) -> Demo:
    """This visit's demo. When there are too many, the one left alone longest is dropped."""
    with _lock:
        demo = _demos.pop((visit, algorithm), None)
        if demo is None or restart or demo.clicks > MOST_CLICKS:
            demo = Demo(algorithm)
        _demos[visit, algorithm] = demo
        while len(_demos) > MOST_DEMOS:
            del _demos[next(iter(_demos))]
        return demo
