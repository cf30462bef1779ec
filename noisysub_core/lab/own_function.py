"""Running an algorithm on a noisy function of the caller's."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Generic, TypeVar, Unpack

import numpy as np

from ..algorithms.base import Reason
from ..algorithms.parameters import number
from ..algorithms.parts.auditing import findings_of
from ..algorithms.posing import Parameters, default_algorithm, pose, refuse_unknown
from ..algorithms.registry import entry
from ..confidence.tally import Floats
from ..errors import AnswerError, SettingsError
from ..objectives.base import Context
from ..objectives.matroids import Matroid
from ..objectives.oracles import Oracle
from .runner import drive, noise_of

T = TypeVar("T")


@dataclass(frozen=True)
class Selection(Generic[T]):
    """What `maximize` found.

    >>> found = ns.maximize(lambda chosen, number: number / 10, [2, 9, 4], k=1, bound=1)
    >>> found.selected, found.certified_epsilon
    ((9,), 0.1)
    """

    selected: tuple[T, ...]
    #: How many samples of a gain were taken.
    samples: int
    #: The ε for which the algorithm's guarantee holds, or None if it makes none.
    certified_epsilon: float | None


class _FunctionOracle(Oracle):
    def __init__(
        self, gain: Callable[..., Any], items: Sequence[Any], sigma: float | None, bound: float | None
    ) -> None:
        if (sigma is None) == (bound is None):
            raise SettingsError(
                "Describe the noise with one of sigma, its size, and bound, the highest sample."
            )
        self._gain = gain
        self._items = items
        self.width = None if bound is None else number("bound", bound)
        self.sub_gaussian = self.width / 2 if self.width else number("sigma", sigma, zero_allowed=True)

    def sample(self, context: Context, item: int, count: int, rng: np.random.Generator) -> Floats:
        given = tuple(self._items[position] for position in context)
        return np.array([self._checked(self._gain(given, self._items[item])) for _ in range(count)])

    def _checked(self, sample: Any) -> float:
        if not isinstance(sample, Real | np.bool_) or not math.isfinite(value := float(sample)):
            raise AnswerError(f"The function must return a finite number, not {sample!r}.")
        if self.width and not 0 <= value <= self.width:
            raise AnswerError(
                f"The function returned {value:g}, which is outside 0 to bound ({self.width:g})."
            )
        return value


def maximize(
    gain: Callable[[tuple[T, ...], T], float],
    items: Iterable[T],
    *,
    algorithm: str | None = None,
    sigma: float | None = None,
    bound: float | None = None,
    independent: Callable[[tuple[T, ...]], bool] | None = None,
    **parameters: Unpack[Parameters],
) -> Selection[T]:
    """Choose among `items`, where `gain(chosen, item)` is one noisy sample of what `item` adds to `chosen`.

    Give `sigma`, the noise's sub-Gaussian parameter, or `bound`, if every sample is from 0 to that. `epsilon`
    and `cost` are in the function's units. `independent(chosen)` is a matroid's test, for `cctg`.
    The function is called once for each sample that is used, and no more.

    >>> def new_letters(chosen, word):
    ...     return len(set(word) - set("".join(chosen)))
    >>> ns.maximize(new_letters, ["tea", "team", "quiz"], k=2, sigma=0.1).selected
    ('team', 'quiz')
    """
    refuse_unknown("maximize", parameters, Parameters)
    pool = list(items)
    oracle = _FunctionOracle(gain, pool, sigma, bound)
    matroid = None
    if independent is not None:
        matroid = Matroid(len(pool), lambda positions: bool(independent(tuple(pool[i] for i in positions))))
    algorithm = algorithm or default_algorithm(parameters, matroid is not None)
    problem = pose(algorithm, len(pool), noise_of(oracle), matroid=matroid, **parameters)
    machine = entry(algorithm).build(problem)
    run = drive(machine, oracle, np.random.default_rng(problem.seed), blocks=False)
    findings = findings_of(machine)
    certified: float | None = problem.epsilon
    if findings.contradictions or entry(algorithm).trusting:
        certified = None
    elif any(decision.reason is Reason.ESTIMATE for decision in run.decisions):
        certified = findings.certified_epsilon
    return Selection(tuple(pool[position] for position in run.selected), run.samples, certified)
