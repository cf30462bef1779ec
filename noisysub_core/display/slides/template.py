"""An empty 16:9 deck, and slides with a title, a footer and a number in their own placeholders."""

import copy
import io
import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, TypeVar

import pptx
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt

from .text import INK, QUIET, Box, Paragraph, cut_to, fitting_size, lines_in, plain, prepare, write

T = TypeVar("T")
WIDTH, HEIGHT = 960, 540
BODY = Box(48, 100, 864, 380)
_TITLE, _FOOTER, _NUMBER = Box(48, 22, 864, 66), Box(48, 490, 810, 42), Box(862, 490, 50, 42)
_COVER_TITLE, _COVER_TEXT = Box(80, 90, 800, 200), Box(80, 310, 800, 150)
_COVER, _TITLE_AND_TEXT, _TITLE_ONLY = 0, 1, 5
#: They go into the deck's theme, so that pasting a slide into another deck recolours it.
_COLOURS = {
    "dk1": "1B2430",
    "dk2": "56606E",
    "lt2": "F2F5F8",
    "accent1": "3A9BD0",
    "accent2": "E58A2E",
    "accent3": "2FAE8A",
    "accent4": "C77FB0",
    "accent5": "9AA0A8",
    "accent6": "0B4F70",
}
#: In the order of `theme_bars.by_side`'s numbers.
ACCENTS = tuple(getattr(MSO_THEME_COLOR, f"ACCENT_{number}") for number in range(1, 6))
DEEP, PAPER, WHITE = MSO_THEME_COLOR.ACCENT_6, MSO_THEME_COLOR.BACKGROUND_2, MSO_THEME_COLOR.BACKGROUND_1


