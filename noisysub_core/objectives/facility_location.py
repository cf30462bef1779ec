"""Facility location on numeric columns."""

from collections.abc import Sequence

import numpy as np

from ..confidence.tally import Floats
from .base import Context, Objective


class FacilityLocation(Objective):
    """f(S) = Σᵢ max over j in S of exp(−dᵢⱼ²), where d² is the mean squared difference of standardised columns.

    It counts how many items have something like them in the summary.
    """

    def __init__(self, points: Floats) -> None:
        self.n = len(points)
        spread = points.std(axis=0)
        self._points = (points - points.mean(axis=0)) / np.where(spread > 0, spread, 1)
        self._latest: tuple[Context, Floats] = ((), np.zeros(self.n))

    def _similarity(self, item: int) -> Floats:
        similarity: Floats = np.exp(-((self._points - self._points[item]) ** 2).mean(axis=1))
        return similarity

    def _nearest(self, items: Sequence[int]) -> Floats:
        nearest = np.zeros(self.n)
        for item in items:
            np.maximum(nearest, self._similarity(item), out=nearest)
        return nearest

    def value(self, items: Sequence[int]) -> float:
        return float(self._nearest(items).sum())

    def gain(self, context: Context, item: int) -> float:
        if self._latest[0] != context:
            self._latest = (context, self._nearest(context))
        return float(np.maximum(self._similarity(item) - self._latest[1], 0).sum())
