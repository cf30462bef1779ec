"""Which of a file's items are new to a study."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..items.contacts import masked
from ..items.for_raters import body_of
from ..items.model import Item
from .engine import Engine


class Additions(NamedTuple):
    #: Each with an id that the study has never used.
    new: list[Item]
    renamed: int
    #: How many were left out, because the study has them or has removed them.
    present: int
    removed: int


def _plain(text: str) -> str:
    """Return a text as it is compared. One export may have been masked, and the other not."""
    return " ".join(masked(text).split())


def _content(item: Item) -> str:
    """Return what stays the same whichever columns are shown beside it."""
    return item.picture.digest if item.picture else _plain(body_of(item) or item.title)


def _may_be_same(known: Item, offered: Item) -> bool:
    """Return whether two items with the same content agree in every column that both show to raters."""
    if known.text and offered.text and _plain(known.text) != _plain(offered.text):
        return False
    old, new = ({**item.fields, **item.details} for item in (known, offered))
    if known.title and offered.title and known.title not in (offered.title, *map(str.strip, new.values())):
        return False
    # Under one id, a detail that differs has been brought up to date, as a count of votes is.
    return known.id == offered.id or all(
        _plain(old[name]) == _plain(new[name])
        for name in (*known.details, *offered.details)
        if name in old and name in new
    )


def additions_to(engine: Engine, offered: Sequence[Item]) -> Additions:
    """Sort out the offered items. Ids alone cannot, since files without ids are all numbered from 1."""
    by_content = defaultdict(list)
    for item in engine.items:
        by_content[_content(item)].append(item)
    gone = set(engine.settings.removed)
    taken = {item.id for item in (*engine.items, *offered)}
    new, renamed, removed = [], 0, 0
    for item in offered:
        alike = by_content[_content(item)]
        if (position := engine.position_of.get(item.id)) is not None:
            namesake = engine.items[position]
            alike = [namesake, *alike] if _content(namesake) == _content(item) else alike
        if same := next((known for known in alike if _may_be_same(known, item)), None):
            removed += same.id in gone
            continue
        if position is not None:
            fresh = next(name for number in count(2) if (name := f"{item.id}-{number}") not in taken)
            taken.add(fresh)
            renamed += 1
            item = replace(item, id=fresh, text=item.text if item.picture else body_of(item))
        new.append(item)
    return Additions(new, renamed, len(offered) - len(new) - removed, removed)
