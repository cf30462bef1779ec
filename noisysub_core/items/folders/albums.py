"""Reading pictures, with their tables or their sidecar files."""

import posixpath
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ...errors import CollectionError
from ...wording import counted, some_names
from .. import limits
from ..collection import Collection
from ..files import File
from ..for_raters import repeat_warnings
from ..formats.decoding import decode
from ..formats.delimited import read_lines
from ..formats.detection import TABLE_SUFFIXES, read_table
from ..model import Item
from ..pictures.finder import PictureFinder, names_picture
from ..pictures.metadata import captions_inside
from ..pictures.preparing import prepare_pictures
from ..pictures.sidecars import captions_in, find_sidecars
from ..reading import CollectionRead, to_skip
from ..tables.assembly import collection_from_table
from ..tables.column_names import ROLE_NAMES, plain_name
from ..tables.contents import Column
from ..tables.table import Row, Table
from .clutter import without_thumbnails
from .parts import Budget, ids_of, named_table, several_tables, stacked, warn_of_unused

_SAMPLE = 200
_CAPTION_LINE = re.compile(r"(.{1,300}?\.\w{3,4}(?:#\d+)?)[\s,|;:]++(?=.*[^\W\d])([^\t]+)")
#: Only this many of the largest tables are tried. Where there are more, each describes one picture or album.
_MOST_TABLES_TRIED = 100
#: Google Takeout adds this to the name of an edited copy, in the owner's language.
_EDITED = re.compile(
    r"-(?:edited|effects|bearbeitet|modifié|editado|editada|ha editado|modificato|bewerkt|edytowane|redigerad|"
    r"redigeret|redigert|muokattu|upraveno|измененный|изменено|編集済み|已修改|已編輯|수정됨)(?=(?:\(\d+\))?$)"
)


class _Listing(NamedTuple):
    """A table that names some of the pictures."""

    file: File
    table: Table
    column: str
    pictures: set[str]
    warnings: list[str]


def read_album(pictures: list[File], others: list[File], reading: CollectionRead) -> Collection:
    """Read pictures and the files beside them as one collection.

    Among several tables, the option `sheet` names the one to read, and "" reads the pictures alone.
    """
    finder = PictureFinder(pictures)
    sidecars = find_sidecars(pictures, others)
    beside = {file.name: file for files in sidecars.values() for file in files}
    # A lone cats.json beside cats.png may list all the other pictures.
    tables = [f for f in others if f.suffix in TABLE_SUFFIXES and (f.name not in beside or len(beside) == 1)]
    tables = [] if reading.sheet == "" else tables
    plain = [file for file in tables if file.suffix != ".txt"]
    only = named_table(others, reading)
    if not only and len(plain) == 1 and plain[0].suffix != ".json" and not sidecars:
        only = plain[0]
    if only:
        warn_of_unused(others, [only], reading)
        finder.base = posixpath.dirname(only.name)
        return collection_from_table(read_table(only, reading), finder, reading)

    listings = _listings(plain, finder, reading, strict=len(plain) == 1 and not sidecars)
    # Beside a table a text file is a note, and a note or an album's JSON may mention a picture or two.
    if not listings:
        listings = _listings([file for file in tables if file.suffix == ".txt"], finder, reading)
    may_be_notes = all(
        each.file.suffix == ".txt" or (sidecars and each.file.suffix == ".json") for each in listings
    )
    if may_be_notes and len({name for each in listings for name in each.pictures}) * 2 <= len(pictures):
        listings = []
    listings = _complementary(listings)
    warn_of_unused(others, [listing.file for listing in listings] or list(beside.values()), reading)
    if not listings:
        return read_pictures(without_thumbnails(pictures, reading), reading, sidecars)
    reading.warn(*(warning for listing in listings for warning in listing.warnings))
    if len(listings) > 1:
        reading.warn(
            f"The tables {some_names([listing.file.name for listing in listings])} were read as one."
        )
        for listing in listings:
            _write_whole_paths(listing, finder)
    finder.base = posixpath.dirname(listings[0].file.name) if len(listings) == 1 else ""
    table = stacked([listing.table for listing in listings])
    # Each split of a data set may count its ids from 1.
    if len(listings) > 1 and "id" in table.columns and len(set(table.cells("id"))) < len(table.rows):
        reading.chosen_columns.setdefault("id", "")
    return collection_from_table(table, finder, reading)


def _listings(
    files: list[File], finder: PictureFinder, reading: CollectionRead, strict: bool = False
) -> list[_Listing]:
    """Return the tables among `files` that name some of the pictures.

    An export holds files about other things too, so unless `strict`, a text or JSON file that is not a table is
    passed over.
    """
    largest = sorted(files, key=lambda file: -file.size)[:_MOST_TABLES_TRIED]
    if sum(file.size for file in largest) > limits.TABLE_BYTES and len(files) > 1:
        raise several_tables(files, "")
    listings, budget = [], Budget()
    for file in (file for file in files if file in largest):
        trial = reading.aside()
        try:
            table = _read_beside_pictures(file, trial)
        except CollectionError:
            if strict:
                raise
            if file.suffix not in (".txt", ".json"):
                raise several_tables(files, "") from None
            continue
        budget.spend(table)
        finder.base = posixpath.dirname(file.name)
        if column := _naming_column(table, file, finder):
            cells = set(table.cells(column))
            found = [match for cell in cells for match in finder.matches(cell)]
            by_end = (finder.match_by_end(cell) for cell in cells if not finder.matches(cell))
            names = {match.name for match in (*found, *by_end) if match}
            listings.append(_Listing(file, table, column, names, trial.warnings))
    return listings


