"""Simulated raters for a practice study. They, unlike the engine, read the items' tags."""

import numpy as np

from ..errors import SettingsError
from ..objectives.coverage import Coverage
from ..objectives.oracles import StandardRater
from ..store.rows import decode_context
from .assignment import Idle
from .engine import Engine

_NAME = "simulated rater"


def can_simulate(engine: Engine) -> bool:
    return engine.settings.practice and any(item.tags for item in engine.items)


class SimulatedCrowd:
    def __init__(self, engine: Engine) -> None:
        if not can_simulate(engine):
            raise SettingsError("Simulated raters need a practice study whose items have tags.")
        self._engine = engine
        self._rater = StandardRater(Coverage(item.tags for item in engine.items), engine.settings.steps)

    def rate(self, most: int, until_decision: bool = False) -> int:
        """Give up to `most` ratings through ask and tell, in one transaction. Returns how many were given."""
        engine, settings = self._engine, self._engine.settings
        with engine.writing() as (_, state):
            rng = np.random.default_rng([settings.seed, state.ratings])
            decided = len(state.decisions)
            for given in range(most):
                if until_decision and len(state.decisions) > decided:
                    return given
                question = engine.ask(_NAME, simulated=True)
                if isinstance(question, Idle):
                    return given
                fraction = self._rater.sample(decode_context(question.context), question.item, 1, rng)[0]
                engine.tell(question.id, settings.scale[0] + round(fraction * settings.steps))
        return most
