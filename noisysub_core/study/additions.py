"""Which of a file's items are new to a study."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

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


def _as_raters_see(item: Item) -> Hashable:
    picture = item.picture.digest if item.picture else None
    return body_of(item), picture, item.title, frozenset(item.details.items())


def additions_to(engine: Engine, offered: Sequence[Item]) -> Additions:
    """Files without ids are all numbered from 1, so only what an item shows can tell whether it is new."""
    known, present = (set(map(_as_raters_see, items)) for items in (engine.items, engine.present_items))
    taken = {item.id for item in (*engine.items, *offered)}
    new, renamed = [], 0
    for item in offered:
        if _as_raters_see(item) in known:
            continue
        if item.id in engine.position_of:
            fresh = next(name for number in count(2) if (name := f"{item.id}-{number}") not in taken)
            taken.add(fresh)
            renamed += 1
            item = replace(item, id=fresh, text=body_of(item))
        new.append(item)
    there = sum(_as_raters_see(item) in present for item in offered)
    return Additions(new, renamed, there, len(offered) - len(new) - there)
