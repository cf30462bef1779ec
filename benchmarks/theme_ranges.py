"""How often the ranges of a themes study miss, with simulated raters and researchers who try to make them.

python -m benchmarks.theme_ranges
"""

import heapq
import math
import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

import click
from scipy.stats import binomtest

import noisysub_core as ns
from noisysub_core.api import Theme

#: The first theme is said by just the long responses.
USUAL_SHARES, MOSTLY_LONG = (0.4, 0.25, 0.15, 0.1, 0.05), (0.6, 0.1, 0.05)
PEOPLE, LEASE = 3, 120.0


@dataclass(frozen=True)
class Case:
    shares: Sequence[float] = USUAL_SHARES
    responses: int = 1000
    #: Whether raters offer the themes. Otherwise the researcher lists them.
    find: bool = True
    #: Each rater's chance of ticking a theme that a response says.
    notices: Sequence[float] = (1.0,) * PEOPLE
    skips_long: float = 0.0
    #: How long a long response takes. Any other takes ten seconds.
    seconds_for_long: float = 10.0
    #: Before each rater come two visitors, who skip long responses and leave without answering anything.
    has_visitors: bool = False
    people: int = PEOPLE
    #: The researcher ends the study after this many seconds.
    ends_after: float = math.inf
    #: The researcher ends the study as soon as a textbook range is wrong, and else extends it once.
    peeks: bool = False
    #: This share of the collection is copies of one long response.
    copies: float = 0.0


CASES = {
    "raters who agree": Case(),
    "raters who differ": Case(notices=(0.4, 0.7, 1.0)),
    "long responses are skipped": Case(MOSTLY_LONG, skips_long=0.8),
    "long responses outlast their lease": Case(notices=(0.6, 0.8, 1.0), seconds_for_long=200.0),
    "a hall is stopped while long responses are out": Case(
        MOSTLY_LONG, find=False, seconds_for_long=30.0, people=30, ends_after=45.0
    ),
    "visitors skip long responses and leave": Case(has_visitors=True),
    "stopped or extended on the counts": Case(find=False, peeks=True),
    "30 equal rare themes, listed": Case(shares=(0.08,) * 30, find=False),
    "30 equal rare themes, offered": Case(shares=(0.08,) * 30),
    "a third are identical": Case(copies=1 / 3),
    "30 equal rare themes in 120 responses": Case(shares=(0.08,) * 30, responses=120),
    "only 100 responses": Case(responses=100),
}


class Outcome(NamedTuple):
    """One chosen theme: whether its range missed, whether Wilson's on the same ticks did, and its width."""

    missed: bool
    textbook_missed: bool
    width: float


class Run:
    """One study. Its raters work at once, by a simulated clock."""

    def __init__(self, case: Case, seed: int, k: int, quota: int, delta: float) -> None:
        self._case, self._delta = case, delta
        self._rng = rng = random.Random(seed)
        copies = round(case.copies * case.responses)
        self._says = [[0]] * copies + [
            [theme for theme, share in enumerate(case.shares) if rng.random() < share]
            for _ in range(case.responses - copies)
        ]
        self._having = Counter(theme for said in self._says for theme in said)
        items = [ns.Item(str(number), f"Points {said}.") for number, said in enumerate(self._says)]
        self.study = ns.open_store(":memory:").create_study(
            "Simulated",
            items,
            algorithm="themes",
            k=k,
            people=case.people,
            quota=quota,
            delta=delta,
            seed=seed,
            lease_seconds=LEASE,
            find=case.find,
            themes=[] if case.find else [str(theme) for theme in range(len(case.shares))],
        )
        self._now = 0.0
        self.study._engine.clock = lambda: self._now
        #: The chance of a tick of whoever gave each reading.
        self._readings: list[float] = []

    def _is_long(self, question: ns.Question) -> bool:
        return question.kind == "match" and 0 in self._says[int(question.item)]

    def _reply(self, rater: int, question: ns.Question) -> None:
        rng, notices = self._rng, self._case.notices[rater % PEOPLE]
        if self._is_long(question) and rng.random() < self._case.skips_long:
            self.study.skip(question.id)
        elif question.kind == "match":
            seen = [str(theme) for theme in self._says[int(question.item)] if rng.random() < notices]
            listed = {option.name: option.id for option in question.options}
            ticks = [option.id for option in question.options if option.name in seen]
            offers = [ns.Offer(0, name) for name in seen if name not in listed]
            self.study.answer(question.id, ticks=ticks, offers=rng.sample(offers, min(2, len(offers))))
            self._readings.append(notices)
        else:
            self.study.answer(question.id)

    def _truth(self, theme: Theme) -> float:
        """Return what the raters would count in the whole collection, each weighted by how much they read."""
        notices = sum(self._readings) / len(self._readings)
        return notices * self._having[int(theme.name)] / self._case.responses

    def outcomes(self) -> list[Outcome]:
        found = []
        for theme in self.study.result().themes:
            truth = self._truth(theme)
            low, high = (0.0, 1.0)
            if theme.read:
                low, high = binomtest(theme.ticked, theme.read).proportion_ci(1 - self._delta, "wilson")
            holds = theme.lower - 1e-9 <= truth <= theme.upper + 1e-9
            found.append(Outcome(not holds, not low <= truth <= high, theme.upper - theme.lower))
        return found

    def _wants_to_stop(self) -> bool:
        looks = self._case.peeks and self._readings and len(self._readings) % 4 == 0
        return bool(looks) and any(outcome.textbook_missed for outcome in self.outcomes())

    def _hold_sittings(self, raters: Sequence[int]) -> None:
        due: list[tuple[float, int, ns.Question | None]] = [(self._now, rater, None) for rater in raters]
        while due and due[0][0] < self._case.ends_after and not self._wants_to_stop():
            self._now, rater, question = heapq.heappop(due)
            if question:
                self._reply(rater, question)
            if question := self.study.ask(f"simulated {rater}"):
                seconds = self._case.seconds_for_long if self._is_long(question) else 10.0
                heapq.heappush(due, (self._now + seconds, rater, question))

    def _let_visitors_in_between(self) -> None:
        for rater in range(PEOPLE):
            for name in (f"visitor {rater} a", f"visitor {rater} b"):
                while (question := self.study.ask(name)) and self._is_long(question):
                    self.study.skip(question.id)
                self._now += 2 * LEASE
            self._hold_sittings([rater])

    def play(self) -> list[Outcome]:
        if self._case.has_visitors:
            self._let_visitors_in_between()
        else:
            self._hold_sittings(range(self._case.people))
        if self._case.peeks and not any(outcome.textbook_missed for outcome in self.outcomes()):
            self.study.extend(people=PEOPLE + 1)
            self._hold_sittings([PEOPLE])
        self.study.end()
        return self.outcomes()


@click.command()
@click.option("--runs", type=click.IntRange(1), default=40, show_default=True)
@click.option("--seed", default=1000, show_default=True, help="The first run's seed.")
def main(runs: int, seed: int) -> None:
    """Choose 3 themes with 95% ranges, by sittings of 40 questions."""
    click.echo("| Case | Ranges | Missed | Wilson's missed | Median width |\n|---|---|---|---|---|")
    for name, case in CASES.items():
        found = [each for run in range(runs) for each in Run(case, seed + run, 3, 40, 0.05).play()]
        missed, textbook, widths = zip(*found, strict=True)
        rates = f"{sum(missed) / len(found):.1%} | {sum(textbook) / len(found):.1%}"
        click.echo(f"| {name.capitalize()} | {len(found)} | {rates} | {median(widths):.2f} |")


if __name__ == "__main__":
    main()
