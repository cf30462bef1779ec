"""The demo collections.

Tags say what each item covers, so the true gains are known. The survey's items have none, like a real export's: its
tags are kept apart, for simulated raters.
"""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from types import MappingProxyType

from ..paths import APP_ROOT
from ..wording import some_of
from .model import Item, Picture

_COLLECTIONS = APP_ROOT / "assets" / "collections"

SURVEY = "bus-survey"
SURVEY_QUESTION = "What do you think of your local buses?"
SURVEY_SIDES = ("Praise", "Complaint")

# The tile is opaque and outlined so that a card looks the same on light and dark pages.
_CARD = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="480" height="480" viewBox="0 0 240 240">\n'
    '<rect x="1" y="1" width="238" height="238" rx="22" fill="#fffaf0" stroke="#ddd3bf" stroke-width="2"/>\n'
    "{drawings}</svg>\n"
)

#: By the number of things on a card: the side of each drawing, and their top left corners.
_LAYOUTS = {
    1: (140, ((50, 50),)),
    2: (108, ((16, 16), (116, 116))),
    3: (100, ((70, 14), (14, 124), (126, 124))),
    4: (98, ((16, 16), (126, 16), (16, 126), (126, 126))),
}


@dataclass(frozen=True, slots=True)
class Bundle:
    """A collection that needs no upload. Its files are read on first use."""

    title: str
    description: str
    items: Callable[[], tuple[Item, ...]] = field(repr=False)


def bundled_rows(table: str) -> list[dict[str, str]]:
    with (_COLLECTIONS / table).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _draw_card(things: Sequence[str]) -> Picture:
    side, corners = _LAYOUTS[len(things)]
    drawings = (
        (_COLLECTIONS / "things" / f"{thing}.svg")
        .read_text(encoding="utf-8")
        .replace("<svg ", f'<svg x="{x}" y="{y}" width="{side}" height="{side}" ', 1)
        for thing, (x, y) in zip(things, corners, strict=True)
    )
    return Picture.from_bytes(_CARD.format(drawings="".join(drawings)).encode(), "image/svg+xml")


def _card(row: Mapping[str, str]) -> Item:
    things = tuple(row["things"].split())
    return Item(row["id"], some_of(things).capitalize(), things, _draw_card(things), {"theme": row["theme"]})


@cache
def _cards(table: str) -> tuple[Item, ...]:
    return tuple(_card(row) for row in bundled_rows(table))


@cache
def _reviews() -> tuple[Item, ...]:
    return tuple(
        Item(row["id"], row["text"], tuple(row["topics"].split()), fields={"traveller": row["traveller"]})
        for row in bundled_rows("reviews.csv")
    )


@cache
def _survey() -> tuple[Item, ...]:
    return tuple(
        Item(row["id"], row["answer"], fields={name: row[name] for name in ("lives in", "survey week")})
        for row in bundled_rows("bus-survey.csv")
    )


BUNDLED: Mapping[str, Bundle] = MappingProxyType(
    {
        "cards": Bundle(
            "Picture cards",
            "36 cards, each showing one to four of 20 things. A good summary shows many different things.",
            lambda: _cards("cards.csv"),
        ),
        "few-cards": Bundle(
            "Ten picture cards",
            "10 cards showing 12 different things between them: few enough to finish in minutes.",
            lambda: _cards("few-cards.csv"),
        ),
        "reviews": Bundle(
            "Hotel reviews",
            "30 invented reviews of an invented hotel, each touching one to four of 15 topics "
            "(model-labelled). A good summary covers many different topics.",
            _reviews,
        ),
        SURVEY: Bundle(
            "Bus survey (model-written)",
            f"200 model-written answers to “{SURVEY_QUESTION}” No real person gave them. "
            "Each says where its writer lives, and in which week they answered.",
            _survey,
        ),
    }
)
