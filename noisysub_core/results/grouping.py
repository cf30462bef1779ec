"""The columns by which responses can be compared, and the groups that each gives. No answer has a say in them."""

import random
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ..errors import SettingsError
from ..items.model import Item
from ..items.tables.column_names import ID_LIKE_HEADER, ROLE_NAMES, plain_name
from ..items.tables.contents import MISSING_MARKS, Column
from ..items.tables.numeric import number_readings
from ..items.tables.personal import how_personal
from ..items.tables.table import Row, Table
from ..wording import quoted, some_names

#: No group with fewer responses than this is named, or can be found by subtraction from the total.
SMALLEST_GROUP = 10
_MOST_GROUPS = 12
#: Numbers or dates with more values than this go into so many bins of about the same size.
_MOST_UNBINNED, _BINS = 7, 4
#: Which columns are offered is judged from this many responses.
_LOOKED_AT = 3000
_SHORT_COLUMN = 16
_BLANK = "Not given"
_TAGS = "tags"
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d(?=$|[T ])")


class Group(NamedTuple):
    label: str
    #: How many of the study's responses are in it.
    size: int
    #: It holds groups that are not named.
    is_pooled: bool = False
    column: str = ""

    @property
    def name(self) -> str:
        """The label for a reader. One that is a number has a short column's name before it, as in "Stars 3"."""
        is_bare = self.label[0].isdigit() and 0 < len(self.column) <= _SHORT_COLUMN
        return f"{self.column} {self.label}" if is_bare else self.label


@dataclass(frozen=True)
class Grouping:
    column: str
    groups: tuple[Group, ...]
    #: Each response's place in `groups`, by its position. Removed responses have none.
    place_of: dict[int, int]
    #: Raters saw this column beside the text.
    was_shown: bool


def source_cells(item: Item) -> dict[str, str]:
    """Return the item's columns, other than its id, text and tags."""
    return {**item.details, **item.fields}


def _cells(items: Sequence[Item], column: str) -> list[str]:
    cells = [item.fields.get(column) or item.details.get(column, "") for item in items]
    # A column such as "category" is read as the tags.
    if column == _TAGS and not any(cells) and all(len(item.tags) <= 1 for item in items):
        cells = ["".join(item.tags) for item in items]
    return [" ".join(cell.split()) for cell in cells]


def _in_order(values: Collection[str]) -> dict[str, Any] | None:
    """Return what each value is sorted by, if all that are not missing are numbers, or all are dates."""
    known = [value for value in values if value and value.casefold() not in MISSING_MARKS]
    if known and all(map(_ISO_DAY.match, known)):
        return {value: value[:10] for value in known}
    numbers = next(iter(number_readings(known, typed=False).values()), None)
    return dict(zip(known, numbers, strict=True)) if numbers else None


