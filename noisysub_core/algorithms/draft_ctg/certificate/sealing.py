"""Every answer, and whose may be looked at.

A checker is somebody whose first answer is to a question of a check. Their answers are sealed: nothing is
estimated, asked or decided from them until a stored decision unseals them all at once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, KeysView
from itertools import islice, takewhile
from statistics import median

import numpy as np

from ....confidence.tally import Indices
from ...base import Answer, Decision, Kind, Pending, Slot
from ...problem import USUAL_SITTING
from .check import DRAFTING, Sitting
from .line import Line, Place

#: The answers of slow people are not counted on, so more are at work than are awaited.
_AT_WORK_FOR_EACH_AWAITED = 2
#: The usual sitting is judged from this many earlier ones.
_SITTINGS_CONSULTED = 50
#: This many answers on their way are a crowd.
CROWD = 50


class Answers:
    """Every answer, in order of arrival."""

    def __init__(self) -> None:
        self.every: list[Answer] = []
        #: How many more are on their way.
        self.awaited = 0
        #: How many have been taken back.
        self.removals = 0
        self._rows_of: dict[int, list[int]] = {}
        #: The stage that each checker joined.
        self._checkers: dict[int, int] = {}
        self.lines: defaultdict[int, Line] = defaultdict(Line)
        #: By stage: its sealed checkers in order of their first answers, and those who have been unsealed.
        self._sealed: defaultdict[int, dict[int, None]] = defaultdict(dict)
        self._unsealed: defaultdict[int, set[int]] = defaultdict(set)
        #: Whether any sealed checker has ever been without a place in the line, as in format 2.
        self.may_lack_places = False
        #: By stage: how many answers its sealed checkers have given.
        self._sealed_answers: Counter[int] = Counter()
        #: By stage: anonymous answers, each of which passes for a person, and is never sealed.
        self._anonymous: defaultdict[int, list[int]] = defaultdict(list)
        #: What `on_their_way` last counted, up to which place, and the count. A newcomer only adds to it.
        self._coming: tuple[tuple[int, int, int], int, Counter[Slot]] | None = None

    def add(self, answer: Answer) -> None:
        stage, rater, is_checking = answer.slot.stage, answer.rater, answer.slot.side != DRAFTING
        if rater is not None:
            if is_checking and rater not in self._rows_of:
                self._checkers[rater] = stage
                if rater not in self._unsealed[stage]:
                    self._sealed[stage][rater] = None
                    self.may_lack_places |= rater not in self.lines[stage].open
            self._rows_of.setdefault(rater, []).append(len(self.every))
            self._count_if_sealed(rater, 1)
        elif is_checking:
            self._anonymous[stage].append(len(self.every))
        self.every.append(answer)

    def _count_if_sealed(self, rater: int, change: int) -> None:
        if (stage := self._checkers.get(rater)) is not None and rater in self._sealed[stage]:
            self._sealed_answers[stage] += change

    def latest_row(self, rater: int) -> int:
        return self._rows_of[rater][-1]

    def remove(self, row: int) -> None:
        """Remove a named rater's answer. The later answers move up."""
        later = self.every[row + 1 :]
        self.removals += 1
        while len(self.every) > row:
            slot, _, rater, _ = self.every.pop()
            assert rater is not None
            self._rows_of[rater].pop()
            self._count_if_sealed(rater, -1)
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
    def checkers(self) -> KeysView[int]:
        """The checkers of every stage, sealed or not."""
        return self._checkers.keys()

    def count_of(self, rater: int | None) -> int:
        return 0 if rater is None else len(self._rows_of.get(rater, ()))

    def usual_sitting(self, quota: int | None) -> int:
        """Return how many answers to expect of a newcomer, going by earlier people who cannot still be at work."""
        at_work = 1 + _AT_WORK_FOR_EACH_AWAITED * self.awaited
        sittings = islice(reversed(self._rows_of.values()), at_work, at_work + _SITTINGS_CONSULTED)
        earlier = [len(rows) for rows in sittings]
        planned = quota or USUAL_SITTING
        return planned if len(earlier) < 3 else min(planned, round(median(earlier)))

    def before(self, stage: int) -> Iterable[Answer]:
        """Return the answers that came before the first of this stage."""
        return takewhile(lambda answer: answer.slot.stage < stage, self.every)

    def before_checkers(self, stage: int) -> Iterable[Answer]:
        """Return the answers that came before this check's first person did, which their speed cannot affect."""
        first = next(iter(self.lines[stage].places), None)
        return islice(self.before(stage), first.answers_before if first and first.plan is not None else None)

    def follow(self, decision: Decision) -> None:
        """Apply a decision about a checker."""
        stage, rater = decision.stage, decision.rater
        assert rater is not None
        if decision.kind is Kind.JOIN:
            self.lines[stage].join(rater, decision.plan, decision.samples)
            self._unsealed[stage].discard(rater)
        elif decision.kind is Kind.DISMISS:
            self.lines[stage].dismiss(decision.samples)
            self.may_lack_places |= not self.sealed(stage) <= self.lines[stage].open.keys()
            # One who had not yet answered may still do so. That answer is in no test, so it needs no seal.
            self._unsealed[stage].update(
                place.rater for place in self.lines[stage].places[: decision.samples]
            )
        else:
            self.lines[stage].unseal(rater, decision.samples, is_over=decision.kind is Kind.UNSEAL)
            self._unsealed[stage].add(rater)
            if rater in self._sealed[stage]:
                self._sealed_answers[stage] -= self.count_of(rater)
                del self._sealed[stage][rater]

    def sealed(self, stage: int) -> KeysView[int]:
        return self._sealed[stage].keys()

    def visible_count(self, stage: int) -> int:
        return len(self.every) - self._sealed_answers[stage]

    def visible_from_latest(self, stage: int) -> Iterator[Answer]:
        sealed = self._sealed[stage]
        return (answer for answer in reversed(self.every) if answer.rater not in sealed)

    def visible_rows(self, stage: int) -> Indices:
        rows = np.arange(len(self.every))
        sealed = [row for rater in self.sealed(stage) for row in self._rows_of[rater]]
        return np.delete(rows, sealed) if sealed else rows

    def unsealed_count(self, stage: int) -> int:
        return self.lines[stage].unsealings + len(self._anonymous[stage])

    def rows_in_check(self, stage: int, rater: int) -> list[int]:
        """Return the rows of a checker of this stage. Somebody who has been excluded has none left."""
        return self._rows_of[rater] if self._checkers.get(rater) == stage else []

    def sitting_of(self, stage: int, place: Place) -> Sitting:
        """Return the unsealed answers to the questions that were planned for this place."""
        answers = (self.every[row] for row in self.rows_in_check(stage, place.rater)[: place.unsealed])
        asked = [each for each in answers if each.slot.stage == stage]
        if place.plan is not None:
            asked = [
                each for each in asked if (each.slot.item, len(each.context), each.slot.side) in place.plan
            ]
        return Sitting(asked, place.is_over, place.dismissal)

    def sittings(self, stage: int, first: int) -> Iterator[Sitting]:
        """Yield the line's sittings from that place on."""
        for row in self._anonymous[stage][first:]:
            yield Sitting([self.every[row]])
        for place in islice(self.lines[stage].places, first, None):
            yield self.sitting_of(stage, place)

    def on_their_way(self, stage: int, first: int) -> Pending:
        """Count the answers that the line will bring from that place on."""
        line = self.lines[stage]
        if self._coming is None or self._coming[0] != (stage, first, line.unsealings):
            self._coming = (stage, first, line.unsealings), first, Counter()
        moment, counted, coming = self._coming
        for place in line.places[counted:]:
            if place.slots is None and place.is_over:
                place.slots = [answer.slot for answer in self.sitting_of(stage, place).answers]
            elif place.slots is None:
                place.slots = [Slot(stage, item, stop) for item, _, stop in place.plan or ()]
            coming.update(place.slots)
        self._coming = moment, len(line.places), coming
        return coming

    def waiting(self, stage: int, first: int) -> int:
        """Count the people from that place on who are through, and wait for somebody ahead of them."""
        return sum(place.is_over and place.unsealed > 0 for place in self.lines[stage].places[first:])

    def was_cut_short(self, stage: int, place: Place) -> bool:
        """Return whether they were taken to have left, and then answered the question that they were holding."""
        later = self.rows_in_check(stage, place.rater)[place.unsealed :]
        return place.is_over and bool(later) and self.every[later[0]].slot.side != DRAFTING

    def silent_from(self, place: Place) -> int:
        """Return how many answers the study had when this person last answered, or else when they came."""
        rows = self._rows_of.get(place.rater)
        return rows[-1] + 1 if rows else place.answers_before
