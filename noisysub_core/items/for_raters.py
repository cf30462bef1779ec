"""Reducing all that a file holds to what a study shows and stores."""

from collections.abc import Sequence
from dataclasses import replace

from ..wording import counted, quoted, some_names, some_of
from .collection import Collection
from .model import Item
from .tally import LeftOut, merged

_OPENING_LETTERS = 40


def shown_beside(items: Sequence[Item], title: str | None, details: Sequence[str]) -> tuple[Item, ...]:
    """Return the items, with these of their fields as their title and details."""
    if not (title or details):
        return tuple(items)
    return tuple(
        replace(
            item,
            title=item.fields[title].strip() if title else "",
            details={name: item.fields[name].strip() for name in details if item.fields[name].strip()},
        )
        for item in items
    )


def opening_words(item: Item) -> str:
    """Return the start of the item's title and text, on one line. It is empty if there is neither."""
    words = " ".join(": ".join(filter(None, (item.title, item.text))).split())
    return words[:_OPENING_LETTERS].rsplit(" ", 1)[0] + "…" if len(words) > _OPENING_LETTERS else words


def _repeat(item: Item, first: str) -> str:
    ids, words = f"{quoted(item.id)} repeats {quoted(first)}", opening_words(item)
    return f"{quoted(words)} ({ids})" if words else ids


def repeat_warnings(items: Sequence[Item]) -> tuple[str, ...]:
    """Return a warning if there are items that a rater could not tell apart, and otherwise nothing."""
    first_ids: dict[object, str] = {}
    repeats: list[str] = []
    for item in items:
        content = item.picture or " ".join(item.text.split()) or frozenset(item.tags)
        shown = (content, item.title, *item.details.items())
        if content and (first := first_ids.setdefault(shown, item.id)) != item.id:
            repeats.append(_repeat(item, first) if len(repeats) < 10 else "")
    if not repeats:
        return ()
    return (f"Found {counted(len(repeats), 'item')} with repeated content: {some_of(repeats)}.",)


def for_raters(
    read: Collection, title: str | None, details: Sequence[str], keeps_personal: bool
) -> Collection:
    """Return the collection without personal columns that nobody asked for, or items whose card would be blank."""
    items, warnings = shown_beside(read, title, details), read.warnings
    if title or details:
        outdated = repeat_warnings(read)
        warnings = (*(warning for warning in warnings if warning not in outdated), *repeat_warnings(items))
    hidden = set() if keeps_personal else set(read.personal) - {title, *details, read.roles.get("text")}
    if hidden:
        items = tuple(
            replace(
                item,
                id=str(number) if read.roles.get("id") in hidden else item.id,
                tags=() if read.roles.get("tags") in hidden else item.tags,
                fields={name: value for name, value in item.fields.items() if name not in hidden},
            )
            for number, item in enumerate(items, 1)
        )
    blank = [item.id for item in items if not (item.text.strip() or item.title or item.picture)]
    if 0 < len(blank) < len(items):
        unwanted = set(blank)
        items = tuple(item for item in items if item.id not in unwanted)
        read = replace(read, left_out=merged([*read.left_out, LeftOut("blank", len(blank))]))
        warnings += (f"Left out {counted(len(blank), 'item')} with nothing to show: {some_names(blank)}.",)
    return replace(read, _items=items, warnings=warnings)


def body_of(item: Item) -> str:
    """Return the text to show for an item. Its id stands in only if it has neither a text nor a title."""
    return item.text or ("" if item.title else item.id)
