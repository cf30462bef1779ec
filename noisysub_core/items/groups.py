"""Grouping items by one of the collection's columns."""

from collections.abc import Sequence

from ..errors import SettingsError
from .model import Item


def groups_of(items: Sequence[Item], column: str) -> list[str]:
    names = list(dict.fromkeys(name for item in items for name in item.fields))
    matches = [name for name in names if name.strip().casefold() == str(column).strip().casefold()]
    if column not in names and len(matches) != 1:
        others = (
            f"choose from {', '.join(names[:10])}" if names else "it has no column besides id, text and tags"
        )
        raise SettingsError(f"The collection has no column {column!r} to group by; {others}.")
    return [item.fields.get(column if column in names else matches[0], "").strip() for item in items]
