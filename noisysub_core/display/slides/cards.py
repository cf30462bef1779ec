"""Quotes on slides: as many to a slide as can be read from the back of a room."""

from collections.abc import Sequence
from typing import NamedTuple

from ...study.last_edit import CUT
from .template import BODY, PAPER, Deck, evenly, fill, grid, numbered
from .text import Box, Paragraph, cut_to, fitting_size, height_of, lines_in, plain, prepare, write

_MOST_ON_A_SLIDE, _MARGIN = 6, 14
#: Sizes of a quote: the largest, the smallest on a shared slide, and the smallest on a slide of its own.
_LARGEST, _SMALLEST_SHARED, _SMALLEST = 21, 16, 14


class Card(NamedTuple):
    above: Sequence[Paragraph]
    quote: str
    below: Sequence[Paragraph] = ()

    @property
    def paragraphs(self) -> list[Paragraph]:
        quote = [Paragraph(f"“{plain(self.quote)}”")] if plain(self.quote) else []
        return [*self.above, *quote, *self.below]


class _Page(NamedTuple):
    cards: Sequence[Card]
    boxes: list[Box]
    size: int
    notes: Sequence[str] = ()


def _page(cards: Sequence[Card], columns: int, smallest: int) -> _Page | None:
    boxes = grid(len(cards), columns)
    sizes = [
        fitting_size(card.paragraphs, boxes[0].inset(_MARGIN), _LARGEST, smallest) or 0 for card in cards
    ]
    if not (size := min(sizes)):
        return None
    # A short quote in a tall box would look lost.
    needed = (
        max(height_of(card.paragraphs, size, boxes[0].width - 2 * _MARGIN) for card in cards) + 3 * _MARGIN
    )
    spare = max(0.0, boxes[0].height - needed) * -(-len(cards) // columns)
    return _Page(cards, grid(len(cards), columns, BODY.middle(BODY.height - spare)), size)


def _cut_short(card: Card) -> _Page:
    """Return a slide with as much of a very long quote as fits. Its notes have all of it."""
    room = BODY.inset(_MARGIN)
    above = [
        each._replace(text=cut_to(each.text, _SMALLEST * each.scale, room.width, 2)) for each in card.above
    ]
    lines = lines_in(room.height - height_of([*above, *card.below], _SMALLEST, room.width), _SMALLEST) - 1
    shorter = Card(above, cut_to(card.quote, _SMALLEST, room.width - _SMALLEST, lines, f" {CUT}"), card.below)
    return _Page([shorter], [BODY], _SMALLEST, [f"The whole text: {card.quote}"])


def _pages(cards: Sequence[Card]) -> list[_Page]:
    if len(cards) == 1:
        return [_page(cards, 1, _SMALLEST) or _cut_short(cards[0])]
    fitting = [
        page
        for columns in (2, 1, 3)
        if columns <= len(cards) and (page := _page(cards, columns, _SMALLEST_SHARED))
    ]
    if fitting:
        # A full grid looks better than one with a hole, and is worth two points of size.
        return [max(fitting, key=lambda page: page.size + 2 * (page.boxes[-1] == max(page.boxes)))]
    return [page for half in evenly(cards, (len(cards) + 1) // 2) for page in _pages(half)]


def add_cards(deck: Deck, title: str, cards: Sequence[Card], footer: str) -> None:
    pages = [page for some in evenly(cards, _MOST_ON_A_SLIDE) for page in _pages(some)]
    for number, page in enumerate(pages, 1):
        slide = deck.slide(numbered(title, number, len(pages)), footer, page.notes)
        for card, box in zip(page.cards, page.boxes, strict=True):
            shape = slide.shapes.add_textbox(*box.lengths)
            shape.name = "Quote"
            fill(shape, PAPER)
            write(prepare(shape.text_frame, _MARGIN), card.paragraphs, page.size)
