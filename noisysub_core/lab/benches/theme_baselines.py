"""Choosing sentences to stand for themes, without people."""

import random
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.cluster.vq import kmeans2

from ...content.likeness import unit_rows
from ...content.texts import Bags, words_of
from ..theme_raters import Sentence

_MOST_WORDS = 25
_MOST_CLUSTERED = 2000


def short_sentences(sentences: Sequence[Sentence]) -> Sequence[Sentence]:
    """Return those that would fit on a slide, or all of them if none would."""
    return [each for each in sentences if len(each.text.split()) <= _MOST_WORDS] or sentences


def at_random(sentences: Sequence[Sentence], k: int, rng: random.Random) -> list[Sentence]:
    return rng.sample(sentences, min(k, len(sentences)))


def by_clusters(sentences: Sequence[Sentence], k: int, rng: random.Random) -> list[Sentence]:
    """Return the sentence nearest to each centre that k-means finds in the bags of words, weighted by rarity."""
    sentences = at_random(sentences, _MOST_CLUSTERED, rng)
    bags = Bags(words_of(each.text) for each in sentences)
    if len(sentences) <= k or not bags.tell_items_apart:
        return sentences[:k]
    vectors = unit_rows(bags.vectors())
    # It warns of an empty cluster, which keeps its last centre.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        centres, _ = kmeans2(vectors, vectors[:k], minit="matrix")
    return [sentences[place] for place in np.argmax(vectors @ centres.T, axis=0)]
