"""Answers that are stored as JSON in a cell, as jsPsych, Mechanical Turk and Zooniverse store them."""

import ast
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...wording import quoted, some_names
from .. import limits
from ..pictures.embedded import is_embedded
from ..pictures.finder import names_picture
from ..reading import AmbiguousCollection, CollectionRead, to_skip
from .column_names import ROLE_NAMES, Hint, hint_of, plain_name
from .contents import CellKind, Column, is_sentence
from .table import JsonNumber, Row, Table, cell_text, check_shape, check_whole_characters, distinct_names

_SAMPLE = 500
_OPENING = re.compile(r"""\s*(?:\[\s*)?\{\s*["']|\s*\[\s*["']""")
_DECODER = json.JSONDecoder(parse_int=JsonNumber, parse_float=JsonNumber, strict=False)
_ANSWER_HINTS = (Hint.BODY, Hint.QUESTION)


def with_json_as_columns(table: Table, reading: CollectionRead) -> Table:
    """Return the table with a column for each key, such as `response.Q0`, if its texts are inside JSON.

    JSON that stands beside the texts, such as a review's metadata, stays as it is.
    """
    chosen = reading.chosen_columns.get("text")
    if chosen == "" or not reading.follows("json"):
        return table
    rows = table.rows[:_SAMPLE] + table.rows[_SAMPLE :: 1 + len(table.rows) // _SAMPLE]
    holders = [
        name for i, name in enumerate(table.columns) if _holds_words(name, [row.cells[i] for row in rows])
    ]
    # A list of captions is not a set of answers.
    if not holders or any(names_picture(cell) or is_embedded(cell) for cell in rows[0].cells):
        return table
    if chosen is None:
        holders = _likely_texts(table, holders)
    # A key may be chosen for any role, and the reader may have offered it.
    named = [*reading.chosen_columns.values(), *reading.detail_columns, *reading.questions]
    holders = [
        name
        for name in holders
        if chosen is None
        or plain_name(chosen) == plain_name(name)
        or any(each.startswith(f"{name}.") and each not in table.columns for each in named)
    ]
    for name in holders:
        table, keys = _spread(table, name)
        reading.warn(
            f"The JSON in {quoted(name)} was read as {some_names(keys)}; to keep it as typed, {to_skip('json')}."
        )
        if chosen and plain_name(chosen) == plain_name(name):
            reading.chosen_columns["text"] = (
                name if name in _likely_keys(table, keys) else _only_text(table, keys)
            )
    return table


def _parsed(cell: str) -> object:
    """Return the object or list that a cell holds, as JSON or as Python prints it, or else None."""
    if _OPENING.match(cell) and len(cell) <= limits.CELL_CHARACTERS:
        with suppress(ValueError, RecursionError):
            return _DECODER.decode(cell)
        with (
            suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError),
            warnings.catch_warnings(),
        ):
            warnings.simplefilter("ignore")
            return ast.literal_eval(cell.strip())
    return None


def _leaves(value: object, name: str, depth: int = 0) -> Iterator[tuple[str, object]]:
    limits.check_count(depth, limits.JSON_DEPTH, f"The JSON in {quoted(name)}", "levels")
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{name}.{key}", depth + 1)
    elif isinstance(value, list) and all(isinstance(each, dict) or _is_sentence(each) for each in value):
        for number, inner in enumerate(value, 1):
            yield from _leaves(inner, f"{name}.{number}" if number > 1 else name, depth + 1)
    else:
        yield name, value


def _is_sentence(value: object) -> bool:
    return isinstance(value, str) and is_sentence(value)


def _holds_words(header: str, cells: list[str]) -> bool:
    """Return whether cells hold JSON with phrases in it, and are not themselves answers that quote some."""
    structured = [cell for cell in cells if _OPENING.match(cell)]
    if not structured or sum(is_sentence(cell) for cell in cells if not _OPENING.match(cell)) >= len(
        structured
    ):
        return False
    values = (leaf for cell in structured[:100] for _, leaf in _leaves(_parsed(cell), ""))
    texts = [value.strip() for value in values if isinstance(value, str)]
    # Under a header such as `response`, one word is an answer too.
    is_answer = hint_of(header) in _ANSWER_HINTS
    return any(" " in text or is_sentence(text) or (is_answer and text.isalpha()) for text in texts)


def _likely_texts(table: Table, holders: list[str]) -> list[str]:
    """Return those of the JSON columns that no plain column beats as the text."""
    others = [Column(table, name) for name in table.columns if name not in holders]
    worded = [column for column in others if column.kind is CellKind.WORDS and not column.is_choice]
    if any(
        (plain_name(column.name) in ROLE_NAMES["text"] and column.hint is Hint.BODY)
        or (column.hint in _ANSWER_HINTS and column.has_sentences)
        for column in worded
    ):
        return []
    holders = [name for name in holders if plain_name(name) not in ROLE_NAMES["tags"]]
    if answers := [name for name in holders if Column(table, name).hint in _ANSWER_HINTS]:
        return answers
    has_text = any(column.has_sentences or plain_name(column.name) in ROLE_NAMES["text"] for column in worded)
    return [] if has_text else holders


def _spread(table: Table, name: str) -> tuple[Table, list[str]]:
    """Return the table with a column's JSON spread over new columns, and their names. Its other cells stay."""
    position = table.columns.index(name)
    keys: dict[str, None] = {}
    records = []
    for row in table.rows:
        cell = row.cells[position]
        value = _parsed(cell)
        if value is None:
            records.append({} if cell.strip() in ("", "null", "{}", "[]") else {name: cell})
        else:
            records.append({key: cell_text(leaf) for key, leaf in _leaves(value, name)})
        if not records[-1].keys() <= keys.keys():
            keys |= dict.fromkeys(records[-1])
            check_shape(len(table.rows), len(table.columns) - 1 + len(keys))
    rows = [
        Row(number, [*cells[:position], *(record.get(key, "") for key in keys), *cells[position + 1 :]])
        for (number, cells), record in zip(table.rows, records, strict=True)
    ]
    columns = distinct_names([*table.columns[:position], *keys, *table.columns[position + 1 :]])
    aliases = {i + len(keys) - 1 if i > position else i: code for i, code in table.aliases.items()}
    table = replace(table, columns=columns, rows=rows, aliases=aliases)
    check_whole_characters(table)
    return table, list(columns[position : position + len(keys)])


def _likely_keys(table: Table, keys: list[str]) -> list[str]:
    columns = [Column(table, key) for key in keys]
    return [column.name for column in columns if column.has_sentences and not column.is_choice] or keys


def _only_text(table: Table, keys: list[str]) -> str:
    """Return the one new column that holds answers. Raise AmbiguousCollection if there are several."""
    likely = _likely_keys(table, keys)
    if len(likely) > 1:
        raise AmbiguousCollection(
            f"Any of the columns {some_names(likely)} could be the text to show; choose the text column.",
            "text_column",
            dict.fromkeys([*likely, *keys]),
        )
    return likely[0]
