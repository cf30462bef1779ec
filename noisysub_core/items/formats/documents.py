"""Documents, each of which is one text: plain text, Markdown, Word and OpenDocument."""

import html
import re

from ...errors import CollectionError
from .. import limits
from ..files import File
from ..reading import CollectionRead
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


def document_text(file: File, reading: CollectionRead) -> str:
    """Return a document's text. Errors name the file, since it is one of many."""
    if file.suffix in _BODIES:
        xml = _body(file)
        if _NOTE.search(xml):
            reading.warn(
                "Footnotes and endnotes were left out; move any that raters should see into the text."
            )
        return _text_of_xml(xml)
    data = file.gunzipped().read(limits.TABLE_BYTES)
    try:
        return decode(data, reading).strip()
    except CollectionError as error:
        error.args = (f"{file.label}: {error}",)
        raise


def _body(file: File) -> str:
    with open_zip(File.in_memory(file.name, file.read(limits.TABLE_BYTES))) as archive:
        if _BODIES[file.suffix] not in archive.namelist():
            raise CollectionError(f"{file.label} is damaged, or is not a document.")
        entry = archive.getinfo(_BODIES[file.suffix])
        limits.check_size(entry.file_size, limits.DOCUMENT_UNPACKED_BYTES, f"{file.label}, once unpacked,")
        with archive.open(entry) as stream:
            return stream.read(entry.file_size).decode("utf-8", "replace")


def _text_of_xml(xml: str) -> str:
    parts, hidden, paragraphs, end = [], 0, 0, 0
    for tag in _TAG.finditer(xml):
        closes, name = tag.groups()
        if paragraphs and not hidden:
            parts.append(html.unescape(xml[end : tag.start()]))
            if not closes:
                parts.append(_CHARACTERS.get(name, ""))
            elif name in _PARAGRAPHS:
                parts.append("\n")
        step = 0 if tag[0].endswith("/>") else -1 if closes else 1
        if name in _HIDDEN:
            hidden += step
        if name in _PARAGRAPHS:
            paragraphs += step
        end = tag.end()
    return "".join(parts).strip()
