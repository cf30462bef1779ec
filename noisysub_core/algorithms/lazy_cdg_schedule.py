"""What Lazy CDG asks next. This affects its cost, never its guarantee."""

import math
from collections import Counter
from collections.abc import Iterator

from ..confidence.tally import Tally
from .base import Pending, Slot
from .cdg import AGAINST_B, item_epsilon
from .problem import Problem
from .two_sided_evidence import SIDES, TwoSidedEvidence

#: Spare raters work ahead, up to this many ratings on each side of an item.
LOOK_AHEAD_RATINGS = 6
_FEWEST_AT_ONCE = 3


class TurnSchedule:
    def __init__(self, problem: Problem, evidence: TwoSidedEvidence) -> None:
        self._problem = problem
        self._evidence = evidence

    @property
    def _turn(self) -> int:
        return len(self._evidence.turns)

    def answers_wanted(self) -> int:
        """Roughly how many more ratings the item whose turn it is needs."""
        noise, sides = self._problem.noise, self._evidence.sides(self._turn)
        if noise.panel:
            return noise.panel - min(tally.count for tally in sides.present)
        gap = abs(self._evidence.estimate(sides) or 0.0) + item_epsilon(self._problem)
        # People's variance is about a fifth of the worst case.
        variance = noise.sub_gaussian**2 * (0.2 if noise.width else 1)
        in_all = math.ceil(8 * variance * (2 - math.log(self._evidence.error)) / gap**2)
        return max(1, in_all - sum(tally.count for tally in sides.present))

    def order(self, pending: Pending) -> Iterator[Slot]:
        awaited: Counter[tuple[int, int]] = Counter()
        for slot, count in pending.items():
            awaited[slot.item, slot.side] += count
        turn = self._turn
        # Ask at once only for answers that are nearly sure to be needed.
        at_once = max(_FEWEST_AT_ONCE, min(self.answers_wanted(), 2 * self._evidence.sides(turn).ratings))
        in_demand = sum(awaited[turn, side] for side in SIDES) < at_once
        if in_demand:
            yield from self._open_sides(turn, awaited)
        for nobody_has_it in (True, False):
            for item in range(turn + 1, self._problem.n):
                for slot in self._open_sides(item, awaited):
                    if (awaited[item, slot.side] == 0) == nobody_has_it:
                        yield slot
        if not in_demand:
            yield from self._open_sides(turn, awaited)

    def _spread(self, tally: Tally) -> float:
        """The noisier side deserves more ratings, and ratings near an end of the scale vary least."""
        width = self._problem.noise.width
        if width is None or self._problem.noise.panel:
            return 1.0
        mean = (tally.total / width + 0.5) / (tally.count + 1)
        return math.sqrt(mean * (1 - mean))

    def _open_sides(self, item: int, awaited: Counter[tuple[int, int]]) -> Iterator[Slot]:
        sides, panel = self._evidence.sides(item), self._problem.noise.panel
        is_early = item > self._turn
        have = sides.every if is_early and not panel else sides.present
        coming = [have[side].count + awaited[item, side] for side in SIDES]
        for side in sorted(SIDES, key=lambda side: coming[side] / self._spread(have[side])):
            is_full = (is_early and coming[side] >= LOOK_AHEAD_RATINGS) or have[side].count == panel
            if not is_full and not (side == AGAINST_B and self._evidence.has_one_question(item)):
                yield Slot(self._turn, item, side)
