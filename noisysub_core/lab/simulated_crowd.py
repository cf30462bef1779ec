"""Simulated raters for a practice study or a demo. They, unlike the engine, read the items' tags."""

from typing import NamedTuple

import numpy as np

from ..errors import SettingsError
from ..objectives.coverage import Coverage
from ..objectives.oracles import StandardRater
from ..objectives.people import StandardCrowd
from ..store.rows import decode_context
from ..study.assignment import Idle
from ..study.engine import Engine
from ..study.transactions import writes

_NAME = "simulated rater"


def can_simulate(engine: Engine) -> bool:
    settings = engine.settings
    return settings.practice and not settings.theme_plan and any(item.tags for item in engine.items)


class SimulatedCrowd:
    def __init__(self, engine: Engine) -> None:
        if not can_simulate(engine):
            raise SettingsError("Simulated raters need a practice study whose items have tags.")
        self.engine = engine
        self._rater = StandardRater(Coverage(item.tags for item in engine.items), engine.settings.steps)

    @writes
    def rate(self, most: int, until_decision: bool = False) -> int:
        """Give up to `most` ratings through ask and tell, in one transaction. Return how many were given."""
        engine, settings = self.engine, self.engine.settings
        rng = np.random.default_rng([settings.seed, engine.state.ratings])
        decided = len(engine.state.decisions)
        for given in range(most):
            if until_decision and len(engine.state.decisions) > decided:
                return given
            question = engine.ask(_NAME, simulated=True)
            if isinstance(question, Idle):
                return given
            fraction = self._rater.sample(decode_context(question.context), question.item, 1, rng)[0]
            engine.tell(question.id, settings.scale[0] + round(fraction * settings.steps))
        return most


class Given(NamedTuple):
    item: int
    rating: int


class SimulatedPeople:
    """Simulated people who each have a name and a lasting bias, come for one sitting, and never return."""

    def __init__(self, engine: Engine) -> None:
        if not (engine.settings.quota and any(item.tags for item in engine.items)):
            raise SettingsError("Simulated people need a study with a quota, whose items have tags.")
        self.engine = engine
        self._crowd = StandardCrowd(Coverage(item.tags for item in engine.items), engine.settings.steps)
        self.count = 0

    @writes
    def hold_sitting(self) -> list[Given]:
        """Have a newcomer answer all that they are asked, in one transaction, and return their answers."""
        engine, settings = self.engine, self.engine.settings
        given: list[Given] = []
        person = self._crowd.newcomer(np.random.default_rng([settings.seed, self.count]))
        name = f"simulated person {self.count + 1}"
        while not isinstance(question := engine.ask(name, simulated=True), Idle):
            rating = settings.scale[0] + person(decode_context(question.context), question.item)
            engine.tell(question.id, rating)
            given.append(Given(question.item, rating))
        self.count += bool(given)
        return given
