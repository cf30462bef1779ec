"""Whose answers may be looked at.

A checker is somebody whose first answer is to a question of a check. Their answers are sealed: nothing is
estimated, asked or decided from them until a stored decision unseals them all at once. So what a checker is
asked cannot depend on what they have said, even by way of other people.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, KeysView
from itertools import islice, takewhile
from statistics import median

import numpy as np

from ..base import Answer, Pending, Slot
from ..problem import USUAL_SITTING
from .check import DRAFTING
from .terms import Indices

#: A checker is taken to have left once the others have given this many answers since their last one,
_LEAST_GAP = 20
#: and this many each, or else so many in all that it hardly matters.
_OVERTAKEN_BY = 8
_LONGEST_GAP = 1000
#: The answers of slow people are not counted on, so more are at work than are awaited.
_AT_WORK_FOR_EACH_AWAITED = 2
_SITTINGS_CONSULTED = 50
#: So many answers on their way are a crowd.
_CROWD = 50


class Answers:
    """Every answer, in order of arrival."""

    def __init__(self) -> None:
        self.every: list[Answer] = []
        #: How many more are on their way.
        self.awaited = 0
        self._rows_of: dict[int, list[int]] = {}
        #: The stage that each checker joined.
        self._checkers: dict[int, int] = {}
        #: By stage: its sealed checkers in order of arrival, and what they have been asked.
        self._sealed: defaultdict[int, dict[int, None]] = defaultdict(dict)
        self._sealed_slots: defaultdict[int, Counter[Slot]] = defaultdict(Counter)
        #: By stage: anonymous answers, each of which passes for a person, and is never sealed.
        self._anonymous: defaultdict[int, list[int]] = defaultdict(list)
        #: By stage: who was unsealed, in order, and how many answers they had given.
        self._unsealed: defaultdict[int, dict[int, int]] = defaultdict(dict)

    def add(self, answer: Answer) -> None:
        stage, rater, is_checking = answer.slot.stage, answer.rater, answer.slot.side != DRAFTING
        if rater is not None:
            if is_checking and rater not in self._rows_of:
                self._checkers[rater] = stage
                if rater not in self._unsealed[stage]:
                    self._sealed[stage][rater] = None
            self._rows_of.setdefault(rater, []).append(len(self.every))
            self._count_if_sealed(rater, answer.slot, 1)
        elif is_checking:
            self._anonymous[stage].append(len(self.every))
        self.every.append(answer)

    def _count_if_sealed(self, rater: int, slot: Slot, change: int) -> None:
        if (stage := self._checkers.get(rater)) is not None and rater in self._sealed[stage]:
            slots = self._sealed_slots[stage]
            slots[slot] += change
            if not slots[slot]:
                del slots[slot]

    def latest_row(self, rater: int) -> int:
        return self._rows_of[rater][-1]

    def remove(self, row: int) -> None:
        """Of a named rater. The later answers move up."""
        later = self.every[row + 1 :]
        while len(self.every) > row:
            slot, _, rater, _ = self.every.pop()
            assert rater is not None
            self._count_if_sealed(rater, slot, -1)
            self._rows_of[rater].pop()
            if not self._rows_of[rater]:
                del self._rows_of[rater]
                if slot.side != DRAFTING:
                    self._sealed[self._checkers.pop(rater)].pop(rater, None)
        for answer in later:
            self.add(answer)

    @property
    def people(self) -> int:
        return len(self._rows_of)

    @property
    def checkers(self) -> int:
        """Of every stage, sealed or not."""
        return len(self._checkers)

    @property
    def never_unsealed(self) -> int:
        return sum(map(len, self._sealed.values()))

    @property
    def is_crowded(self) -> bool:
        return self.awaited >= _CROWD

    def count_of(self, rater: int | None) -> int:
        return 0 if rater is None else len(self._rows_of.get(rater, ()))

    def usual_sitting(self, quota: int | None) -> int:
        """How many answers to expect of a newcomer, going by those who came before and cannot still be at work."""
        at_work = 1 + _AT_WORK_FOR_EACH_AWAITED * self.awaited
        sittings = islice(reversed(self._rows_of.values()), at_work, at_work + _SITTINGS_CONSULTED)
        earlier = [len(rows) for rows in sittings]
        planned = quota or USUAL_SITTING
        return planned if len(earlier) < 3 else min(planned, round(median(earlier)))

    def before(self, stage: int) -> Iterable[Answer]:
        """Those that came before the first answer of this stage."""
        return takewhile(lambda answer: answer.slot.stage < stage, self.every)

    def unseal(self, stage: int, rater: int, count: int) -> None:
        self._unsealed[stage].setdefault(rater, count)
        if rater in self._sealed[stage]:
            for row in self._rows_of[rater]:
                self._count_if_sealed(rater, self.every[row].slot, -1)
            del self._sealed[stage][rater]

    def sealed(self, stage: int) -> KeysView[int]:
        return self._sealed[stage].keys()

    def sealed_slots(self, stage: int) -> Pending:
        return self._sealed_slots[stage]

    def visible_count(self, stage: int) -> int:
        return len(self.every) - self._sealed_slots[stage].total()

    def visible_from_latest(self, stage: int) -> Iterator[Answer]:
        sealed = self._sealed[stage]
        return (answer for answer in reversed(self.every) if answer.rater not in sealed)

    def visible_rows(self, stage: int) -> Indices:
        rows = np.arange(len(self.every))
        sealed = [row for rater in self.sealed(stage) for row in self._rows_of[rater]]
        return np.delete(rows, sealed) if sealed else rows

    def unsealed_count(self, stage: int) -> int:
        return len(self._unsealed[stage]) + len(self._anonymous[stage])

    def unsealed_sitting(self, stage: int, number: int) -> list[Answer]:
        """What the number-th person to be unsealed had answered by then."""
        if self._anonymous[stage]:
            return [self.every[self._anonymous[stage][number]]]
        rater, count = list(self._unsealed[stage].items())[number]
        # Somebody who has been excluded has no answers left.
        rows = self._rows_of[rater][:count] if self._checkers.get(rater) == stage else []
        return [self.every[row] for row in rows if self.every[row].slot.stage == stage]

    def one_who_has_left(self, stage: int, quota: int | None) -> int | None:
        """In a crowd it looks only after every few answers, since it goes through them all."""
        if len(self.every) % (1 + self.awaited // _CROWD):
            return None
        gaps = {rater: len(self.every) - 1 - self._rows_of[rater][-1] for rater in self.sealed(stage)}
        too_long = max(_LONGEST_GAP, _OVERTAKEN_BY * self.awaited)
        if (longest := min(max(gaps.values(), default=0), too_long)) < _LEAST_GAP:
            return None
        # By gap: how many people have given the last so many answers.
        people, seen = [0], set()
        for answer in islice(reversed(self.every), longest):
            seen.add(answer.rater)
            people.append(len(seen))
        each = min(_OVERTAKEN_BY, self.usual_sitting(quota) / 2)
        for rater, gap in gaps.items():
            if gap >= too_long or (gap >= _LEAST_GAP and gap / people[gap] >= each):
                return rater
        return None
