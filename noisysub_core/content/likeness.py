"""Turning vectors into a likeness between items, and into groups of near-duplicates."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..algorithms.content_features import BROAD, UNIT, Likeness
from ..confidence.tally import Floats

Vectors = NDArray[np.float32]
Indices = NDArray[np.intp]

#: What is typical of a collection is taken from this many of its items.
_SAMPLE = 4000
_MOST_DIMENSIONS = 128
#: With fewer items, none is more alike than another.
_FEWEST = 3
#: No more than this share of all pairs can look like near-duplicates.
_MOST_NEAR = 0.2
#: After rounding, two equal vectors have at least this cosine.
_SAME = 0.97
#: Near-duplicates are sought in neighbourhoods of this many similar items, comparing this many rows at a time.
_NEIGHBOURHOOD, _AT_ONCE = 6000, 500
#: Groups are used only if they cut the model's number of items by at least this share.
_LEAST_GROUPED = 0.03


def sample_of(count: int, most: int = _SAMPLE) -> Indices:
    return np.sort(np.random.default_rng(0).permutation(count)[:most])


def unit_rows(vectors: Vectors) -> Vectors:
    """Scale each row to length 1, in place. A row that is nearly zero becomes zero."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    vectors /= np.where(lengths > 1e-4, lengths, np.inf)
    return vectors


def _some_rows(vectors: Vectors) -> Floats:
    places = np.flatnonzero(vectors.any(axis=1))
    return vectors[places[sample_of(len(places))]].astype(np.float64)


def principal(vectors: Vectors, evening: float = 0.0) -> Vectors:
    """Return the vectors in their principal components, with the one that varies the most first.

    `evening` shrinks the larger components. At 1 they all count the same.
    """
    if len(sample := _some_rows(vectors)) < _FEWEST:
        return vectors
    variances, directions = np.linalg.eigh(np.atleast_2d(np.cov(sample.T)))
    kept = np.flatnonzero(variances > 1e-7)[::-1][:_MOST_DIMENSIONS]
    # The smallest components are mostly noise, which must not be magnified.
    scales = (variances[kept] / variances[-1] + 0.02) ** (-evening / 2)
    turned: Vectors = vectors @ (directions[:, kept] * scales).astype(np.float32)
    return turned


def likeness_of(
    vectors: Vectors, near: tuple[float, float], shows_repeats: bool = True, *, has_copies: bool = False
) -> Likeness | None:
    """Return the items' likeness after subtracting their mean vector, or None if nothing tells them apart.

    A row of zeros stands for an item without this content. If `has_copies`, equal vectors are repeats of one
    item however many there are, which equal tags are not.
    """
    if len(sample := _some_rows(vectors)) < _FEWEST:
        return None
    centred = vectors - sample.mean(axis=0).astype(np.float32)
    centred[~vectors.any(axis=1)] = 0
    whole = np.rint(UNIT * unit_rows(centred)).astype(np.int8)
    if not whole.any():
        return None
    some = whole[sample_of(len(whole), 400)].astype(np.float32) / UNIT
    cosines, broad = ((each @ each.T)[np.triu_indices(len(some), 1)] for each in (some, some[:, :BROAD]))
    shift = max(0.0, float(np.quantile(cosines, 1 - _MOST_NEAR)) - near[0])
    if has_copies and near[1] + shift > _SAME and (cosines > _SAME).any():
        # The copies have raised the bar beyond their own reach, so it is set from one of each.
        distinct = np.unique(some, axis=0)
        cosines = np.append((distinct @ distinct.T)[np.triu_indices(len(distinct), 1)], 0.0)
        shift = min(max(0.0, float(np.quantile(cosines, 1 - _MOST_NEAR)) - near[0]), _SAME - near[1])
    return Likeness(whole, max(0.03, float(broad.std())), (near[0] + shift, near[1] + shift), shows_repeats)


def _neighbourhoods(vectors: NDArray[np.int8], items: Indices, depth: int = 0) -> Iterator[Indices]:
    """Yield small sets of similar items, by halving them on one column after another."""
    if len(items) <= _NEIGHBOURHOOD:
        yield items
        return
    order = np.argsort(vectors[items, depth % vectors.shape[1]], kind="stable")
    for half in np.array_split(items[order], 2):
        yield from _neighbourhoods(vectors, np.sort(half), depth + 1)


def _first_near(likeness: Likeness) -> Indices:
    """Return, for each item, the first item that is a full near-duplicate of it, which may be itself."""
    first = np.arange(len(likeness.vectors))
    for items in _neighbourhoods(likeness.vectors, first.copy()):
        among = likeness.vectors[items].astype(np.float32)
        for start in range(0, len(items), _AT_ONCE):
            stop = start + _AT_ONCE
            is_near = among[start:stop] @ among[:stop].T >= likeness.near[1] * UNIT**2
            found = is_near.any(axis=1)
            first[items[start:stop][found]] = items[is_near.argmax(axis=1)[found]]
    return first


def groups_of(likeness: Likeness) -> Indices | None:
    """Return each item's group of near-duplicates, or None if too few items would be grouped.

    An item joins the first one that is a full near-duplicate of it. For items that are next to each other, as in a
    burst of photos, half as near is enough.
    """
    vectors, (low, high), every = likeness.vectors, likeness.near, np.arange(len(likeness.vectors))
    n, with_next = len(every), np.einsum("ij,ij->i", vectors[:-1], vectors[1:], dtype=np.int32)
    followed = np.flatnonzero(with_next >= (low + high) / 2 * UNIT**2)
    links = np.append(every, followed), np.append(_first_near(likeness), followed + 1)
    _, parts = connected_components(coo_array((np.ones(len(links[0])), links), (n, n)), directed=False)
    # Links can lead step by step to something quite different, so an item must be near its group's middle too.
    middles = unit_rows(coo_array((np.ones(n, dtype=np.float32), (parts, every))).tocsr() @ vectors)
    is_within = np.einsum("ij,ij->i", middles[parts], vectors) >= low * UNIT
    names, groups = np.unique(np.where(is_within, parts, n + every), return_inverse=True)
    return groups if len(names) <= (1 - _LEAST_GROUPED) * n else None
