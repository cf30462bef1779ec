"""One view of a file, whether it is on disk, in memory or in an archive, and the files of a folder."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from ..errors import CollectionError
from ..wording import quoted, some_names
from . import limits
from .reading import CollectionRead

_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini", "@eadir", "__pycache__"}


@dataclass(frozen=True, slots=True)
class File:
    name: str
    size: int
    opener: Callable[[], AbstractContextManager[IO[bytes]]]

    @classmethod
    def in_memory(cls, name: str, data: bytes) -> "File":
        return cls(name, len(data), lambda: io.BytesIO(data))

    @classmethod
    def on_disk(cls, name: str, path: Path) -> "File":
        return cls(name, path.stat().st_size, lambda: path.open("rb"))

    @classmethod
    def from_stream(cls, name: str, stream: IO[bytes]) -> "File":
        """Wrap a stream. It is read from its start, so that one upload can be read again with other options."""
        if isinstance(stream, io.TextIOBase):
            raise CollectionError("The file is open as text; open it in binary mode.")
        if not (hasattr(stream, "seekable") and stream.seekable()):
            data = stream.read(limits.TABLE_BYTES + 1)
            limits.check_size(len(data), limits.TABLE_BYTES, "The piped file")
            return cls.in_memory(name, data)

        def rewound() -> AbstractContextManager[IO[bytes]]:
            stream.seek(0)
            return nullcontext(stream)

        return cls(name, stream.seek(0, io.SEEK_END), rewound)

    @property
    def suffix(self) -> str:
        """The extension that tells the format: ".txt" for "Edges.TXT.gz"."""
        return PurePosixPath(self.name.strip().lower().removesuffix(".gz")).suffix

    @property
    def label(self) -> str:
        """How a message names this file, as the subject of a sentence."""
        return f"The file {quoted(self.name)}" if self.name else "The file"

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except CollectionError:
            raise
        except (OSError, EOFError, ValueError, NotImplementedError, zlib.error, zipfile.BadZipFile) as error:
            cause = getattr(error, "strerror", None) or "it is damaged or cut short"
            raise CollectionError(f"{self.label} cannot be read: {cause.lower()}.") from error

    def head(self, count: int = 32) -> bytes:
        with self.open() as stream:
            return stream.read(count)

    def read(self, limit: int) -> bytes:
        limits.check_size(self.size, limit, self.label)
        return self.head(self.size)

    def gunzipped(self) -> "File":
        if self.head(2) != b"\x1f\x8b":
            return self
        with self.open() as stream, gzip.GzipFile(fileobj=stream, mode="rb") as unpacked:
            data = unpacked.read(limits.TABLE_BYTES + 1)
        limits.check_size(len(data), limits.TABLE_BYTES, f"{self.label}, once unpacked,")
        return File.in_memory(self.name, data)


def is_clutter(path: str) -> bool:
    """Return whether a path is hidden, or is something that an operating system or Excel leaves behind."""
    parts = (part for part in path.split("/") if part not in (".", ".."))
    return any(part.startswith((".", "~$")) or part.lower() in _CLUTTER for part in parts)


def file_inside(folder: Path, name: str) -> File | None:
    """Return the regular file of that name, or None if there is none or a link or `..` leads out of the folder."""
    with suppress(OSError, ValueError, RuntimeError):
        path = (folder / name).resolve()
        if path.is_relative_to(folder.resolve()) and path.is_file():
            return File.on_disk(name, path)
    return None


def folder_files(folder: Path, reading: CollectionRead, wanted: Callable[[str], bool] = bool) -> list[File]:
    names: list[str] = []
    skipped: list[str] = []
    for parent, folders, found in os.walk(folder, onerror=lambda error: skipped.append(str(error.filename))):
        folders[:] = [name for name in folders if not is_clutter(name)]
        prefix = Path(parent).relative_to(folder).as_posix() + "/"
        linked = [name for name in folders if Path(parent, name).is_symlink()]
        names += [(prefix + name).removeprefix("./") for name in found + linked if not is_clutter(name)]
        limits.check_count(len(names), limits.FILES, "The folder", "files")
    files = []
    for name in filter(wanted, names):
        if file := file_inside(folder, name):
            # A name that is not Unicode could be neither stored nor shown.
            files.append(File(os.fsencode(name).decode("utf-8", "replace"), file.size, file.opener))
        else:
            skipped.append(name)
    if skipped:
        reading.warn(f"What cannot be opened or lies outside the folder was left out: {some_names(skipped)}.")
    return files
