"""What the cells of a column hold, judged from a sample of them."""

import re
from collections.abc import Callable
from enum import Enum, auto
from functools import cached_property
from statistics import fmean

from ..pictures.embedded import is_embedded
from .column_names import Hint, hint_of
from .numeric import looks_numeric
from .table import Table

_SAMPLE = 200
#: No more of a cell is needed to tell what it is.
_CELL_START = 2_000
MISSING_MARKS = {"na", "n/a", "nan", "null", "none", "nat", "-", "#n/a", "<na>", "-99"}
_TRUTHS = {"true", "false", "yes", "no"}
_MONTH = (
    r"(?:jan|feb|f[eé]v|m[aä]r|a[pvb]r|ma[yig]|jun|jui|jul|a[ug][go]|ao[uû]|sep|o[ck]t|nov|d[eéi][czs]|ene)"
    r"\w{0,6}\.?"
)
_DAY = (
    r"\d{4} ?[-/.年년] ?\d\d? ?[-/.月월] ?\d\d?[日일.]?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)"
    rf"|(?:\w{{3,9}},? )?(?:{_MONTH} \d\d?(?:st|nd|rd|th)?(?:,? \d{{4}})?|\d\d?\.?[ -]{_MONTH}[ -]\d{{2,4}})"
)
_TIME = (
    r"(?:\w\w ?)?\d\d?[:.]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?"
    r"(?:\s?[ap]\.? ?m\.?|\s午[前後])?(?: ?(?:z|(?-i:[A-Z]{2,4})))?"
)
_DATE = re.compile(
    rf"(?:(?:{_DAY})(?:(?:[T ]|, | at ){_TIME})?|\d\d?:\d\d(?::\d\d)?)(?: ?[-+]\d\d?:?\d{{0,2}})?(?: \d{{4}})?",
    re.IGNORECASE,
)
EMAIL = re.compile(r"(?:[^<>@]{1,60}<)?[\w.+'-]{1,64}@[\w-]+(?:\.[\w-]+)+>?")
_CODE = re.compile(r"(?:https?://|www\.)\S+|(?=\S*\d)[!-~]+")
_STRUCTURED = re.compile(r"""\[\s*(?:[-\d.]+[\s,\]e]|["'\[\]{])|\{\s*["'}]|(?:array|tensor)\(\[""")
# Scripts that put no space between words. About two of their characters make one.
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]")
_SENTENCE_END = (".", "!", "?", "。", "！", "？", "؟", "।")


class CellKind(Enum):
    EMPTY = auto()
    NUMBERS = auto()
    #: Dates, truth values, lists, objects and pictures.
    VALUES = auto()
    #: Web addresses, and ids such as R_3fk2.
    CODES = auto()
    WORDS = auto()


def is_date(cell: str) -> bool:
    return len(cell) < 50 and _DATE.fullmatch(cell.strip()) is not None


def word_count(cell: str) -> float:
    return len(cell.split()) + (0 if cell.isascii() else len(_UNSPACED.findall(cell)) / 2)


def is_sentence(cell: str) -> bool:
    """Return whether a cell is a sentence: it ends with a stop, or has several words that are not capitalised."""
    words = cell.split()
    if cell.endswith(_SENTENCE_END) and word_count(cell) >= 2 and len(words[-1]) > 2:
        return True
    return (
        word_count(cell) >= 4
        and sum(word[0].isupper() or word[0].isdigit() for word in words) <= len(words) * 0.6
    )


def _is_value(cell: str) -> bool:
    is_structured = _STRUCTURED.match(cell) and (cell[-1] in "]})" or len(cell) == _CELL_START)
    return bool(is_structured) or cell.casefold() in _TRUTHS or is_date(cell) or is_embedded(cell)


class Column:
    def __init__(self, table: Table, name: str) -> None:
        self.name = name
        position = table.columns.index(name)
        self.alias = table.aliases.get(position, "")
        for step in (max(1, len(table.rows) // _SAMPLE), 1):
            cells = [row.cells[position] for row in table.rows[::step]]
            filled = [cell for cell in cells if cell and not cell.isspace()]
            # A sample may miss the few answers to an optional question.
            if len(filled) >= 10:
                break
        #: The share of rows that have a value.
        self.fill = len(filled) / max(1, len(cells))
        sample = [cell.strip()[:_CELL_START] for cell in filled]
        self.sample = [cell for cell in sample if cell.casefold() not in MISSING_MARKS] or sample

    def share(self, test: Callable[[str], object]) -> float:
        return sum(map(bool, map(test, self.sample))) / max(1, len(self.sample))

    @cached_property
    def hint(self) -> Hint:
        return hint_of(self.name)

    @cached_property
    def kind(self) -> CellKind:
        if not self.sample:
            return CellKind.EMPTY
        if self.share(looks_numeric) >= 0.9:
            return CellKind.NUMBERS
        if self.share(_is_value) >= 0.9:
            return CellKind.VALUES
        return CellKind.CODES if self.share(_CODE.fullmatch) >= 0.9 else CellKind.WORDS

    @cached_property
    def words(self) -> float:
        """The mean number of words in a filled cell."""
        return fmean(map(word_count, self.sample)) if self.sample else 0.0

    @cached_property
    def variety(self) -> float:
        """The share of the words that remain when repeated cells are dropped: 1 if no cell repeats another."""
        return sum(map(word_count, set(self.sample))) / max(1, sum(map(word_count, self.sample)))

    @cached_property
    def is_choice(self) -> bool:
        """Whether its cells were picked from a list: one each, or several that are joined by ; or a comma."""
        parts = [part.strip() for cell in self.sample for part in re.split("[;,]", cell) if part.strip()]
        repeats = sum(map(word_count, set(parts))) <= sum(map(word_count, parts)) * 0.4
        return self.variety <= 0.5 or (
            repeats and self.share(lambda cell: cell.endswith(_SENTENCE_END)) < 0.5
        )

    @cached_property
    def has_sentences(self) -> bool:
        return self.kind is CellKind.WORDS and self.share(is_sentence) >= 0.4
