"""Confident Sample (the paper's Algorithm 1): is a mean roughly above a threshold, or roughly below?"""

from typing import NamedTuple

from .sequence import ConfidenceSequence
from .tally import Floats, Tally

#: Sums of thirds or tenths are inexact; without this, rounding would settle exact ties.
ROUNDING = 1e-9

_FIRST_BLOCK = 128
_LARGEST_BLOCK = 1 << 16


class Ruling(NamedTuple):
    above: bool
    #: False when the interval never settled the comparison, and the mean of N1 samples did.
    by_interval: bool
    lower: float
    upper: float


def side_of_threshold(
    lower: float, upper: float, threshold: float, epsilon: float, prefers_above: bool = True
) -> bool | None:
    """Return whether an interval shows its mean to be roughly above the threshold, roughly below, or neither (None).

    A narrow interval near the threshold shows both, and either answer is then right.
    """
    above, below = lower >= threshold - epsilon - ROUNDING, upper < threshold + epsilon - ROUNDING
    return prefers_above if above and below else above if above or below else None


class ConfidentSample:
    """One call of Confident Sample, paused between samples.

    With probability 1 − δ, "above" means E X ≥ w − ε and "below" means E X ≤ w + ε. The interval only has to
    clear the far edge of the band w ± ε, so a mean far from w is settled by a few samples.
    """

    __slots__ = ("epsilon", "sequence", "tally", "threshold")

    def __init__(
        self, threshold: float, epsilon: float, sequence: ConfidenceSequence, tally: Tally | None = None
    ) -> None:
        self.threshold = threshold
        self.epsilon = epsilon
        self.sequence = sequence
        self.tally = sequence.new_tally() if tally is None else tally

    def ruling(self) -> Ruling | None:
        """Return the ruling, or None while another sample is needed."""
        if self.tally.count == 0:
            return None
        lower, upper = self.sequence.interval(self.tally)
        if (above := side_of_threshold(lower, upper, self.threshold, self.epsilon)) is not None:
            return Ruling(above, True, lower, upper)
        if self.tally.count >= self.sequence.limit:
            return Ruling(self.tally.mean >= self.threshold - ROUNDING, False, lower, upper)
        return None

    def allows(self, above: bool) -> bool:
        """Return whether this answer would be a right one, if the mean so far were the true mean."""
        if self.tally.count == 0:
            return False
        excess = self.tally.mean - self.threshold
        return (excess if above else -excess) >= -self.epsilon - ROUNDING

    @property
    def room(self) -> float:
        """The most samples that this call can still take."""
        return self.sequence.limit - self.tally.count

    @property
    def block_size(self) -> int:
        """The number of samples to draw next. It grows with the count, which keeps blocks few and the waste small."""
        return int(min(self.room, max(_FIRST_BLOCK, 3 * self.tally.count), _LARGEST_BLOCK))

    def take(self, values: Floats) -> int:
        """Add `values` up to the first at which there is a ruling, and return how many were added."""
        values = values[: int(min(self.room, len(values)))]
        lower, upper = self.sequence.path(self.tally, values)
        settled = (lower >= self.threshold - self.epsilon - ROUNDING) | (
            upper < self.threshold + self.epsilon - ROUNDING
        )
        first = int(settled.argmax())
        used = first + 1 if settled[first] else len(values)
        self.tally.extend(values[:used])
        return used
