"""Reading files with no picture among them: documents, a table, or a table that lists documents."""

import posixpath
import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import CollectionError
from ...wording import counted, quoted, some_names
from .. import limits
from ..collection import Collection
from ..files import File
from ..formats.detection import EXPORT_SUFFIXES, TABLE_SUFFIXES, is_export, read_table
from ..formats.documents import DOCUMENT_SUFFIXES, document_text
from ..formats.speech import NothingSaid
from ..pictures.finder import PictureFinder
from ..reading import AmbiguousCollection, CollectionRead
from ..tables.assembly import collection_from_table
from ..tables.column_names import plain_name
from ..tables.table import Row, Table
from .parts import Budget, ids_of, named_table, several_tables, stacked, warn_of_unused

_NOTES = re.compile(r"(^|/)(readme|licen[cs]e|notes?(?![ -]\d)|credits)\b[^/]*$", re.IGNORECASE)
_SHARD_NUMBER = re.compile(r"-\d{5}-of-\d{5}[^/.]*|(?<![^/])part[-.]\d+[^/.]*")
_SAMPLE = 200
_TEXTS_TRIED = 20


def is_note(file: File) -> bool:
    return _NOTES.search(file.name) is not None


def read_texts(files: list[File], reading: CollectionRead) -> Collection:
    documents = [file for file in files if file.suffix in DOCUMENT_SUFFIXES]
    documents = [file for file in documents if not is_note(file)] or documents
    named = named_table(files, reading)
    # Beside a table, a text file is usually a note.
    tables = [named] if named else [f for f in files if f.suffix in TABLE_SUFFIXES - DOCUMENT_SUFFIXES]
    if not tables and (exports := _exports(files, documents, reading)):
        warn_of_unused(files, exports, reading)
        return collection_from_table(_joined_exports(exports, reading), PictureFinder(), reading)
    if not tables and len(documents) == 1:
        tables = documents
    if not tables and not documents:
        found = f", only {some_names([file.name for file in files])}" if files else ""
        raise CollectionError(f"There is no table, document or picture here that can be read{found}.")
    earlier_warnings = list(reading.warnings)
    table = _joined_tables(tables, reading) if tables else None
    # A single JSON record beside many documents only describes them.
    if table is None or (len(table.rows) <= 1 < len(documents) and tables[0].suffix == ".json" and not named):
        reading.warnings = earlier_warnings
        table, tables = _table_of_documents(documents, reading), []
    else:
        table, documents = _with_documents(table, documents, reading)
    warn_of_unused(files, tables + documents, reading)
    return collection_from_table(table, PictureFinder(), reading)


def _exports(files: list[File], documents: list[File], reading: CollectionRead) -> list[File]:
    """Return the transcripts, chats and lists of references, unless the other documents outnumber them."""
    candidates = [file for file in files if file.suffix in EXPORT_SUFFIXES]
    if any(is_export(file, reading) for file in documents[:_TEXTS_TRIED]):
        candidates += documents
    found = [file for file in candidates if is_export(file, reading)]
    stems = {posixpath.splitext(file.name)[0] for file in found}
    if len(stems) < sum(posixpath.splitext(file.name)[0] not in stems for file in documents):
        return []
    # One talk is often saved in several formats.
    names = {file.name for file in {posixpath.splitext(file.name)[0]: file for file in found}.values()}
    return [file for file in files if file.name in names]


def _joined_exports(files: list[File], reading: CollectionRead) -> Table:
    if len(files) == 1:
        return read_table(files[0], reading)
    limits.check_unpacked(sum(file.size for file in files), "The folder")
    budget, tables = Budget(), list[Table]()
    for file in files:
        own = reading.aside()
        try:
            table = read_table(file, own)
        except AmbiguousCollection as error:
            raise AmbiguousCollection(f"{file.label}: {error}", error.option, error.choices) from None
        except NothingSaid:
            reading.warn(f"{file.label} was left out, since nobody says anything in it.")
            continue
        if len(tables) < _TEXTS_TRIED:
            reading.warn(*(f"In {quoted(file.name)}: {warning}" for warning in own.warnings))
        for row in table.rows:
            row.cells.append(file.name)
        tables.append(budget.spend(replace(table, columns=(*table.columns, "source file"))))
    if len({table.columns[0] for table in tables}) != 1:
        raise several_tables(files)
    # A chat's file is named after the person at the other end.
    personal = ("speaker", "source file") if any(table.personal for table in tables) else ()
    return replace(stacked(tables), personal=personal)


