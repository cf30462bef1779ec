"""The words that tell some texts from the rest of a collection, and how strongly another text has them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain

from .texts import words_of

Stems = frozenset[str]

#: Words are cut to this length, so that most endings do not matter.
_STEM = 5
#: A word must be commoner in the examples by this much, as a log-likelihood ratio, since some always are by chance.
_BY_CHANCE = 1.5
#: What a word of the name counts for, at the most, and the share of all texts that makes it worthless.
_NAME_WORD, _EVERYDAY = 2.0, 0.3
#: A text counts as this many words longer than it is, so that one lucky word does not carry a very short one.
_PADDING = 8


def stems_of(text: str) -> Stems:
    return frozenset(word[:_STEM] for word in words_of(text))


class Background:
    """How common each word is in a sample of the collection."""

    def __init__(self, texts: Iterable[Stems]) -> None:
        texts = list(texts)
        self._texts = len(texts)
        self._holders = Counter(chain.from_iterable(texts))
        self._total = self._holders.total()

    def _rarity(self, stem: str) -> float:
        return max(0.0, math.log(_EVERYDAY * (self._texts + 2) / (self._holders[stem] + 1)))

    def weights(self, examples: Iterable[Stems], name: str) -> dict[str, float]:
        """Return a weight for each word of the name, and for each that the examples use more than others do."""
        holders = Counter(chain.from_iterable(examples))
        # By the words, and not by the texts, since the examples tend to be the longer ones.
        scale, weights = holders.total() / (self._total + 1), {}
        for stem, count in holders.items():
            expected = scale * (self._holders[stem] + 1)
            surprise = count * math.log(count / expected) - (count - expected)
            if count > max(1, expected) and surprise > _BY_CHANCE:
                weights[stem] = math.sqrt(surprise - _BY_CHANCE)
        for stem in stems_of(name):
            weights[stem] = weights.get(stem, 0.0) + min(_NAME_WORD, self._rarity(stem))
        return {stem: weight for stem, weight in weights.items() if weight}


def strength(stems: Stems, weights: Mapping[str, float]) -> float:
    """Return how strongly a text has the weighted words, for its length."""
    return math.fsum(weights[stem] for stem in weights.keys() & stems) / math.sqrt(len(stems) + _PADDING)
