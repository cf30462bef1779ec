"""Sources of noisy gains."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ..confidence.tally import Floats
from .base import Context, Objective


class Oracle(ABC):
    """Draws independent samples of a gain."""

    #: The function whose gains are the samples' means, where it is known.
    mean: Objective | None
    #: The samples' sub-Gaussian parameter.
    sub_gaussian: float
    #: Samples lie in [0, width], if they are bounded.
    width: float | None = None
    #: Samples take this many evenly spaced values, if they are discrete.
    levels: int | None = None

    @abstractmethod
    def sample(self, context: Context, item: int, count: int, rng: np.random.Generator) -> Floats: ...


class GaussianNoise(Oracle):
    """The true gain plus N(0, σ²), as in the paper's experiments. σ = 0 gives exact answers."""

    mean: Objective

    def __init__(self, objective: Objective, sigma: float) -> None:
        self.mean = objective
        self.sub_gaussian = sigma
        if sigma == 0 and objective.monotone:
            self.width = objective.largest_gain() or 1.0

    def sample(self, context: Context, item: int, count: int, rng: np.random.Generator) -> Floats:
        return rng.normal(self.mean.gain(context, item), self.sub_gaussian, count)


class RatedValue(Objective):
    """An objective as the standard rater sees it: each item adds 0.1 + 0.8·gain/g, g being the largest gain."""

    def __init__(self, objective: Objective, best: float = 0.9) -> None:
        self.n = objective.n
        self._objective = objective
        self._unit = (best - 0.1) / (objective.largest_gain() or 1.0)

    def value(self, items: Sequence[int]) -> float:
        return 0.1 * len(set(items)) + self._unit * self._objective.value(items)

    def gain(self, context: Context, item: int) -> float:
        return 0.0 if item in context else 0.1 + self._unit * self._objective.gain(context, item)


class StandardRater(Oracle):
    """A simulated person: Binomial(4, 0.1 + 0.8·gain/g) on a 0-4 scale, given as a fraction of the scale.

    Its standard deviation, 0.15 to 0.25 of the scale, is about that of real raters.
    """

    mean: Objective
    sub_gaussian = 0.5
    width = 1.0

    def __init__(self, objective: Objective, steps: int = 4, best: float = 0.9) -> None:
        self.mean = RatedValue(objective, best)
        self.levels = steps + 1
        self._steps = steps

    def sample(self, context: Context, item: int, count: int, rng: np.random.Generator) -> Floats:
        mean = min(1.0, self.mean.gain(context, item))
        if self._steps <= 4:
            return rng.binomial(self._steps, mean, count) / self._steps
        # A finer scale does not make people agree more. Round at random, so as to keep the mean.
        return np.floor(rng.binomial(4, mean, count) / 4 * self._steps + rng.random(count)) / self._steps


class Modular(Objective):
    """f(S) = the sum of its items' weights."""

    def __init__(self, weights: Sequence[float]) -> None:
        self.n = len(weights)
        self._weights = weights

    def value(self, items: Sequence[int]) -> float:
        return float(sum(self._weights[item] for item in set(items)))

    def gain(self, context: Context, item: int) -> float:
        return 0.0 if item in context else float(self._weights[item])


class Replay(Oracle):
    """Ratings that people gave to single items, drawn at random. An item's gain is its mean rating."""

    mean: Objective
    sub_gaussian = 0.5
    width = 1.0

    def __init__(self, fractions: Sequence[Floats], levels: int | None) -> None:
        self._fractions = fractions
        self.mean = Modular([float(ratings.mean()) for ratings in fractions])
        self.levels = levels

    def sample(self, context: Context, item: int, count: int, rng: np.random.Generator) -> Floats:
        ratings = self._fractions[item]
        return ratings[rng.integers(len(ratings), size=count)] * (item not in context)
