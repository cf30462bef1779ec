"""Features from texts in any script. No language is assumed, and there is no list of stop words."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Sequence
from operator import add
from zlib import crc32

import numpy as np
from scipy.sparse import csr_array, vstack

from ..algorithms.content_features import BROAD
from ..confidence.tally import Floats
from .likeness import Vectors, likeness_of, sample_of
from .source import ContentSource, Report, score_of

#: Words are taken from this many characters at the start of a text.
_LONGEST = 3000
_BUCKETS = 2**20
#: The leading directions of the words' use, and a random sketch of what those leave out.
_TOPICS, _SKETCH = BROAD, 96
_COPIES = 8
_AT_ONCE = 2000
#: The cosines at which two bags of words start to be near-duplicates, and fully are.
_NEAR = (0.7, 0.9)
#: Lengths whose logarithms vary by less than this are all the same to a reader.
_LEAST_SPREAD = 0.1
#: Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han.
_UNSPACED = re.compile(
    "([\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+)"
)


class _Spacing(dict[int, str]):
    """A `str.translate` table that separates words. Unlike `\\w`, it keeps Indic vowel signs, and emoji."""

    def __missing__(self, code: int) -> str:
        letter = chr(code)
        kind = unicodedata.category(letter)
        self[code] = letter if kind[0] in "LMN" else f" {letter} " if kind == "So" else " "
        return self[code]


_SPACING = _Spacing()


def words_of(text: str) -> set[str]:
    """Return a text's words. In a script without spaces, each pair of neighbouring characters counts as one."""
    plain = unicodedata.normalize("NFKC", text[:_LONGEST]).casefold().translate(_SPACING)
    if plain.isascii():
        return set(plain.split())
    parts = _UNSPACED.split(plain)
    words = set(" ".join(parts[::2]).split())
    for run in parts[1::2]:
        words.update(map(add, run, run[1:]) if len(run) > 1 else run)
    return words


def _topics(sample: csr_array) -> Vectors:
    """Return the leading right singular vectors, by subspace iteration from a fixed start."""
    start = np.random.default_rng(0).standard_normal((sample.shape[0], _TOPICS + 8), dtype=np.float32)
    gram = start
    for _ in range(4):
        basis = np.linalg.qr(gram)[0]
        gram = sample @ (sample.T @ basis)
    squares, turns = np.linalg.eigh(basis.T @ gram)
    kept = np.flatnonzero(squares > 1e-4)[::-1][:_TOPICS]
    topics: Vectors = sample.T @ (basis @ (turns[:, kept] / np.sqrt(squares[kept])))
    return topics


def _sketch(words: int) -> csr_array:
    """Return a random projection of the words.

    Each word goes to several columns, so that no two short texts look the same by chance.
    """
    rng, width = np.random.default_rng(1), _SKETCH // _COPIES
    columns = rng.integers(width, size=(words, _COPIES), dtype=np.int32) + width * np.arange(
        _COPIES, dtype=np.int32
    )
    signs = (2 * rng.integers(2, size=columns.size, dtype=np.int8) - 1) / np.float32(_COPIES**0.5)
    return csr_array((signs, columns.ravel(), _COPIES * np.arange(words + 1)), (words, _SKETCH))


