"""Quotes for a theme: sentences from the responses that were ticked for it, the likeliest to say it first."""

import math
from collections import Counter
from collections.abc import Sequence

from ..parts.themes import Theme
from ..theme_task import Passage, ThemeTask
from . import tuning
from .twins import stems

#: A word of the theme's own name or sentence counts for this much, beside what the ticks show of it.
_OWN_WORD = 1.5


def _word_weights(task: ThemeTask, ticked: Sequence[int], others: Sequence[int]) -> dict[str, float]:
    """Return how much commoner each word is in the ticked responses than in the others, as a log."""
    inside, outside = (
        Counter(stem for item in items for stem in stems(task.text_of(item))) for items in (ticked, others)
    )
    return {
        stem: math.log(count / (len(ticked) + 1) * (len(others) + 1) / (outside[stem] + 1))
        for stem, count in inside.items()
        if count > 1
    }


def candidates(task: ThemeTask, theme: Theme, ticked: Sequence[int], read: Sequence[int]) -> list[Passage]:
    """Return the sentence that was offered, and then the best sentence of each ticked response."""
    is_ticked = set(ticked)
    ticked = ticked[: tuning.QUOTED_RESPONSES]
    weights = _word_weights(
        task, ticked, [item for item in read if item not in is_ticked][: tuning.QUOTED_RESPONSES]
    )
    own = stems(theme.name)
    shortest, longest = tuning.QUOTE_LENGTHS

    def fit(passage: Passage) -> float:
        words = stems(task.text_of(passage.item)[passage.start : passage.end])
        length = passage.end - passage.start
        telling = sum(max(0.0, weights.get(word, 0.0)) for word in words) + _OWN_WORD * len(words & own)
        return (
            (0.1 + telling)
            / math.sqrt(len(words) + 1)
            * min(1.0, length / shortest, longest / max(1, length))
        )

    best = [
        max((Passage(item, *span) for span in spans), key=fit)
        for item in ticked
        if (spans := task.split(task.text_of(item)))
    ]
    found = [*filter(None, [theme.passage]), *sorted(best, key=fit, reverse=True)]
    by_text = {
        task.text_of(passage.item)[passage.start : passage.end]: passage for passage in reversed(found)
    }
    return [passage for passage in dict.fromkeys(found) if passage in by_text.values()]
