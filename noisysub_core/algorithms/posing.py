"""Checking a user's parameters against an algorithm, and filling in the defaults."""

import warnings
from collections.abc import Mapping
from typing import TypedDict, Unpack

from ..errors import SettingsError
from ..objectives.matroids import Matroid
from .parameters import number, whole_number
from .problem import Noise, Problem
from .registry import entry

DEFAULT_EPSILON = 0.1
DEFAULT_DELTA = 0.2
DEFAULT_ALPHA = 0.2
#: For themes, ε is in shares of the responses, and the ranges are 95% ranges.
THEMES_EPSILON = THEMES_DELTA = 0.05


class Parameters(TypedDict, total=False):
    """What a caller may say about a problem. None means the default; docs/python.md describes each."""

    k: int | None
    epsilon: float | None
    delta: float | None
    alpha: float | None
    cost: float | None
    budget: int | None
    seed: int


def refuse_unknown(function: str, given: Mapping[str, object], known: type) -> None:
    """Raise a TypeError for an unknown keyword, as Python does for a function that spells its keywords out."""
    for name in given.keys() - known.__annotations__.keys():
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def default_algorithm(given: Parameters, constrained: bool, in_sittings: bool = False) -> str:
    if constrained:
        return "cctg"
    if given.get("cost") is not None and given.get("k") is None:
        return "lazy-cdg"
    return "draft-ctg" if in_sittings else "lazy-ctg"


def default_epsilon(n: int, cost: float | None) -> float:
    if cost is None:
        return DEFAULT_EPSILON
    # Double greedy's ε is for the whole run. Each item gets the usual margin, unless that would swallow the cost.
    return min(DEFAULT_EPSILON, cost or DEFAULT_EPSILON) * n / 3


def _check_fit(
    algorithm: str, noise: Noise, k: int | None, cost: float | None, matroid: Matroid | None
) -> None:
    chosen = entry(algorithm)
    if chosen.finds_themes:
        raise SettingsError(f"{algorithm} needs people who read texts, so it runs only as a study.")
    if chosen.needs_bounded and noise.width is None:
        raise SettingsError(
            f"{algorithm} needs samples from a bounded range, which this noise does not give."
        )
    if chosen.takes_matroid and noise.panel:
        raise SettingsError(f"{algorithm} asks about random sets, so it cannot be put to a panel.")
    if chosen.certifies and noise.panel:
        raise SettingsError(f"{algorithm} checks its draft on newcomers, so it takes people and not a panel.")
    if chosen.trusting and (noise.panel or 1) > 1:
        raise SettingsError(f"{algorithm} believes one rating, so it cannot take a panel's mean.")
    if matroid and not chosen.takes_matroid:
        raise SettingsError(f"{algorithm} takes no groups or independence test; cctg does.")
    if (k if chosen.by_cost else cost) is not None:
        raise SettingsError(f"{algorithm} takes no {'k' if chosen.by_cost else 'cost'}.")
    if chosen.by_cost and cost is None:
        raise SettingsError(f"{algorithm} needs cost, the least that an item must add to be worth keeping.")
    if not chosen.by_cost and k is None and matroid is None:
        raise SettingsError(f"{algorithm} needs k, the size of the summary.")


def pose(
    algorithm: str, n: int, noise: Noise, *, matroid: Matroid | None = None, **given: Unpack[Parameters]
) -> Problem:
    """Check the parameters against the algorithm and fill in defaults. No parameter is silently ignored."""
    chosen = entry(algorithm)
    k, cost, budget = given.get("k"), given.get("cost"), given.get("budget")
    epsilon, delta, alpha = given.get("epsilon"), given.get("delta"), given.get("alpha")
    if n < 1:
        raise SettingsError("The collection has no items.")
    _check_fit(algorithm, noise, k, cost, matroid)
    if chosen.by_cost and alpha is not None:
        raise SettingsError(f"{algorithm} takes no alpha.")
    # Comparisons hand every algorithm the same tolerances, so one that has no use for them only says so.
    for name, unused in (
        ("alpha", None if chosen.takes_alpha else alpha),
        ("epsilon or delta", chosen.trusting and (epsilon or delta)),
    ):
        if unused:
            warnings.warn(f"{algorithm} has no {name}, so that setting has no effect.", stacklevel=2)
    if k is not None:
        k = whole_number("k, the size of the summary,", k, 1, n)
    if matroid:
        matroid = matroid if k is None else matroid.truncated(k)
        if not (k := matroid.rank):
            raise SettingsError("The independence test allows no item at all.")
    if cost is not None:
        cost = number("cost", cost, zero_allowed=True)
    if epsilon is None:
        epsilon = default_epsilon(n, cost)
    exact = noise.panel is not None
    alpha = number("alpha", DEFAULT_ALPHA if alpha is None else alpha, zero_allowed=exact, below=1)
    return Problem(
        n=n,
        noise=noise,
        k=k or 0,
        epsilon=number("epsilon", epsilon, zero_allowed=exact, below=1 if chosen.takes_matroid else None),
        delta=number("delta", DEFAULT_DELTA if delta is None else delta, below=1),
        alpha=alpha if chosen.takes_alpha else 0.0,
        cost=cost or 0.0,
        budget=None if budget is None else whole_number("budget", budget, 1),
        matroid=matroid,
        seed=whole_number("seed", given.get("seed", 0), 0),
    )


def pose_themes(n: int, **given: Unpack[Parameters]) -> Problem:
    """Check the parameters that a search for themes shares with other problems, apart from k."""
    epsilon, delta, budget = given.get("epsilon"), given.get("delta"), given.get("budget")
    return Problem(
        n=n,
        noise=Noise.bounded(levels=2),
        k=int(given.get("k") or 0),
        epsilon=number("epsilon", THEMES_EPSILON if epsilon is None else epsilon, below=1),
        delta=number("delta", THEMES_DELTA if delta is None else delta, below=1),
        budget=None if budget is None else whole_number("budget", budget, 1),
        seed=whole_number("seed", given.get("seed", 0), 0),
    )
