"""Which themes lead, and which deserve a place on the raters' list. It only steers: no range rests on it."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import islice, takewhile
from typing import NamedTuple

from ..parts.themes import Role, Theme
from ..problem import Problem
from . import tuning
from .ledger import Draws, Ledger
from .twins import Twins


class Belief(NamedTuple):
    """The mean and the standard deviation of a theme's share, by a Beta prior."""

    mean: float
    deviation: float
    answers: int
    #: How many more times it has been offered.
    repeats: int


def list_length(problem: Problem) -> int:
    task = problem.theme_task
    if task.min_share is None:
        return max(tuning.SHORTEST_LIST, problem.k + tuning.RIVALS)
    return min(tuning.LONGEST_LIST, max(tuning.SHORTEST_LIST, round(1 / task.min_share) + tuning.RIVALS))


def finding_answers(problem: Problem) -> int:
    """Return how many responses are read before the list settles."""
    names, people = list_length(problem), problem.people or 0
    wanted = (
        tuning.FINDING_SHARE * problem.budget if problem.budget else tuning.FINDING_ANSWERS_A_NAME * names
    )
    most = tuning.MOST_FINDING_ANSWERS_A_NAME * names + tuning.MOST_FINDING_ANSWERS_A_PERSON * people
    return round(min(wanted, most))


