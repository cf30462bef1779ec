"""Each theme's share in each group, from the answers that gave its overall share. docs/results.md has the argument.

A study draws responses without regard to their groups. So where groups do not differ, a response's group says nothing
of its ticks, whoever read it, and Fisher's exact test applies.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from ..algorithms.parts.themes import Basis, Share
from ..confidence.shares import anytime_interval, planned_interval
from .grouping import Group, Grouping
from .handover import Handover
from .theme_views import ThemeView

#: The chance of calling any difference in a column whose groups do not differ, and that any one range misses.
ERROR = 0.05


class Call(StrEnum):
    """How a group compares with all the others together."""

    HIGHER = "higher"
    LOWER = "lower"


class Counts(NamedTuple):
    ticked: int
    read: int
    #: Drawn, but skipped or still out.
    missing: int


class GroupShare(NamedTuple):
    group: Group
    share: Share
    #: After Holm's correction.
    p_value: float
    #: None unless the answers support a difference.
    call: Call | None


class ThemeByGroup(NamedTuple):
    theme: ThemeView
    #: In the order of the comparison's groups.
    shares: tuple[GroupShare, ...]

    @property
    def differs(self) -> bool:
        return any(each.call for each in self.shares)


@dataclass(frozen=True)
class GroupComparison:
    """One column's comparison. It names no small group and no response, so it may be shown to anybody."""

    column: str
    groups: tuple[Group, ...]
    #: In the result's order, with those that were set aside last.
    themes: tuple[ThemeByGroup, ...]
    #: How many tests the correction allows for.
    comparisons: int
    was_shown: bool
    finished: bool


def _at_least(ticks: int, draws: int, other_ticks: int, other_draws: int) -> float:
    """Return Fisher's one-sided p-value: the chance that so many of all the ticks, or more, fall in these draws."""
    # scipy.stats has this too, but takes a second to import.
    total = ticks + other_ticks
    here = np.arange(max(0, total - other_draws), min(total, draws) + 1)
    cells = np.array([here, draws - here, total - here, other_draws - total + here])
    logs = -gammaln(cells + 1).sum(axis=0)
    chances = np.exp(logs - logs.max())
    return float(chances[here >= ticks].sum() / chances.sum())


def against_the_rest(own: Counts, rest: Counts) -> tuple[float, Call]:
    """Return a two-sided p-value and its direction. Each unread draw is taken to speak against the difference."""
    draws, others = own.read + own.missing, rest.read + rest.missing
    higher = _at_least(own.ticked, draws, rest.ticked + rest.missing, others)
    lower = _at_least(rest.ticked, others, own.ticked + own.missing, draws)
    return min(1.0, 2 * min(higher, lower)), Call.HIGHER if higher < lower else Call.LOWER


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values after Holm's correction, which holds however the tests depend on each other."""
    adjusted, largest = [1.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[place] = largest = min(1.0, max(largest, (len(p_values) - rank) * p_values[place]))
    return adjusted


def _counts(theme: ThemeView, grouping: Grouping) -> list[Counts]:
    def by_group(positions: Iterable[int]) -> Counter[int | None]:
        return Counter(map(grouping.place_of.get, positions))

    ticked, read, missing = by_group(theme.ticked), by_group(theme.read), by_group(theme.unread)
    return [Counts(ticked[place], read[place], missing[place]) for place in range(len(grouping.groups))]


def _share(counts: Counts, group: Group, basis: Basis) -> Share:
    """Return a group's share, with the same kind of range as its theme has."""
    ticked, read, missing = counts
    if basis is Basis.CENSUS:
        unread = group.size - read
        return Share(ticked, read, unread, ticked / group.size, (ticked + unread) / group.size, basis)
    interval = planned_interval if basis is Basis.PLANNED else anytime_interval
    lower, upper = interval(ticked, missing, read + missing, ERROR) if read else (0.0, 1.0)
    return Share(ticked, read, missing, lower, upper, basis)


def _tests(counts: Sequence[Counts]) -> list[tuple[float, Call]]:
    total = np.sum(counts, axis=0)
    return [against_the_rest(own, Counts(*(total - own).tolist())) for own in counts]


def compare_groups(handover: Handover, grouping: Grouping) -> GroupComparison:
    """Return the comparison of every theme in the result that has been counted."""
    themes = [entry.theme for entry in (*handover.themes, *handover.aside) if entry.theme.share.read]
    counts = [_counts(theme, grouping) for theme in themes]
    tests = [_tests(own) for own in counts]
    # With two groups, each against the other is one and the same test.
    distinct = 1 if len(grouping.groups) == 2 else len(grouping.groups)
    adjusted = holm([p_value for own in tests for p_value, _ in own[:distinct]])

    def share(row: int, place: int) -> GroupShare:
        group, p_value = grouping.groups[place], adjusted[row * distinct + place % distinct]
        call = tests[row][place][1] if p_value <= ERROR else None
        return GroupShare(group, _share(counts[row][place], group, themes[row].share.basis), p_value, call)

    rows = tuple(
        ThemeByGroup(theme, tuple(share(row, place) for place in range(len(grouping.groups))))
        for row, theme in enumerate(themes)
    )
    return GroupComparison(
        grouping.column, grouping.groups, rows, len(adjusted), grouping.was_shown, handover.review.finished
    )
