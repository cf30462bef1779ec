"""The interface of a set function."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from ..confidence.tally import Floats

Context = tuple[int, ...]


class Objective(ABC):
    """A function f on subsets of the items 0 to n − 1, with f(∅) = 0."""

    n: int
    monotone = True

    @abstractmethod
    def value(self, items: Sequence[int]) -> float: ...

    def gain(self, context: Context, item: int) -> float:
        """f(context ∪ {item}) − f(context)."""
        return 0.0 if item in context else self.value((*context, item)) - self.value(context)

    def gains(self, context: Context) -> Floats:
        return np.array([self.gain(context, item) for item in range(self.n)])

    def largest_gain(self) -> float:
        """With diminishing returns, no gain exceeds the best single item's value."""
        return float(self.gains(()).max())


class MinusCost(Objective):
    """f(S) = g(S) − cost·|S|: submodular if g is, and not monotone."""

    monotone = False

    def __init__(self, benefit: Objective, cost: float) -> None:
        self.n = benefit.n
        self._benefit = benefit
        self._cost = cost

    def value(self, items: Sequence[int]) -> float:
        return self._benefit.value(items) - self._cost * len(set(items))

    def gain(self, context: Context, item: int) -> float:
        return 0.0 if item in context else self._benefit.gain(context, item) - self._cost
