"""HTML in cells, as the text that a browser would show.

An HTML parser takes `a <b and c> d` and `List<String>` for markup. So only the tags that editors write are known
here, and only if they are well formed.
"""

import html
import re
from collections.abc import Iterable
from dataclasses import replace
from html.entities import html5

from ...wording import places, quoted
from ..reading import CollectionRead, to_skip
from .table import Row, Table

_BLOCKS = (
    "p|div|ul|ol|li|h[1-6]|blockquote|pre|table|thead|tbody|tr|dl|dt|dd|section|figure|figcaption|html|body"
)
_INLINE = "a|b|i|u|s|em|strong|span|font|code|sub|sup|small|mark|del|ins|strike|abbr|cite|td|th|o:p"
_ATTRIBUTE = r"""\s++[\w:-]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'|[^\s"'<>]++)"""
# A bare word is an attribute only after one that has a value.
_ATTRIBUTES = rf"(?:{_ATTRIBUTE}(?:{_ATTRIBUTE}|\s++[\w-]++)*+)?"
_TAG = re.compile(
    rf"<(/?)({_BLOCKS}|{_INLINE}|br|hr|img|wbr|meta|head|style|script){_ATTRIBUTES}\s*+(/?)>", re.IGNORECASE
)
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|(\w{2,30}));")
_COMMENT = re.compile(r"<!--[^<>]*-->")
_QUOTED_CODE = re.compile(r"```|`<")
_UNSHOWN = ("style", "script", "head")
#: What an opening or a closing tag leaves behind. Until the end, \1 and \2 stand for line and paragraph breaks.
_GAPS = dict.fromkeys([*_BLOCKS.split("|"), "hr"], "\1") | {"td": " ", "th": " ", "br": "\n"}
_GAPS |= dict.fromkeys(("p", "blockquote", *(f"h{level}" for level in range(1, 7))), "\2")
_BREAKS = re.compile("[\1\2\n ]{2,}|[\1\2]")


def with_html_as_text(table: Table, columns: Iterable[str], reading: CollectionRead) -> Table:
    """Return the table with any HTML in these columns turned into text."""
    if not reading.follows("html"):
        return table
    for column in dict.fromkeys(columns):
        position, rows, changed = table.columns.index(column), list(table.rows), []
        for i, (number, cells) in enumerate(rows):
            cell = cells[position]
            if ("<" in cell or "&" in cell) and (text := html_as_text(cell)) != cell:
                rows[i] = Row(number, [*cells[:position], text, *cells[position + 1 :]])
                changed.append(number)
        if changed:
            table = replace(table, rows=rows)
            reading.warn(
                f"The HTML in {quoted(column)} was turned into text in {places(table.unit, changed)}; "
                f"to keep it as typed, {to_skip('html')}."
            )
    return table


def html_as_text(cell: str) -> str:
    """Return what a cell would show as HTML, or the cell itself if it only mentions a tag."""
    if _QUOTED_CODE.search(cell) and not _TAG.match(cell):
        return cell
    tags = list(_TAG.finditer(cell))
    if not _is_markup(cell, tags):
        return cell if tags else unescaped(cell)
    names = {tag[2].lower() for tag in tags}
    # Where tags break the lines, the line ends in between are only the source's layout.
    spacing = r"[ \t\r\n]+" if names & _GAPS.keys() and "pre" not in names else r"[ \t]+"
    parts, end, unshown = [], 0, ""
    for tag in tags:
        closes, name = tag[1], tag[2].lower()
        if not unshown:
            parts += [re.sub(spacing, " ", cell[end : tag.start()]), _GAPS.get(name, "")]
            if name == "li" and not closes:
                parts.append("- ")
        if name in _UNSHOWN and unshown in ("", name):
            unshown = "" if closes else name
        end = tag.end()
    parts.append(re.sub(spacing, " ", cell[end:]))
    text = unescaped(_COMMENT.sub("", "".join(parts)))
    return _BREAKS.sub(_one_break, text).strip()


def unescaped(text: str) -> str:
    """Return a text with its entities as characters. Unlike `html.unescape`, this leaves `?a=1&copy=2` alone."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    is_known = entity[1] is None or f"{entity[1]};" in html5
    return html.unescape(entity[0]).replace("\xa0", " ") if is_known else entity[0]


def _one_break(gap: re.Match[str]) -> str:
    if "\2" in gap[0] or gap[0].count("\n") > 1:
        return "\n\n"
    return "\n" if gap[0].strip(" ") else " "


def _is_markup(cell: str, tags: list[re.Match[str]]) -> bool:
    """Return whether a cell has a tag that is closed again, or a break that does not stand as a word by itself."""
    opened = set()
    for tag in tags:
        closes, name = tag[1], tag[2].lower()
        if closes and name in opened and name not in _UNSHOWN:
            return True
        if not closes:
            opened.add(name)
        if name in ("br", "p"):
            before, after = cell[max(0, tag.start() - 2) : tag.start()], cell[tag.end() : tag.end() + 2]
            is_a_word = re.fullmatch(r"(?:\w? )?|.?[\"'(]", before) and not re.match(r"[\w<]| [A-Z<]", after)
            if not is_a_word:
                return True
    return False
