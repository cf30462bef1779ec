"""A simulated crowd in which a fifth click at random, with attention checks off and on.

python -m benchmarks.careless_raters corel5k.csv
"""

import itertools
from collections import deque

import click
import numpy as np

import noisysub_core as ns
from noisysub_core.algorithms.references import greedy
from noisysub_core.lab.workers import worker_pool
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.objectives.oracles import StandardRater
from noisysub_core.store.rows import QuestionRow, decode_context
from noisysub_core.study.controls import set_protocol
from noisysub_core.study.desk import Desk
from noisysub_core.study.protocol import Protocol
from noisysub_core.study.quality import quality_of

AT_ONCE, QUOTA = 10, 40
CHECKED = Protocol(quota=QUOTA, completion_code="done", repeat_checks=True, exclude_flagged=True)
#: The share who click at random, and the protocol.
CONDITIONS = {
    "all careful, checks off": (0.0, Protocol(quota=QUOTA, completion_code="done")),
    "a fifth careless, checks off": (0.2, Protocol(quota=QUOTA, completion_code="done")),
    "a fifth careless, checks on": (0.2, CHECKED),
}


def one_study(tags: list[tuple[str, ...]], condition: str, seed: int) -> list[float]:
    careless_share, protocol = CONDITIONS[condition]
    rng, coverage = np.random.default_rng(seed), Coverage(tags)
    careful = StandardRater(coverage)
    study = ns.open_store(":memory:").create_study(
        "Crowd", [ns.Item(str(i)) for i in range(len(tags))], k=10, seed=seed
    )
    engine = study._engine
    set_protocol(engine, protocol)
    newcomers = (
        f"{'careless' if rng.random() < careless_share else 'careful'} {n}" for n in itertools.count()
    )
    looking: deque[tuple[Desk, object]] = deque()
    while not study.result().done:
        while len(looking) < AT_ONCE:
            desk = Desk(engine, next(newcomers))
            looking.append((desk, desk.screen().task))
        desk, task = looking.popleft()
        if isinstance(task, QuestionRow):
            context = decode_context(task.context)
            # People give a repeat what they give anything else that adds nothing.
            mean = 0.1 if task.item in context else careful.mean.gain(context, task.item)
            value = rng.integers(5) if desk.name.startswith("careless") else rng.binomial(4, mean)
            looking.append((desk, desk.rate(task.id, value, None).task))
    people = [person for person in quality_of(engine).raters if person.answers]
    counts = [
        sum(p.rater.name.startswith(kind) and (not flagged or p.checks.flagged) for p in people)
        for kind in ("careful", "careless")
        for flagged in (False, True)
    ]
    quality = coverage.value([int(item) for item in study.result().selected]) / coverage.value(
        greedy(coverage, 10)
    )
    return [quality, sum(person.answers for person in people), *counts]


@click.command(help=__doc__)
@click.argument("collection", type=click.Path(exists=True))
@click.option("--subsets", type=click.IntRange(2), default=40)
def main(collection: str, subsets: int) -> None:
    tags = [item.tags for item in ns.load_items(collection)]
    chosen = [
        [tags[i] for i in np.random.default_rng(seed).permutation(len(tags))[:60]] for seed in range(subsets)
    ]
    with worker_pool() as pool:
        for condition in CONDITIONS:
            runs = np.array(
                pool.starmap(one_study, [(own, condition, seed) for seed, own in enumerate(chosen)])
            )
            careful, wrongly, careless, rightly = runs[:, 2:].sum(axis=0).astype(int)
            print(
                f"{condition}: quality {runs[:, 0].mean():.3f} ± {runs[:, 0].std(ddof=1) / subsets**0.5:.3f}, "
                f"{runs[:, 1].mean():,.0f} answers; "
                f"flagged {wrongly} of {careful} careful, {rightly} of {careless} careless",
                flush=True,
            )


if __name__ == "__main__":
    main()
