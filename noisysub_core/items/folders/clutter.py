"""What lies in a folder without belonging to the collection: deleted files, thumbnails and stray pictures."""

import posixpath
import re
from collections.abc import Sequence

from ...wording import counted, some_names
from ..files import File
from ..formats.chats import chat_kind
from ..formats.detection import TABLE_SUFFIXES, opening_text
from ..formats.documents import DOCUMENT_SUFFIXES
from ..pictures.finder import names_picture
from ..pictures.sidecars import find_sidecars
from ..reading import CollectionRead, to_skip
from .texts import is_note

# A folder that is only called "trash" or "recycled" may be one class of a data set.
_DISCARDED = re.compile(
    r"(?:^|/)(?:[#@]recycle|\$recycle\.bin|recycler/s-1-[\d-]+|@__thumb|#snapshot|@recently-snapshot|"
    r"system volume information|network trash folder|[^/]*\.lrdata|google (?:ph|f)otos/(?:trash|bin|papierkorb))/",
    re.IGNORECASE,
)
_THUMBNAIL_FOLDER = re.compile(r"(?:^|/)_*thumb(?:nail)?s?/", re.IGNORECASE)
_THUMBNAIL_MARK = re.compile(r"^(?:thumb(?:nail)?|tn)[_-]|[_. -](?:thumb(?:nail)?|tn)$")
_LETTERHEAD = re.compile(r"(?<![a-z])(?:logo|banner|letterhead|signature|icon|header|footer)(?![a-z])")
_TEXTS_TRIED = 20


def without_discarded(files: list[File], reading: CollectionRead) -> list[File]:
    """Return the files that are not in a recycle bin or a cache of thumbnails."""
    discarded = [file for file in files if _DISCARDED.search(file.name)]
    return _without(files, discarded, "file", "in recycle bins and caches", reading)


def without_thumbnails(pictures: list[File], reading: CollectionRead) -> list[File]:
    """Return the pictures that are not named as small copies of others among them."""
    originals = {_stem(file) for file in pictures if not _THUMBNAIL_FOLDER.search(file.name)}
    small = [
        file
        for file in pictures
        if (_THUMBNAIL_FOLDER.search(file.name) or _THUMBNAIL_MARK.search(_stem(file)))
        and _THUMBNAIL_MARK.sub("", _stem(file)) in originals
    ]
    return _without(pictures, small, "thumbnail", "of other pictures", reading)


def without_stray_pictures(pictures: list[File], others: list[File], reading: CollectionRead) -> list[File]:
    """Return the pictures, or none if they only lie beside the texts, as a logo or a chat's attachments do."""
    if not pictures or reading.sheet == "" or reading.chosen_columns.get("picture"):
        return pictures
    if not reading.follows("clutter") or not _are_texts_first(pictures, others, reading):
        return pictures
    _warn(pictures, "picture", "beside the texts", reading)
    return []


def _are_texts_first(pictures: list[File], others: list[File], reading: CollectionRead) -> bool:
    if any(file.suffix in TABLE_SUFFIXES - DOCUMENT_SUFFIXES - {".json"} for file in others):
        return False
    # A detector's labels lie in a folder of their own, under their pictures' names.
    stems = set(map(_stem, pictures))
    documents = [
        file
        for file in others
        if file.suffix in DOCUMENT_SUFFIXES
        and not is_note(file)
        and not (file.suffix == ".txt" and _stem(file) in stems)
    ]
    openings = [opening_text(file) for file in documents[:_TEXTS_TRIED] if file.suffix == ".txt"]
    if reading.follows("transcripts") and any(chat_kind(text) == "a WhatsApp chat" for text in openings):
        return True
    is_letterhead = len(pictures) <= 3 and all(map(_LETTERHEAD.search, stems))
    if len(documents) <= (0 if is_letterhead else len(pictures)) or len(
        find_sidecars(pictures, others)
    ) == len(pictures):
        return False
    lines = (line for text in openings for line in text.split("\n")[:3])
    lists_pictures = any(names_picture(re.split(r"[\s,|;]", line)[0]) or line in stems for line in lines)
    captions = (opening_text(file) for file in others if file.suffix == ".json")
    names = [posixpath.basename(file.name) for file in pictures[:_TEXTS_TRIED]]
    return not lists_pictures and not any(name in text for text in captions for name in names)


def _stem(file: File) -> str:
    return posixpath.splitext(posixpath.basename(file.name))[0].casefold()


def _without(
    files: list[File], unwanted: list[File], noun: str, where: str, reading: CollectionRead
) -> list[File]:
    if not 0 < len(unwanted) < len(files) or not reading.follows("clutter"):
        return files
    _warn(unwanted, noun, where, reading)
    names = {file.name for file in unwanted}
    return [file for file in files if file.name not in names]


def _warn(files: Sequence[File], noun: str, where: str, reading: CollectionRead) -> None:
    reading.warn(
        f"Left out {counted(len(files), noun)} {where}: {some_names([file.name for file in files])}; "
        f"to read such files, {to_skip('clutter')}."
    )
