"""Noise-free algorithms, to measure the noisy ones against. These alone read the objective directly."""

import numpy as np

from ..confidence.confident_sample import ROUNDING
from ..objectives.base import Objective


def greedy(objective: Objective, k: int) -> list[int]:
    """Add the item of highest gain, κ times (Nemhauser, Wolsey and Fisher 1978)."""
    selected: list[int] = []
    for _ in range(k):
        gains = objective.gains(tuple(selected)).copy()
        gains[selected] = -np.inf
        selected.append(int(gains.argmax()))
    return selected


def threshold_greedy(objective: Objective, k: int, alpha: float) -> list[int]:
    """Add every item whose gain reaches a falling threshold (Badanidiyuru and Vondrák 2014)."""
    selected: list[int] = []
    threshold = d = float(objective.gains(()).max())
    while threshold > alpha * d / k * (1 + ROUNDING) and len(selected) < k:
        gains = objective.gains(tuple(selected))
        for u in range(objective.n):
            if len(selected) < k and gains[u] >= threshold - ROUNDING and u not in selected:
                selected.append(u)
                gains = objective.gains(tuple(selected))
        threshold *= 1 - alpha
    return selected


def double_greedy(objective: Objective) -> list[int]:
    """Keep each item if adding it to A gains as much as dropping it from B (Buchbinder et al. 2015)."""
    kept: list[int] = []
    for u in range(objective.n):
        rest = (*kept, *range(u + 1, objective.n))
        if objective.gain(tuple(kept), u) + objective.gain(rest, u) >= -ROUNDING:
            kept.append(u)
    return kept
