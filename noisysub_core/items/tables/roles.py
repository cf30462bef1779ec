"""Which column is the id, the text, the tags and the picture."""

import re
from typing import NamedTuple

from ...errors import CollectionError
from ...wording import quoted, some_names
from ..pictures.embedded import is_embedded
from ..pictures.finder import PictureFinder, is_url, names_picture
from ..reading import AmbiguousCollection, CollectionRead
from .column_names import ID_LIKE_HEADER, ROLE_NAMES, header_words, plain_name, vocabulary
from .contents import CellKind, Column
from .personal import Sensitivity, how_personal
from .table import Table
from .text_choice import choose_text

_SAMPLE = 200
_ABOUT_PICTURES = vocabulary("picture image photo img")
#: Polis's ids are small numbers in another order than its rows, so row numbers would be mistaken for them.
_NUMBERED_IDS = ("commentid", "statementid")
#: What other tools call the id of a row, best first. They serve only where several questions are read: with one,
#: the items keep their row numbers, by which programs may name them.
_SOURCE_IDS = (
    *_NUMBERED_IDS,
    "responseid",
    "submissionid",
    "answerid",
    "entryid",
    "recordid",
    "respondentid",
)


class Roles(NamedTuple):
    #: By role: "id", "text", "tags", "picture" and "title".
    columns: dict[str, str]
    details: list[str]
    #: The columns that could identify somebody.
    personal: tuple[str, ...]
    #: Whether the items are pictures, and not texts of which some have one.
    is_pictured: bool
    #: The text columns, if there are several.
    questions: tuple[str, ...] = ()
    #: Whether the id column was found by `_source_id`, and so stays a field too.
    has_source_id: bool = False


def assign_roles(table: Table, pictures: PictureFinder, reading: CollectionRead) -> Roles:
    chosen = reading.chosen_columns
    roles = {role: find_column(table, name, role) for role, name in chosen.items() if name}
    details = [find_column(table, name, "detail") for name in reading.detail_columns]
    questions = tuple(dict.fromkeys(find_column(table, name, "text") for name in reading.questions))
    questions = questions if len(questions) > 1 else ()
    others = (name for role, name in roles.items() if role != "text")
    if twice := [name for name in (*others, *details) if name in questions]:
        raise CollectionError(
            f"The column {quoted(twice[0])} is one of the questions, so it can have no other role."
        )
    columns = [Column(table, name) for name in table.columns]
    personal = how_personal(columns) | dict.fromkeys(table.personal, Sensitivity.SURELY)

    def free() -> list[Column]:
        return [column for column in columns if column.name not in (*roles.values(), *questions)]

    def is_open(role: str) -> bool:
        return role not in chosen and role not in roles

    for role in ("id", "tags"):
        if is_open(role) and (column := _find_by_name(role, free())):
            roles[role] = column.name
    if is_open("picture") and (name := _find_pictures(table, pictures)):
        roles["picture"] = name
    if is_open("id") and columns[0] in free() and _starts_with_ids(table):
        roles["id"] = table.columns[0]
    is_pictured = "picture" in roles and _shows_pictures(Column(table, roles["picture"]), pictures)
    if is_open("text"):
        unshown = [column for column in free() if column.name not in details]
        familiar = _find_by_name("text", [c for c in unshown if personal[c.name] < Sensitivity.SURELY])
        settled = {role: name for role, name in roles.items() if role != "picture" or is_pictured}
        if name := choose_text(unshown, familiar, personal, settled, reading):
            roles["text"] = name
    if is_open("tags") and (name := _tags_beside_text(roles.get("text", ""), free())):
        roles["tags"] = name
    source_id = None
    if is_open("id") and "text" in roles and "picture" not in roles and reading.follows("source-ids"):
        impersonal = [column for column in free() if not personal[column.name]]
        source_id = _source_id(table, impersonal, _SOURCE_IDS if questions else _NUMBERED_IDS)
    if source_id:
        roles["id"] = source_id
    in_order = {role: roles[role] for role in (*ROLE_NAMES, "title") if role in roles}
    identifying = tuple(name for name, level in personal.items() if level)
    return Roles(in_order, details, identifying, is_pictured, questions, source_id is not None)


