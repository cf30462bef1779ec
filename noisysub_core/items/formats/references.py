"""What reference managers and literature databases export, as a table of abstracts."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from ...errors import CollectionError
from ...wording import places
from .. import limits
from ..reading import AmbiguousCollection, CollectionRead, to_skip
from ..tables.table import Table, check_shape, filled_rows
from .delimited import lines_of

_SAMPLE = 4_000
_COLUMNS = ("abstract", "title", "authors", "year", "journal", "doi", "subjects")
_LISTS = ("authors", "subjects")
_BIBTEX = "BibTeX"
_BIBTEX_ENTRY = re.compile(r"^[ \t]*@[A-Za-z]{3,20}[ \t]*[{(]\s*[^\s,=]*\s*,\s*[\w-]+\s*=", re.MULTILINE)
_BIBTEX_FIELDS = (
    "abstract",
    "title",
    "author",
    "year date",
    "journal journaltitle booktitle",
    "doi",
    "keywords",
)
_LATEX_COMMAND = re.compile(r"\\(?![%&_#$])")
_PUBMED_TEXT = re.compile(r"\A\s*1[.:] .*^PMID: \d+|\A\s*1: .*?\bPMID:\s\d+", re.DOTALL | re.MULTILINE)


class _Tagged(NamedTuple):
    """A format in which each line is a tag and its value, or continues the line before."""

    name: str
    line: re.Pattern[str]
    #: The line that starts a reference.
    start: re.Pattern[str]
    #: For each of the columns, its tags, best first.
    tags: tuple[str, ...]


_TAGGED = (
    _Tagged(
        "RIS",
        re.compile(r"([A-Z][A-Z0-9])\s{1,2}[-–](?:\s|$)(.*)"),
        re.compile(r"TY\s{1,2}[-–]\s\S"),
        ("AB N2", "TI T1", "AU A1", "PY Y1 DA", "JF JO T2 JA", "DO", "KW"),
    ),
    _Tagged(
        "PubMed",
        re.compile(r"(?=.{4}[-–])([A-Z]{2,4})\s*[-–](?:\s|$)(.*)"),
        re.compile(r"PMID- \d"),
        ("AB OAB", "TI BTI", "FAU AU", "DP", "JT TA", "LID AID", "OT MH"),
    ),
    _Tagged(
        "Web of Science",
        re.compile(r"([A-Z][A-Z0-9])(?:\s|$)(.*)"),
        re.compile(r"PT [A-Z]\s*$"),
        ("AB", "TI", "AF AU", "PY", "SO", "DI", "DE"),
    ),
    _Tagged(
        "RefWorks",
        re.compile(r"([A-Z][A-Z0-9])(?:\s|$)(.*)"),
        re.compile(r"RT [A-Z][A-Za-z,/ ]{2,30}$"),
        ("AB", "T1", "A1", "YR", "JF", "DO", "K1"),
    ),
    _Tagged(
        "EndNote",
        re.compile(r"%(\S)(?:\s|$)(.*)"),
        re.compile(r"%0 \w"),
        ("X", "T", "A", "D", "J B", "R", "K"),
    ),
)


def reference_format(text: str) -> str | None:
    """Return the name of the reference format that a text is in, or None."""
    top = text[:_SAMPLE]
    lines = [line for line in top.split("\n") if line.strip()]
    for form in _TAGGED:
        tags = [found[1] if (found := form.line.match(line)) else "" for line in lines]
        # Some databases put a few lines about themselves first.
        if any(map(form.start.match, lines[:8])) and set(" ".join(form.tags[:3]).split()) & set(tags):
            return form.name
    entry = _BIBTEX_ENTRY.search(text, 0, 25 * _SAMPLE)
    # JSON or a table may quote an entry, but starts with its own punctuation.
    if entry and (top.lstrip().startswith(("@", "%")) or not re.search('[,"\t]', top.partition("@")[0])):
        return _BIBTEX
    return "PubMed text" if _PUBMED_TEXT.search(text[: 5 * _SAMPLE]) else None


def read_references(text: str, name: str, reading: CollectionRead) -> Table:
    if name == "PubMed text":
        raise CollectionError(
            'The file is PubMed\'s text for reading; save the results again in the format "PubMed", '
            f"or to read its lines, {to_skip('references')}."
        )
    form = next((form for form in _TAGGED if form.name == name), None)
    records = _tagged_records(text, form) if form else _bibtex_records(text, reading)
    rows = filled_rows(records, "line")
    check_shape(len(rows), len(_COLUMNS))
    if not rows:
        raise CollectionError(f"The file is a {name} export, but no reference in it can be read.")
    if "text" not in reading.chosen_columns and not any(row.cells[0] for row in rows):
        raise AmbiguousCollection(
            f"The file is a {name} export with no abstracts; export it again with them, "
            "or choose the titles as the text column.",
            "text_column",
            ["title"],
        )
    reading.warn(
        f"The file was read as references in {name} format; to read its lines, {to_skip('references')}."
    )
    return Table(_COLUMNS, rows, "line")


def _cells(record: dict[str, list[str]], tags: Iterable[str]) -> list[str]:
    cells = []
    for column, names in zip(_COLUMNS, tags, strict=True):
        values = next((record[name] for name in names.split() if any(record.get(name, ()))), [])
        if column == "doi":
            values = [value.removesuffix(" [doi]") for value in values if "10." in value][:1]
        cell = " ".join(("; " if column in _LISTS else " ").join(filter(None, values)).split())
        cells.append(cell[:4] if column == "year" and cell[:4].isdecimal() else cell)
    return cells


def _tagged_records(text: str, form: _Tagged) -> Iterator[tuple[int, list[str]]]:
    record: dict[str, list[str]] = {}
    start, values = 0, list[str]()
    for number, line in enumerate(lines_of(text), 1):
        found = form.line.match(line.rstrip())
        if form.start.match(line):
            if start:
                yield start, _cells(record, form.tags)
            record, start = {}, number
        if found:
            values = record.setdefault(found[1], [])
        values.append(found[2] if found else line.strip())
    if start:
        yield start, _cells(record, form.tags)


def _bibtex_records(text: str, reading: CollectionRead) -> Iterator[tuple[int, list[str]]]:
    from bibtexparser.entrypoint import parse_string

    limits.check_count(len(re.findall(r"@\w*[ \t]*[{(]", text)), limits.ROWS, "The file", "references")
    limits.check_count(text.count("="), limits.CELLS, "The file", "values")
    # It would print each fault, and these are reported below.
    logging.getLogger("bibtexparser").setLevel(logging.CRITICAL)
    library = parse_string(text)
    entries: list[Any] = list(library.entries)
    damaged = []
    for block in library.failed_blocks:
        # An entry whose key or field is repeated can be read all the same.
        if hasattr(block.ignore_error_block, "fields"):
            entries.append(block.ignore_error_block)
        else:
            damaged.append((block.start_line or 0) + 1)
    if damaged:
        reading.warn(f"Left out the references that cannot be read, at {places('line', damaged)}.")
    for entry in sorted(entries, key=lambda entry: entry.start_line):
        record = {field.key.lower(): [_unenclosed(str(field.value))] for field in entry.fields}
        record["author"] = re.split(r"\s+and\s+", record.get("author", [""])[0])
        yield entry.start_line + 1, list(map(_without_latex, _cells(record, _BIBTEX_FIELDS)))


def _unenclosed(value: str) -> str:
    return value[1:-1] if value.count('"') == 2 and value[0] == value[-1] == '"' else value


def _without_latex(value: str) -> str:
    if len(value) > limits.CELL_CHARACTERS:
        return value
    # Abstracts are pasted in as they are, so a bare % or & is meant as itself, and so is a $ before a price.
    if _LATEX_COMMAND.search(value):
        escaped = re.sub(r"(?<!\\)([%&]|\$(?=\d+[ .,]))", r"\\\1", value)
        try:
            return " ".join(_latex_reader()(escaped).split())
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return value
    return re.sub(r"\\(.)|[{}]", r"\1", value)


@cache
def _latex_reader() -> Callable[[str], str]:
    from pylatexenc.latex2text import LatexNodes2Text
    from pylatexenc.latexwalker import get_default_latex_context_db

    logging.getLogger("pylatexenc").setLevel(logging.CRITICAL)
    # Unless it is given its table of commands, it builds that again for every text.
    return partial(LatexNodes2Text().latex_to_text, latex_context=get_default_latex_context_db())
