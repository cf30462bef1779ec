"""What a click costs in a study of themes, with very many responses or a whole hall of simulated raters.

python -m benchmarks.themes_at_scale course_sentences.csv --responses 100000
python -m benchmarks.themes_at_scale course_sentences.csv --responses 100000 --people 1000 --quota 30 --hall

The study is in a database file. Times are the process's CPU time, so they leave out waiting for the disk.
"""

import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click
import numpy as np

import noisysub_core as ns
from noisysub_core.cli.theme_cases import ThemeCase, draw_responses, simulated_answer
from noisysub_core.cli.timing import peak_megabytes
from noisysub_core.lab.tagged_sentences import load_tagged_sentences
from noisysub_core.lab.theme_raters import Tagged, ThemeRater
from noisysub_core.results.theme_views import themes_of

K = 8
#: In a hall, the chances that a person skips a question, undoes an answer, or walks away from a question.
SKIPS, UNDOES, LEAVES = 0.03, 0.02, 0.005
#: How often in a study somebody looks at the themes.
LOOKS = 20


class Clock:
    def __init__(self) -> None:
        self.seconds: defaultdict[str, list[float]] = defaultdict(list)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.process_time()
        yield
        self.seconds[name].append(time.process_time() - started)


def click_once(
    study: ns.Study, name: str, rater: ThemeRater, question: ns.Question, luck: float, clock: Clock
) -> ns.Question | None:
    """Let a person deal with the question that they hold, and return their next one."""
    if luck < SKIPS:
        with clock.timing("skip and ask"):
            study.skip(question.id)
            return study.ask(name)
    if luck < SKIPS + UNDOES:
        # It is refused if they have nothing to take back.
        with suppress(ns.NoisySubError), clock.timing("undo"):
            return study.undo(name)
    ticks, offers = simulated_answer(rater, question)
    with clock.timing("answer and ask"):
        study.answer(question.id, ticks=ticks, offers=offers)
        return study.ask(name)


def hold_sittings(
    study: ns.Study, responses: Tagged, case: ThemeCase, rng: random.Random, clock: Clock
) -> None:
    raters = {f"simulated {number}": ThemeRater(responses, rng) for number in range(case.people)}
    clicks, between_looks = 0, max(1, case.people * case.quota // LOOKS)
    for present in [list(raters)] if case.at_once else [[name] for name in raters]:
        held = []
        for name in present:
            with clock.timing("first ask"):
                held.append((name, study.ask(name)))
        while held:
            name, question = held.pop(rng.randrange(len(held)))
            if question is None or (case.at_once and rng.random() < LEAVES):
                continue
            luck = rng.random() if case.at_once else 1.0
            held.append((name, click_once(study, name, raters[name], question, luck, clock)))
            clicks += 1
            if clicks % between_looks == 0:
                with clock.timing("result"):
                    study.result()


@click.command(help=__doc__)
@click.argument("sentences", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--responses", "n", type=click.IntRange(K), default=100_000, help="Drawn with replacement.")
@click.option("--people", type=click.IntRange(1), default=5)
@click.option("--quota", type=click.IntRange(1), default=40)
@click.option("--hall", is_flag=True, help="Everybody answers at once, and some skip, undo or leave.")
@click.option("--seed", type=click.IntRange(0), default=0)
def main(sentences: Path, n: int, people: int, quota: int, hall: bool, seed: int) -> None:
    rng, clock = random.Random(seed), Clock()
    case = ThemeCase(K, people, quota, at_once=hall, n=n, is_filled=True)
    responses = draw_responses(load_tagged_sentences(sentences)[0], case, rng)
    with tempfile.TemporaryDirectory() as folder:
        with ns.open_store(path := Path(folder) / "studies.db") as store:
            with clock.timing("create"):
                study = store.create_study(
                    "Benchmark",
                    responses.items,
                    algorithm="themes",
                    k=K,
                    people=people,
                    quota=quota,
                    seed=seed,
                )
            hold_sittings(study, responses, case, rng, clock)
            with clock.timing("end"):
                study.end()
            view = themes_of(study._engine)
        with clock.timing("reopen and result"), ns.open_store(path) as store:
            chosen = store.study(study.id).result().themes
    assert view is not None
    for name, seconds in clock.seconds.items():
        mean, high = 1000 * np.mean(seconds), 1000 * np.quantile(seconds, 0.99)
        print(f"{name}: {len(seconds):,} times, mean {mean:,.1f} ms, 99% within {high:,.1f} ms")
    quality = responses.quality([theme.name for theme in chosen], K)
    width = np.median([theme.upper - theme.lower for theme in chosen])
    print(f"{len(view.themes):,} themes offered, quality {quality:.3f}, median width {width:.3f}")
    print(f"peak {peak_megabytes() or 0:,.0f} MB, with the simulated raters' own data")


if __name__ == "__main__":
    main()
