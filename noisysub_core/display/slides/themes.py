"""The slides of a study of themes: how many say each, and then what they say."""

import math
from collections.abc import Sequence

from ...results.handover import Handover, ThemeEntry
from ...results.review import Footing
from ..share_words import percent, range_words, share_words
from ..theme_bars import Bar, bar_of, by_side
from .cards import Card, add_cards
from .chart import MOST_BARS, Axis, Range, Series, add_chart
from .template import ACCENTS, DEEP, Deck, evenly, numbered
from .text import QUIET, Paragraph

_TITLE = "What people say, and how many"
_ASIDE = "Set aside"
_KEY = "Each bar is a share of the responses read, and its line is the range for all of them."
#: A heading, the number of its colour, and its rows.
_Side = tuple[str, int, Sequence[Bar]]


def _bar(entry: ThemeEntry) -> Bar:
    # A deck is shown to a room.
    bar = bar_of(entry.theme, public=True, quote=True)
    return bar._replace(badge=Footing.SWAPPED_IN.value) if entry.by_researcher else bar


def share_axis(bars: Sequence[Bar]) -> Axis:
    """Return an axis that every range fits on."""
    highest = max((bar.share.upper for bar in bars if bar.share.read), default=1.0)
    tenths = max(2, math.ceil(round(10 * highest, 6)))
    return Axis(0, tenths / 10, 0.1 if tenths > 3 else 0.05, "0%")


def range_of(bar: Bar) -> Range | None:
    share = bar.share
    return Range(share.estimate, share.lower, share.upper) if share.read else None


def in_words(bar: Bar) -> str:
    share = bar.share
    return (
        f"{percent(share)}: {share_words(share)}; range {range_words(share)}"
        if share.read
        else share_words(share)
    )


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def _add_chart(deck: Deck, title: str, sides: Sequence[_Side], axis: Axis, footer: str) -> None:
    bars = [bar for _, _, rows in sides for bar in rows]
    series = [
        Series(
            _capitalised(heading) or "Share",
            ACCENTS[colour],
            [range_of(bar) if place == own else None for place, side in enumerate(sides) for bar in side[2]],
        )
        for own, (heading, colour, _) in enumerate(sides)
    ]
    marked = f" * The {Footing.SWAPPED_IN}." if any(bar.badge for bar in bars) else ""
    said = [f"{bar.name} ({in_words(bar)})." for bar in bars]
    slide = deck.slide(title, f"{_KEY}{marked} {footer}", said)
    names = [f"* {bar.name}" if bar.badge else bar.name for bar in bars]
    add_chart(slide, names, series, axis, " ".join(["Bar chart of the themes' shares.", *said]))


def _card(bar: Bar) -> Card:
    figures = _capitalised(" · ".join(filter(None, [in_words(bar), bar.badge])))
    # A theme without a name goes by its sentence, which need not be said twice.
    quote = "" if bar.quote == bar.name else bar.quote
    return Card([Paragraph(bar.name, 1.05, True, DEEP)], quote, [Paragraph(figures, 0.72, colour=QUIET)])


def add_themes(deck: Deck, result: Handover, footer: str) -> None:
    sides: list[_Side] = list(by_side([_bar(entry) for entry in result.themes], result.review.settings.sides))
    if result.aside:
        sides = [(heading or "Themes", colour, rows) for heading, colour, rows in sides]
        sides.insert(0, (_ASIDE, len(ACCENTS) - 1, [_bar(entry) for entry in result.aside]))
    bars = [bar for _, _, rows in sides for bar in rows]
    axis = share_axis(bars)
    if len(bars) <= MOST_BARS:
        _add_chart(deck, _TITLE, sides, axis, footer)
    else:
        for heading, colour, rows in sides:
            pages = evenly(rows, MOST_BARS)
            for number, page in enumerate(pages, 1):
                title = f"{_capitalised(heading)}: how many say it" if heading else _TITLE
                _add_chart(deck, numbered(title, number, len(pages)), [(heading, colour, page)], axis, footer)
    for heading, _, rows in sides:
        title = f"{_capitalised(heading)}: in their own words" if heading else "In their own words"
        add_cards(deck, title, [_card(bar) for bar in rows], f"Quotes are word for word. {footer}")
