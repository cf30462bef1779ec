"""The whole deck: a cover, the result, and how it was made."""

from collections.abc import Sequence

from ...items.sentences import sentence_spans
from ...results.denominator import brief_denominator, denominator_of
from ...results.group_comparison import GroupComparison
from ...results.handover import Handover
from ...results.verdict import without_items
from ..method_line import method_line
from ..text import day
from ..theme_sentences import comparison_notes
from .groups import add_groups
from .picks import add_picks
from .template import BODY, DEEP, Deck, numbered
from .text import Paragraph, fitting_size, prepare, write
from .themes import add_themes

_LARGEST, _SMALLEST = 20, 14
#: What is left for the words, beside the bullets.
_TEXT = BODY._replace(width=BODY.width - 30)


def _how(result: Handover) -> str:
    if result.review.themes:
        return "Raters read one response at a time, and ticked the themes that it says. A response can say several."
    return f"Raters saw some items and one more, and answered “{result.review.settings.question}”"


def _on_slides(paragraphs: Sequence[Paragraph]) -> list[list[Paragraph]]:
    pages: list[list[Paragraph]] = [[]]
    for paragraph in paragraphs:
        if pages[-1] and not fitting_size([*pages[-1], paragraph], _TEXT, _SMALLEST, _SMALLEST):
            pages.append([])
        pages[-1].append(paragraph)
    return pages


def _add_method(deck: Deck, result: Handover, comparison: GroupComparison | None) -> None:
    """Add the verdict with its caveats, without which it must not be shown. Its small print goes in the notes."""
    verdict = result.verdict if result.review.themes else without_items(result.verdict)
    paragraphs = [
        Paragraph(_how(result), is_bold=True, colour=DEEP),
        *map(Paragraph, filter(None, [denominator_of(result.review)])),
        *(Paragraph(f"In doubt: {caveat}", is_bold=True) for caveat in verdict.caveats),
        *(Paragraph(verdict.claim[start:end]) for start, end in sentence_spans(verdict.claim)),
        *map(Paragraph, comparison_notes(comparison)[:1] if comparison and comparison.themes else ()),
    ]
    notes = [*filter(None, [verdict.bound]), *(f"It assumes that: {each}" for each in verdict.assumptions)]
    pages = _on_slides(paragraphs)
    for number, page in enumerate(pages, 1):
        title = numbered("How this was made", number, len(pages))
        slide = deck.slide(title, f"{method_line(result)} Made with NoisySub.", notes, has_text=True)
        frame, size = slide.placeholders[1].text_frame, fitting_size(page, _TEXT, _LARGEST, 8) or 8
        write(prepare(frame), page, size)


def slide_deck(result: Handover, today: float, comparison: GroupComparison | None = None) -> bytes:
    """Return the result as a PowerPoint file. It names no rater, and shows no name that awaits approval."""
    deck, line = (
        Deck(result.heading, today),
        f"{method_line(result)} {brief_denominator(result.review)}".rstrip(),
    )
    deck.cover(result.heading, [line, day(today)])
    footer = f"{line} There are doubts: see “How this was made”." if result.verdict.caveats else line
    if result.themes or result.aside:
        add_themes(deck, result, footer)
    elif result.picks:
        add_picks(deck, result, footer)
    if comparison:
        add_groups(deck, comparison, result.review.settings.sides, footer)
    _add_method(deck, result, comparison)
    return deck.saved()
