"""The reader's entry points."""

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any, TypeAlias, Unpack

from ..errors import CollectionError
from ..wording import quoted
from . import limits
from .collection import Collection
from .files import File, folder_files, is_clutter
from .folders.albums import read_album, read_pictures
from .folders.clutter import without_discarded, without_stray_pictures
from .folders.texts import read_texts
from .formats.archive import archive_files, is_zip, open_zip
from .formats.detection import read_table
from .formats.documents import document_suffix
from .formats.records import read_objects
from .formats.workbook import workbook_suffix
from .model import Item
from .pictures.finder import PictureFinder, is_url
from .pictures.preparing import is_picture_data, is_picture_name
from .reading import CollectionRead, Options
from .review import reviewed
from .tables.assembly import collection_from_table

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Iterable[Any]

_OFFICE_PARTS = {"ppt/presentation.xml", "META-INF/manifest.xml", "Index/Document.iwa"}


def load_items(source: Source, *, name: str | None = None, **options: Unpack[Options]) -> Collection:
    """Read a collection from a file, a folder, bytes, a binary file object, a list or a pandas object.

    `name` is the file name, whose extension tells the format. docs/collections.md explains the options:
    `id_column`, `text_column`, `tags_column`, `picture_column`, `title_column`, `detail_columns`, `encoding`,
    `delimiter`, `header_row`, `sheet`, `where`, `leave_out`, `mask`, `skip_rules` and `progress`.

    Raises `CollectionError`, or its subclass `AmbiguousCollection` when an option would settle the matter.
    """
    reading = CollectionRead(options)
    return reviewed(_read_source(source, name, reading), reading)


def _read_source(source: Source, name: str | None, reading: CollectionRead) -> Collection:
    if isinstance(source, bytes | bytearray | memoryview):
        return _read_file(File.in_memory(name or "", bytes(source)), reading)
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        if os.fspath(source) and os.path.isdir(path):
            return _read_files(folder_files(path, reading), reading)
        return _read_file(_file_at(os.fspath(source), name), reading, folder=path.parent)
    # A DataFrame has an attribute for each column, and one may be named "read".
    if callable(getattr(source, "read", None)):
        own_name = getattr(source, "name", None)
        name = name or (os.path.basename(own_name) if isinstance(own_name, str) else "")
        return _read_file(File.from_stream(name, source), reading)  # type: ignore[arg-type]
    listed: list[Any] = list(source) if isinstance(source, list | tuple | Collection) else []
    if listed and all(isinstance(each, Item) for each in listed):
        return source if isinstance(source, Collection) else Collection(tuple(listed))
    if listed and all(isinstance(each, os.PathLike) for each in listed):
        return _read_files(_files_at([os.path.abspath(path) for path in listed]), reading)
    if not (isinstance(source, Iterable) or hasattr(source, "column_names")):
        raise CollectionError(
            f"Items come from a path, bytes, a binary file, a list or a DataFrame, not from {type(source).__name__}."
        )
    return collection_from_table(read_objects(source, reading), PictureFinder(), reading)


def load_files(files: Mapping[str, bytes], **options: Unpack[Options]) -> Collection:
    """Read files given by name: any one file that `load_items` reads, or what a folder may hold."""
    given = [File.in_memory(name, data) for name, data in files.items()]
    reading = CollectionRead(options)
    if len(given) == 1:
        return reviewed(_read_file(given[0], reading), reading)
    return reviewed(_read_files([file for file in given if not is_clutter(file.name)], reading), reading)


def _read_file(file: File, reading: CollectionRead, folder: Path | None = None) -> Collection:
    """Read one file. `folder`, where its pictures are looked for, is known only if it was given as a path."""
    if is_picture_name(file.name) or is_picture_data(file.head()):
        return read_pictures([File(file.name or "1", file.size, file.opener)], reading)
    if is_zip(file):
        with open_zip(file) as archive:
            if not (workbook_suffix(archive) or document_suffix(archive)):
                if _OFFICE_PARTS.intersection(archive.namelist()):
                    raise CollectionError(
                        f"{file.label} is an office document that cannot be read; "
                        "save it as a Word file, or as text with one item a line."
                    )
                return _read_files(archive_files(archive, reading), reading)
    return collection_from_table(read_table(file, reading), PictureFinder(folder=folder), reading)


def _read_files(files: list[File], reading: CollectionRead) -> Collection:
    limits.check_count(len(files), limits.FILES, "The collection", "files")
    files = without_discarded(sorted(files, key=_natural_order), reading)
    pictures = [file for file in files if is_picture_name(file.name)]
    others = [file for file in files if not is_picture_name(file.name)]
    pictures = without_stray_pictures(pictures, others, reading)
    return read_album(pictures, others, reading) if pictures else read_texts(others, reading)


def _natural_order(file: File) -> tuple[list[str], str]:
    """Return a sort key that puts 2.jpg before 10.jpg, whatever order the archive or the disk has."""
    parts = re.split(r"([0-9]+)", unicodedata.normalize("NFC", file.name).casefold())
    return [part.zfill(20) if i % 2 else part for i, part in enumerate(parts)], file.name


def _files_at(paths: list[str]) -> list[File]:
    """Return the files at these paths, named relative to the folder that holds them all."""
    folder = os.path.commonpath(list(map(os.path.dirname, paths)))
    return [_file_at(path, Path(path).relative_to(folder).as_posix()) for path in dict.fromkeys(paths)]


def _file_at(location: str, name: str | None) -> File:
    if is_url(location):
        raise CollectionError("Web addresses are never fetched; download the file first.")
    path = Path(os.path.expanduser(location))
    try:
        if path.is_file():
            return File.on_disk(name or path.name, path)
        # A pipe, such as /dev/stdin, can be read only once.
        with open(location, "rb") as stream:
            return File.in_memory(name or path.name, stream.read(limits.TABLE_BYTES + 1))
    except FileNotFoundError:
        raise CollectionError(f"There is no file or folder {quoted(location, 200)}.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "its name is not valid"
        raise CollectionError(f"The file {quoted(location, 200)} cannot be read: {cause.lower()}.") from None