def _read_beside_pictures(file: File, reading: CollectionRead) -> Table:
    """Read a table that lies beside pictures.

    A text file of captions is seldom a tidy table, so each line is tried as a name, any separator, and the rest.
    """
    if file.suffix == ".txt":
        lines = read_lines(decode(file.gunzipped().read(limits.TABLE_BYTES), reading)).rows
        parts = [(row.number, _CAPTION_LINE.fullmatch(row.cells[0].strip())) for row in lines]
        rows = [Row(n, [part[1], part[2]]) for n, part in parts if part and names_picture(part[1])]
        is_wide = bool(lines) and len(re.findall(r"[,\t|;]", lines[0].cells[0])) > 1 and not parts[0][1]
        if rows and len(rows) >= len(lines) - 1 and not is_wide:
            return Table(
                ("image", "caption"), [Row(n, [name, _unquoted(text)]) for n, (name, text) in rows], "line"
            )
    return read_table(file, reading)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*+"', cell) else cell


def _naming_column(table: Table, file: File, finder: PictureFinder) -> str | None:
    is_text_file = file.suffix == ".txt"
    if is_text_file and len(table.columns) == 1:
        return None
    scores = {}
    for column in table.columns:
        cells = [cell for cell in table.cells(column, _SAMPLE) if cell.strip()]
        named, found = any(map(names_picture, cells)), sum(map(finder.has, cells))
        # A name with no extension may match by chance, as the number 1 matches 1.jpg.
        if (named and (found or any(map(finder.has, table.cells(column))))) or (
            not is_text_file and found > 1 and found * 2 > len(cells)
        ):
            scores[column] = (named, found)
    return max(scores, key=scores.__getitem__, default=None)


def _complementary(listings: list[_Listing]) -> list[_Listing]:
    """Return the listings to read as one table.

    That is all of them if they name different pictures, as a data set's splits do. Failing that, it is those with
    texts, or those with tags.
    """
    groups = [listings]
    for role in ("text", "tags"):
        groups.append(
            [each for each in listings if set(map(plain_name, each.table.columns)) & {*ROLE_NAMES[role]}]
        )
    for group in filter(None, groups):
        names = [name for listing in group for name in listing.pictures]
        if len(set(names)) == len(names):
            return group
    # A photo library lists its pictures again for each album.
    has_words = any(
        Column(each.table, name).has_sentences for each in listings for name in each.table.columns
    )
    if any(groups[1:]) or has_words:
        raise several_tables([listing.file for listing in listings], "")
    return []


def _write_whole_paths(listing: _Listing, finder: PictureFinder) -> None:
    """Replace a listing's picture names with whole paths, since each split names them from its own folder."""
    finder.base = posixpath.dirname(listing.file.name)
    position = listing.table.columns.index(listing.column)
    for row in listing.table.rows:
        if len(found := finder.matches(row.cells[position])) == 1:
            row.cells[position] = found[0].name


def read_pictures(
    files: list[File], reading: CollectionRead, sidecars: Mapping[str, list[File]] | None = None
) -> Collection:
    sidecars = sidecars if sidecars and reading.chosen_columns.get("text") != "" else {}
    # Captions first, so that a question about their encoding does not wait for the pictures.
    names = [file.name for file in files]
    captions = dict(zip(names, captions_in([sidecars.get(name, ()) for name in names], reading), strict=True))
    pictures = prepare_pictures(files, reading)
    damaged = [file.name for file in files if file.name not in pictures]
    if not pictures:
        raise CollectionError(f"No picture can be read: {some_names(damaged)} may be damaged or cut short.")
    if damaged:
        reading.warn(
            f"Left out {counted(len(damaged), 'picture')} that cannot be read: {some_names(damaged)}."
        )
    if reading.chosen_columns.get("text") != "" and reading.follows("photo-captions"):
        captions |= _captions_from_inside(
            [f for f in files if f.name in pictures and not captions[f.name]], reading
        )
        captions |= _captions_of_originals(captions, reading)
    items = tuple(
        Item(item_id, captions[name], picture=picture)
        for item_id, (name, picture) in zip(ids_of(list(pictures)), pictures.items(), strict=True)
    )
    reading.warn(*repeat_warnings(items))
    return Collection(items, tuple(reading.warnings))


def _captions_from_inside(files: list[File], reading: CollectionRead) -> dict[str, str]:
    if captions := captions_inside(files):
        reading.warn(
            f"Raters will see the captions that are stored inside {counted(len(captions), 'picture')}: "
            f"{some_names(list(captions))}; to leave them out, {to_skip('photo-captions')}."
        )
    return captions


def _captions_of_originals(captions: Mapping[str, str], reading: CollectionRead) -> dict[str, str]:
    """Return the captions of the originals, for edited copies that have none. A copy may be in another format."""
    stems = {name: unicodedata.normalize("NFC", posixpath.splitext(name)[0]).casefold() for name in captions}
    by_stem = {stems[name]: caption for name, caption in captions.items() if caption}
    shared = {
        name: by_stem[original]
        for name, stem in stems.items()
        if not captions[name] and (original := _EDITED.sub("", stem)) != stem and original in by_stem
    }
    if shared:
        reading.warn(
            f"Edited copies were given their originals' captions, and both are items: {some_names(list(shared))}."
        )
    return shared
