"""Many simulated runs, in other processes."""

import multiprocessing
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from ..results.table import Table
from ..version import __version__
from .instances import Instance
from .simulation import Job, SimulationResult, entry_for, simulate
from .workers import worker_pool

Swept = Literal["epsilon", "k"]
COLUMNS = ("algorithm", "epsilon", "k", "seed", "samples", "samples_per_gain", "value", "size", "seconds")
#: What produced a run. A parameter that its algorithm does not take is left empty.
ORIGIN_COLUMNS = (
    "data",
    "items",
    "objective",
    "noise",
    "sigma",
    "delta",
    "alpha",
    "cost",
    "noisysub_version",
)

_worker: dict[str, Any] = {}


def jobs_for(
    common: Job, algorithms: Sequence[str], swept: Swept, values: Sequence[float], seeds: int
) -> list[tuple[Job, Job]]:
    """Return each point of the sweep as it is labelled, and as it is run: with only the parameters that apply."""
    pairs = []
    for seed in range(seeds):
        for value in values:
            point = replace(common, epsilon=value) if swept == "epsilon" else replace(common, k=int(value))
            for algorithm in algorithms:
                label, chosen = replace(point, algorithm=algorithm, seed=seed), entry_for(algorithm)
                job = label if chosen.takes_alpha else replace(label, alpha=None)
                pairs.append((label, replace(job, epsilon=None, delta=None) if chosen.trusting else job))
    return pairs


def _start_worker(instance: Instance, progress: Any) -> None:
    _worker.update(instance=instance, progress=progress)


def _run(index: int, job: Job) -> tuple[SimulationResult, float]:
    def report(share: float) -> None:
        _worker["progress"][index] = share

    started = time.perf_counter()
    return simulate(_worker["instance"], job, report), time.perf_counter() - started


class Sweep:
    """A sweep that starts at once, and can be looked at and cancelled while it runs."""

    def __init__(
        self, instance: Instance, jobs: Sequence[tuple[Job, Job]], processes: int | None = None
    ) -> None:
        self.cancelled = False
        self._instance, self._jobs = instance, jobs
        self._progress = multiprocessing.get_context("spawn").RawArray("d", len(jobs))
        self._pool = worker_pool(processes, _start_worker, (instance, self._progress))
        self._results = [self._pool.apply_async(_run, (index, job)) for index, (_, job) in enumerate(jobs)]
        self._pool.close()

    def __len__(self) -> int:
        return len(self._results)

    @property
    def running(self) -> bool:
        return not self.cancelled and not all(result.ready() for result in self._results)

    @property
    def progress(self) -> float:
        shares = (
            1.0 if result.ready() else self._progress[index] for index, result in enumerate(self._results)
        )
        return float(sum(shares)) / len(self)

    def wait(self) -> None:
        self._pool.join()

    def cancel(self) -> None:
        """Stop the sweep, and keep the runs that have finished."""
        self.cancelled = self.running
        self._pool.terminate()

    def _origin(self, job: Job) -> tuple[Any, ...]:
        instance = self._instance
        data = (instance.material.name, len(instance.material.items), instance.objective_title)
        noise = (instance.noise_name, instance.sigma if instance.has_sigma else None)
        return (*data, *noise, job.delta, job.alpha, job.cost, __version__)

    def table(self) -> Table:
        """Return a table with a row for each finished run."""
        rows = []
        for (label, job), result in zip(self._jobs, self._results, strict=True):
            if result.ready():
                outcome, seconds = result.get()
                per_gain = outcome.ratings / max(1, outcome.gains_evaluated)
                figures = (outcome.ratings, per_gain, outcome.value, len(outcome.selected), round(seconds, 3))
                rows.append(
                    (label.algorithm, label.epsilon, label.k, label.seed, *figures, *self._origin(job))
                )
        return Table(COLUMNS + ORIGIN_COLUMNS, rows)
