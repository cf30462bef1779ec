"""Each theme's range: the part that the argument in docs/themes.md covers. It uses nothing that steers.

Every range that a theme could be given has an error rate of its own, fixed before its first answer. They add up to
δ for each place. So however the themes are chosen, at most δ of the places are expected to have a range that misses.
The audit works stored ranges out again, which makes the constants here part of the stored format.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ...confidence.sequence import Interval
from ...confidence.shares import anytime_interval, planned_interval
from ..parts.themes import Basis, Share, Theme
from ..problem import Problem
from ..theme_task import ThemeTask
from .ledger import Draws, Ledger, numbers_in

#: The part of δ for the planned counts, where there is a plan. The rest is for the ranges that hold at every moment.
_PLANNED_PART = 0.8
#: The part of either that goes to the themes that were expected. The rest is for any number of later ones.
_EXPECTED_PART = 0.9
#: Expected, where raters offer themes: so many offers, and so many counts besides the places, and at the least.
_EXPECTED_OFFERS = 80
_EXPECTED_RIVALS, _FEWEST_EXPECTED_COUNTS = 6, 12


class Counted(NamedTuple):
    """A share, with the draws behind it."""

    share: Share
    ticked: Draws
    read: Draws
    unread: Draws


def allotment(turn: int, expected: int) -> float:
    """Return the part of an error rate for whatever comes in this turn, from 1. Over all turns they add up to 1."""
    if turn <= expected:
        return _EXPECTED_PART / expected
    return (1 - _EXPECTED_PART) * expected / (turn * (turn - 1))


def expected_counts(task: ThemeTask) -> int:
    """Return how many counts get a full allotment."""
    if not task.find:
        return task.given
    return max(_FEWEST_EXPECTED_COUNTS, max(task.places, task.given) + _EXPECTED_RIVALS)


def anytime_error(problem: Problem, number: int) -> float:
    task = problem.theme_task
    expected = task.given + _EXPECTED_OFFERS if task.find else task.given
    part = 1 - _PLANNED_PART if task.is_planned else 1.0
    return problem.delta * part * min(1.0, task.places * allotment(number, expected))


def planned_error(problem: Problem, turn: int) -> float:
    task = problem.theme_task
    return problem.delta * _PLANNED_PART * min(1.0, task.places * allotment(turn, expected_counts(task)))


def _counted(
    drawn: Draws, read: Draws, ticked: Draws, basis: Basis, size: float, padding: int = 0
) -> Counted:
    """Return the share in these draws. `size` is the error rate, or for a census the number of responses."""
    read &= drawn
    ticked &= read
    if basis is Basis.ANYTIME:
        # It holds after every draw, so those that came after the last answer need not widen it.
        drawn &= (1 << read.bit_length()) - 1
    draws = int(size) if basis is Basis.CENSUS else drawn.bit_count() + padding
    ticks, missing = ticked.bit_count(), draws - read.bit_count()
    if basis is Basis.CENSUS:
        interval = Interval(ticks / draws, (ticks + missing) / draws)
    elif basis is Basis.PLANNED:
        interval = planned_interval(ticks, missing, draws, size)
    else:
        interval = anytime_interval(ticks, missing, draws, size)
    return Counted(Share(ticks, read.bit_count(), missing, *interval, basis), ticked, read, drawn & ~read)


def _narrowest(options: Sequence[Counted]) -> Counted:
    return min(options, key=lambda option: option.share.upper - option.share.lower)


class Ranges:
    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self._problem = problem
        self._ledger = ledger
        self._responses = problem.n - len(problem.absent)
        #: Later draws go over the same responses again, so they are no random sample and serve only a census.
        self._first_pass = (1 << problem.n) - 1

    @property
    def _all_drawn(self) -> bool:
        return len(self._ledger.draws) >= self._responses

    @cached_property
    def _as_planned(self) -> tuple[Draws, int]:
        """The draws that a planned count may use, and how many imaginary unread ones make up its length.

        The plan fixes the regular places, and not the draws. A draw uses two places if it is answered late and by
        whoever took it over, and none if a visitor leaves it. Both can depend on the response, so the count is
        padded or cut to the number of places.
        """
        ledger = self._ledger
        regular = [number for number, draw in ledger.draws.items() if draw.is_regular]
        places = ledger.regular_places_used()
        too_many = sum(1 << number for number in regular[places:])
        too_few = 0 if self._all_drawn else max(0, places - len(regular))
        return self._first_pass & ~too_many, too_few

    def of_theme(self, number: int, merged: Sequence[Theme], as_planned: bool) -> Counted:
        """Return the narrowest range that a theme has, with the ticks of those that the researcher merged into it."""
        ledger = self._ledger
        listed, ticked, read = ledger.listed[number], ledger.ticked[number], ledger.read[number]
        counted = ledger.counted.get(number, 0)
        for other in merged:
            ticked |= ledger.ticked[other.number]
            if other.merged_at is not None:
                # A broader theme is known only where both of its parts were asked about.
                since_the_merge = -(1 << other.merged_at)
                listed &= ledger.listed[other.number] | since_the_merge
                read &= ledger.read[other.number] | since_the_merge
                counted &= ledger.counted.get(other.number, 0) | since_the_merge
        error = anytime_error(self._problem, number)
        options = [_counted(listed & self._first_pass, read, ticked, Basis.ANYTIME, error)]
        if as_planned and number in ledger.latest_counted and counted & self._as_planned[0]:
            usable, padding = self._as_planned
            error = planned_error(self._problem, ledger.turn[number])
            options.append(_counted(counted & usable, read, ticked, Basis.PLANNED, error, padding))
        if self._all_drawn:
            options.append(_counted(listed, read, ticked, Basis.CENSUS, self._responses))
        return _narrowest(options)

    def of_mark(self, drawn: Draws, marked: Draws) -> Share:
        """Return the share of these draws that have some other mark than a theme. It has δ to itself."""
        ledger = self._ledger
        options = [
            _counted(drawn & self._first_pass, ledger.answered, marked, Basis.ANYTIME, self._problem.delta)
        ]
        if self._all_drawn:
            # A response's last reading was against the fullest list.
            last = {ledger.draws[number].item: number for number in numbers_in(drawn & ledger.answered)}
            one_each = sum(1 << number for number in last.values())
            options.append(_counted(one_each, ledger.answered, marked, Basis.CENSUS, self._responses))
        return _narrowest(options).share
