"""Match a table's cell with a picture that came with the table. Nothing else is ever opened or fetched."""

import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from ...errors import CollectionError
from ..files import File, file_inside, folder_files
from ..reading import CollectionRead
from .preparing import is_picture_name

_URL = re.compile(r"\s*([a-z][a-z0-9+.-]+://|data:)", re.IGNORECASE)
_CAPTION_NUMBER = re.compile(r"#\d+$")
# Label Studio puts this before the name of each upload.
_UPLOAD_PREFIX = re.compile(r"^[0-9a-f]{8}-")
_LONGEST_PATH = 2_000


def is_url(cell: str) -> bool:
    return _URL.match(cell) is not None


def picture_name(cell: str) -> str:
    """Return the picture that a cell names, without a caption's number such as Flickr8k's `dog.jpg#0`."""
    name = _CAPTION_NUMBER.sub("", cell.strip()) if "#" in cell[-8:] else cell.strip()
    return name if is_picture_name(name) else cell.strip()


def names_picture(cell: str) -> bool:
    return is_picture_name(picture_name(cell))


def _tidy(name: str) -> str:
    # A Mac stores "é" as two characters, and Windows writes paths with backslashes.
    return posixpath.normpath(unicodedata.normalize("NFC", name.strip()).replace("\\", "/"))


class PictureFinder:
    """A search for pictures among `files`, or else under `folder`. `base` is the table's folder among the files."""

    def __init__(self, files: Sequence[File] = (), *, folder: Path | None = None) -> None:
        self.files = files
        self.base = ""
        self._folder = folder
        self._exact = {_tidy(file.name): file for file in files}
        self._loose: dict[str, list[File]] = defaultdict(list)
        self._folders = {part for name in self._exact for part in name.casefold().split("/")[:-1]}
        for name, file in self._exact.items():
            parts = name.casefold().split("/")
            endings = ["/".join(parts[start:]) for start in range(len(parts))]
            for key in {*endings, *(posixpath.splitext(ending)[0] for ending in endings)}:
                self._loose[key].append(file)

    def has(self, cell: str) -> bool:
        return bool(self.matches(cell) or self.match_by_end(cell))

    def matches(self, cell: str) -> list[File]:
        """Return the file at a cell's exact path, or else all that differ from it only by case, folder or extension."""
        if not (self.files or self._folder) or not cell.strip() or len(cell) > _LONGEST_PATH or is_url(cell):
            return []
        name = _tidy(picture_name(cell))
        if self._folder:
            return self._on_disk(self._folder, name) if is_picture_name(name) else self._below.matches(cell)
        if name.startswith("../") and not self.base:
            return []
        for path in (posixpath.normpath(posixpath.join(self.base, name)), name):
            if path in self._exact:
                return [self._exact[path]]
        keys = [name, unquote(name)]
        if not self._folders:
            # Files picked one by one in a browser arrive without their folders.
            keys.append(posixpath.basename(name))
        return next((self._loose[key] for key in map(str.casefold, keys) if key in self._loose), [])

    def match_by_end(self, cell: str) -> File | None:
        """Return the one picture whose path shares the longest ending with a path from another computer, or None."""
        if len(cell) > _LONGEST_PATH or not names_picture(cell):
            return None
        if self._folder:
            return None if is_url(cell) else self._below.match_by_end(cell)
        *folders, name = _tidy(unquote(picture_name(cell)).replace("?d=", "")).casefold().split("/")
        if name not in self._loose:
            name = _UPLOAD_PREFIX.sub("", name)
        # train/1.jpg is not test/1.jpg, when there is a folder named train.
        shortest = len(folders) - (bool(folders) and folders[-1] in self._folders)
        for start in range(shortest + 1):
            if found := self._loose.get("/".join([*folders[start:], name])):
                return found[0] if len(found) == 1 else None
        return None

    @cached_property
    def _below(self) -> "PictureFinder":
        assert self._folder
        # A table may lie in a folder that holds far more than one collection.
        with suppress(CollectionError):
            return PictureFinder(folder_files(self._folder, CollectionRead({}), is_picture_name))
        return PictureFinder()

    @staticmethod
    def _on_disk(folder: Path, name: str) -> list[File]:
        file = file_inside(folder, name) or file_inside(folder, unicodedata.normalize("NFD", name))
        return [file] if file else []
