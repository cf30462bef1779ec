"""The two intervals of Chen, Xing and Crawford (arXiv 2312.00155)."""

import math
from typing import cast

import numpy as np

from .sequence import Real, SumSequence, whole_samples


def fixed_precision_samples(sub_gaussian: float, epsilon: float, delta: float) -> int:
    """Hoeffding: this many samples put the mean within ε of the truth with probability 1 − δ."""
    return whole_samples(2 * sub_gaussian**2 / epsilon**2 * math.log(2 / delta))


class AdditiveRadius(SumSequence):
    """Theorem 1, for R-sub-Gaussian samples: C_t = R·√(2/t · log(8t²/δ)), N1 = 2R²/ε² · log(4/δ)."""

    def __init__(self, sub_gaussian: float, epsilon: float, delta: float) -> None:
        self._sub_gaussian = sub_gaussian
        self._delta = delta
        self.limit = fixed_precision_samples(sub_gaussian, epsilon, delta / 2)

    def ends(self, count: Real, total: Real) -> tuple[Real, Real]:
        mean = total / count
        radius = self._sub_gaussian * np.sqrt(2 / count * np.log(8 / self._delta * count * count))
        return mean - radius, mean + radius


class RelativeRadius(SumSequence):
    """Theorem 2, for samples in [0, R]: C_t = 3R/(tα) · log(8t²/δ), N1 = 3R/(αε) · log(4/δ).

    The ends bound (1 + α)·E X from below and (1 − α)·E X from above, not E X itself.
    The paper's main text has 8R² inside the logarithm; its proof needs 8t².
    """

    def __init__(self, width: float, alpha: float, epsilon: float, delta: float) -> None:
        self._scale = 3 * width / alpha
        self._delta = delta
        self.limit = whole_samples(self._scale / epsilon * math.log(4 / delta))

    def ends(self, count: Real, total: Real) -> tuple[Real, Real]:
        mean = total / count
        radius = self._scale / count * np.log(8 / self._delta * count * count)
        return mean - radius, mean + radius


class FixedPrecision(SumSequence):
    """No interval at all until `samples` are in, and then the mean ± ε."""

    def __init__(self, samples: int, epsilon: float) -> None:
        self.limit = samples
        self._epsilon = epsilon

    def ends(self, count: Real, total: Real) -> tuple[Real, Real]:
        mean = total / count
        radius = cast(Real, np.where(count >= self.limit, self._epsilon, np.inf))
        return mean - radius, mean + radius
