"""Choosing the interval for the lazy algorithms."""

from ..confidence.betting import Betting
from ..confidence.normal_mixture import NormalMixture
from ..confidence.panel import PanelInterval
from ..confidence.sequence import ConfidenceSequence
from .problem import Noise


def tightest_sequence(noise: Noise, error: float, resolution: float) -> ConfidenceSequence:
    if noise.panel:
        return PanelInterval(noise.panel)
    if noise.width is None or noise.sub_gaussian == 0:
        return NormalMixture(error, noise.sub_gaussian, resolution)
    return Betting(error, noise.width, noise.levels, resolution)
