"""Taking several columns of answers together, as a table with a row for each answer."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .roles import Roles
from .table import Row, Table, check_shape, distinct_names


def _codes(table: Table, questions: Sequence[str]) -> list[str]:
    """Return a short code for each question: the survey's own, or else q1, q2 and so on."""
    own = [table.aliases.get(table.columns.index(name), name) for name in questions]
    if len(set(own)) == len(own) and all(re.fullmatch(r"[A-Za-z]{1,3}\d[\w.]{0,12}", code) for code in own):
        return own
    return [f"q{number}" for number in range(1, len(own) + 1)]


def one_row_an_answer(table: Table, found: Roles) -> tuple[Table, Roles]:
    """Return the table with a row for each question of each row, and its roles.

    It ends with the columns of the question, the answer and the answer's id. The source's id stays a column, and
    if there is none, the row's number in the file becomes one.
    """
    # A column of the source that is in the way keeps its name, and the new one is numbered.
    questions, source_id = found.questions, found.columns.get("id")
    kept = [position for position, name in enumerate(table.columns) if name not in questions]
    added = [*([] if source_id else [table.unit]), "question", "answer", "answer id"]
    columns = distinct_names([*(table.columns[position] for position in kept), *added])
    check_shape(len(table.rows) * len(questions), len(columns))
    asked = list(zip(questions, map(table.columns.index, questions), _codes(table, questions), strict=True))
    ids = map(str.strip, table.cells(source_id)) if source_id else map(str, range(1, len(table.rows) + 1))
    rows = []
    for row, row_id in zip(table.rows, ids, strict=True):
        shared = [*(row.cells[position] for position in kept), *([] if source_id else [str(row.number)])]
        for question, position, code in asked:
            rows.append(
                Row(row.number, [*shared, question, row.cells[position], row_id and f"{row_id}-{code}"])
            )
    aliases = {new: table.aliases[old] for new, old in enumerate(kept) if old in table.aliases}
    roles = found.columns | {"text": columns[-2], "id": columns[-1]}
    return replace(table, columns=columns, rows=rows, aliases=aliases), found._replace(columns=roles)


def question_cells(table: Table) -> list[str]:
    """Return each row's question, in a table that `one_row_an_answer` made."""
    return table.cells(table.columns[-3])
