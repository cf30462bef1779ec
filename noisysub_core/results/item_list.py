"""Searching and sorting a whole collection by what its ratings say."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..confidence.tally import Floats
from ..items.model import Item
from ..items.search import holding, simplified
from ..store import journal, raters
from ..study.engine import Engine
from .gains import Gain
from .review import Footing, Review
from .table import Table


class Flag(NamedTuple):
    comment: str
    by_program: bool


Flags = Mapping[int, Sequence[Flag]]
Positions = NDArray[np.intp]

ORDERS = (
    "Summary first",
    "Highest estimate",
    "Lowest estimate",
    "Highest lower end",
    "Highest upper end",
    "Widest range",
    "Most ratings",
    "Fewest ratings",
    "Most skips",
    "Most flags",
    "Collection order",
)
GROUPS = ("All", "In the summary", "Left out", "Not rated", "Skipped", "Flagged", "Removed")
#: Another column may hold an embedding, thousands of digits long.
_SEARCHED_OF_A_COLUMN = 300


def flags_of(engine: Engine) -> Flags:
    """Return the raters' flags by item. They are no part of a `Review`, which is kept for a whole revision."""
    flags: dict[int, list[Flag]] = {}
    notes = engine.read_aside(journal.notes)
    programs = {rater.id for rater in engine.read_aside(raters.everyone) if rater.program} if notes else ()
    for note in notes:
        if note.item is not None:
            flags.setdefault(note.item, []).append(Flag(note.text, note.rater in programs))
    return flags


def _words_of(item: Item) -> list[str]:
    columns = (value[:_SEARCHED_OF_A_COLUMN] for value in (*item.details.values(), *item.fields.values()))
    return [item.id, item.title, item.text, *item.tags, *columns]


def searchable(items: Sequence[Item]) -> list[str]:
    """Return each item's words, simplified for searching. It is slow enough to be worth keeping."""
    return [simplified("\n".join(_words_of(item))) for item in items]


def _column(review: Review, values: Mapping[int, float], missing: float = 0.0) -> Floats:
    column = np.full(len(review.items), missing)
    known = {item: value for item, value in values.items() if item < len(column)}
    column[list(known)] = list(known.values())
    return column


def _counts(review: Review, flags: Flags) -> tuple[Floats, Floats, Floats]:
    rated = {item: len(ratings) for item, ratings in review.evidence.by_item.items()}
    flagged = {item: len(notes) for item, notes in flags.items()}
    return _column(review, rated), _column(review, review.skips), _column(review, flagged)


def groups_in(review: Review, flags: Flags) -> dict[str, Positions]:
    """Return the items of each of `GROUPS`. Only "Removed" holds the removed ones."""
    ratings, skips, flagged = _counts(review, flags)
    present = _column(review, dict.fromkeys(review.removed, 1)) == 0
    picked = _column(review, dict.fromkeys(review.picks, 1)) > 0
    masks = (present, picked, ~picked, ratings == 0, skips > 0, flagged > 0)
    groups = [*(mask & present for mask in masks), ~present]
    return dict(zip(GROUPS, map(np.flatnonzero, groups), strict=True))


def matching(texts: Sequence[str], search: str) -> NDArray[np.bool_]:
    """Return, for each of the `searchable` texts, whether it holds every word and phrase of `search`."""
    return np.isin(np.arange(len(texts)), holding(texts, search))


def in_order(review: Review, flags: Flags, among: Positions, order: str) -> Positions:
    """Return the items sorted. Those without the figure come last, and ties keep the collection's order."""

    def by_gain(figure: Callable[[Gain], float]) -> Floats:
        return _column(review, {item: figure(gain) for item, gain in review.gains.items()}, np.inf)

    ratings, skips, flagged = _counts(review, flags)
    best_first = by_gain(lambda gain: -gain.value)
    ranks = _column(review, {item: pick.rank for item, pick in review.picks.items()}, np.inf)
    keys = (
        (best_first, ranks),
        (best_first,),
        (by_gain(lambda gain: gain.value),),
        (by_gain(lambda gain: -gain.lower),),
        (by_gain(lambda gain: -gain.upper),),
        (by_gain(lambda gain: gain.lower - gain.upper),),
        (-ratings,),
        (ratings,),
        (-skips,),
        (-flagged,),
        (np.zeros_like(ratings),),
    )[ORDERS.index(order)]
    return among[np.lexsort([key[among] for key in keys])]


def items_table(review: Review, flags: Flags, listed: Positions) -> Table:
    """Return the listed items as a table, with figures in rating points as on the page."""
    low, steps, removed, rows = review.settings.scale[0], review.settings.steps, set(review.removed), []
    for position in listed.tolist():
        item, pick, gain = review.items[position], review.picks.get(position), review.gains.get(position)
        status = pick.footing.value if pick else "removed" if position in removed else "left out"
        figures = [round(low + steps * figure, 3) for figure in gain[:3]] if gain else [None] * 3
        counts = (len(review.evidence.of(position)), review.skips.get(position, 0))
        if pick and pick.footing is Footing.CERTIFIED and review.verdict.shortlist:
            status += " on a shortlist"
        source = gain and gain.source.name.lower()
        rank, flagged = pick and pick.rank, len(flags.get(position, ()))
        programs = review.evidence.by_programs[position]
        rows.append((item.id, item.text, rank, status, *figures, source, *counts, flagged, programs))
    columns = ("id", "text", "rank", "status", "estimate", "lower", "upper", "source")
    return Table((*columns, "ratings", "skips", "flags", "ratings_by_programs"), rows)