def _bin_labels(counts: Counter[str], keys: dict[str, Any]) -> dict[str, str]:
    """Return each value's bin, in rising order. The outer bins are open, since an extreme could be one person's."""
    values = sorted(keys, key=keys.__getitem__)
    spelt = {keys[value]: keys[value] if isinstance(keys[value], str) else value for value in values}
    if len(spelt) <= _MOST_UNBINNED:
        return {value: spelt[keys[value]] for value in values}
    sizes = Counter[Any]()
    for value in values:
        sizes[keys[value]] += counts[value]
    steps, below = list(sizes), [0, *accumulate(sizes.values())]
    bins = max(2, min(_BINS, below[-1] // (2 * SMALLEST_GROUP)))
    cuts = {
        min(range(1, len(steps)), key=lambda step: abs(below[step] - below[-1] * part / bins))
        for part in range(1, bins)
    }
    edges, labels = [0, *sorted(cuts), len(steps)], []
    for start, stop in pairwise(edges):
        low, high = spelt[steps[start]], spelt[steps[stop - 1]]
        if low == high:
            labels.append(low)
        elif start == 0:
            labels.append(f"Up to {high}")
        else:
            labels.append(f"From {low}" if stop == len(steps) else f"{low} to {high}")
    starts = [steps[edge] for edge in edges[1:-1]]
    return {value: labels[bisect_right(starts, keys[value])] for value in values}


def _word_labels(counts: Counter[str]) -> dict[str, str]:
    """Return the commonest spelling of each value, in alphabetical order."""
    spelt = {value.casefold(): value for value, _ in reversed(counts.most_common())}
    return {value: spelt[value.casefold()] for value in sorted(counts, key=str.casefold) if value}


def _pooled(sizes: Counter[str]) -> tuple[set[str], str]:
    """Return the groups that are shown as one, and its label. Together they are none, or no small group either."""
    large = [label for label, size in sizes.most_common() if size >= SMALLEST_GROUP]
    if len(sizes) > _MOST_GROUPS:
        del large[_MOST_GROUPS - 1 :]
    rest = set(sizes).difference(large)
    if large and 0 < sum(sizes[label] for label in rest) < SMALLEST_GROUP:
        # Merely left out, they could be worked out from the total.
        host = _BLANK if _BLANK in large else large[-1]
        return rest | {host}, f"{host} and others"
    return rest, "All other groups"


def _groups(cells: Sequence[str]) -> tuple[list[Group], dict[str, int]]:
    """Return the groups, and each value's place among them."""
    counts = Counter(cells)
    keys = _in_order(counts)
    labels = _bin_labels(counts, keys) if keys else _word_labels(counts)
    labels |= {value: _BLANK for value in counts if value not in labels}
    sizes = Counter[str]()
    for value, label in labels.items():
        sizes[label] += counts[value]
    pooled, pool_label = _pooled(sizes)
    groups = [Group(label, size) for label, size in sizes.items() if label not in pooled]
    places = {group.label: place for place, group in enumerate(groups)}
    if rest := len(cells) - sum(group.size for group in groups):
        groups.append(Group(pool_label, rest, is_pooled=True))
    return groups, {value: places.get(label, len(places)) for value, label in labels.items()}


def _is_id(column: str, cells: Sequence[str], responses: int) -> bool:
    """Return whether the cells number or name the responses. They are a sample of so many."""
    if len(set(cells)) < 0.9 * len(cells):
        return False
    if plain_name(column) in ROLE_NAMES["id"] or ID_LIKE_HEADER.fullmatch(column):
        return True
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 20 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return max(numbers) - min(numbers) < 1.2 * responses or len(set(map(len, cells))) == 1


def _can_group(column: Column, cells: Sequence[str], responses: int) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or _is_id(column.name, filled, responses):
        return False
    groups, _ = _groups(cells)
    named = sum(group.size for group in groups if not group.is_pooled and group.label != _BLANK)
    # Free text has a few stock answers, such as "No", among many that only one person gave.
    once = [cell for cell, count in Counter(filled).items() if count == 1]
    is_free_text = len(once) > 0.1 * len(filled) and sum(cell.count(" ") > 2 for cell in once) > len(once) / 2
    return len(groups) > 1 and named >= 0.2 * len(filled) and not is_free_text


def _positions(items: Sequence[Item], removed: Collection[int]) -> list[int]:
    gone = set(removed)
    return [position for position in range(len(items)) if position not in gone]


def comparable_columns(items: Sequence[Item], removed: Collection[int] = ()) -> list[str]:
    """Return the columns that give at least two groups. Ids, free text and personal columns do not."""
    positions = _positions(items, removed)
    some = [items[each] for each in random.Random(0).sample(positions, min(len(positions), _LOOKED_AT))]
    names = list(dict.fromkeys([*(name for item in some for name in source_cells(item)), _TAGS]))
    cells = {name: _cells(some, name) for name in names}
    table = Table(tuple(names), [Row(0, list(row)) for row in zip(*cells.values(), strict=True)])
    columns = [Column(table, name) for name in names]
    personal, texts = how_personal(columns), [" ".join(item.text.split()) for item in some]
    return [
        column.name
        for column in columns
        if not personal[column.name]
        and cells[column.name] != texts
        and _can_group(column, cells[column.name], len(items))
    ]


def grouping_by(items: Sequence[Item], column: str, removed: Collection[int] = ()) -> Grouping:
    """Return the groups of a column, or raise `SettingsError` if it is not one of `comparable_columns`."""
    if column not in (offered := comparable_columns(items, removed)):
        others = (
            f"choose from {some_names(offered)}" if offered else "this collection has no column that would do"
        )
        raise SettingsError(f"Groups cannot be compared by {quoted(column)}; {others}.")
    return groupings(items, [column], removed)[0]


def groupings(items: Sequence[Item], columns: Sequence[str], removed: Collection[int] = ()) -> list[Grouping]:
    """Return the groups of each of these, which must be among the `comparable_columns`."""
    positions, found = _positions(items, removed), []
    present = [items[position] for position in positions]
    for column in columns:
        cells = _cells(present, column)
        groups, places = _groups(cells)
        groups = [group._replace(column=column) for group in groups]
        place_of = dict(zip(positions, map(places.__getitem__, cells), strict=True))
        found.append(
            Grouping(column, tuple(groups), place_of, any(column in item.details for item in present))
        )
    return found
