"""One simulated run."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

import numpy as np

from ..algorithms.base import Algorithm
from ..algorithms.parts.auditing import findings_of
from ..algorithms.posing import pose
from ..algorithms.problem import Problem
from ..algorithms.registry import ALGORITHMS, Entry, entry
from ..algorithms.traits import CascadesBeforehand, Colour, Style
from ..errors import SettingsError
from ..objectives.base import MinusCost
from ..objectives.oracles import GaussianNoise, Oracle
from ..study.settings import group_limit
from .instances import Instance
from .runner import drive, noise_of

#: Threshold greedy on the average of many cascades drawn at the start. People cannot be sampled that way.
SAMPLE_BEFORE = "sample-before"
SIMULATED = [*ALGORITHMS, SAMPLE_BEFORE]
#: It takes CTG's parameters. No study can use it, so nothing reads its guarantee or citation.
_SAMPLE_BEFORE_ENTRY = replace(
    entry("ctg"), explanation="", style=Style(Colour.GREY, "bowtie"), cost_model=CascadesBeforehand()
)
_MOST_BITS_BEFOREHAND = 4e9


@dataclass(frozen=True)
class Job:
    algorithm: str
    k: int | None = None
    epsilon: float | None = None
    delta: float | None = None
    alpha: float | None = None
    cost: float | None = None
    budget: int | None = None
    group_by: str | None = None
    per_group: int | None = None
    seed: int = 0


@dataclass(frozen=True)
class SimulationResult:
    selected: tuple[str, ...]
    #: The true objective. With a cost it is net of that, in the cost's units.
    value: float
    ratings: int
    gains_evaluated: int
    certified_epsilon: float | None


def entry_for(algorithm: str) -> Entry:
    return _SAMPLE_BEFORE_ENTRY if algorithm == SAMPLE_BEFORE else entry(algorithm)


def problem_for(instance: Instance, job: Job) -> Problem:
    """Return the problem that a job poses. Raise SettingsError if the job cannot run."""
    items, chosen = instance.material.items, entry_for(job.algorithm)
    if job.algorithm == SAMPLE_BEFORE and instance.noise_name != "cascade":
        raise SettingsError(f"{SAMPLE_BEFORE} draws whole cascades, so it needs a graph and cascade noise.")
    if job.algorithm == SAMPLE_BEFORE and job.budget is not None:
        raise SettingsError(f"{SAMPLE_BEFORE} takes no budget.")
    if not (chosen.by_cost or instance.objective.monotone):
        raise SettingsError(
            f"{job.algorithm} needs a monotone objective, and a cut is not; use cdg or lazy-cdg."
        )
    given = asdict(job)
    matroid = group_limit(items, given.pop("group_by"), given.pop("per_group"))
    if job.cost is None and not instance.objective.monotone:
        given["cost"] = 0.0
    given["algorithm"] = "ctg" if job.algorithm == SAMPLE_BEFORE else job.algorithm
    problem = pose(n=len(items), noise=noise_of(instance.oracle), matroid=matroid, **given)
    if job.algorithm == SAMPLE_BEFORE and cascades_beforehand(problem) * problem.n > _MOST_BITS_BEFOREHAND:
        raise SettingsError(
            f"{SAMPLE_BEFORE} would store {cascades_beforehand(problem):,} cascades; raise epsilon."
        )
    return problem


def cascades_beforehand(problem: Problem) -> int:
    """Return the number N of cascades, from the paper's Chernoff bound over all n^κ sets: 2n^κ·exp(−Nαε/3n) ≤ δ."""
    n = problem.n
    return math.ceil(
        3 * n / (problem.alpha * problem.epsilon) * (problem.k * math.log(n) + math.log(2 / problem.delta))
    )


def prepare(instance: Instance, algorithm: str, problem: Problem) -> tuple[Algorithm, Oracle, int]:
    """Return the algorithm, the oracle that answers it, and how many samples each answer costs."""
    if algorithm == SAMPLE_BEFORE:
        cascades = cascades_beforehand(problem)
        average = instance.cascade.influence(np.random.default_rng([problem.seed, 4]), cascades)
        return entry("threshold-greedy").build(problem), GaussianNoise(average, 0.0), cascades
    chosen = entry(algorithm)
    return (
        chosen.build(problem),
        GaussianNoise(instance.oracle.mean, 0.0) if chosen.trusting else instance.oracle,
        1,
    )


def in_blocks(instance: Instance, machine: Algorithm) -> bool:
    """Return whether to draw samples in blocks.

    Blocks cost the lazy algorithms a few extra samples, which matters where a sample is a person's rating.
    """
    return not (machine.pools_stages and instance.noise_name in ("rater", "replay"))


def simulate(
    instance: Instance, job: Job, on_progress: Callable[[float], None] | None = None
) -> SimulationResult:
    """Run a job. The noise-free references are given exact answers, whatever the instance's noise."""
    problem = problem_for(instance, job)
    machine, oracle, samples_each = prepare(instance, job.algorithm, problem)
    report = on_progress and (lambda samples: on_progress(machine.progress))
    run = drive(
        machine,
        oracle,
        np.random.default_rng(job.seed),
        blocks=in_blocks(instance, machine),
        on_progress=report,
    )
    truth = (
        MinusCost(instance.oracle.mean, problem.cost)
        if entry_for(job.algorithm).by_cost
        else instance.objective
    )
    return SimulationResult(
        tuple(instance.material.items[position].id for position in run.selected),
        truth.value(run.selected),
        run.samples * samples_each,
        machine.gains_evaluated,
        findings_of(machine).certified_epsilon if job.budget else None,
    )
