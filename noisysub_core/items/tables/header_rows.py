"""Headers of several rows, as survey tools and pandas write them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...wording import places
from ..reading import CollectionRead
from .column_names import ROLE_NAMES, Hint, count_known, hint_of, is_question, plain_name
from .contents import EMAIL, MISSING_MARKS, is_date, is_sentence
from .numeric import looks_numeric
from .table import Row

_SAMPLE = 30
_QUALTRICS_CODES = re.compile(r"""\{["']ImportId["']""")
_QUESTION_CODE = re.compile(r"[A-Z]{1,3}\d[\w.]*")
_SURVEYMONKEY_KINDS = ("Response", "Open-Ended Response")


def has_qualtrics_codes(row: Row) -> bool:
    return any(map(_QUALTRICS_CODES.match, row.cells))


def is_typed(cell: str) -> bool:
    """Return whether a cell is a number, a date or an e-mail address, which never name a column."""
    return looks_numeric(cell) or is_date(cell) or (len(cell) < 200 and EMAIL.fullmatch(cell) is not None)


def typed_columns(rows: Sequence[Row], width: int) -> list[int]:
    """Return the positions whose cells are numbers, dates or e-mail addresses in all of these rows."""
    return [
        i for i in range(width) if rows and all(i < len(row.cells) and is_typed(row.cells[i]) for row in rows)
    ]


def joined_header_rows(
    headers: list[str], body: list[Row], reading: CollectionRead, *, guessed_row: int | None = None
) -> tuple[list[str], list[Row], dict[int, str]]:
    """Join a header's rows. Return the columns' names, the rows of items, and the codes that wordings replaced.

    `guessed_row` is the header's number, if the reader found it unaided. Without one, a row is part of the header
    only if a survey tool has left its mark on it.
    """
    has_codes = [has_qualtrics_codes(row) for row in body[:2]]
    count = has_codes.index(True) + 1 if any(has_codes) else 0
    remedy = ""
    if not count and len(body) > 1:
        if _continues_header(headers, body[0], body[1:_SAMPLE], guessing=False):
            count = 1
        elif guessed_row and _continues_header(headers, body[0], body[1:_SAMPLE], guessing=True):
            count, remedy = 1, f"; choose {guessed_row} as the header row if it is an item"
    if not count:
        return headers, body, {}
    names = list(headers)
    aliases: dict[int, str] = {}
    if not has_codes[0]:
        names, aliases = _joined(headers, body[0].cells, is_wording=count == 2)
        # pandas gives the name of the index a row of its own.
        index_name, *rest = body[count].cells if count < len(body) else [""]
        if not names[0].strip() and index_name and not is_typed(index_name) and not any(rest):
            names[0], count = index_name, count + 1
    numbers = [row.number for row in body[:count]]
    reading.warn(f"The header goes on in {places('row', numbers)}, so no item was made of it{remedy}.")
    return names, body[count:], aliases


def _padded(cells: list[str], width: int) -> list[str]:
    return [cell.strip() for cell in cells] + [""] * (width - len(cells))


def _continues_header(headers: list[str], row: Row, below: list[Row], *, guessing: bool) -> bool:
    width = max(len(headers), len(row.cells))
    upper, lower = _padded(headers, width), _padded(row.cells, width)
    if upper == lower or any(map(is_typed, lower)):
        return False
    if "Open-Ended Response" in lower or (not lower[0] and "Response" in lower):
        return True
    if not upper[0] and not any(below[0].cells[1:]):
        below = below[1:]
    typed = typed_columns(below, width)
    if any(upper[i] and plain_name(upper[i]) == plain_name(lower[i]) for i in typed):
        return True
    if not guessing or len(below) < 2 or count_known(headers, {}) > 1:
        return False
    if _names_parts_of_questions(upper, lower, below):
        return True
    if not typed:
        return all(map(_QUESTION_CODE.fullmatch, upper)) and sum(cell.endswith("?") for cell in lower) > 1
    # An item that lacks its numbers has blanks or N/A in their place, not a different word for each.
    words = {lower[i] for i in typed if lower[i].casefold() not in MISSING_MARKS} - {""}
    if words and all(map(_QUESTION_CODE.fullmatch, upper)):
        return True
    if any(_is_answer(lower[i], upper[i]) for i in range(width) if i not in typed):
        return False
    is_merged = any(
        (not right and under) or (right and left == right)
        for (left, right), under in zip(pairwise(upper), lower[1:], strict=True)
    )
    lacks_first = not lower[0] and typed[0] == 0
    return len(words) > 1 or (is_merged and bool(words or lacks_first)) or (lacks_first and len(typed) > 2)


def _names_parts_of_questions(upper: list[str], lower: list[str], below: list[Row]) -> bool:
    """Return whether a row names the parts of grid questions, each of whose wordings spans several columns.

    Such a row fills the gaps in the header, and has none of the choices that repeat below it.
    """
    spanned = [i for i in range(1, len(upper)) if upper[i] in ("", upper[i - 1]) and lower[i]]
    if not spanned or not upper[0]:
        return False
    cells = [_padded(row.cells, len(upper)) for row in below]
    columns = [[row[i] for row in cells if row[i]] for i in range(len(upper))]
    closed = [i for i, column in enumerate(columns) if len(set(column)) * 3 <= len(column) * 2 and column]
    named = [i for i in closed if lower[i].casefold() not in (*MISSING_MARKS, "")]
    if len(named) < 2 or not set(named) & set(spanned) or any(lower[i] in columns[i] for i in named):
        return False
    return not any(_is_answer(lower[i], upper[i]) for i in range(len(upper)) if i not in closed)


def _is_answer(cell: str, header: str) -> bool:
    """Return whether a cell is a sentence that asks nothing, under a header that calls for one."""
    calls_for_text = plain_name(header) in ROLE_NAMES["text"] or hint_of(header) in (Hint.BODY, Hint.QUESTION)
    return calls_for_text and is_sentence(cell) and not is_question(cell)


def _joined(headers: list[str], cells: list[str], *, is_wording: bool) -> tuple[list[str], dict[int, str]]:
    width = max(len(headers), len(cells))
    pairs = list(zip(_padded(headers, width), _padded(cells, width), strict=True))
    is_wording = is_wording or all(lower and upper and " " not in upper for upper, lower in pairs[:2])
    names, aliases, group = [], {}, ""
    for position, (upper, lower) in enumerate(pairs):
        # A merged cell leaves blanks to its right.
        group = upper or group
        if not lower or lower in _SURVEYMONKEY_KINDS or plain_name(upper) in ROLE_NAMES["text"]:
            names.append(upper or lower)
        elif is_wording or not group:
            names.append(lower)
            aliases[position] = upper
        else:
            names.append(f"{group} - {lower}")
            aliases[position] = lower
    return names, aliases
