"""How long a simulation will take, from a small pilot run. Expect it to be right within a factor of a few."""

import time
from dataclasses import replace

import numpy as np

from ..algorithms.problem import Problem
from .instances import Instance
from .runner import drive
from .simulation import SAMPLE_BEFORE, Job, cascades_beforehand, entry_for, in_blocks, prepare, problem_for

#: From here on, a run starts only when the user has seen the estimate and agreed.
LONG_SECONDS = 15 * 60
_PILOT_ITEMS = 16
_PILOT_K = 3
#: The samples needed grow as ε to the minus this. CCTG's ε also sets its steps, rounds and relative error.
_EPSILON_POWER = {"ctg2": 1, SAMPLE_BEFORE: 1, "cctg": 4}
#: These compare all the items afresh for each one that they add.
_GROWS_WITH_K = ("exp-greedy", "exp-greedy-k", "greedy", "cctg")
#: What one more sample costs in a large block, and in the lazy algorithms' tallies.
_SECONDS_A_SAMPLE = 4e-8
_SECONDS_A_LAZY_SAMPLE = 3e-6
#: And one at a time.
_SECONDS_A_SINGLE_SAMPLE = 8e-6
_SECONDS_A_LAZY_CHOICE = 3e-4


def _pilot(problem: Problem, job: Job) -> Problem:
    n, noise = min(problem.n, _PILOT_ITEMS), problem.noise
    share = n / 3 if entry_for(job.algorithm).by_cost else 1
    coarse = 0.5 if job.algorithm == "cctg" else 0.2 * (noise.width or noise.sub_gaussian) * share
    epsilon = max(coarse, problem.epsilon * (n / problem.n if share != 1 else 1))
    alpha = max(problem.alpha, 0.2)
    return replace(
        problem, n=n, k=min(problem.k, _PILOT_K), epsilon=epsilon, alpha=alpha, matroid=None, budget=None
    )


def estimated_seconds(instance: Instance, job: Job) -> float:
    problem = problem_for(instance, job)
    pilot, chosen, name = _pilot(problem, job), entry_for(job.algorithm), job.algorithm
    if name == SAMPLE_BEFORE:
        started = time.perf_counter()
        instance.cascade.influence(np.random.default_rng(0), 200)
        return (time.perf_counter() - started) / 200 * cascades_beforehand(problem)
    machine, oracle, _ = prepare(instance, name, pilot)
    started = time.perf_counter()
    run = drive(machine, oracle, np.random.default_rng(0))
    seconds = time.perf_counter() - started
    size = problem.n / pilot.n
    finer = 1.0 if chosen.trusting else pilot.epsilon / problem.epsilon * (size if chosen.by_cost else 1)
    if name in _GROWS_WITH_K:
        size *= problem.k / pilot.k
    elif name == "lazy-ctg":
        size = max(size, problem.k / pilot.k)
    elif chosen.takes_alpha:
        size *= pilot.alpha / problem.alpha
    samples = min(run.samples * size * finer ** _EPSILON_POWER.get(name, 2), problem.budget or np.inf)
    each = _SECONDS_A_LAZY_SAMPLE if machine.pools_stages else _SECONDS_A_SAMPLE
    if problem.budget or not in_blocks(instance, machine):
        each = _SECONDS_A_LAZY_CHOICE if machine.pools_stages else _SECONDS_A_SINGLE_SAMPLE
    return seconds * size + samples * (5 * each if name == "cctg" else each)


def in_words(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 1.5 * length:
            return f"about {seconds / length:,.0f} {unit}"
    return "about a minute" if seconds > 40 else "less than a minute"
