"""The review of a table's rows: which of them are left out, and why."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ...errors import CollectionError
from ...wording import counted, places, quoted, some_names
from ..reading import CollectionRead, to_skip
from ..tally import REASONS, LeftOut, brief_filter
from .column_names import Hint
from .contents import CellKind, Column
from .filters import filter_of
from .non_answers import non_answers
from .questions import question_cells
from .roles import Roles, find_column
from .row_marks import marked_rows
from .table import Table
from .tags import split_tags

_EXAMPLES, _EXAMPLE_LETTERS = 5, 120


class RowReview:
    """Leaves out a table's rows, one reason after another. A row counts under the first reason that fits it."""

    def __init__(self, table: Table, found: Roles, reading: CollectionRead) -> None:
        #: The rows that are still in.
        self.table = table
        self.left_out: list[LeftOut] = []
        #: The filter in words.
        self.filter = ""
        self._found, self._reading = found, reading
        self._text = found.columns.get("text", "")
        self._noun = "answer" if found.questions else table.unit
        where = {find_column(table, name, "where"): wanted for name, wanted in reading.where.items()}
        if self._text or "picture" in found.columns:
            # Whoever filters on the column of marks has decided about them.
            self._leave_out_by_rules(marked_rows(table, self._text, set(where)))
        if where:
            self._leave_out_filtered(table, where)
        if self._text:
            self._leave_out_blanks()
            self._leave_out_by_rules(self._non_answers())

    def _places(self, indices: list[int]) -> str:
        return places(self.table.unit, list(dict.fromkeys(self.table.rows[i].number for i in indices)))

    def _count(self, reason: str, indices: list[int]) -> LeftOut:
        cells = self.table.cells(self._text) if self._text else []
        texts = Counter(cells[i].strip()[:_EXAMPLE_LETTERS] for i in indices if cells and cells[i].strip())
        self.left_out.append(
            LeftOut(reason, len(indices), tuple(text for text, _ in texts.most_common(_EXAMPLES)))
        )
        return self.left_out[-1]

    def _drop(self, indices: set[int]) -> None:
        self.table = replace(
            self.table, rows=[row for i, row in enumerate(self.table.rows) if i not in indices]
        )

    def _leave_out_by_rules(self, reasons: Mapping[int, str]) -> None:
        groups = defaultdict(list)
        for index in sorted(reasons):
            if self._reading.follows(reasons[index]):
                groups[reasons[index]].append(index)
        unwanted = {index for indices in groups.values() for index in indices}
        if len(unwanted) == len(self.table.rows):
            what = " or ".join(REASONS[reason] for reason in groups)
            self._reading.warn(f"There are only {self._noun}s {what}, so they were all kept.")
            return
        for reason, indices in groups.items():
            examples = self._count(reason, indices).examples
            such = f" ({some_names(examples)})" if reason in ("non-answers", "missing-codes") else ""
            self._reading.warn(
                f"Left out {counted(len(indices), self._noun)} {REASONS[reason]}{such}: {self._places(indices)}. "
                f"To keep {'them' if len(indices) > 1 else 'it'}, {to_skip(reason)}."
            )
        if unwanted:
            self._drop(unwanted)

    def _leave_out_filtered(self, whole: Table, where: Mapping[str, object]) -> None:
        unwanted: set[int] = set()
        words = []
        for column, wanted in where.items():
            every = whole.cells(column)
            tags = {}
            if column == self._found.columns.get("tags"):
                tags = dict(zip(every, split_tags(every, column, self._reading.aside()), strict=True))
            offered = [*every, *(tag for each in tags.values() for tag in each)]
            passing, description = filter_of(column, offered, wanted, self._reading.warn)
            passing |= {cell for cell, each in tags.items() if not passing.isdisjoint(each)}
            unwanted.update(i for i, cell in enumerate(self.table.cells(column)) if cell not in passing)
            # The words go into reports, which must not name people.
            is_private = column in (*self._found.personal, self._text)
            words.append(f"{column} has chosen values" if is_private else f"{column} {description}")
        self.filter = brief_filter("; ".join(words))
        if len(unwanted) == len(self.table.rows):
            raise CollectionError(f"No {self._noun} is left by the filter ({self.filter}).")
        self._count("filter", sorted(unwanted))
        self._drop(unwanted)

    def _leave_out_blanks(self) -> None:
        """Drop the rows that give raters nothing to judge, as when somebody skipped a survey's question."""
        table, roles = self.table, self._found.columns
        text = Column(table, self._text)
        # Among sentences, NA is what R writes for a missing one.
        blanks = ("", "NA") if text.has_sentences else ("",)
        # A row's tags and title cannot stand in for each of several answers.
        shown = (
            [self._text] if self._found.questions else [name for role, name in roles.items() if role != "id"]
        )
        positions = list(map(table.columns.index, shown))
        blank = [
            i for i, row in enumerate(table.rows) if all(row.cells[p].strip() in blanks for p in positions)
        ]
        if not blank:
            return
        names = some_names(self._found.questions or [self._text])
        if len(blank) == len(table.rows):
            subject = f"The columns {names} are" if self._found.questions else f"The column {names} is"
            raise CollectionError(f"{subject} empty{' in the rows that are left' if self.left_out else ''}.")
        if text.hint in (Hint.NONE, Hint.ASIDE, Hint.TITLE) and not text.has_sentences:
            others = (name for name in table.columns if name not in roles.values())
            # These rows are points with an occasional label, not answers.
            if sum(Column(table, name).kind is CellKind.NUMBERS for name in others) > 1:
                return
        what = counted(len(blank), "empty answer")
        if not self._found.questions:
            what = f"{counted(len(blank), table.unit)} with nothing in {quoted(text.name)}"
        self._reading.warn(f"Left out {what}: {self._places(blank)}.")
        self._count("blank", blank)
        self._drop(set(blank))

    def _non_answers(self) -> dict[int, str]:
        table, roles = self.table, self._found.columns
        cells = table.cells(self._text)
        by_question = defaultdict(list)
        for index, question in enumerate(question_cells(table) if self._found.questions else ()):
            by_question[question].append(index)
        reasons = {
            indices[place]: reason
            for header, indices in (by_question or {self._text: list(range(len(cells)))}).items()
            for place, reason in non_answers(header, [cells[index] for index in indices]).items()
        }
        # A picture or a title is something to judge, whatever the text beside it.
        shown = ("picture",) if self._found.questions else ("picture", "title")
        beside = [table.columns.index(roles[role]) for role in shown if role in roles]
        return {
            i: why for i, why in reasons.items() if not any(table.rows[i].cells[p].strip() for p in beside)
        }
