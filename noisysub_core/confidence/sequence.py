"""The interface that every kind of interval shares."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple, TypeVar

from .tally import Floats, Tally

Real = TypeVar("Real", float, Floats)


class Interval(NamedTuple):
    lower: float
    upper: float


class ConfidenceSequence(ABC):
    """Intervals for a mean that hold at every sample count at once, so looking after each sample is free."""

    #: The count at which the sample mean is precise enough to decide by itself: the paper's N1.
    limit: float = math.inf

    def new_tally(self) -> Tally:
        return Tally()

    @abstractmethod
    def interval(self, tally: Tally) -> Interval:
        """The interval after the samples in `tally`, of which there is at least one."""

    @abstractmethod
    def path(self, tally: Tally, values: Floats) -> tuple[Floats, Floats]:
        """The lower and upper ends after each of `values` is added in turn. `tally` is left as it was."""


class SumSequence(ConfidenceSequence):
    """A sequence that depends on the samples only through their count and sum."""

    @abstractmethod
    def ends(self, count: Real, total: Real) -> tuple[Real, Real]: ...

    def interval(self, tally: Tally) -> Interval:
        lower, upper = self.ends(float(tally.count), tally.total)
        return Interval(float(lower), float(upper))

    def path(self, tally: Tally, values: Floats) -> tuple[Floats, Floats]:
        return self.ends(tally.running_counts(values), tally.running_totals(values))


def whole_samples(count: float) -> int:
    """The paper's sample counts are not integers. Round up, and take at least one."""
    return max(1, math.ceil(count))
