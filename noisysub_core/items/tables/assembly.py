"""Turning a table into a collection."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import replace

from ...errors import CollectionError
from ...wording import places, quoted, some_names
from ..collection import Collection
from ..for_raters import repeat_warnings, shown_beside
from ..formats.edges import check_nodes_are_not_texts, edges_from_table, is_edge_table, warn_of_caveats
from ..model import Item
from ..pictures.embedded import is_embedded
from ..pictures.finder import PictureFinder, picture_name
from ..pictures.in_tables import pictures_of_rows
from ..reading import AmbiguousCollection, CollectionRead
from ..tally import merged
from .column_names import ID_LIKE_HEADER, ROLE_NAMES, plain_name
from .decimal_marks import warn_of_open_marks
from .html_cells import with_html_as_text
from .json_cells import with_json_as_columns
from .questions import one_row_an_answer
from .roles import Roles, assign_roles
from .row_review import RowReview
from .table import Table
from .tags import split_tags

_ROWS_PER_REPORT = 5_000
_CAPTION_NAMES = ("caption", "captions", "sentence", "comment")


def collection_from_table(table: Table, finder: PictureFinder, reading: CollectionRead) -> Collection:
    if not table.rows:
        raise CollectionError(f"There are no items{', only a header' if table.unit == 'row' else ''}.")
    if is_edge_table(table) and not any(reading.chosen_columns.values()) and not finder.files:
        return _graph(table, reading)

    table = with_json_as_columns(table, reading)
    found = assign_roles(table, finder, reading)
    roles = found.columns
    worded = [roles[role] for role in ("text", "title") if role in roles]
    table = with_html_as_text(
        table, list(dict.fromkeys([*worded, *found.details, *found.questions])), reading
    )
    is_captioned = "text" in roles and (plain_name(roles["text"]) in _CAPTION_NAMES or not table.has_header)
    if found.is_pictured and is_captioned and "id" not in roles and "id" not in reading.chosen_columns:
        table = _one_row_a_picture(table, roles, reading)
    source_columns, source_roles = table.columns, roles
    if found.questions:
        table, found = one_row_an_answer(table, found)
        roles = found.columns
    places_in_file = {id(row): i for i, row in enumerate(table.rows, 1)}
    review = RowReview(table, found, reading)
    table, reading.has_reviewed_rows = review.table, True
    count = len(table.rows)
    pictures = pictures_of_rows(table, roles["picture"], finder, reading) if "picture" in roles else None
    ids = _typed_ids(table, roles["id"]) if "id" in roles else _picture_names(table, roles)
    ids = ids or [str(places_in_file[id(row)]) for row in table.rows]
    texts = table.cells(roles["text"]) if "text" in roles else [""] * count
    texts = [_first_caption(text, reading) for text in texts] if pictures else texts
    tags = split_tags(table.cells(roles["tags"]), roles["tags"], reading) if "tags" in roles else [()] * count
    others = [(column, table.columns.index(column)) for column in _field_columns(table, found, reading)]

    # Pictures and workbooks report their own progress, which must not start again from zero here.
    reports = not reading.has_reported
    items = []
    for i, row in enumerate(table.rows):
        if reports and i % _ROWS_PER_REPORT == 0:
            reading.report(i, count)
        fields = {column: row.cells[position] for column, position in others}
        items.append(Item(ids[i], texts[i], tags[i], pictures[i] if pictures else None, fields))
    if not (pictures and any(pictures)):
        reading.report(count, count)

    shown = shown_beside(items, roles.get("title"), found.details)
    reading.warn(*repeat_warnings(shown))
    if not table.typed_numbers:
        warn_of_open_marks(table, [column for column, _ in others], reading.warn)
    if pictures is None:
        _warn_of_blanks(items, table, reading)
    return Collection(
        shown,
        tuple(reading.warnings),
        source_columns,
        source_roles,
        _typed_numbers=table.typed_numbers,
        personal=found.personal,
        left_out=merged(review.left_out),
        _filter=review.filter,
        _questions=found.questions,
    )


def _graph(table: Table, reading: CollectionRead) -> Collection:
    if "text" not in reading.chosen_columns:
        check_nodes_are_not_texts(table)
    graph = edges_from_table(table)
    warn_of_caveats(table, graph, reading)
    reading.report(len(graph.nodes), len(graph.nodes))
    return Collection(tuple(map(Item, graph.nodes)), tuple(reading.warnings), table.columns, graph=graph)


def _field_columns(table: Table, found: Roles, reading: CollectionRead) -> list[str]:
    roles = found.columns
    taken = set(roles.values())
    # A column that is the text only because no other is may well hold groups, so it stays a field too.
    is_guess = table.has_header and plain_name(roles.get("text", "")) not in ROLE_NAMES["text"]
    if is_guess and not reading.chosen_columns.get("text"):
        taken -= {roles.get("text")} - {column for role, column in roles.items() if role != "text"}
    taken -= {roles.get("title"), *found.details}
    if found.has_source_id and not found.questions:
        taken.remove(roles["id"])
    others = [column for column in table.columns if column not in taken]
    if pictured := [column for column in others if any(map(is_embedded, table.cells(column, 200)))]:
        if shown := [column for column in pictured if column in (roles.get("title"), *found.details)]:
            raise CollectionError(
                f"The column {quoted(shown[0])} holds pictures, which cannot be a title or a detail; "
                "choose it as the picture column, or leave it out."
            )
        reading.warn(f"The pictures in {some_names(pictured)} were left out.")
    return [column for column in others if column not in pictured]


def _one_row_a_picture(table: Table, roles: dict[str, str], reading: CollectionRead) -> Table:
    """Keep each picture's first row, if most pictures have several, as in data sets with a row for each caption."""
    names = list(map(picture_name, table.cells(roles["picture"])))
    counts = Counter(filter(None, names))
    if sum(count > 1 for count in counts.values()) * 2 <= len(counts):
        return table
    first = dict(zip(reversed(names), reversed(table.rows), strict=True))
    _warn_of_several_captions(reading, '; to make an item of each row, choose "" as the id column')
    rows = [row for name, row in zip(names, table.rows, strict=True) if not name or first[name] is row]
    return replace(table, rows=rows)


