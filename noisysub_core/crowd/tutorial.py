"""What prepares a rater: a glimpse of the collection, worked examples and practice questions."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from ..items.bundled import BUNDLED
from ..items.model import Item
from ..study.engine import Engine
from ..study.protocol import Known, Protocol
from . import theme_tutorial
from .theme_tutorial import ThemeExercise

_GLIMPSE = 8

#: Item, summary, the right answers as fractions of the scale, and why.
_Row = tuple[str, tuple[str, ...], float, float, str]
_CARD_EXAMPLES = (
    ("card-09", ("card-03",), 0.6, 1, "The summary has no moon, star or car, so all of this card is new."),
    (
        "card-07",
        ("card-08",),
        0,
        0,
        "The summary already has a tree and an apple. A fine card, but it adds nothing.",
    ),
)
_CARD_PRACTICE = (
    ("card-08", ("card-06",), 0.6, 1, "All four things on it are missing from the summary."),
    ("card-04", ("card-09", "card-02"), 0, 0.2, "The moon and the star are both in the summary already."),
    ("card-05", ("card-03",), 0.2, 0.5, "It is a full card, but only the cat is new."),
)

_TEXTS = (
    Item("coffee", "The coffee is strong and fresh."),
    Item("access", "There is a ramp at the door, dogs are welcome, and it stays open until ten."),
    Item("slow", "We waited half an hour for our order, and the music was far too loud."),
    Item("slow-again", "Bring patience and earplugs: the service crawls, and the speakers drown every word."),
    Item("work", "Fast wifi, a socket at every table, low prices and a sunny terrace."),
    Item("cakes", "They bake their own cakes."),
    Item("staff", "The staff are friendly."),
    Item("cakes-staff", "What a treat! Homemade cake, served by the kindest people in town."),
    Item("morning", "Good coffee, homemade cakes and friendly staff."),
    Item("parking", "Lovely staff, fine coffee and cakes from their own oven, but it is hard to park."),
)
_TEXT_EXAMPLES = (
    (
        "access",
        ("coffee",),
        0.6,
        1,
        "The summary says nothing of this café's ramp, dogs or opening hours, so all of it is new.",
    ),
    (
        "slow-again",
        ("slow",),
        0,
        0,
        "Other words, but the same two points: slow service and loud music. Well written, yet it adds nothing.",
    ),
)
_TEXT_PRACTICE = (
    ("work", ("slow",), 0.6, 1, "All four of its points are missing from the summary."),
    ("cakes-staff", ("cakes", "staff"), 0, 0.2, "The cakes and the staff are both in the summary already."),
    ("parking", ("morning",), 0.2, 0.5, "It makes four points, but only the parking is new."),
)


class Exercise(NamedTuple):
    item: Item
    context: tuple[Item, ...]
    low: int
    high: int
    explanation: str


def glimpse(engine: Engine) -> tuple[Item, ...]:
    """Return a random few of the present items. They are the same for everybody, whatever has been answered."""
    items, removed = engine.items, set(engine.settings.removed)
    rng = random.Random(f"{engine.settings.seed} glimpse")
    drawn = (
        items[place] for place in rng.sample(range(len(items)), min(len(items), _GLIMPSE + len(removed)))
    )
    return tuple(item for item in drawn if item.id not in removed)[:_GLIMPSE]


def _own(engine: Engine, known: Sequence[Known]) -> list[Exercise]:
    def item(name: str) -> Item:
        return engine.items[engine.position_of[name]]

    return [Exercise(item(k.item), tuple(map(item, k.context)), k.low, k.high, k.explanation) for k in known]


def _bundled(
    engine: Engine, protocol: Protocol, on_cards: Sequence[_Row], on_texts: Sequence[_Row]
) -> list[Exercise]:
    def point(fraction: float) -> int:
        return engine.settings.scale[0] + int(fraction * engine.settings.steps + 0.5)

    if not protocol.card_tutorial:
        return []
    sample = glimpse(engine)
    has_pictures = 2 * sum(item.picture is not None for item in sample) >= len(sample)
    by_id = {item.id: item for item in (BUNDLED["few-cards"].items() if has_pictures else _TEXTS)}
    return [
        Exercise(by_id[item], tuple(by_id[other] for other in context), point(low), point(high), why)
        for item, context, low, high, why in (on_cards if has_pictures else on_texts)
    ]


def examples(engine: Engine, protocol: Protocol) -> Sequence[Exercise | ThemeExercise]:
    if engine.settings.theme_plan:
        return [theme_tutorial.EXAMPLE] if protocol.card_tutorial else []
    return _bundled(engine, protocol, _CARD_EXAMPLES, _TEXT_EXAMPLES) + _own(engine, protocol.examples)


def practice(engine: Engine, protocol: Protocol) -> Sequence[Exercise | ThemeExercise]:
    if engine.settings.theme_plan:
        return theme_tutorial.practice(engine.settings) if protocol.card_tutorial else []
    return _bundled(engine, protocol, _CARD_PRACTICE, _TEXT_PRACTICE) + _own(engine, protocol.practice)


def practice_count(engine: Engine, protocol: Protocol) -> int:
    if engine.settings.theme_plan:
        return len(practice(engine, protocol))
    return (len(_CARD_PRACTICE) if protocol.card_tutorial else 0) + len(protocol.practice)
