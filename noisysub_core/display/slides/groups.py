"""The slides that compare groups: a table of every theme, and a chart for each theme that clearly differs."""

from collections.abc import Sequence
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from ...results.group_comparison import Call, GroupComparison, GroupShare, ThemeByGroup
from ...wording import counted
from ..share_words import percent, range_words
from ..theme_bars import Bar
from ..theme_sentences import comparison_lead, comparison_notes, differences
from .chart import Series, add_chart
from .template import ACCENTS, BODY, DEEP, PAPER, WHITE, Deck, describe, evenly, fill, numbered
from .text import INK, QUIET, Paragraph, cut_to, write
from .themes import in_words, range_of, share_axis

_MOST_ROWS, _MOST_COLUMNS = 8, 6
_NAME_WIDTH, _HEAD_HEIGHT, _TALLEST_ROW, _MARGIN, _SIZE = 264, 58, 56, 6, 14
_MARKS = {Call.HIGHER: " ▲", Call.LOWER: " ▼", None: ""}
_KEY = (
    "▲ and ▼ mark a group that is clearly above or below the others, allowing for the number of comparisons."
)


def _write_cell(cell: Any, paragraphs: Sequence[Paragraph], ground: Any, align: PP_ALIGN) -> None:
    fill(cell, ground)
    cell.vertical_anchor = MSO_ANCHOR.MIDDLE
    cell.margin_left = cell.margin_right = Pt(_MARGIN)
    cell.margin_top = cell.margin_bottom = 0
    write(cell.text_frame, paragraphs, _SIZE, align, gap=0)


def _figures(own: GroupShare) -> list[Paragraph]:
    is_called = own.call is not None
    ends = range_words(own.share) if own.share.read else "none read"
    return [
        Paragraph(percent(own.share) + _MARKS[own.call], 1.15, is_called, WHITE if is_called else INK),
        Paragraph(ends, 0.8, colour=WHITE if is_called else QUIET),
    ]


def _add_table(
    slide: Any, comparison: GroupComparison, rows: Sequence[ThemeByGroup], places: Sequence[int]
) -> None:
    height = min(_TALLEST_ROW, (BODY.height - _HEAD_HEIGHT) / len(rows))
    width = (BODY.width - _NAME_WIDTH) / len(places)
    box = BODY._replace(height=_HEAD_HEIGHT + height * len(rows))
    frame = slide.shapes.add_table(len(rows) + 1, len(places) + 1, *box.lengths)
    describe(frame, "Table", f"Each theme's share and range, by {comparison.column}.")
    table = frame.table
    for place, column in enumerate(table.columns):
        column.width = Pt(width if place else _NAME_WIDTH)
    for place, line in enumerate(table.rows):
        line.height = Pt(height if place else _HEAD_HEIGHT)
    _write_cell(table.cell(0, 0), [Paragraph("Theme", is_bold=True)], WHITE, PP_ALIGN.LEFT)
    for column, place in enumerate(places, 1):
        group = comparison.groups[place]
        label = Paragraph(cut_to(group.name, _SIZE, width - 2 * _MARGIN, 2), is_bold=True)
        size = Paragraph(counted(group.size, "response"), 0.8, colour=QUIET)
        _write_cell(table.cell(0, column), [label, size], WHITE, PP_ALIGN.CENTER)
    for number, row in enumerate(rows, 1):
        name = cut_to(row.theme.public_name, _SIZE, _NAME_WIDTH - 2 * _MARGIN, 2)
        _write_cell(table.cell(number, 0), [Paragraph(name)], PAPER, PP_ALIGN.LEFT)
        for column, place in enumerate(places, 1):
            own = row.shares[place]
            _write_cell(
                table.cell(number, column), _figures(own), DEEP if own.call else PAPER, PP_ALIGN.CENTER
            )


def _add_difference(deck: Deck, row: ThemeByGroup, colour: int, footer: str, notes: Sequence[str]) -> None:
    bars = [Bar(own.group.name + _MARKS[own.call], own.share) for own in row.shares]
    said = [f"{bar.name} ({in_words(bar)})." for bar in bars]
    slide = deck.slide(f"“{row.theme.public_name}” is {differences(row)}", footer, [*said, *notes])
    series = Series("Share", ACCENTS[colour], [range_of(bar) for bar in bars])
    alternative = " ".join(["Bar chart of the theme's share in each group.", *said])
    add_chart(slide, [bar.name for bar in bars], [series], share_axis(bars), alternative)


def add_groups(deck: Deck, comparison: GroupComparison, sides: Sequence[str], footer: str) -> None:
    if not comparison.themes:
        return
    notes, differing = comparison_notes(comparison), [row for row in comparison.themes if row.differs]
    lead = comparison_lead(comparison)
    title = lead.removesuffix(".") if differing else f"No clear difference by “{comparison.column}”"
    footer = f"{_KEY if differing else lead} {footer}"
    pages = [
        (rows, places)
        for rows in evenly(comparison.themes, _MOST_ROWS)
        for places in evenly(range(len(comparison.groups)), _MOST_COLUMNS)
    ]
    for number, (rows, places) in enumerate(pages, 1):
        _add_table(deck.slide(numbered(title, number, len(pages)), footer, notes), comparison, rows, places)
    for row in differing:
        _add_difference(
            deck, row, sides.index(row.theme.side) if row.theme.side in sides else 0, footer, notes
        )