def _joined_tables(files: list[File], reading: CollectionRead) -> Table:
    """Read several files as one table. They must be its numbered shards, or JSON files of one record each."""
    budget = Budget()
    if len({_SHARD_NUMBER.sub("", file.name) for file in files}) == 1:
        return stacked([budget.spend(read_table(file, reading)) for file in files])
    records = []
    reading.expects_one_record = True
    for file in files:
        is_small_json = file.suffix == ".json" and file.size <= limits.ROW_CHARACTERS
        try:
            table = read_table(file, reading) if is_small_json else None
        except CollectionError:
            table = None
        if table is None or len(table.rows) != 1:
            raise several_tables(files)
        records.append(budget.spend(table))
    return stacked(records)


def _texts_of(documents: Sequence[File], reading: CollectionRead) -> list[str]:
    limits.check_unpacked(sum(file.size for file in documents if file.suffix != ".docx"), "The folder")
    texts, characters = [], 0
    for done, file in enumerate(documents):
        reading.report(done, len(documents))
        texts.append(text := document_text(file, reading))
        if len(text) > limits.CELL_CHARACTERS:
            raise AmbiguousCollection(
                f"{file.label} has more than {limits.CELL_CHARACTERS:,} characters, which is the limit for one "
                "item; to read each line of a file as an item, choose that file as the sheet.",
                "sheet",
                [each.name for each in documents[:100]],
            )
        characters += len(text)
        limits.check_unpacked(characters, "The folder")
    return texts


def _table_of_documents(documents: Sequence[File], reading: CollectionRead) -> Table:
    texts = _texts_of(documents, reading)
    names = ids_of([file.name for file in documents])
    if empty := [name for name, text in zip(names, texts, strict=True) if not text]:
        reading.warn(f"Left out {counted(len(empty), 'empty file')}: {some_names(empty)}.")
    if any(text.count("\n") >= 100 and "\n\n" not in text for text in texts):
        reading.warn(
            "Each file was read as one item; to read the lines of one instead, choose it as the sheet."
        )
    # Data sets sort their documents into a folder for each class.
    columns = ("id", "text", "folder") if any("/" in name for name in names) else ("id", "text")
    cells = ([name, text, posixpath.dirname(name)] for name, text in zip(names, texts, strict=True) if text)
    return Table(columns, [Row(number, row[: len(columns)]) for number, row in enumerate(cells, 1)], "file")


def _with_documents(
    table: Table, documents: Sequence[File], reading: CollectionRead
) -> tuple[Table, list[File]]:
    """Add a text column to a table that lists the documents beside it. Return it, and the documents used."""
    if len(documents) < 2 or "text" in map(plain_name, table.columns):
        return table, []
    finder = PictureFinder(documents)
    for column in table.columns:
        if all(len(finder.matches(cell)) == 1 for cell in table.cells(column, _SAMPLE)) and table.rows:
            matches = [finder.matches(cell) for cell in table.cells(column)]
            used = list({found[0].name: found[0] for found in matches if len(found) == 1}.values())
            texts = dict(zip((file.name for file in used), _texts_of(used, reading), strict=True))
            rows = [
                Row(row.number, [*row.cells, texts[found[0].name] if len(found) == 1 else ""])
                for row, found in zip(table.rows, matches, strict=True)
            ]
            return replace(table, columns=(*table.columns, "text"), rows=rows), used
    return table, []