class Bags:
    """The items' bags of words, with each word weighted by its rarity."""

    def __init__(self, word_sets: Iterable[Iterable[str]]) -> None:
        hashes, starts = array("I"), array("q", [0])
        for words in word_sets:
            # Sorted, because a set's order differs between processes, and so would sums over it.
            hashes.extend(sorted(map(crc32, map(str.encode, words))))
            starts.append(len(hashes))
        self._starts, self._count = np.array(starts), len(starts) - 1
        self._words = np.array(hashes, dtype=np.uint32)
        self._words %= _BUCKETS
        is_used = np.zeros(_BUCKETS, dtype=bool)
        is_used[self._words] = True
        self._words = (is_used.cumsum(dtype=np.int32) - 1)[self._words]
        self._holders = np.zeros(int(is_used.sum()))
        np.add.at(self._holders, self._words, 1.0)
        self._weights = np.log((self._count + 1) / (self._holders + 0.5)).astype(np.float32)
        self.sizes: Floats = np.diff(self._starts).astype(np.float64)

    @property
    def tell_items_apart(self) -> bool:
        """Whether enough words belong to some items but not all. It is false for "Item 1", "Item 2" and so on."""
        is_shared = (self._holders > 1) & (self._holders < np.count_nonzero(self.sizes))
        return bool(self._holders[is_shared].sum() > 0.05 * self._count)

    def _blocks(self, weights: Vectors) -> Iterator[csr_array]:
        for first in range(0, self._count, _AT_ONCE):
            starts = self._starts[first : first + _AT_ONCE + 1]
            words = self._words[starts[0] : starts[-1]]
            yield csr_array((weights[words], words, starts - starts[0]), (len(starts) - 1, len(weights)))

    def _unit_blocks(self) -> Iterator[csr_array]:
        for block in self._blocks(self._weights):
            rows = np.arange(block.shape[0]).repeat(np.diff(block.indptr))
            block.data /= np.sqrt(np.bincount(rows, block.data**2))[rows]
            yield block

    def substance(self) -> Floats:
        """Return, for each item, a weighted count of its words that some other items use too, but not most."""
        weights = (1 - 1 / self._holders) ** 2 * np.minimum(self._weights, np.log(10))
        return np.concatenate([block.sum(axis=1) for block in self._blocks(weights.astype(np.float32))])

    def vectors(self) -> Vectors:
        """Return a vector for each item, whose dot products are roughly the cosines of the weighted bags."""
        chosen, count = sample_of(self._count), len(self._weights)
        blocks = enumerate(self._unit_blocks())
        sample = csr_array(vstack([block[chosen[chosen // _AT_ONCE == i] % _AT_ONCE] for i, block in blocks]))
        known = np.flatnonzero(np.bincount(sample.indices, minlength=count) > 1)
        topics, sketch = _topics(sample[:, known]), _sketch(count)
        sketch_of_topics = (sketch[known].T @ topics).T
        parts = []
        for block in self._unit_blocks():
            along = block[:, known] @ topics
            parts.append(np.hstack([along, (block @ sketch).toarray() - along @ sketch_of_topics]))
        return np.concatenate(parts)


def _word_sets(texts: Sequence[str], report: Report) -> Iterator[set[str]]:
    for done, text in enumerate(texts):
        if not done % _AT_ONCE:
            report(0.7 * done / len(texts))
        yield words_of(text)


def from_texts(texts: Sequence[str], are_captions: bool, report: Report) -> ContentSource:
    """Return the scores and the likeness of texts.

    Captions are trusted less: a caption's length says little about its picture, and two pictures may share one.
    """
    bags, leaning = Bags(_word_sets(texts, report)), 0.0 if are_captions else 1.0
    lengths = np.log([20.0 + len(text.strip()) for text in texts])
    scores = [length := score_of(lengths, leaning / 2, _LEAST_SPREAD)]
    if length:
        # The longest texts may be the fullest or mere padding, so they get a score of their own.
        scores.append(score_of(length.values.clip(0.5), 0.0))
    if not bags.tell_items_apart:
        return ContentSource(scores)
    scores.append(score_of(np.sqrt(bags.substance()), leaning / 2))
    has_copies = not are_captions and len(set(texts)) < len(texts)
    likeness = likeness_of(bags.vectors(), _NEAR, shows_repeats=not are_captions, has_copies=has_copies)
    return ContentSource(scores, likeness)


def from_tags(tag_sets: Sequence[Sequence[str]]) -> ContentSource:
    bags = Bags(map(set, tag_sets))
    return ContentSource(
        [score_of(bags.sizes, 1.0)], likeness_of(bags.vectors(), _NEAR) if bags.tell_items_apart else None
    )
