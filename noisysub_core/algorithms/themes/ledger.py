"""The draws, and what was ticked in them: all the evidence that a share rests on.

A set of draws is an integer with one bit for each, so that a count is a few operations however many there are.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

#: A set of draws.
Draws = int


def numbers_in(draws: Draws) -> Iterator[int]:
    return (bit.start() for bit in re.finditer("1", f"{draws:b}"[::-1]))


class Reading(NamedTuple):
    """One person's answer about one response."""

    rater: int | None
    shown: tuple[int, ...]
    ticks: frozenset[int]
    #: The side of each theme that they offered.
    offered: tuple[str | None, ...]
    says_more: bool
    in_regular_place: bool


@dataclass
class Draw:
    item: int
    #: It was made in an ordinary place of a sitting, and so belongs to the planned counts.
    is_regular: bool
    #: Who it was put to, in order.
    asked: list[int] = field(default_factory=list)
    skips: int = 0
    #: The first one counts. The others show how far raters agree.
    readings: list[Reading] = field(default_factory=list)


class Ledger:
    """Which themes a draw is for is fixed by its first question, before anybody has seen its response."""

    def __init__(self) -> None:
        self.draws: dict[int, Draw] = {}
        self.next_number = 0
        self.drawn: Draws = 0
        #: The draws that were made once the list had settled.
        self.settled: Draws = 0
        self.answered: Draws = 0
        self.says_more: Draws = 0
        self.unread: set[int] = set()
        self.read_twice: set[int] = set()
        #: By theme: the draws that listed it, without a response that had been drawn for it before.
        self.listed: defaultdict[int, Draws] = defaultdict(int)
        #: By theme: the draws of its latest planned count, and which of all the counts that was, from 1.
        self.counted: dict[int, Draws] = {}
        self.turn: dict[int, int] = {}
        self.counts_started = 0
        self.read: defaultdict[int, Draws] = defaultdict(int)
        self.ticked: defaultdict[int, Draws] = defaultdict(int)
        self.offered_on: defaultdict[str | None, Draws] = defaultdict(int)
        self.draws_of: dict[int, list[int]] = {}
        self.latest_list: tuple[int, ...] = ()
        self.latest_counted: tuple[int, ...] = ()
        #: The draw and the rater of each question that took over the draw of somebody who has since been excluded.
        self._orphans: set[tuple[int, int]] = set()
        #: The draw, the rater and whether it was in a regular place, for each skip.
        self._skips: list[tuple[int, int, bool]] = []

    def add_question(self, item: int, payload: Any, rater: int) -> None:
        number = payload["draw"]
        if number not in self.draws and "again" in payload:
            # To keep it would keep just those of the excluded rater's draws that they skipped or were slow over.
            self._orphans.add((number, rater))
            return
        if number not in self.draws:
            self._add_draw(number, item, payload)
        self.draws[number].asked.append(rater)
        self.latest_list = tuple(payload["themes"])

    def has_draw_for(self, payload: Any, rater: int) -> bool:
        """Return whether a question that was handed out is about one of these draws."""
        number = payload["draw"]
        return number in self.draws and not ("again" in payload and (number, rater) in self._orphans)

    def was_drawn_for(self, item: int, theme: int) -> bool:
        return any(self.listed[theme] >> number & 1 for number in self.draws_of.get(item, ()))

    def _add_draw(self, number: int, item: int, payload: Any) -> None:
        bit, counted = 1 << number, payload["counted"]
        self.draws[number] = Draw(item, is_regular=counted is not None)
        self.next_number = max(self.next_number, number + 1)
        self.drawn |= bit
        self.unread.add(number)
        for theme in payload["themes"]:
            if not self.was_drawn_for(item, theme):
                self.listed[theme] |= bit
        self.draws_of.setdefault(item, []).append(number)
        if not payload["finding"]:
            self.settled |= bit
        if counted is not None:
            for theme in counted:
                if theme not in self.latest_counted:
                    self.counts_started += 1
                    self.counted[theme], self.turn[theme] = 0, self.counts_started
                self.counted[theme] |= bit
            self.latest_counted = tuple(counted)

    def set_skips(self, skips: Iterable[tuple[Any, int]]) -> None:
        """Replace all the skips, each a payload and a rater. One can go, since a skipped question may be answered."""
        for number, _, _ in self._skips:
            self.draws[number].skips = 0
        self._skips = [
            (payload["draw"], rater, payload["counted"] is not None)
            for payload, rater in skips
            if self.has_draw_for(payload, rater)
        ]
        for number, _, _ in self._skips:
            self.draws[number].skips += 1

    def regular_places_used(self) -> int:
        """Return how many regular places have been answered or skipped, by the people who have read anything."""
        readings = [reading for draw in self.draws.values() for reading in draw.readings]
        readers = {reading.rater for reading in readings}
        skipped = sum(is_regular and rater in readers for _, rater, is_regular in self._skips)
        return skipped + sum(reading.in_regular_place for reading in readings)

    def add_reading(self, number: int, reading: Reading) -> None:
        readings = self.draws[number].readings
        readings.append(reading)
        if len(readings) == 1:
            self._toggle(number, reading)
        else:
            self.read_twice.add(number)

    def remove_reading(self, number: int, reading: Reading) -> None:
        readings = self.draws[number].readings
        self._toggle(number, readings[0])
        readings.remove(reading)
        if readings:
            self._toggle(number, readings[0])
        if len(readings) < 2:
            self.read_twice.discard(number)

    def _toggle(self, number: int, reading: Reading) -> None:
        """Enter the reading that counts for a draw, or take it out if it is there."""
        bit = 1 << number
        self.answered ^= bit
        self.unread ^= {number}
        for theme in reading.shown:
            self.read[theme] ^= bit
        for theme in reading.ticks:
            self.ticked[theme] ^= bit
        for side in set(reading.offered):
            self.offered_on[side] ^= bit
        if reading.says_more:
            self.says_more ^= bit

    def items_in(self, draws: Draws) -> tuple[int, ...]:
        return tuple(self.draws[number].item for number in numbers_in(draws))
