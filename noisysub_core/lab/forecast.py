"""What a study will cost, from simulating it."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..algorithms.base import Kind
from ..algorithms.problem import Problem
from ..algorithms.registry import entry
from ..confidence.tally import Floats
from ..objectives.coverage import Coverage
from ..objectives.oracles import StandardRater
from .runner import Run, drive

SECONDS = 2.2
_MOST_RUNS = 40
#: Larger studies are simulated at this size and scaled up.
_MOST_ITEMS = 150
_MOST_STEPS = 20
#: The range is the central 90% of a log-normal fit.
_Z = 1.645
#: Real raters are not the simulated ones; this much spread is added for that, and more for scaling up.
_MODEL_SPREAD = 0.1
_SCALING_SPREAD = 0.15
#: How loosely a study's first part foretells the rest.
_PACE_SPREAD = 0.6


@dataclass(frozen=True)
class Forecast:
    ratings: tuple[int, int]
    #: The different people that the most demanding question needs.
    people: tuple[int, int]
    decisions: int
    runs: int
    from_tags: bool
    scaled_up: bool
    #: No simulation finished in time, so the figures are only lower bounds.
    unfinished: bool
    #: The share of the ratings still to come, at evenly spaced points of a study's progress.
    share_left: Floats

    def with_open_questions(self, count: int, budget: int | None) -> tuple[int, int]:
        """Each decision leaves the questions that are still out less useful, or useless."""
        low, high = (
            total + weight * (count - 1) * self.decisions for weight, total in enumerate(self.ratings, 1)
        )
        return min(low, budget or low), min(high, budget or high)

    def remaining(self, progress: float, spent: int = 0) -> tuple[int, int]:
        """The forecast, weighed against the pace that the study has really kept."""
        share = float(np.interp(progress, np.linspace(0, 1, len(self.share_left)), self.share_left))
        low, high = np.log(np.maximum(self.ratings, 1))
        middle, reach = (low + high) / 2, (high - low) / 2
        if spent and share < 1:
            trust = reach**2 / (reach**2 + (_Z * _PACE_SPREAD) ** 2)
            middle += trust * (math.log(spent / (1 - share)) - middle)
            reach *= math.sqrt(1 - trust / 2)
        return round(share * math.exp(middle - reach)), round(share * math.exp(middle + reach))


class _OutOfTime(Exception):
    pass


def _invented_rater(n: int, steps: int, number: int, rng: np.random.Generator) -> StandardRater:
    """Collections vary in how much their items overlap, how many are near the best, and how well that is liked."""
    # Multiples of irrational numbers spread evenly, so that even a few collections cover the range.
    detail, variety, skew, evenness, liking = (0.5 + number * np.sqrt([2, 3, 7, 5, 11])) % 1
    most_tags = round(3 * 8**detail)
    universe = round(most_tags * 5 * 40**variety)
    popularity = np.arange(1, universe + 1) ** -(0.3 + 0.8 * skew)
    fullness = 0.4 + 0.55 * evenness
    sizes = np.ceil(most_tags * rng.beta(5 * fullness, 5 * (1 - fullness), n)).astype(int)
    # The Gumbel trick: the top of the noisy log weights is a weighted draw without replacement.
    ranked = np.argsort(-np.log(popularity) - rng.gumbel(size=(n, universe)))
    coverage = Coverage(map(str, row[:size]) for row, size in zip(ranked, sizes, strict=True))
    return StandardRater(coverage, steps, best=0.75 + 0.2 * liking)


def _busiest_question(run: Run, paired: bool) -> int:
    asked: Counter[tuple[int, int]] = Counter()
    kept = 0
    for decision in run.decisions:
        asked[decision.item, kept] += decision.samples * (2 if paired else 1)
        kept += decision.kind is Kind.ACCEPT
    return max(asked.values(), default=1)


def _likely_range(values: Sequence[float], extra_spread: float) -> tuple[int, int]:
    logs, runs = np.log(np.maximum(values, 1)), len(values)
    # Few runs say little about the spread: widen as Student's t would.
    spread = logs.std(ddof=1) * math.sqrt(1 + 1 / runs) * (1 + 1.2 / (runs - 1)) if runs > 1 else 0.4
    reach = _Z * math.hypot(spread, extra_spread)
    return max(1, round(math.exp(logs.mean() - reach))), round(math.exp(logs.mean() + reach))


def _shrunk(problem: Problem, by_cost: bool) -> Problem:
    n = min(problem.n, _MOST_ITEMS)
    # Double greedy's ε is shared among the items, and it is each item's share that sets its cost.
    epsilon = problem.epsilon * (n / problem.n if by_cost else 1)
    return replace(problem, n=n, k=min(problem.k, _MOST_STEPS), epsilon=epsilon, budget=None, matroid=None)


def forecast(
    algorithm: str, problem: Problem, tag_sets: Sequence[Sequence[str]], seconds: float = SECONDS
) -> Forecast:
    """Simulated raters judge by the items' tags where there are some, and invented collections otherwise."""
    deadline = time.monotonic() + seconds
    chosen, from_tags = entry(algorithm), any(tag_sets)
    small, steps = _shrunk(problem, chosen.by_cost), (problem.noise.levels or 5) - 1
    grid = np.linspace(0, 1, 41)
    totals: list[float] = []
    people: list[float] = []
    decisions, shares = [], []
    course = [(0.0, 0)]

    def note(samples: int) -> None:
        if time.monotonic() > deadline:
            course.append((1.0, samples))
            raise _OutOfTime
        if machine.progress > course[-1][0]:
            course.append((machine.progress, samples))

    for seed in range(_MOST_RUNS):
        rng = np.random.default_rng([seed, 2])
        if from_tags:
            rater = StandardRater(
                Coverage(tag_sets[i] for i in np.sort(rng.permutation(problem.n)[: small.n])), steps
            )
        else:
            rater = _invented_rater(small.n, steps, seed, rng)
        machine, course = chosen.build(small), [(0.0, 0)]
        try:
            run = drive(machine, rater, rng, on_progress=note)
        except _OutOfTime:
            break
        # Settling the items that are kept grows with κ; everything else grows with n.
        on_kept = 0 if chosen.by_cost else sum(d.samples for d in run.decisions if d.kind is Kind.ACCEPT)
        totals.append(on_kept * problem.k / max(small.k, 1) + (run.samples - on_kept) * problem.n / small.n)
        people.append(_busiest_question(run, paired=algorithm == "cdg"))
        decisions.append(
            len(run.decisions)
            * (problem.k / small.k if machine.pools_stages and small.k else problem.n / small.n)
        )
        progress, spent = zip(*course, (1.0, run.samples), strict=True)
        shares.append(1 - np.interp(grid, progress, spent) / max(run.samples, 1))

    scaling = math.log(problem.n / small.n) + math.log(max(problem.k, 1) / max(small.k, 1))
    spread = _MODEL_SPREAD + _SCALING_SPREAD * scaling
    if totals:
        low, high = _likely_range(totals, spread)
        fewest, most = _likely_range(people, _MODEL_SPREAD)
    else:
        low = high = course[-1][1]
        fewest = most = machine.answers_wanted()
    budget, panel = problem.budget, problem.noise.panel
    return Forecast(
        ratings=(min(low, budget or low), min(high, budget or high)),
        people=(panel, panel) if panel else (min(fewest, budget or fewest), min(most, budget or most)),
        decisions=round(np.mean(decisions)) if decisions else 0,
        runs=len(totals),
        from_tags=from_tags,
        scaled_up=scaling > 0,
        unfinished=not totals,
        share_left=np.mean(shares, axis=0) if shares else 1 - grid,
    )
