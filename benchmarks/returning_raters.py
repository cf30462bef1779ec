"""What Lazy CTG costs when simulated people arrive ten at a time, and each stays for a quota of questions.

python benchmarks/returning_raters.py corel5k.csv
"""

from collections import Counter, deque
from itertools import count

import click
import numpy as np

import noisysub_core as ns
from noisysub_core.algorithms.registry import entry, pose
from noisysub_core.lab.runner import noise_of
from noisysub_core.lab.savings import draw_subset
from noisysub_core.objectives.oracles import Oracle

AT_ONCE = 10


def one_study(rater: Oracle, quota: int, rng: np.random.Generator) -> tuple[int, int]:
    """The ratings and the people that it took."""
    machine = entry("lazy-ctg").build(pose("lazy-ctg", 60, noise_of(rater), k=10))
    newcomers, answered, seen = count(), Counter(), set()
    looking: deque = deque()

    def hand_out(person: int) -> None:
        probes = machine.probes(Counter(probe.slot for _, probe in looking))
        if probe := next((probe for probe in probes if (person, probe.slot) not in seen), None):
            seen.add((person, probe.slot))
            looking.append((person, probe))

    while not machine.done:
        while len(looking) < AT_ONCE:
            hand_out(next(newcomers))
        person, probe = looking.popleft()
        machine.record(probe.slot, rater.sample(probe.context, probe.slot.item, 1, rng)[0], person)
        machine.settle()
        answered[person] += 1
        if answered[person] < quota:
            hand_out(person)
    return answered.total(), len(answered)


@click.command(help=__doc__)
@click.argument("collection", type=click.Path(exists=True))
@click.option("--subsets", type=click.IntRange(1), default=12)
def main(collection: str, subsets: int) -> None:
    tags = [item.tags for item in ns.load_items(collection)]
    for quota in (1, 5, 15, 40):
        rngs = [np.random.default_rng(seed) for seed in range(subsets)]
        ratings, people = np.mean(
            [one_study(draw_subset(tags, 60, rng)[0], quota, rng) for rng in rngs], axis=0
        )
        print(f"quota {quota}: {ratings:,.0f} ratings from {people:,.0f} people", flush=True)


if __name__ == "__main__":
    main()
