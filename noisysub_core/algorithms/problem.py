"""What an algorithm is told before it starts."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..confidence.betting import Betting
from ..confidence.normal_mixture import NormalMixture
from ..confidence.panel import PanelInterval
from ..confidence.sequence import ConfidenceSequence
from ..objectives.matroids import Matroid
from .content_features import ContentFeatures
from .theme_task import ThemeTask

#: The questions that one person answers, where nothing else is known.
USUAL_SITTING = 30


@dataclass(frozen=True)
class Noise:
    """What is known about one sample of a gain. The paper calls both `sub_gaussian` and `width` R."""

    sub_gaussian: float
    #: Samples lie in [0, width]. None when they are unbounded.
    width: float | None = None
    #: Samples take only this many evenly spaced values. None when they are continuous.
    levels: int | None = None
    #: The gain is by definition the mean of this many people's answers.
    panel: int | None = None

    @classmethod
    def bounded(cls, width: float = 1.0, levels: int | None = None, panel: int | None = None) -> "Noise":
        # Hoeffding's lemma: a variable in a range of width W is W/2-sub-Gaussian.
        return cls(width / 2, width, levels, panel)


class Scope(NamedTuple):
    """What a researcher may change about a problem while it is being solved. Items are only ever appended."""

    n: int
    k: int
    #: The summary starts with these, untested.
    pinned: tuple[int, ...] = ()
    removed: tuple[int, ...] = ()


@dataclass(frozen=True)
class Problem:
    """A problem to solve. Items are the numbers 0 to n − 1, and gains, `epsilon` and `cost` share one unit."""

    n: int
    noise: Noise
    epsilon: float
    delta: float
    k: int = 0
    alpha: float = 0.0
    cost: float = 0.0
    budget: int | None = None
    #: The sets that are allowed, where that is not simply "at most k". Then k is its rank.
    matroid: Matroid | None = field(default=None, repr=False)
    seed: int = 0
    #: The most questions that one person is given, and the most people that there will be.
    quota: int | None = None
    people: int | None = None
    #: Each answer says who gave it. Otherwise every answer is taken to be independent of the others.
    named_raters: bool = False
    #: Only a `Revisable` algorithm takes these four. Absent items are neither chosen, shown nor counted as rivals.
    pinned: tuple[int, ...] = ()
    absent: tuple[int, ...] = ()
    #: The scopes that it had before, oldest first.
    earlier: tuple[Scope, ...] = ()
    #: Answers filed under lower stages were asked for by another algorithm.
    first_stage: int = 0
    #: Called only when an estimate is wanted, so an audit never needs them.
    content_features: Callable[[], ContentFeatures | None] = field(
        default=lambda: None, repr=False, compare=False
    )
    #: None unless the problem is to find or count themes. Then k may be 0, for all of them or all above a share.
    themes: ThemeTask | None = None

    @property
    def theme_task(self) -> ThemeTask:
        assert self.themes is not None
        return self.themes

    @property
    def scope(self) -> Scope:
        return Scope(self.n, self.k, self.pinned, self.absent)

    def within(self, scope: Scope) -> "Problem":
        """Return the problem as it was in an earlier scope. Later items keep their numbers, and are absent."""
        return replace(self, k=scope.k, pinned=scope.pinned, absent=(*scope.removed, *range(scope.n, self.n)))


def tightest_sequence(noise: Noise, error: float, resolution: float) -> ConfidenceSequence:
    """Return the narrowest kind of confidence sequence that is valid for this noise."""
    if noise.panel:
        return PanelInterval(noise.panel)
    if noise.width is None or noise.sub_gaussian == 0:
        return NormalMixture(error, noise.sub_gaussian, resolution)
    return Betting(error, noise.width, noise.levels, resolution)
