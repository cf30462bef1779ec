"""Documents: plain text, Markdown, Word and OpenDocument. Each is one text, unless it is alone."""

import html
import re
import zipfile
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from ...errors import CollectionError
from ...wording import some_names
from .. import limits
from ..files import File
from ..reading import CollectionRead, to_skip
from ..tables.header import table_from_grid
from ..tables.table import Table, check_shape, filled_rows
from .archive import open_zip
from .decoding import decode

_BODIES = {".docx": "word/document.xml", ".odt": "content.xml"}
DOCUMENT_SUFFIXES = {".txt", ".text", ".md", ".markdown", *_BODIES}

# Field codes, deleted or moved text, comments, footnotes and a text box's second copy are not in the running text.
_HIDDEN = {
    *("w:instrText", "w:delText", "w:tabs", "mc:Fallback", "wp:positionH", "wp:positionV"),
    *("w:delInstrText", "w:moveFrom", "office:annotation", "text:tracked-changes", "text:note"),
}
_NOTE = re.compile(r"<(?:w:footnoteReference|w:endnoteReference|text:note)[\s/>]")
_TAG = re.compile(r"<(/?)([^\s<>/]++)[^<>]*+>")
_CHARACTERS = {
    **dict.fromkeys(("w:br", "w:cr", "text:line-break"), "\n"),
    **dict.fromkeys(("w:tab", "w:ptab", "text:tab"), "\t"),
    "text:s": " ",
    "w:noBreakHyphen": "-",
}
_PARAGRAPHS = {"w:p", "text:p", "text:h"}
_ROWS = {"w:tr", "table:table-row"}
_CELLS = {"w:tc", "table:table-cell", "table:covered-table-cell"}
_STYLED = {"w:pStyle", "text:p", "text:h"}
# Word names a style in the writer's language, without the letters that have accents.
_HEADING = re.compile(
    r'<text:h[\s>]|<[^"]*"(?:Heading|(?:Sub)?[Tt]itle|berschrift|Titel|Titre|Ttulo|Titolo|Kop|Rubrik|Overskrift)\d?"'
)


class Paragraph(NamedTuple):
    text: str
    is_heading: bool
    #: Where it is among the rows of the document's tables, counted from 1. The row is 0 outside them.
    row: int
    column: int


def document_text(file: File, reading: CollectionRead) -> str:
    """Return a document's text. Errors name the file, since it is one of many."""
    if file.suffix in _BODIES:
        return "\n".join(paragraph.text for paragraph in paragraphs_of(file, file.suffix, reading)).strip()
    data = file.gunzipped().read(limits.TABLE_BYTES)
    try:
        return decode(data, reading).strip()
    except CollectionError as error:
        error.args = (f"{file.label}: {error}",)
        raise


def document_suffix(archive: zipfile.ZipFile) -> str | None:
    """Return the extension of the document format that an archive is in, or None if it is not a document."""
    names = archive.namelist()
    if "mimetype" in names:
        with archive.open("mimetype") as stream:
            return ".odt" if b"opendocument.text" in stream.read(100) else None
    return ".docx" if _BODIES[".docx"] in names else None


def paragraphs_of(file: File, suffix: str, reading: CollectionRead) -> list[Paragraph]:
    xml = _body(file, _BODIES[suffix])
    if _NOTE.search(xml):
        reading.warn("Footnotes and endnotes were left out; move any that raters should see into the text.")
    return list(_paragraphs(xml))


def table_of_paragraphs(paragraphs: list[Paragraph], label: str, reading: CollectionRead) -> Table:
    """Return a lone document as the table that most of it is in, or else with a row for each paragraph."""
    filled = [paragraph for paragraph in paragraphs if paragraph.text.strip()]
    if not filled:
        raise CollectionError(f"{label} is empty.")
    tabled = [paragraph for paragraph in paragraphs if paragraph.row]
    is_wide = any(paragraph.column > 1 for paragraph in tabled)
    if is_wide and 2 * sum(len(each.text) for each in tabled) > sum(len(each.text) for each in filled):
        if any(not paragraph.row for paragraph in filled):
            reading.warn("The document was read as its table, and the paragraphs around that were left out.")
        return table_from_grid(filled_rows(_grid(tabled)), reading, delimited=False)
    has_headings = reading.follows("headings") and 0 < sum(each.is_heading for each in filled) < len(filled)
    rows, headings = [], []
    for number, paragraph in enumerate(filled, 1):
        if has_headings and paragraph.is_heading:
            headings.append(paragraph.text.strip())
        else:
            rows.append((number, [paragraph.text.strip(), *(headings[-1:] or [""])][: 1 + has_headings]))
    if headings:
        reading.warn(
            f"Headings were kept as a field, and are not items: {some_names(headings)}; "
            f"to make them items, {to_skip('headings')}."
        )
    check_shape(len(rows), 1)
    return Table(("text", "heading")[: 1 + has_headings], filled_rows(rows, "paragraph"), "paragraph")


def _grid(paragraphs: list[Paragraph]) -> Iterator[tuple[int, list[str]]]:
    for number, row in groupby(paragraphs, lambda paragraph: paragraph.row):
        cells = groupby(row, lambda paragraph: paragraph.column)
        texts = {column: "\n".join(each.text for each in cell).strip() for column, cell in cells}
        yield number, [texts.get(column, "") for column in range(1, max(texts) + 1)]


def _body(file: File, part: str) -> str:
    with open_zip(File.in_memory(file.name, file.read(limits.TABLE_BYTES))) as archive:
        if part not in archive.namelist():
            raise CollectionError(f"{file.label} is damaged, or is not a document.")
        entry = archive.getinfo(part)
        limits.check_size(entry.file_size, limits.DOCUMENT_UNPACKED_BYTES, f"{file.label}, once unpacked,")
        with archive.open(entry) as stream:
            return stream.read(entry.file_size).decode("utf-8", "replace")


def _paragraphs(xml: str) -> Iterator[Paragraph]:
    parts: list[str] = []
    hidden = paragraphs = end = open_rows = row = column = 0
    is_heading = False
    for tag in _TAG.finditer(xml):
        closes, name = tag.groups()
        if paragraphs and not hidden:
            parts.append(html.unescape(xml[end : tag.start()]))
            if not closes:
                parts.append(_CHARACTERS.get(name, ""))
            elif name in _PARAGRAPHS:
                yield Paragraph("".join(parts), is_heading, row if open_rows else 0, column)
                parts, is_heading = [], False
        step = 0 if tag[0].endswith("/>") else -1 if closes else 1
        if name in _HIDDEN:
            hidden += step
        if name in _PARAGRAPHS:
            paragraphs += step
        if name in _STYLED and not hidden and _HEADING.match(tag[0]):
            is_heading = True
        # A table inside a cell counts as that cell's text.
        if name in _ROWS:
            open_rows += step
            if open_rows == step == 1:
                row, column = row + 1, 0
        if name in _CELLS and not closes and open_rows == 1:
            column += 1
        end = tag.end()
    if parts:
        yield Paragraph("".join(parts), is_heading, 0, 0)
