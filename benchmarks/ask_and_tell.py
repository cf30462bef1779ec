"""How long ask and tell take on disk, early and late in a study, and how long it takes to reopen.

python benchmarks/ask_and_tell.py corel5k.csv
python benchmarks/ask_and_tell.py delicious.csv --algorithm lazy-ctg --items 10000 --most 20000
"""

import resource
import statistics
import tempfile
import time
from pathlib import Path

import click
import numpy as np

import noisysub_core as ns
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.objectives.oracles import StandardRater

WINDOW = 500


def reopening_seconds(path: Path, study_id: str) -> float:
    started = time.perf_counter()
    with ns.open_store(path) as store:
        store.study(study_id).result()
    return time.perf_counter() - started


def run(items: list[ns.Item], algorithm: str, most: int, path: Path, rng: np.random.Generator) -> None:
    position = {item.id: index for index, item in enumerate(items)}
    rater = StandardRater(Coverage(item.tags for item in items))
    seconds: list[float] = []
    reopenings = []
    with ns.open_store(path) as store:
        if ALGORITHMS[algorithm].by_cost:
            study = store.create_study("Benchmark", items, algorithm=algorithm, cost=0.35)
        else:
            study = store.create_study("Benchmark", items, algorithm=algorithm, k=10)
        while len(seconds) < most:
            started = time.perf_counter()
            question = study.ask(f"person {len(seconds)}")
            asking = time.perf_counter() - started
            if question is None:
                break
            context = tuple(position[item] for item in question.context)
            rating = round(4 * rater.sample(context, position[question.item], 1, rng)[0])
            started = time.perf_counter()
            study.tell(question.id, rating)
            seconds.append(asking + time.perf_counter() - started)
            if len(seconds) % 10_000 == 0:
                reopenings.append(reopening_seconds(path, study.id))
        reopenings.append(reopening_seconds(path, study.id))
    late = min(len(seconds), 50_000 + WINDOW // 2)
    early_ms = 1000 * statistics.median(seconds[WINDOW // 2 :][:WINDOW] or seconds)
    late_ms = 1000 * statistics.median(seconds[:late][-WINDOW:])
    print(
        f"{len(seconds):,} ratings; ask + tell median {1000 * statistics.median(seconds):.2f} ms, "
        f"{early_ms:.2f} ms around rating {WINDOW}, {late_ms:.2f} ms around rating {late - WINDOW // 2:,}; "
        f"slowest reopening {max(reopenings):.2f} s"
    )


@click.command(help=__doc__)
@click.argument("collection", type=click.Path(exists=True))
@click.option("--algorithm", type=click.Choice(list(ALGORITHMS)), default="ctg")
@click.option("--items", "size", default=60)
@click.option("--subsets", default=3)
@click.option("--most", default=10**9, help="Stop each study after this many ratings.")
def main(collection: str, algorithm: str, size: int, subsets: int, most: int) -> None:
    everything = ns.load_items(collection)
    for seed in range(subsets):
        rng = np.random.default_rng(seed)
        items = [everything[int(i)] for i in rng.choice(len(everything), size, replace=False)]
        with tempfile.TemporaryDirectory() as folder:
            run(items, algorithm, most, Path(folder) / "studies.db", rng)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
