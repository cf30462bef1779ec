"""Lazy CDG: the guarantee of CDG from far fewer ratings. docs/guarantees.md has the argument.

    A ← ∅;  B ← U
    for each u, with a its gain over A, b its gain over B without u, and X = a + b − 2·cost:
        ask about either side until the interval for X is above −3ε/n or below 3ε/n
        if above:  add u to A
        else:  remove u from B

It differs from CDG in the interval: it bets, it knows that b ≤ a, so one side alone can settle an item,
and it uses ratings given before u's turn, which keeps a whole crowd busy.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..confidence.confident_sample import ROUNDING
from ..confidence.sequence import ConfidenceSequence, Interval
from ..confidence.tally import Tally
from .base import Algorithm, Answer, Board, Decision, Focus, Kind, Pending, Probe, Reason, Slot, Trace
from .cdg import AGAINST_A, AGAINST_B, item_epsilon, published_sequence
from .problem import Problem
from .tight_intervals import tightest_sequence

SIDES = (AGAINST_A, AGAINST_B)
#: Spare raters work ahead, up to this many ratings on each side of an item.
LOOK_AHEAD_RATINGS = 6
#: With a budget, one item may take this many times an even share, since most take less.
BUDGET_SHARES = 2.0
_FEWEST_AT_ONCE = 3


class _Sides:
    """One item's ratings on each side: those against the present A or B, and earlier ones."""

    def __init__(self, sequence: ConfidenceSequence) -> None:
        self.present = [sequence.new_tally() for _ in SIDES]
        self.early = [sequence.new_tally() for _ in SIDES]

    def count(self, side: int) -> int:
        return self.present[side].count + self.early[side].count

    def mean(self, side: int) -> float | None:
        tally = self.present[side] if self.present[side].count else self.early[side]
        return tally.mean if tally.count else None


