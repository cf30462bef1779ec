"""What a registry entry says of its algorithm: its guarantee, citation, style and cost model."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto


@dataclass(frozen=True, kw_only=True)
class SizeGuarantee:
    """The bound f(S) ≥ (1 − 1/e − shortfall)·OPT − loss, among the summaries of κ items."""

    #: The share of the optimum that is given up beyond 1/e, from α and ε.
    shortfall: Callable[[float, float], float]
    #: The amount that is given up as well, from κ and ε.
    loss: Callable[[int, float], float]
    #: It holds only of the mean over the algorithm's own random choices.
    on_average: bool
    #: Each item, when it is chosen, gains at least (1 − α) times the best gain, less 2ε.
    holds_for_each_pick: bool


@dataclass(frozen=True)
class CostGuarantee:
    """Double greedy's bound: net of costs, f(S) ≥ OPT/3 − ε."""


@dataclass(frozen=True)
class ShareGuarantee:
    """Each theme's range holds its share, apart from δ of them on average, however the themes were chosen."""


@dataclass(frozen=True)
class Citation:
    #: Completes "We selected these items using …".
    source: str
    #: The confidence intervals and their authors; None if they are the source's own, or there are none.
    intervals: str | None


class Colour(Enum):
    """A colour by name. The pages decide the exact shades."""

    AMBER = auto()
    BLUE = auto()
    GREEN = auto()
    GREY = auto()
    PINK = auto()
    RED = auto()
    SKY = auto()


@dataclass(frozen=True)
class Style:
    """How the Lab plots it. Algorithms that can share a plot need different styles."""

    colour: Colour
    #: A Plotly marker symbol.
    symbol: str


class Growth(Enum):
    """What a run's work is proportional to, at a fixed precision."""

    N = auto()
    #: It compares all the items afresh for each one that it adds.
    N_TIMES_K = auto()
    #: What it learns about an item serves every later step.
    LARGER_OF_N_AND_K = auto()
    #: It passes over the items once for each threshold.
    N_OVER_ALPHA = auto()


@dataclass(frozen=True)
class ScaledPilot:
    """A cost model: time a small, coarse run and scale it up."""

    growth: Growth
    #: The samples needed grow as ε to the minus this.
    epsilon_power: int
    #: The pilot's ε, where it cannot be taken from the size of the noise.
    pilot_epsilon: float | None = None
    #: How many ordinary samples one of its own takes the time of.
    sample_weight: float = 1


@dataclass(frozen=True)
class CascadesBeforehand:
    """A cost model: all the time goes on drawing cascades before the run starts."""
