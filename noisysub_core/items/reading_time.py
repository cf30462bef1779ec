"""How long rating takes, from how much there is to read. These are rules of thumb, not measurements."""

import re
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from .model import Item

WORDS_A_MINUTE = 240
_SECONDS_A_PICTURE = 1.5
_SECONDS_TO_JUDGE = 2.5
#: Each question takes a glance back at the summary, of this share of the time that it took to read.
_GLANCE = 0.03
#: In a sitting the summary changes a little, so more items are read than it has places.
_READ_FOR_A_PLACE = 1.1
_ITEMS_SAMPLED = 500
#: Chinese, Japanese and Thai are written without spaces, at about two characters a word.
_WORD = re.compile(
    r"[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]{1,2}|[^\s\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]+"
)


class ReadingPace(NamedTuple):
    seconds_a_rating: float
    #: Spent once in a sitting.
    seconds_on_the_summary: float

    def questions_in(self, minutes: float) -> int:
        return max(0, int((60 * minutes - self.seconds_on_the_summary) / self.seconds_a_rating))

    def seconds_for(self, questions: int) -> float:
        return self.seconds_on_the_summary + questions * self.seconds_a_rating


def seconds_to_read(item: Item) -> float:
    seconds = 60 * len(_WORD.findall(item.text)) / WORDS_A_MINUTE
    return seconds + _SECONDS_A_PICTURE if item.picture else seconds


def pace_of(items: Sequence[Item], summary_size: int) -> ReadingPace:
    each = fmean(map(seconds_to_read, items[:: max(1, len(items) // _ITEMS_SAMPLED)]))
    summary = each * summary_size
    return ReadingPace(_SECONDS_TO_JUDGE + each + _GLANCE * summary, _READ_FOR_A_PLACE * summary)
