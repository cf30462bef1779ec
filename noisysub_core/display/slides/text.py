"""Users' text on a slide: made safe for XML, and sized to fit its box.

PowerPoint shrinks text only once somebody edits it, so sizes are worked out here, from generous widths of letters.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Pt

INK, QUIET = MSO_THEME_COLOR.TEXT_1, MSO_THEME_COLOR.TEXT_2
_NOT_FOR_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
#: Lines are spaced exactly, so that their height does not depend on which font stands in for a script.
_LEADING, _GAP = 1.25, 0.35


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def inset(self, margin: float) -> "Box":
        return Box(self.left + margin, self.top + margin, self.width - 2 * margin, self.height - 2 * margin)

    def middle(self, height: float) -> "Box":
        """Return a band of this height, a little above the middle, where it looks centred."""
        return self._replace(top=self.top + 0.4 * (self.height - height), height=height)

    @property
    def lengths(self) -> tuple[Pt, Pt, Pt, Pt]:
        return Pt(self.left), Pt(self.top), Pt(self.width), Pt(self.height)


class Paragraph(NamedTuple):
    text: str
    #: Its size, as a multiple of its box's.
    scale: float = 1.0
    is_bold: bool = False
    colour: MSO_THEME_COLOR = INK


def plain(text: str) -> str:
    """Return the text on one line, with a space for each run of white space and control characters."""
    return " ".join(_NOT_FOR_XML.sub(" ", text).split())


def _ems(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.25 if unicodedata.category(letter) == "So" else 1.02
    if letter in " iljtfrI.,:;'’!()[]":
        return 0.31
    if letter in "mwMW@%…—":
        return 0.92
    if letter.isupper():
        return 0.68
    return 0.53 if letter.isascii() else 0.62


def has_unbreakable_word(text: str, size: float, width: float) -> bool:
    """Return whether a stretch without spaces is wider than a line."""
    return any(size * sum(map(_ems, word)) > width for word in text.split())


def line_count(text: str, size: float, width: float) -> int:
    """Return how many lines a text takes at most, in the usual fonts."""
    room, lines, used = width / size, 1, 0.0
    for word in text.split():
        length = sum(map(_ems, word))
        if used and used + length > room:
            lines, used = lines + 1, 0.0
        broken = max(0, math.ceil(length / (room - 1)) - 1) if length > room else 0
        lines, used = lines + broken, used + length - broken * (room - 1) + _ems(" ")
    return lines


def height_of(paragraphs: Sequence[Paragraph], size: float, width: float) -> float:
    lines = sum(each.scale * line_count(each.text, size * each.scale, width) for each in paragraphs)
    return size * (_LEADING * lines + _GAP * (len(paragraphs) - 1))


def fitting_size(paragraphs: Sequence[Paragraph], box: Box, largest: int, smallest: int) -> int | None:
    """Return the largest size at which the paragraphs fit the box, or None if not even the smallest does."""
    sizes = range(largest, smallest - 1, -1)
    return next((size for size in sizes if height_of(paragraphs, size, box.width) <= box.height), None)


def cut_to(text: str, size: float, width: float, lines: int, mark: str = "…") -> str:
    """Return as much of the text as fits so many lines, ending in `mark` if that is not all of it."""
    text = plain(text)
    if line_count(text, size, width) <= lines:
        return text
    fits, too_long = 0, len(text)
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        if line_count(text[:middle] + mark, size, width) <= lines:
            fits = middle
        else:
            too_long = middle
    space = text.rfind(" ", max(0, fits - 15), fits + 1)
    return text[: space if space > 0 else fits] + mark


def lines_in(height: float, size: float) -> int:
    return max(1, int(height / (size * _LEADING)))


def _right_to_left_language(text: str) -> str | None:
    directions = map(unicodedata.bidirectional, text)
    first = next((each for each in directions if each in ("L", "R", "AL")), "L")
    return {"R": "he-IL", "AL": "ar-SA"}.get(first)


def write(
    frame: Any,
    paragraphs: Sequence[Paragraph],
    size: float,
    align: PP_ALIGN = PP_ALIGN.LEFT,
    gap: float = _GAP,
) -> None:
    """Fill a text frame. Each paragraph runs in the direction of its first letter."""
    for place, paragraph in enumerate(paragraphs):
        written = frame.add_paragraph() if place else frame.paragraphs[0]
        points, run = round(2 * size * paragraph.scale) / 2, written.add_run()
        run.text = plain(paragraph.text)
        run.font.size, run.font.bold = Pt(points), paragraph.is_bold
        run.font.color.theme_color = paragraph.colour
        written.line_spacing, written.space_before = Pt(points * _LEADING), Pt(size * gap if place else 0)
        written.alignment = align
        if language := _right_to_left_language(paragraph.text):
            written._p.get_or_add_pPr().set("rtl", "1")
            run._r.get_or_add_rPr().set("lang", language)
            written.alignment = PP_ALIGN.RIGHT if align is PP_ALIGN.LEFT else align


def prepare(frame: Any, margin: float = 0, anchor: MSO_ANCHOR = MSO_ANCHOR.TOP) -> Any:
    """Return a text frame, made to wrap its text inside this margin and to keep its size."""
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, anchor
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = Pt(margin)
    return frame