def _first_caption(cell: str, reading: CollectionRead) -> str:
    """Return a cell's first caption. The cell may be a list of captions, or of objects that each hold one."""
    with suppress(ValueError, RecursionError):
        if cell.startswith(('["', '[{"')):
            first, *others = json.loads(cell)
            if isinstance(first, dict):
                first = next((first[key] for key in ("raw", "text", *_CAPTION_NAMES) if key in first), None)
            if isinstance(first, str) and first.encode():
                if others:
                    _warn_of_several_captions(reading)
                return first
    return cell


def _warn_of_several_captions(reading: CollectionRead, remedy: str = "") -> None:
    reading.warn(f"Where a picture has several captions, the first was kept{remedy}.")


def _typed_ids(table: Table, column: str) -> list[str]:
    first_rows: dict[str, int] = {}
    for row, cell in zip(table.rows, table.cells(column), strict=True):
        item_id = cell.strip()
        if not item_id:
            raise _other_ids(
                table, f"{table.unit.capitalize()} {row.number} has no id in the column {quoted(column)}"
            )
        if item_id in first_rows:
            raise _other_ids(
                table,
                f"The id {quoted(item_id)} in {table.unit} {row.number} "
                f"repeats the one in {table.unit} {first_rows[item_id]}, in the column {quoted(column)}",
            )
        first_rows[item_id] = row.number
    return list(first_rows)


def _other_ids(table: Table, fault: str) -> AmbiguousCollection:
    """Return an error that names a fault in the ids, and offers the columns that could serve instead."""
    usable = [
        column
        for column in table.columns
        if (ID_LIKE_HEADER.fullmatch(column) or plain_name(column) in ROLE_NAMES["id"])
        and len({cell.strip() for cell in table.cells(column)} - {""}) == len(table.rows)
    ]
    return AmbiguousCollection(
        f"{fault}; choose another id column, or none to number the items.", "id_column", [*usable, ""]
    )


def _picture_names(table: Table, roles: dict[str, str]) -> list[str]:
    """Return the pictures' names if they can serve as ids, and otherwise an empty list."""
    cells = table.cells(roles["picture"]) if "picture" in roles else []
    names = [picture_name(cell) for cell in cells if not is_embedded(cell)]
    return names if all(names) and len(set(names)) == len(cells) else []


def _warn_of_blanks(items: list[Item], table: Table, reading: CollectionRead) -> None:
    untexted = [(row, item) for row, item in zip(table.rows, items, strict=True) if not item.text.strip()]
    blank = [row.number for row, item in untexted if not item.tags]
    if len(blank) == len(items):
        reading.warn("No item has a text, tags or a picture, so raters would see only ids.")
    elif blank:
        reading.warn(f"There is no text and no tag in {places(table.unit, blank)}.")
    elif 0 < len(untexted) < len(items):
        reading.warn(f"There is no text in {places(table.unit, [row.number for row, _ in untexted])}.")