class Contest:
    """The themes that are in the running, as the answers so far rank them."""

    def __init__(self, problem: Problem, ledger: Ledger, twins: Twins, themes: Mapping[int, Theme]) -> None:
        """Rank `themes`, which holds none that was removed or has lost its offer."""
        self._problem = problem
        self._ledger = ledger
        self._twins = twins
        self.themes = themes
        self.merged: defaultdict[int, list[Theme]] = defaultdict(list)
        for theme in themes.values():
            if theme.merged_into is not None:
                self.merged[theme.merged_into].append(theme)
        running = [theme for theme in themes.values() if theme.merged_into is None]
        #: The researcher wants these listed whatever their shares.
        self.kept = [theme.number for theme in running if theme.role is not Role.OFFERED]
        fixed = {*self.kept, *(theme.number for theme in running if theme.apart), *self.merged}
        running.sort(key=lambda theme: (theme.number not in fixed, *self._seniority(theme.number)))
        #: The theme that each repeat is folded into.
        self.folded = twins.folded(running, fixed)
        repeats = defaultdict(list)
        for repeat, leader in self.folded.items():
            repeats[leader].append(repeat)
        self.beliefs = {
            theme.number: self._belief(theme.number, repeats[theme.number])
            for theme in running
            if theme.number not in self.folded
        }
        rivals = (number for number in self.beliefs if themes[number].role is not Role.ASIDE)
        #: The themes that compete for places, the likeliest to be common first.
        self.ranked = sorted(rivals, key=lambda number: -self.beliefs[number].mean)
        self.bars = self._bars()

    def _seniority(self, number: int) -> tuple[bool, bool, int, int]:
        """Return a key that puts first, of two twins, the one whose count is worth more."""
        ledger = self._ledger
        return (
            number not in ledger.latest_counted,
            number not in ledger.latest_list,
            -ledger.read[number].bit_count(),
            number,
        )

    def _belief(self, number: int, repeats: list[int]) -> Belief:
        ledger = self._ledger
        read: Draws = ledger.read[number]
        ticked: Draws = ledger.ticked[number]
        for other in self.merged.get(number, ()):
            ticked |= ledger.ticked[other.number] & read
        for repeat in repeats:
            ticked |= ledger.ticked[repeat] & ~read
            read |= ledger.read[repeat]
        answers = read.bit_count()
        # Each further offer of the same theme is as good as a tick.
        weight = tuning.PRIOR_ANSWERS + answers + len(repeats)
        mean = (tuning.PRIOR_SHARE * tuning.PRIOR_ANSWERS + ticked.bit_count() + len(repeats)) / weight
        deviation = math.sqrt((mean + tuning.LEAST_DOUBT) * (1 - mean) / (weight + 1))
        return Belief(mean, deviation, answers, len(repeats))

    def places_for(self, ranked: Iterable[int]) -> list[int]:
        """Return those that get a place, of themes that are given in order of merit.

        The sides take turns, so each has its own places. A theme without a side competes with all of them.
        """
        k, sides = self._problem.k, max(1, len(self._problem.theme_task.sides))
        taken: Counter[str | None] = Counter()
        turns = {}
        for rank, number in enumerate(ranked):
            side = self.themes[number].side
            turns[number] = rank // sides if side is None else taken[side]
            taken[side] += 1
        within = (number for number, turn in turns.items() if turn < math.ceil(k / sides))
        return sorted(within, key=turns.__getitem__)[:k]

    def _bars(self) -> dict[str | None, float]:
        """Return for each side the share that a theme must beat, as far as is believed."""
        task = self._problem.theme_task
        if task.min_share is not None:
            return dict.fromkeys((None, *task.sides), task.min_share)
        placed = set(self.places_for(self.ranked))
        bars = {}
        for side in (None, *task.sides):
            own = [number for number in self.ranked if side in (None, self.themes[number].side)]
            last = min((self.beliefs[number].mean for number in own if number in placed), default=0.0)
            rival = max((self.beliefs[number].mean for number in own if number not in placed), default=0.0)
            bars[side] = (last + rival) / 2
        return bars

    def lead(self, number: int) -> float:
        """Return how many deviations a theme is above its bar, counting on the answers that are on their way."""
        mean, deviation, answers, _ = self.beliefs[number]
        weight = tuning.PRIOR_ANSWERS + answers
        coming = (self._ledger.listed[number] & ~self._ledger.answered).bit_count()
        return (mean - self.bars[self.themes[number].side]) / deviation * math.sqrt(1 + coming / weight)

    def choice(self) -> list[int]:
        """Return the themes that get the places, or without k all but likely twins, by their marginal gains.

        A gain is a cautious guess at a theme's share, times the chance that it repeats none of those ahead of it.
        """
        odds: dict[int, float] = {}
        # Of two that may be twins, the one with the longer count should keep its gain.
        for number in sorted(self.ranked, key=self._seniority):
            odds[number] = self._odds_of_repeating(number, islice(odds, list_length(self._problem)))

        def merit(number: int) -> tuple[bool, float]:
            mean, deviation, *_ = self.beliefs[number]
            gain = max(0.0, mean - tuning.CAUTION * deviation) / (1 + odds[number])
            return bool(self._ledger.read[number]), gain

        by_gain = sorted(odds, key=merit, reverse=True)
        if self._problem.k:
            return self.places_for(by_gain)
        return [number for number in by_gain if odds[number] <= tuning.FOLDING_ODDS]

    def _odds_of_repeating(self, number: int, others: Iterable[int]) -> float:
        theme = self.themes[number]
        if theme.apart or number in self.kept:
            return 0.0
        return sum(self._twins.odds(theme, self.themes[other]) for other in others)

    def next_list(self, is_finding: bool, is_late: bool = False) -> tuple[list[int], list[int]]:
        """Return the themes to list with the next draw, and those of them whose planned count it belongs to."""
        ledger = self._ledger
        length = list_length(self._problem) + sum(self.themes[n].role is Role.ASIDE for n in self.kept)
        if self._problem.theme_task.find:
            length = max(length, len(self.kept) + tuning.RIVALS)
        room = length - len(self.kept)
        by_promise = sorted(
            (n for n in self.ranked if n not in self.kept), key=lambda n: (-self._promise(n), -n)
        )
        if is_finding:
            listed = self._on_trial(by_promise, room)
            # Counts that start early are longer, but only so many get a full share of the error rate.
            leaders = listed[: room - tuning.LATE_TRIALS] if is_late else []
            listed += self._missed(by_promise, listed)
            counted = [
                n for n in listed if n in ledger.latest_counted or self._is_worth_counting(n, n in leaders)
            ]
        elif ledger.settled:
            staying = sum(n in ledger.latest_list for n in by_promise)
            room = min(max(room, staying), room + tuning.MOST_EXTRA_NAMES)
            listed = counted = sorted(by_promise, key=lambda n: n not in ledger.latest_list)[:room]
        else:
            listed = sorted(by_promise, key=lambda n: not ledger.read[n])[:room]
            listed = counted = listed + self._missed(by_promise, listed)
        return [*self.kept, *listed], [*self.kept, *counted]

    def _missed(self, rivals: Iterable[int], listed: Collection[int]) -> list[int]:
        """Return the unlisted themes that raters would keep offering, though they are unlikely to win a place."""
        beliefs = {number: self.beliefs[number] for number in rivals if number not in listed}
        missed = (
            number
            for number, belief in beliefs.items()
            if belief.mean >= (tuning.OFTEN_OFFERED_SHARE if belief.repeats else tuning.COMMON_SHARE)
        )
        return sorted(missed, key=lambda number: -beliefs[number].mean)[: tuning.MOST_EXTRA_NAMES]

    def _promise(self, number: int) -> float:
        promise = self.lead(number)
        if number in self._ledger.latest_list:
            promise += tuning.LISTED_BONUS
        if number in self._ledger.latest_counted:
            promise += tuning.COUNTED_BONUS
        return promise

    def _is_worth_counting(self, number: int, is_leader: bool) -> bool:
        trial = max(tuning.TRIAL_ANSWERS, tuning.TRIAL_SHARE * finding_answers(self._problem))
        if self.beliefs[number].answers < trial or not (is_leader or self.lead(number) >= tuning.CLEAR_LEAD):
            return False
        # The beliefs are in order of seniority.
        seniors = takewhile(lambda other: other != number, self.beliefs)
        listed = (other for other in seniors if other in self._ledger.latest_list)
        return self._odds_of_repeating(number, listed) <= tuning.COUNTING_ODDS

    def _on_trial(self, by_promise: list[int], room: int) -> list[int]:
        """Return the most promising themes, with few changes from the last list."""
        room = max(0, room)
        before = set(self._ledger.latest_list)
        staying = [number for number in by_promise if number in before]
        newcomers = [number for number in by_promise if number not in before]
        allowed = {*staying, *newcomers[: max(tuning.MOST_CHANGES, room - len(staying))]}
        shortest = tuning.SHORTEST_STAY * finding_answers(self._problem)
        young = {number for number in staying if self._ledger.listed[number].bit_count() < shortest}
        ordered = [number for number in by_promise if number in allowed]
        listed = set(sorted(ordered, key=lambda number: number not in young)[:room])
        return [number for number in ordered if number in listed]
