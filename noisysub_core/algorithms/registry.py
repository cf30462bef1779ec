"""The algorithms by their public names, and which parameters each takes."""

from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import SettingsError
from .base import Algorithm
from .cdg import ConfidentDoubleGreedy
from .ctg import ConfThreshGreedy
from .lazy_cdg import LazyDoubleGreedy
from .lazy_ctg import LazyThreshGreedy
from .problem import Noise, Problem

DEFAULT_EPSILON = 0.1
DEFAULT_DELTA = 0.2
DEFAULT_ALPHA = 0.2
#: Smaller values overflow the sample counts, long after they stop being affordable.
_SMALLEST = 1e-9


@dataclass(frozen=True)
class Entry:
    build: type[Algorithm]
    title: str
    #: It keeps whatever is worth a cost, rather than a fixed number of items.
    by_cost: bool = False
    takes_alpha: bool = True


ALGORITHMS = {
    "lazy-ctg": Entry(LazyThreshGreedy, "Lazy CTG (recommended)"),
    "lazy-cdg": Entry(LazyDoubleGreedy, "Lazy CDG (recommended)", by_cost=True, takes_alpha=False),
    "ctg": Entry(ConfThreshGreedy, "CTG, as published"),
    "cdg": Entry(ConfidentDoubleGreedy, "CDG, as published", by_cost=True, takes_alpha=False),
}


def entry(algorithm: str) -> Entry:
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise SettingsError(f"There is no algorithm {algorithm!r}; choose from {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[algorithm]


def whole_number(name: str, value: object, low: int, high: int = 2**62) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        limits = f"of at least {low}" if high == 2**62 else f"from {low} to {high}"
        raise SettingsError(f"{name} must be a whole number {limits}, not {value!r}.")
    return int(value)


def number(name: str, value: object, *, zero_allowed: bool = False, below: float = 1e12) -> float:
    low = 0.0 if zero_allowed else _SMALLEST
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) < below:
        limits = ("0 or more" if zero_allowed else "above 0") + (f" and below {below:g}" * (below < 1e12))
        raise SettingsError(f"{name} must be a number that is {limits}, not {value!r}.")
    return float(value)


def pose(
    algorithm: str,
    n: int,
    noise: Noise,
    *,
    k: int | None = None,
    epsilon: float | None = None,
    delta: float | None = None,
    alpha: float | None = None,
    cost: float | None = None,
    budget: int | None = None,
    seed: int = 0,
) -> Problem:
    """Check the parameters against the algorithm and fill in defaults. None is ever silently ignored."""
    chosen = entry(algorithm)
    if n < 1:
        raise SettingsError("The collection has no items.")
    for name, value, taken in (
        ("k", k, not chosen.by_cost),
        ("cost", cost, chosen.by_cost),
        ("alpha", alpha, chosen.takes_alpha),
    ):
        if value is not None and not taken:
            raise SettingsError(f"{algorithm} takes no {name}.")
    if chosen.by_cost and cost is None:
        raise SettingsError(f"{algorithm} needs cost, the least that an item must add to be worth keeping.")
    if not chosen.by_cost and k is None:
        raise SettingsError(f"{algorithm} needs k, the size of the summary.")
    if epsilon is None:
        # Double greedy's ε is for the whole run; this gives each item the usual margin.
        epsilon = DEFAULT_EPSILON * (n / 3 if chosen.by_cost else 1)
    exact = noise.panel is not None
    return Problem(
        n=n,
        noise=noise,
        k=0 if chosen.by_cost else whole_number("k, the size of the summary,", k, 1, n),
        epsilon=number("epsilon", epsilon, zero_allowed=exact),
        delta=number("delta", DEFAULT_DELTA if delta is None else delta, below=1),
        alpha=number("alpha", DEFAULT_ALPHA if alpha is None else alpha, zero_allowed=exact, below=1)
        if chosen.takes_alpha
        else 0.0,
        cost=number("cost", cost, zero_allowed=True) if chosen.by_cost else 0.0,
        budget=None if budget is None else whole_number("budget", budget, 1),
        seed=whole_number("seed", seed, 0),
    )
