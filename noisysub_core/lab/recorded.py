"""Ratings that people have already given, ready to replay."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..confidence.tally import Floats
from ..errors import CollectionError
from ..items import Item, load_items, numeric_columns
from ..items.load import Source
from ..items.tables.numeric import looks_numeric
from ..items.tally import REVIEW_RULES
from ..objectives.oracles import Replay


@dataclass(frozen=True)
class Recorded:
    ids: tuple[str, ...]
    #: Each item's ratings, as fractions of the range from the lowest rating in the file to the highest.
    fractions: tuple[Floats, ...]
    levels: int | None
    #: By rater and item, in steps from the bottom of the scale, for the raters who rated every item.
    by_person: NDArray[np.int8] | None = None

    def oracle(self, positions: Sequence[int] | None = None) -> Replay:
        return Replay(
            self.fractions if positions is None else [self.fractions[i] for i in positions], self.levels
        )


def load_recorded(source: Source, name: str | None = None) -> Recorded:
    """Read a table with a row for each rating, and the columns `item` and `rating`."""
    rows = load_items(
        source,
        name=name,
        id_column="",
        text_column="item",
        tags_column="",
        picture_column="",
        skip_rules=REVIEW_RULES,
    )
    columns = {column.strip().lower(): values for column, values in numeric_columns(rows).items()}
    if "rating" not in columns:
        cells = (
            cell for row in rows for column, cell in row.fields.items() if column.strip().lower() == "rating"
        )
        odd = next((f", but one is {cell[:40]!r}" for cell in cells if not looks_numeric(cell)), "")
        raise CollectionError(
            f"Recorded ratings need a column named rating, with a number in every row{odd}."
        )
    ratings = columns["rating"]
    low, high = min(ratings), max(ratings)
    if low == high:
        raise CollectionError(f"Every recorded rating is {low:g}, so there is no scale to replay them on.")
    by_item = defaultdict(list)
    for row, rating in zip(rows, ratings, strict=True):
        by_item[row.text].append((rating - low) / (high - low))
    is_whole = all(rating == math.floor(rating) for rating in ratings)
    levels = int(high - low) + 1 if is_whole else None
    by_person = (
        _by_person(rows, [round(rating - low) for rating in ratings], list(by_item))
        if levels and levels < 128
        else None
    )
    return Recorded(tuple(by_item), tuple(map(np.array, by_item.values())), levels, by_person)


def _by_person(rows: Sequence[Item], steps: Sequence[int], ids: Sequence[str]) -> NDArray[np.int8] | None:
    people: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for row, step in zip(rows, steps, strict=True):
        if "rater" in row.fields:
            people[row.fields["rater"]][row.text] = step
    whole = [[own[item] for item in ids] for own in people.values() if len(own) == len(ids)]
    return np.array(whole, dtype=np.int8) if whole else None