def evenly(things: Sequence[T], most: int) -> list[Sequence[T]]:
    """Return the things in as few runs of at most `most` as it takes, all of about the same length."""
    runs = math.ceil(len(things) / most)
    ends = [math.ceil(len(things) * run / runs) for run in range(1, runs + 1)]
    return [things[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def grid(count: int, columns: int, box: Box = BODY, gap: float = 14) -> list[Box]:
    """Return so many cells, row by row."""
    rows = math.ceil(count / columns)
    width, height = (box.width - gap * (columns - 1)) / columns, (box.height - gap * (rows - 1)) / rows
    return [
        Box(box.left + n % columns * (width + gap), box.top + n // columns * (height + gap), width, height)
        for n in range(count)
    ]


def numbered(title: str, page: int, pages: int) -> str:
    return f"{title} ({page} of {pages})" if pages > 1 else title


def fill(painted: Any, colour: MSO_THEME_COLOR) -> None:
    painted.fill.solid()
    painted.fill.fore_color.theme_color = colour


def describe(shape: Any, name: str, alternative: str) -> None:
    """Give a shape its name, and the text that a screen reader says in its place."""
    shape.name = name
    shape._element.xpath("./*/p:cNvPr")[0].set("descr", plain(alternative))


def _place(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.lengths


def _fit(shape: Any, text: Paragraph, box: Box, sizes: tuple[int, int], anchor: MSO_ANCHOR) -> None:
    size = fitting_size([text], box, *sizes) or sizes[1]
    shown = text._replace(text=cut_to(text.text, size, box.width, lines_in(box.height, size)))
    write(prepare(shape.text_frame, anchor=anchor), [shown], size)


class Deck:
    def __init__(self, title: str, today: float) -> None:
        self._file: Any = pptx.Presentation()
        self._file.slide_width, self._file.slide_height = Pt(WIDTH), Pt(HEIGHT)
        del self._file.element.sldSz.attrib["type"]
        self._layouts = {n: self._file.slide_layouts[n] for n in (_COVER, _TITLE_AND_TEXT, _TITLE_ONLY)}
        self._lay_out()
        self._set_colours()
        about = self._file.core_properties
        about.title, about.author, about.last_modified_by, about.comments = plain(title), "", "NoisySub", ""
        about.created = about.modified = datetime.fromtimestamp(today, UTC)

    def _lay_out(self) -> None:
        """Fit the library's 4:3 template to 16:9, so that slides which people add match ours."""
        for layout in list(self._file.slide_layouts):
            if layout not in self._layouts.values():
                self._file.slide_layouts.remove(layout)
        master, cover = self._file.slide_master, self._layouts[_COVER]
        boxes = {
            PP_PLACEHOLDER.TITLE: _TITLE,
            PP_PLACEHOLDER.BODY: BODY,
            PP_PLACEHOLDER.DATE: Box(762, 4, 150, 18),
            PP_PLACEHOLDER.FOOTER: _FOOTER,
            PP_PLACEHOLDER.SLIDE_NUMBER: _NUMBER,
        }
        for shape in master.placeholders:
            _place(shape, boxes[shape.placeholder_format.type])
        _place(cover.placeholders[0], _COVER_TITLE)
        _place(cover.placeholders[1], _COVER_TEXT)
        (title_style,) = master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")
        title_style.set("algn", "l")
        master.element.xpath("p:txStyles/p:titleStyle//a:defRPr")[0].attrib.update({"sz": "3000", "b": "1"})
        package = self._file.part.package
        for key, relation in list(package._rels.items()):
            if relation.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
                package.drop_rel(key)

    def _set_colours(self) -> None:
        theme = self._file.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        xml = theme.blob.decode()
        for name, colour in _COLOURS.items():
            xml = re.sub(
                f"<a:{name}>.*?</a:{name}>", f'<a:{name}><a:srgbClr val="{colour}"/></a:{name}>', xml
            )
        theme.blob = xml.encode()

    def cover(self, title: str, lines: Sequence[str]) -> None:
        slide = self._file.slides.add_slide(self._layouts[_COVER])
        fill(slide.background, DEEP)
        _fit(slide.shapes.title, Paragraph(title, 1, True, WHITE), _COVER_TITLE, (48, 24), MSO_ANCHOR.BOTTOM)
        paragraphs = [Paragraph(line, colour=WHITE) for line in lines]
        size = fitting_size(paragraphs, _COVER_TEXT, 22, 12) or 12
        write(prepare(slide.placeholders[1].text_frame), paragraphs, size)

    def slide(self, title: str, footer: str = "", notes: Sequence[str] = (), has_text: bool = False) -> Any:
        """Add a slide and return it. With `has_text`, its placeholder 1 covers `BODY`."""
        layout = self._layouts[_TITLE_AND_TEXT if has_text else _TITLE_ONLY]
        slide = self._file.slides.add_slide(layout)
        _fit(slide.shapes.title, Paragraph(title, 1, True, INK), _TITLE, (30, 20), MSO_ANCHOR.MIDDLE)
        if footer:
            shape = self._copy_placeholder(slide, PP_PLACEHOLDER.FOOTER)
            _fit(shape, Paragraph(footer, colour=QUIET), _FOOTER, (12, 10), MSO_ANCHOR.MIDDLE)
        number = self._copy_placeholder(slide, PP_PLACEHOLDER.SLIDE_NUMBER)
        number._element.xpath(".//a:t")[0].text = str(len(self._file.slides))
        if notes:
            slide.notes_slide.notes_text_frame.text = "\n".join(map(plain, notes))
        return slide

    def _copy_placeholder(self, slide: Any, kind: PP_PLACEHOLDER) -> Any:
        """Put one of the layout's footer placeholders on the slide, which python-pptx does not do."""
        (source,) = (each for each in slide.slide_layout.placeholders if each.placeholder_format.type == kind)
        element = copy.deepcopy(source._element)
        element.xpath("./*/p:cNvPr")[0].set("id", str(max(shape.shape_id for shape in slide.shapes) + 1))
        slide.shapes._spTree.insert_element_before(element, "p:extLst")
        return slide.shapes[-1]

    def saved(self) -> bytes:
        for slide in self._file.slides:
            # A screen reader follows the order of the shapes, and should come to the footer last.
            for element in slide.element.xpath(".//p:sp[.//p:ph[@type='ftr' or @type='sldNum']]"):
                slide.shapes._spTree.insert_element_before(element, "p:extLst")
        file = io.BytesIO()
        self._file.save(file)
        return file.getvalue()