class LazyDoubleGreedy(Algorithm):
    """Stage i is item i's turn."""

    needs_distinct_raters = True
    pools_stages = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._margin = item_epsilon(problem)
        # An upper and a lower bound for each item.
        self._error = problem.delta / (2 * problem.n)
        self._sequence = tightest_sequence(problem.noise, self._error, self._margin / 2)
        self._tallies: defaultdict[int, dict[tuple[int, int], Tally]] = defaultdict(dict)
        self._ratings = 0
        self._decisions: list[Decision] = []
        self._fixed_samples_per_item = 2 * int(published_sequence(problem).limit)
        self._unchecked: set[int] = set()
        self._contradicting: set[int] = set()

    def _present_from(self, turn: int, side: int) -> int:
        """The first stage whose ratings are of the very question that is asked at this turn."""
        first = turn
        # A panel cannot be asked again, so its early answers stand for as long as their context does.
        changes_context = Kind.ACCEPT if side == AGAINST_A else Kind.REJECT
        while (
            self.problem.noise.panel and first > 0 and self._decisions[first - 1].kind is not changes_context
        ):
            first -= 1
        return first

    def _sides(self, item: int, tallies: dict[tuple[int, int], Tally] | None = None) -> _Sides:
        sides = _Sides(self._sequence)
        turn = min(item, self.stage)
        for (stage, side), tally in (self._tallies.get(item, {}) if tallies is None else tallies).items():
            (sides.present if stage >= self._present_from(turn, side) else sides.early)[side].absorb(tally)
        if self._has_one_question(item) and turn == item:
            sides.present[AGAINST_B] = sides.present[AGAINST_A]
        return sides

    def _has_one_question(self, item: int) -> bool:
        """For the last item A is B without it, and a panel is asked that once."""
        return bool(self.problem.noise.panel) and item == self.problem.n - 1

    def _interval(self, sides: _Sides) -> Interval:
        """For X. A has only grown, so early ratings against it bound from above; B has only shrunk."""
        a, b = sides.present
        if not self.problem.noise.panel:
            all_a, all_b = (self._sequence.pooled([sides.early[side], sides.present[side]]) for side in SIDES)
            lower, upper = (
                self._sequence.ordered_sum(a, all_b).lower,
                self._sequence.ordered_sum(all_a, b).upper,
            )
        elif a.count == b.count == self.problem.noise.panel:
            lower = upper = a.mean + b.mean
        else:
            lower, upper = self._sequence.ordered_sum(a, b)
        return Interval(lower - 2 * self.problem.cost, upper - 2 * self.problem.cost)

    def _estimate(self, sides: _Sides) -> float | None:
        means = [mean for side in SIDES if (mean := sides.mean(side)) is not None]
        return 2 * sum(means) / len(means) - 2 * self.problem.cost if means else None

    def _assess(self, kind: Kind | None = None) -> Decision:
        """The present item's decision. It follows the estimate, and says whether the interval bears it out."""
        sides = self._sides(self.stage)
        lower, upper = self._interval(sides)
        mean = self._estimate(sides)
        settled = {
            Kind.ACCEPT: lower >= -self._margin - ROUNDING,
            Kind.REJECT: upper < self._margin - ROUNDING,
        }
        if kind is None:
            kind = Kind.ACCEPT if mean is not None and mean >= -ROUNDING else Kind.REJECT
        reason = Reason.INTERVAL if settled[kind] else Reason.ESTIMATE
        return Decision(
            kind, reason, self.stage, self.stage, sum(map(sides.count, SIDES)), mean, lower, upper, 0.0
        )

    def decide(self) -> Decision | None:
        decision = self._assess()
        if decision.reason is Reason.INTERVAL and decision.samples and not self._is_suspect():
            return decision
        return decision if self._allowance_is_spent() else None

    def guess(self) -> Decision:
        return self._assess()

    def _is_suspect(self) -> bool:
        """Rated clearly higher against B than against A: look closer before relying on b ≤ a."""
        a, b = self._sides(self.stage).present
        if not (a.count and b.count) or self.problem.noise.panel or self.contradicted:
            return False
        return b.mean - a.mean > self.problem.noise.sub_gaussian * 0.6 + ROUNDING

    def _allowance_is_spent(self) -> bool:
        if self.problem.budget is None:
            return False
        spent = sum(tally.count for tally in self._tallies[self.stage].values())
        left, items_left = self.problem.budget - self._ratings + spent, self.problem.n - self.stage
        return spent >= left * BUDGET_SHARES / (BUDGET_SHARES + items_left - 1)

    def apply(self, decision: Decision) -> None:
        if decision.kind is Kind.ACCEPT:
            self.selected.append(decision.item)
        self._decisions.append(decision)
        self.fixed_precision_cost += self._fixed_samples_per_item
        self.gains_evaluated += len({side for _, side in self._tallies[decision.item]})
        self.stage += 1
        self.done = self.stage == self.problem.n

    def record(self, slot: Slot, value: float, rater: int | None = None) -> None:
        self._tallies[slot.item].setdefault((slot.stage, slot.side), self._sequence.new_tally()).add(value)
        self._ratings += 1
        self._unchecked.add(slot.item)

    def answers_wanted(self) -> int:
        sides = self._sides(self.stage)
        given = sum(tally.count for tally in sides.present)
        if self.problem.noise.panel:
            return self.problem.noise.panel - min(tally.count for tally in sides.present)
        estimate = self._estimate(sides)
        gap = abs(estimate or 0.0) + self._margin
        # People's variance is about a fifth of the worst case.
        variance = self.problem.noise.sub_gaussian**2 * (0.2 if self.problem.noise.width else 1)
        return max(1, math.ceil(8 * variance * (2 - math.log(self._error)) / gap**2) - given)

    def probes(self, pending: Pending) -> Iterator[Probe]:
        if self.done:
            return
        awaited: defaultdict[tuple[int, int], int] = defaultdict(int)
        for slot, count in pending.items():
            awaited[slot.item, slot.side] += count
        # Ask at once only for answers that are nearly sure to be needed.
        at_once = max(_FEWEST_AT_ONCE, min(self.answers_wanted(), 2 * self._assess().samples))
        in_demand = sum(awaited[self.stage, side] for side in SIDES) < at_once
        if in_demand:
            yield from self._probes_for(self.stage, awaited, math.inf)
        for most_awaited in (0, math.inf):
            for item in range(self.stage + 1, self.problem.n):
                for probe in self._probes_for(item, awaited, LOOK_AHEAD_RATINGS):
                    if awaited[item, probe.slot.side] <= most_awaited:
                        yield probe
        if not in_demand:
            yield from self._probes_for(self.stage, awaited, math.inf)

    def _spread(self, sides: _Sides, side: int) -> float:
        """The noisier side deserves more ratings, and ratings near an end of the scale vary least."""
        width, tally = self.problem.noise.width, sides.present[side]
        if width is None or self.problem.noise.panel:
            return 1.0
        mean = (tally.total / width + 0.5) / (tally.count + 1)
        return math.sqrt(mean * (1 - mean))

    def _probes_for(self, item: int, awaited: dict[tuple[int, int], int], most: float) -> Iterator[Probe]:
        sides, panel = self._sides(item), self.problem.noise.panel
        have = [
            sides.present[side].count if item == self.stage or panel else sides.count(side) for side in SIDES
        ]
        for side in sorted(
            SIDES, key=lambda side: (have[side] + awaited[item, side]) / self._spread(sides, side)
        ):
            is_full = have[side] + awaited[item, side] >= most or have[side] == panel
            if not is_full and not (side == AGAINST_B and self._has_one_question(item)):
                slot = Slot(self.stage, item, side)
                yield Probe(slot, self._context(slot))

    def _context(self, slot: Slot) -> tuple[int, ...]:
        if slot.side == AGAINST_A:
            return tuple(self.selected)
        return (*self.selected, *range(self.stage, slot.item), *range(slot.item + 1, self.problem.n))

    def fits(self, slot: Slot, context: tuple[int, ...]) -> bool:
        return context == self._context(slot)

    def block_size(self, probe: Probe) -> int:
        return (
            1 if self.problem.noise.panel else 1 + self._sides(self.stage).present[probe.slot.side].count // 8
        )

    def is_open(self, slot: Slot) -> bool:
        return not self.done and slot.item >= self.stage

    def rests_on(self, decision: Decision, slot: Slot) -> bool:
        return decision.item == slot.item

    def reassess(self, decision: Decision) -> Decision:
        return self._assess(decision.kind)

    def certified_epsilon(self) -> float | None:
        """Each decision loses at most what its interval leaves on the wrong side of 0; the losses add up."""
        ends = (
            (-d.lower if d.kind is Kind.ACCEPT else d.upper) for d in self._decisions if d.lower is not None
        )
        certified = max(self.problem.epsilon, sum(max(0.0, end or 0.0) for end in ends) / 3)
        return certified if math.isfinite(certified) else None

    def _contradicts(self, item: int) -> bool:
        """Every A, at any time, lies inside every B without the item."""

        def intervals(wanted: int) -> list[Interval]:
            tallies = [tally for (_, side), tally in self._tallies[item].items() if side == wanted]
            separate = tallies if self.problem.noise.panel else [self._sequence.pooled(tallies)]
            return [self._sequence.interval(tally) for tally in separate]

        return any(b.lower > a.upper + ROUNDING for a in intervals(AGAINST_A) for b in intervals(AGAINST_B))

    @property
    def contradicted(self) -> bool:
        while self._unchecked:
            item = self._unchecked.pop()
            (self._contradicting.add if self._contradicts(item) else self._contradicting.discard)(item)
        return bool(self._contradicting)

    @property
    def progress(self) -> float:
        return self.stage / self.problem.n

    def focus(self) -> Focus:
        return Focus(self.stage, self.stage, 0.0)

    def board(self) -> Board:
        ends = np.tile([*self._interval(_Sides(self._sequence)), np.nan], (self.problem.n, 1))
        for item in self._tallies:
            sides = self._sides(item)
            if item > self.stage:
                sides.early, sides.present = (
                    [self._sequence.pooled(both) for both in zip(sides.early, sides.present, strict=True)],
                    _Sides(self._sequence).present,
                )
            estimate = self._estimate(sides)
            ends[item] = (*self._interval(sides), np.nan if estimate is None else estimate)
        return Board(ends[:, 0], ends[:, 1], ends[:, 2], 0.0)

    def trace(self, focus: Focus, answers: Sequence[Answer]) -> Trace:
        tallies: dict[tuple[int, int], Tally] = {}
        path = np.empty((4, len(answers)))
        for index, (slot, value, _) in enumerate(answers):
            tallies.setdefault((slot.stage, slot.side), self._sequence.new_tally()).add(value)
            sides = self._sides(focus.item, tallies)
            path[:, index] = (2 * (value - self.problem.cost), self._estimate(sides), *self._interval(sides))
        return Trace(path[0], path[1], path[2], path[3], self._margin)
