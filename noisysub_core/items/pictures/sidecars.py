"""The small files that photo libraries and data sets put beside each picture. Only a caption is taken from them."""

import posixpath
import re
from collections.abc import Sequence

from ...errors import CollectionError
from ...wording import some_names
from .. import limits
from ..files import File
from ..formats.decoding import decode
from ..formats.json_records import parse_json
from ..reading import AmbiguousCollection, CollectionRead
from ..tables.table import cell_text
from .metadata import xmp_caption

#: In order of how likely each is to hold a plain caption.
_SUFFIXES = (".txt", ".caption", ".json", ".xmp", ".aae", ".xml", ".yaml", ".yml", ".cls")
_LARGEST = 1_000_000
_CAPTION_KEYS = ("caption", "description", "text", "alt")
# Google Takeout cuts its suffix short to fit 51 characters, and moves a copy's number to the end.
_TAKEOUT = re.compile(r"(?P<stem>.+)(?P<extension>\.\w{3,4})(?:\.(?:s[a-z-]*)?)?(?P<copy>\(\d+\))?")
_TAKEOUT_LONGEST_STEM = 46
_COORDINATE = re.compile(r"-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?")
# DOTA puts these lines above its boxes.
_BOX_HEADER = re.compile(r"(?:imagesource|gsd):.*")


def find_sidecars(pictures: Sequence[File], others: Sequence[File]) -> dict[str, list[File]]:
    """Return the sidecars by picture name, for the pictures that have any. `a.png` and `a.jpg` share `a.txt`."""
    owners: dict[str, list[str]] = {}
    for picture in pictures:
        path = picture.name.casefold()
        for key in (posixpath.splitext(path)[0], path):
            owners.setdefault(key, []).append(picture.name)
        folder, name = posixpath.split(path)
        owners.setdefault(posixpath.join(folder, name[:_TAKEOUT_LONGEST_STEM]), [picture.name])
    sidecars: dict[str, list[File]] = {}
    candidates = [file for file in others if file.suffix in _SUFFIXES and file.size <= _LARGEST]
    # A picture's own a.png.txt comes before the shared a.txt.
    for file in sorted(candidates, key=lambda file: (_SUFFIXES.index(file.suffix), -len(file.name))):
        stem = posixpath.splitext(file.name)[0]
        key = stem.casefold()
        if key not in owners and (parts := _TAKEOUT.fullmatch(key)):
            key = parts["stem"] + (parts["copy"] or "") + parts["extension"]
        named = owners.get(key, [])
        for owner in [owner for owner in named if owner.startswith(stem)] or named:
            sidecars.setdefault(owner, []).append(file)
    return sidecars


def captions_in(sidecars: Sequence[Sequence[File]], reading: CollectionRead) -> list[str]:
    """Return a caption for each picture, from the first of its sidecars that has one."""
    captions = [""] * len(sidecars)
    damaged, numeric, long = [], [], []
    caveats: list[str] = []
    for position, files in enumerate(sidecars):
        for file in (file for file in files if file.suffix in _SUFFIXES[:4]):
            own = reading.aside()
            try:
                caption = _caption(file, own).strip()
                caption.encode()
            except AmbiguousCollection as error:
                raise AmbiguousCollection(f"{file.label}: {error}", error.option, error.choices) from None
            except (CollectionError, UnicodeError) as error:
                # A picture is still an item when its sidecar is damaged.
                cause = str(error) if isinstance(error, CollectionError) else "It holds half of a character."
                damaged.append((file, cause))
                continue
            if caption and file.suffix in _SUFFIXES[:2] and _is_numbers(caption):
                numeric.append(file.name)
            elif caption:
                captions[position] = caption[: limits.CELL_CHARACTERS]
                if len(caption) > limits.CELL_CHARACTERS:
                    long.append(file.name)
                # The files of one folder share an encoding, so one example is enough.
                caveats = caveats or [f"{file.label}: {warning}" for warning in own.warnings]
                break
    reading.warn(*caveats)
    if damaged:
        names, (first, cause) = some_names([file.name for file, _ in damaged]), damaged[0]
        reading.warn(f"No caption could be read from {names}. {first.label}: {cause}")
    if numeric:
        reading.warn(
            f"No caption was taken from {some_names(numeric)}, where there are no words or only a detector's boxes; "
            "to show such captions, list them in a table."
        )
    if long:
        reading.warn(f"The caption in {some_names(long)} was cut to {limits.CELL_CHARACTERS:,} characters.")
    return captions


def _caption(file: File, reading: CollectionRead) -> str:
    text = decode(file.read(_LARGEST), reading)
    if file.suffix == ".xmp":
        return xmp_caption(text)
    if file.suffix == ".json":
        records = [value for _, value in parse_json(text) if isinstance(value, dict)]
        values = (record.get(key) for record in records for key in _CAPTION_KEYS)
        return next((cell_text(value) for value in values if value and isinstance(value, str)), "")
    return text


def _is_numbers(text: str) -> bool:
    lines = [line.split() for line in text.split("\n") if line.strip() and not _BOX_HEADER.fullmatch(line)]
    return not any(map(str.isalpha, text)) or all(map(_is_box, lines))


def _is_box(parts: list[str]) -> bool:
    """Return whether a line is an object detector's box: four numbers or more, with a class before or after."""
    numbers = [part for part in parts if _COORDINATE.fullmatch(part)]
    # Beside whole numbers, several words are more likely a caption, such as a score.
    most_words = 3 if any("." in number for number in numbers) else 1
    return len(numbers) >= 4 and len(parts) - len(numbers) <= most_words
