"""One call to the reader: its options, the warnings it has gathered, and the question it may ask."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypedDict

from ..errors import CollectionError
from ..wording import quoted, some_names

#: The rules that `skip_rules` can turn off, and what each does.
RULES = {
    "html": "turn HTML in cells into text",
    "json": "read answers inside JSON in a cell",
    "transcripts": "read transcripts and chats as what people said",
    "references": "read reference exports as their abstracts",
    "headings": "leave out a Word file's headings",
    "photo-captions": "take captions from inside photos and from originals",
    "clutter": "leave out recycle bins, thumbnails and stray pictures",
    "rejected": "leave out rows that moderators rejected",
    "tests": "leave out rows marked as a test or preview",
    "spam": "leave out rows marked as spam",
    "missing-codes": "leave out missing-value codes, such as -99",
    "non-answers": "leave out non-answers, such as N/A",
    "source-ids": "take ids from a column such as comment-id",
    "contacts": "look for contact details inside texts",
}


class Options(TypedDict, total=False):
    """The reader's options. One that is absent or None is detected, except for the title and the details."""

    #: A header, or "" when no column has the role.
    id_column: str | None
    #: Several headers give an item for each answer to each of those questions.
    text_column: str | Sequence[str] | None
    tags_column: str | None
    picture_column: str | None
    #: What raters see above and below the text.
    title_column: str | None
    detail_columns: Sequence[str] | None
    encoding: str | None
    #: One character, "tab", or "" for a single column.
    delimiter: str | None
    #: Counted from 1, and 0 for no header.
    header_row: int | None
    #: A sheet of a workbook, a list in JSON, or a table among several files.
    sheet: str | None
    #: The rows to keep, by column: a value, a list of values, or a range such as "<= 3".
    where: Mapping[str, object] | None
    #: The ids of items to leave out.
    leave_out: Iterable[str] | None
    #: Whether to replace the contact details inside texts.
    mask: bool | None
    #: Names from `RULES`.
    skip_rules: Sequence[str] | None
    #: Called with the items done and their total.
    progress: Callable[[int, int], object] | None


class AmbiguousCollection(CollectionError):
    """The source can be read in several ways. Call again with the keyword `option` set to one of `choices`."""

    option: str

    def __init__(self, message: str, option: str, choices: Iterable[str | int]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = tuple(choices)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.option, self.choices)


class CollectionRead:
    def __init__(self, options: Options) -> None:
        if unknown := options.keys() - Options.__optional_keys__:
            raise TypeError(f"The reader has no option {min(unknown)!r}.")
        #: The user's choices by role, where "" means that no column has the role.
        self.chosen_columns = {
            option.removesuffix("_column"): str(column)
            for option, column in options.items()
            if option.endswith("_column") and column is not None
        }
        #: The text columns, if several were chosen. The first of them is then the chosen column.
        self.questions: list[str] = []
        if isinstance(texts := options.get("text_column"), Iterable) and not isinstance(texts, str):
            names = list(dict.fromkeys(map(str, texts)))
            self.chosen_columns["text"] = names[0] if names else ""
            self.questions = names if len(names) > 1 else []
        where = options.get("where") or {}
        if not isinstance(where, Mapping):
            raise CollectionError('The filter must be a dictionary, such as {"Department": ["History"]}.')
        self.where = {str(column): wanted for column, wanted in where.items()}
        unwanted = options.get("leave_out")
        self.leave_out = (
            [unwanted] if isinstance(unwanted, str) else list(map(str, () if unwanted is None else unwanted))
        )
        self.mask = options.get("mask") or False
        if not isinstance(self.mask, bool):
            raise CollectionError(f"The option mask must be True or False, not {quoted(self.mask)}.")
        self.has_reviewed_rows = False
        details = options.get("detail_columns") or ()
        self.detail_columns = [details] if isinstance(details, str) else list(map(str, details))
        self.encoding = options.get("encoding")
        self.delimiter = _checked_delimiter(options.get("delimiter"))
        self.header_row = options.get("header_row")
        if self.header_row is not None and (not isinstance(self.header_row, int) or self.header_row < 0):
            raise CollectionError("The header row must be a row number, or 0 when there is no header.")
        self.sheet = options.get("sheet")
        skipped = options.get("skip_rules") or ()
        self._skipped_rules = {skipped} if isinstance(skipped, str) else set(map(str, skipped))
        if strange := sorted(self._skipped_rules - RULES.keys()):
            raise CollectionError(
                f"The reader has no rule {some_names(strange)}; its rules are {', '.join(RULES)}."
            )
        #: Whether this is one of several JSON files, which make a table only if each is one record.
        self.expects_one_record = False
        self.warnings: list[str] = []
        self.has_reported = False
        self._options = options

    def aside(self) -> "CollectionRead":
        """Return a read with the same options and its own warnings, for a file that may turn out not to matter."""
        return CollectionRead(self._options | {"progress": None})

    def follows(self, rule: str) -> bool:
        """Return whether one of `RULES` is on."""
        assert rule in RULES
        return rule not in self._skipped_rules

    def warn(self, *sentences: str) -> None:
        for sentence in sentences:
            if sentence not in self.warnings:
                self.warnings.append(sentence)

    def report(self, done: int, total: int) -> None:
        self.has_reported = True
        if progress := self._options.get("progress"):
            progress(done, total)


def to_skip(rule: str) -> str:
    """Return the words with which a warning says how to turn a rule off."""
    return f"skip the rule {quoted(rule)}"


def _checked_delimiter(delimiter: str | None) -> str | None:
    if delimiter in ("tab", "\\t"):
        return "\t"
    if delimiter and (len(delimiter) > 1 or delimiter in '"\r\n'):
        raise CollectionError(
            f"The delimiter must be one character, such as a comma, not {quoted(delimiter)}."
        )
    return delimiter