def _source_id(table: Table, columns: list[Column], names: tuple[str, ...]) -> str | None:
    """Return the column in which the source gave each row an id of its own, if there is one."""
    for name in names:
        for column in columns:
            if name in (plain_name(column.name), plain_name(column.alias)):
                ids = {cell.strip() for cell in table.cells(column.name)} - {""}
                if len(ids) == len(table.rows) and not any(" " in each for each in ids):
                    return column.name
    return None


def find_column(table: Table, name: str, role: str) -> str:
    """Return the column that the user means by a name. `role` is what they chose it for, or "where" for a filter."""
    if name in table.columns:
        return name
    for names in (dict(enumerate(table.columns)), table.aliases):
        alike = [position for position, other in names.items() if plain_name(other) == plain_name(name)]
        if len(alike) == 1:
            return table.columns[alike[0]]
    if role == "where":
        raise CollectionError(
            f"There is no column {quoted(name)} to filter by; choose from {some_names(table.columns)}."
        )
    raise AmbiguousCollection(
        f"There is no column {quoted(name)}; choose the {role} column from {some_names(table.columns)}.",
        "detail_columns" if role == "detail" else f"{role}_column",
        [*table.columns, ""],
    )


def _find_by_name(role: str, columns: list[Column]) -> Column | None:
    names = {column: plain_name(column.name) for column in columns if column.sample}
    for name in ROLE_NAMES[role]:
        alike = [column for column in names if names[column] == name]
        if len(alike) > 1:
            headers = [column.name for column in alike]
            raise AmbiguousCollection(
                f"The columns {some_names(headers)} have the same name; choose the {role} column.",
                f"{role}_column",
                [*headers, ""],
            )
        if alike:
            return alike[0]
    return None


def _shows_pictures(column: Column, pictures: PictureFinder) -> bool:
    """Return whether most rows have a picture to show. Reviews often have only an avatar's address, or a few photos."""
    absent = column.share(lambda cell: is_url(cell) and not is_embedded(cell) and not pictures.has(cell))
    return column.fill * (1 - absent) > 0.5


def _tags_beside_text(text: str, columns: list[Column]) -> str | None:
    """Return the tags column that is nested beside the text: `data.tags` for `data.text`, but not `user.tags`."""
    parent, dot, _ = text.rpartition(".")
    beside = {
        plain_name(column.name.removeprefix(parent)): column.name
        for column in columns
        if dot and column.name.rpartition(".")[0] == parent and column.kind is not CellKind.EMPTY
    }
    return next((beside[name] for name in ROLE_NAMES["tags"] if name in beside), None)


def _find_pictures(table: Table, pictures: PictureFinder) -> str | None:
    """Return the column whose cells hold or name pictures. Its header only breaks ties."""
    scores = {}
    for column in table.columns:
        cells = [cell for cell in table.cells(column, _SAMPLE) if cell.strip()]
        familiar = plain_name(column) in ROLE_NAMES["picture"]
        held = sum(map(is_embedded, cells))
        # A table on disk may lie among unrelated pictures, where the count 1 would match 1.jpg by chance.
        may_lack_extensions = pictures.files or familiar or _ABOUT_PICTURES.search(header_words(column))
        found = held + sum(map(pictures.has, cells if may_lack_extensions else filter(names_picture, cells)))
        named = held + sum(map(names_picture, cells))
        if (familiar and (found or named)) or held or max(found, named) * 2 > len(cells):
            scores[column] = (held > 0, found > 0, named > 0, familiar, found, plain_name(column) == "id")
    if not scores and pictures.files:
        raise AmbiguousCollection(
            f"No column of the table names any of the pictures, such as {quoted(pictures.files[0].name)}; "
            "choose the picture column, or leave the table out.",
            "picture_column",
            [*table.columns, ""],
        )
    return max(scores, key=scores.__getitem__, default=None)


def _starts_with_ids(table: Table) -> bool:
    if len(table.columns) == 1 or not ID_LIKE_HEADER.fullmatch(table.columns[0]):
        return False
    cells = [cell.strip() for cell in table.cells(table.columns[0])]
    if not all(cell and " " not in cell for cell in cells):
        return False
    if not table.has_header and all(map(str.isdecimal, cells)):
        return True
    # Distinct words may be the texts themselves, and distinct fractions are measurements.
    coded = any(re.search(r"\d", cell) for cell in cells) or plain_name(table.columns[0]).endswith("id")
    return coded and len(set(cells)) == len(cells) and not all(re.search(r"\d[.,]\d", c) for c in cells)
