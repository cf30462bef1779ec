"""Pictures on slides, each whole and in its own proportions."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.etree import ElementTree

import resvg_py
from PIL import Image
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN

from ...items.model import Picture
from .template import BODY, PAPER, Deck, describe, evenly, fill, numbered
from .text import QUIET, Box, Paragraph, cut_to, prepare, write

_MOST_ON_A_SLIDE, _PIXELS = 12, 900
_CAPTION_SIZE, _CAPTION_LINE, _GAP = 12, 15, 8
#: The least room for a picture, without a badge and with one. A panorama is given no more than `_WIDEST` heights.
_NARROWEST, _NARROWEST_WITH_BADGE, _WIDEST = 40, 150, 2.2
_MOST_GROWTH = 1.25


class Figure(NamedTuple):
    picture: Picture
    alternative: str
    caption: str
    #: A line above the caption, which is never cut.
    badge: str = ""


class _Bitmap(NamedTuple):
    data: bytes
    #: Its width divided by its height.
    shape: float


def _drawn(svg: bytes) -> bytes:
    """Return an SVG as a PNG. An archive may come from anyone, so a drawing may not pull in a file."""
    root = ElementTree.fromstring(svg)
    if b"<!DOCTYPE" in svg or any(each.tag.lower().endswith("image") for each in root.iter()):
        raise ValueError("The drawing refers to other files.")
    has_text = any(each.tag.endswith("text") for each in root.iter())
    return resvg_py.svg_to_bytes(svg.decode(), width=_PIXELS, height=_PIXELS, skip_system_fonts=not has_text)


def _bitmap(picture: Picture) -> _Bitmap | None:
    """Return the picture in a format that every PowerPoint shows, or None if it is damaged."""
    try:
        data = _drawn(picture.read()) if picture.media_type == "image/svg+xml" else picture.read()
        with Image.open(io.BytesIO(data), formats=("JPEG", "PNG", "WEBP", "GIF")) as image:
            image.load()
            if image.format not in ("JPEG", "PNG"):
                image.convert("RGBA").save(converted := io.BytesIO(), "PNG")
                data = converted.getvalue()
            return _Bitmap(data, image.width / image.height)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def _frames(shapes: Sequence[float], narrowest: float, below: float) -> list[Box]:
    """Return frames of one height, as large as fit, in centred rows with room below each for captions."""
    for height in range(int(BODY.height - below), 0, -2):
        widths = [max(narrowest, height * min(shape, _WIDEST)) for shape in shapes]
        most_rows = int((BODY.height + _GAP) / (height + below + _GAP))
        for count in range(1, most_rows + 1):
            rows = evenly(widths, math.ceil(len(widths) / count))
            if all(sum(row) + _GAP * (len(row) - 1) <= BODY.width for row in rows):
                return _in_rows(rows, height, below)
    raise AssertionError("Twelve frames always fit.")


def _in_rows(rows: Sequence[Sequence[float]], height: float, below: float) -> list[Box]:
    """Return the rows' frames. Each row grows towards the slide's width, where the slide's height allows."""
    tallest = min(_MOST_GROWTH * height, (BODY.height + _GAP) / len(rows) - below - _GAP)
    scales = [min(tallest / height, (BODY.width - _GAP * (len(row) - 1)) / sum(row)) for row in rows]
    frames, top = [], BODY.middle(sum(scale * height + below + _GAP for scale in scales) - _GAP).top
    for row, scale in zip(rows, scales, strict=True):
        left = BODY.left + (BODY.width - scale * sum(row) - _GAP * (len(row) - 1)) / 2
        for width in row:
            frames.append(Box(left, top, scale * width, scale * height))
            left += scale * width + _GAP
        top += scale * height + below + _GAP
    return frames


def _add_picture(slide: Any, bitmap: _Bitmap | None, frame: Box) -> Any:
    if bitmap is None:
        shape = slide.shapes.add_textbox(*frame.lengths)
        fill(shape, PAPER)
        missing = [Paragraph("This picture cannot be shown.", colour=QUIET)]
        write(prepare(shape.text_frame, 4, MSO_ANCHOR.MIDDLE), missing, _CAPTION_SIZE, PP_ALIGN.CENTER)
        return shape
    width = min(frame.width, frame.height * bitmap.shape)
    height = width / bitmap.shape
    box = Box(frame.left + (frame.width - width) / 2, frame.top + frame.height - height, width, height)
    return slide.shapes.add_picture(io.BytesIO(bitmap.data), *box.lengths)


def _add_page(deck: Deck, title: str, figures: Sequence[Figure], footer: str) -> None:
    slide, bitmaps = deck.slide(title, footer), [_bitmap(figure.picture) for figure in figures]
    has_badges = any(figure.badge for figure in figures)
    lines = max(bool(figure.caption) + (len(figure.caption) > 20) for figure in figures)
    below = (lines + has_badges) * _CAPTION_LINE + 3
    narrowest = _NARROWEST_WITH_BADGE if has_badges else _NARROWEST
    frames = _frames([bitmap.shape if bitmap else 1 for bitmap in bitmaps], narrowest, below)
    for figure, bitmap, frame in zip(figures, bitmaps, frames, strict=True):
        describe(_add_picture(slide, bitmap, frame), "Picture", figure.alternative)
        under = slide.shapes.add_textbox(
            *Box(frame.left, frame.top + frame.height + 3, frame.width, below - 3).lengths
        )
        under.name = "Caption"
        texts = filter(
            None, [figure.badge, cut_to(figure.caption, _CAPTION_SIZE, frame.width, max(1, lines))]
        )
        paragraphs = [Paragraph(text, colour=QUIET) for text in texts]
        write(prepare(under.text_frame), paragraphs, _CAPTION_SIZE, PP_ALIGN.CENTER, gap=0)


def add_pictures(deck: Deck, title: str, figures: Sequence[Figure], footer: str) -> None:
    pages = evenly(figures, _MOST_ON_A_SLIDE)
    for number, page in enumerate(pages, 1):
        _add_page(deck, numbered(title, number, len(pages)), page, footer)
