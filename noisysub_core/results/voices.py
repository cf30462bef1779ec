"""The responses behind each theme. The ticks are the raters'; the marked sentences and the look-alikes are guesses."""

import heapq
import random
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..algorithms.theme_task import Passage
from ..content.telling_words import Background, Stems, stems_of, strength
from ..items.sentences import sentence_spans
from .handover import Handover
from .theme_views import ThemeView

#: So many ticked responses are shown for a theme, the clearest first, and so many look-alikes.
MOST_TICKED, MOST_SIMILAR = 60, 5
#: Look-alikes are sought among this many responses, drawn at random, so that a large collection costs no more.
SEARCHED = 3000
#: Only the most promising responses are split into sentences.
_SPLIT = 30
#: A theme's words are learnt from at most so many ticked responses, and nothing is guessed from under so many.
_MOST_EXAMPLES, _FEWEST_EXAMPLES = 300, 3
#: A sentence is sought in this many letters at the start of a response.
_LONGEST = 6000


class Voices(NamedTuple):
    """Responses, each with its likeliest sentence. That is empty where no sentence stands out."""

    ticked: tuple[Passage, ...]
    #: Nobody has read these.
    similar: tuple[Passage, ...]


class _Search:
    def __init__(self, handover: Handover) -> None:
        review = handover.review
        assert review.themes is not None
        self._items, self._removed = review.items, set(review.removed)
        sample = random.Random(0).sample(range(len(self._items)), min(len(self._items), SEARCHED))
        self._stems = {position: stems_of(self._items[position].text) for position in sample}
        self._background = Background(self._stems.values())
        seen = self._removed.union(review.themes.responses_read)
        self._unread = [position for position in sample if position not in seen]

    def _stems_at(self, position: int) -> Stems:
        if position not in self._stems:
            self._stems[position] = stems_of(self._items[position].text)
        return self._stems[position]

    def _likeliest(self, position: int, weights: Mapping[str, float]) -> tuple[float, Passage]:
        text = self._items[position].text[:_LONGEST]
        scored = [
            (strength(stems_of(text[start:end]), weights), start, end) for start, end in sentence_spans(text)
        ]
        score, start, end = max(scored, key=lambda each: each[0], default=(0.0, 0, 0))
        return score, Passage(position, start, end) if score else Passage(position, 0, 0)

    def _clearest(self, positions: Iterable[int], weights: Mapping[str, float], most: int) -> list[Passage]:
        promising = heapq.nlargest(most, positions, key=lambda each: strength(self._stems_at(each), weights))
        scored = [self._likeliest(position, weights) for position in promising]
        return [passage for _, passage in sorted(scored, key=lambda each: -each[0])]

    def of_theme(self, theme: ThemeView) -> Voices:
        examples = [position for position in theme.ticked if position not in self._removed][:_MOST_EXAMPLES]
        weights = self._background.weights(map(self._stems_at, examples), theme.name)
        ticked = self._clearest(examples, weights, MOST_TICKED)
        # The theme's quote needs no guess.
        ticked = [theme.quote if theme.quote and theme.quote.item == each.item else each for each in ticked]
        if len(examples) < _FEWEST_EXAMPLES:
            return Voices(tuple(ticked), ())
        by_words: dict[str, Passage] = {}
        for each in self._clearest(self._unread, weights, _SPLIT):
            if each.end:
                by_words.setdefault(self._items[each.item].text[each.start : each.end].casefold(), each)
        return Voices(tuple(ticked), tuple(by_words.values())[:MOST_SIMILAR])


def voices_of(handover: Handover) -> dict[int, Voices]:
    """Return the voices of each theme in the result, by its number."""
    themes = [entry.theme for entry in (*handover.themes, *handover.aside) if entry.theme.ticked]
    if not themes:
        return {}
    search = _Search(handover)
    return {theme.number: search.of_theme(theme) for theme in themes}
