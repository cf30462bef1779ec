"""How one rater of themes ticks, and whether that looks like reading."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from ..algorithms.parts.themes import MATCH
from ..items.model import Item
from ..items.reading_time import seconds_to_read
from ..store.rows import RatingRow, decode_json

#: With fewer responses than this, any habit could be chance.
_FEWEST_RESPONSES = 10
#: In a shorter list, a response may well say most of the themes or none.
_FEWEST_LISTED = 4
_NEARLY_ALL = 0.75
#: People skim at up to two or three times the speed at which they read.
_FASTEST_SKIM = 4


class Habits(NamedTuple):
    """A warning is a reason to look at somebody's answers. It excludes nobody, and costs no pay."""

    responses: int
    #: The mean for a response.
    ticks: float
    offers: int
    warnings: tuple[str, ...]


def _ticking_warning(answers: Sequence[RatingRow]) -> str:
    lists = ((len(each.given["ticks"]), len(decode_json(each.payload)["themes"])) for each in answers)
    shares = [ticked / listed for ticked, listed in lists if listed >= _FEWEST_LISTED]
    if len(shares) < _FEWEST_RESPONSES:
        return ""
    if not any(shares):
        return "never ticks"
    return "ticks nearly everything" if fmean(shares) >= _NEARLY_ALL else ""


def _speed_warning(answers: Sequence[RatingRow], items: Sequence[Item]) -> str:
    hasty = [
        each.seconds * _FASTEST_SKIM < seconds_to_read(items[each.item])
        for each in answers
        if each.seconds is not None
    ]
    return "too fast to have read" if len(hasty) >= _FEWEST_RESPONSES and fmean(hasty) > 0.5 else ""


def habits_of(own: Sequence[RatingRow], items: Sequence[Item], is_person: bool) -> Habits | None:
    """Return the habits in one rater's answers, or None if they have read no response."""
    answers = [answer for answer in own if answer.kind == MATCH]
    if not answers:
        return None
    warnings = _ticking_warning(answers), _speed_warning(answers, items) if is_person else ""
    return Habits(
        len(answers),
        fmean(len(answer.given["ticks"]) for answer in answers),
        sum(len(answer.given["offers"]) for answer in answers),
        tuple(filter(None, warnings)),
    )
