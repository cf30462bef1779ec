"""Intervals for a share, from 0/1 answers of which some may be missing.

The answers need not have the same mean, since raters differ. A missing one counts against each end: as 0 for the
lower and as 1 for the upper. So it does not matter why it is missing. docs/themes.md has the argument.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import betaincinv

from .sequence import Interval

# The audit works stored intervals out again, so these bets are part of the stored format.
#: The best bet on n answers with variance v is about 3.5/√(nv), so these suit from ten answers to 50,000.
_BETS = 4.0 / 1.4 ** np.arange(16)
_WEIGHTS = np.exp(-0.5 * np.log(_BETS / 0.8) ** 2)
_LOG_WEIGHTS = np.log(_WEIGHTS / _WEIGHTS.sum())
_GROWTH = np.expm1(_BETS)


def _log_wealth(share: float, ticks: int, draws: int) -> float:
    """Return the log of the mixture over λ of exp(λ·ticks) / (1 − share + share·e^λ)^draws."""
    return float(np.logaddexp.reduce(_LOG_WEIGHTS + _BETS * ticks - draws * np.log1p(share * _GROWTH)))


@lru_cache(maxsize=8192)
def _anytime_lower(ticks: int, draws: int, error: float) -> float:
    def excess(share: float) -> float:
        return _log_wealth(share, ticks, draws) + math.log(error)

    return 0.0 if excess(0.0) <= 0 else float(brentq(excess, 0.0, ticks / draws, xtol=1e-12))


def anytime_interval(ticks: int, missing: int, draws: int, error: float) -> Interval:
    """Return an interval that misses with chance at most `error`, however often it is looked at.

    It is for the running mean of the answers' means: the sub-Bernoulli mixture of Howard et al. (2021).
    """
    blanks = draws - ticks - missing
    return Interval(_anytime_lower(ticks, draws, error / 2), 1 - _anytime_lower(blanks, draws, error / 2))


def _planned_lower(ticks: int, draws: int, error: float) -> float:
    if ticks <= 1:
        # Hoeffding's comparison with the binomial (1956) needs two ticks. Markov's inequality covers one.
        return error / draws if ticks else 0.0
    # It covers only shares that are a whole tick below the count, which binds for error rates above a quarter.
    return min(float(betaincinv(ticks, draws - ticks + 1, error)), (ticks - 1) / draws)


def planned_interval(ticks: int, missing: int, draws: int, error: float) -> Interval:
    """Return Clopper and Pearson's interval, which holds only if the number of draws was fixed beforehand."""
    blanks = draws - ticks - missing
    return Interval(_planned_lower(ticks, draws, error / 2), 1 - _planned_lower(blanks, draws, error / 2))
