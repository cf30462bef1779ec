"""All that an interval needs to know about a set of samples."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Tally:
    """The count and sum of some samples."""

    __slots__ = ("count", "total")

    def __init__(self) -> None:
        self.count = 0
        self.total = 0.0

    @property
    def mean(self) -> float:
        return self.total / self.count

    def add(self, value: float) -> None:
        self.count += 1
        self.total += value

    def extend(self, values: Floats) -> None:
        if len(values):
            self.total = float(self.running_totals(values)[-1])
            self.count += len(values)

    def running_totals(self, values: Floats) -> Floats:
        """The sum after each further value, rounded exactly as repeated `add` would round it."""
        totals = values.astype(np.float64)
        totals[:1] += self.total
        return totals.cumsum()

    def running_counts(self, values: Floats) -> Floats:
        return np.arange(self.count + 1.0, self.count + 1.0 + len(values))
