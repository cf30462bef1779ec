"""What a search for themes is told, besides the size of its problem."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Passage(NamedTuple):
    """A stretch of one response's text, by the response's position and the offsets of its characters."""

    item: int
    start: int
    end: int


@dataclass(frozen=True)
class ThemeTask:
    #: Every theme above this share is wanted, in place of the k commonest.
    min_share: float | None
    sides: tuple[str, ...]
    #: Whether raters may offer themes.
    find: bool
    #: How many themes the researcher listed at the start.
    given: int
    #: The number of places that the error rate is shared over, and whether a count of fixed size was planned.
    #: Both are as they were before the first question, so that no later choice can narrow a range.
    places: int
    is_planned: bool
    text_of: Callable[[int], str] = field(repr=False, compare=False)
    #: Returns where each sentence of a text starts and ends.
    split: Callable[[str], Sequence[tuple[int, int]]] = field(repr=False, compare=False)
