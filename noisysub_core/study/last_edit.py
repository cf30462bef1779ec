"""The researcher's last edit of a result, as it is stored. It changes no answer and no decision.

Each edit is one of the study's changes, and holds the whole of what is then in force. It names a pick by its
position in the collection, and a theme by its number. Either is called a key here.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

from ..algorithms.parameters import plain_text
from ..errors import SettingsError
from ..items.model import Item
from ..store import journal, questions, studies
from ..store.rows import ChangeRow, encode_json
from .engine import Engine
from .transactions import writes

LONGEST_HEADING = 120
#: Stands wherever words were left out of a quote.
CUT = "[…]"


class Excerpt(NamedTuple):
    """A quote: some stretches of one item's text, by the offsets of their characters, in the text's order."""

    item: int
    spans: tuple[tuple[int, int], ...]
    #: What it was trimmed from: a sentence of a response, or the whole text of a pick.
    within: tuple[int, int]

    @classmethod
    def whole(cls, item: int, start: int, end: int) -> "Excerpt":
        return cls(item, ((start, end),), (start, end))

    @property
    def is_trimmed(self) -> bool:
        return self.spans != (self.within,)

    def words(self, items: Sequence[Item]) -> str:
        """Return the quote word for word, with a mark for each cut."""
        text, parts, reached = items[self.item].text, [], self.within[0]
        for start, end in self.spans:
            if text[reached:start].strip():
                parts.append(CUT)
            parts.append(text[start:end])
            reached = end
        if text[reached : self.within[1]].strip():
            parts.append(CUT)
        return " ".join(parts)


@dataclass(frozen=True)
class LastEdit:
    heading: str = ""
    #: Each is the key that was taken out, and the key that was put in its place.
    swaps: tuple[tuple[int, int], ...] = ()
    #: Keys in the researcher's order. Empty if the order is the study's.
    order: tuple[int, ...] = ()
    quotes: Mapping[int, Excerpt] = field(default_factory=dict)

    def to_json(self) -> str | None:
        quotes = [{"key": key, **quote._asdict()} for key, quote in sorted(self.quotes.items())]
        return encode_json(vars(self) | {"quotes": quotes})

    @classmethod
    def from_json(cls, text: str) -> "LastEdit":
        stored: Any = json.loads(text)
        quotes = {
            each["key"]: Excerpt(each["item"], tuple(map(tuple, each["spans"])), tuple(each["within"]))
            for each in stored["quotes"]
        }
        return cls(stored["heading"], tuple(map(tuple, stored["swaps"])), tuple(stored["order"]), quotes)

    def check(self, items: Sequence[Item], theme_numbers: Iterable[int] | None) -> None:
        """Raise unless all that it names exists. `theme_numbers` is None for a study of ratings."""
        plain_text("The heading", self.heading, LONGEST_HEADING, may_be_blank=True)
        known = range(len(items)) if theme_numbers is None else set(theme_numbers)
        swapped = [key for out, into in self.swaps for key in (out, into)]
        for keys in (swapped, self.order, list(self.quotes)):
            if not all(type(key) is int and key in known for key in keys) or len(set(keys)) < len(keys):
                raise SettingsError("An edit of the result names an unknown pick or theme, or one twice.")
        for key, quote in self.quotes.items():
            if not (_fits(quote, items) and (theme_numbers is not None or _is_of_pick(quote, key, items))):
                raise SettingsError("An edit of the result has a quote that is not in its text.")


def _fits(quote: Excerpt, items: Sequence[Item]) -> bool:
    first, last = quote.within
    offsets = [first, *(offset for start, end in quote.spans for offset in (start, end)), last]
    return (
        all(type(number) is int for number in (quote.item, *offsets))
        and 0 <= quote.item < len(items)
        and all(a <= b for a, b in pairwise([0, *offsets, len(items[quote.item].text)]))
        and bool(quote.spans)
        and all(start < end for start, end in quote.spans)
    )


def _is_of_pick(quote: Excerpt, key: int, items: Sequence[Item]) -> bool:
    return quote.item == key and quote.within == (0, len(items[key].text))


def edit_in(changes: Sequence[ChangeRow]) -> LastEdit:
    """Return the edit that is in force after these changes."""
    stored = next((change.edit for change in reversed(changes) if change.edit is not None), None)
    return LastEdit() if stored is None else LastEdit.from_json(stored)


def _merged(in_force: LastEdit, former: LastEdit, edit: LastEdit) -> LastEdit:
    """Return `in_force` with what `edit` changes of `former`, or raise if that part has changed meanwhile."""
    for names in (["heading"], ["swaps", "order"], ["quotes"]):
        now, before, after = (
            {name: getattr(each, name) for name in names} for each in (in_force, former, edit)
        )
        if after == before:
            continue
        if now not in (before, after):
            raise SettingsError(
                "The result has just been edited elsewhere. Look at it again, and repeat your edit."
            )
        in_force = replace(in_force, **after)
    return in_force


@writes
def store_edit(engine: Engine, former: LastEdit, edit: LastEdit, description: str) -> None:
    """Put an edit in force and record it, unless it is in force already. It was made from `former`."""
    in_force = edit_in(journal.changes(engine.db, engine.id))
    if (edit := _merged(in_force, former, edit)) == in_force:
        return
    edit.check(engine.items, engine.state.themes.rows if engine.state.themes else None)
    last_question, _ = questions.furthest(engine.db, engine.id)
    row = ChangeRow(0, description, "{}", last_question, engine.clock(), edit.to_json())
    journal.add_change(engine.db, engine.id, row)
    studies.advance(engine.db, engine.id, engine.state.head)
