"""Choose the reader for a table, by what the file holds and then by its name."""

import re
from contextlib import suppress

from ...errors import CollectionError
from .. import limits
from ..files import File
from ..reading import CollectionRead
from ..tables.table import Table
from .archive import open_zip
from .chats import chat_kind, read_chat
from .decoding import decode
from .delimited import is_table, read_delimited, read_lines
from .dialects import read_markdown_table
from .documents import document_suffix, paragraphs_of, table_of_paragraphs
from .edges import looks_like_snap, read_snap
from .json_records import looks_like_json, read_json
from .parquet import read_parquet
from .references import read_references, reference_format
from .stata import is_stata, read_stata
from .subtitles import looks_like_subtitles, read_subtitles
from .workbook import OLD_OFFICE_SIGNATURE, read_workbook

_DELIMITED = {".csv", ".tsv", ".tab"}
_JSON_LINES = {".jsonl", ".ndjson"}
_EDGES = {".edges", ".edgelist"}
_WORKBOOKS = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
TABLE_SUFFIXES = {*_DELIMITED, *_JSON_LINES, *_EDGES, *_WORKBOOKS, ".json", ".txt", ".parquet", ".pq", ".dta"}
#: Transcripts and reference exports. They may also be named .txt.
EXPORT_SUFFIXES = {".vtt", ".srt", ".sbv", ".ris", ".bib", ".bibtex", ".nbib", ".enw", ".ciw"}

_OTHER_FORMATS = {
    b"%PDF-": "a PDF; save its contents as CSV or plain text",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x80\x04\x95": "a pickle, which could run code; save it as Parquet or CSV",
    b"\x80\x05\x95": "a pickle, which could run code; save it as Parquet or CSV",
    b"ARROW1\0": "an Arrow file; save it as Parquet or CSV",
    b"X\n\0\0": "saved by R; write it again with write.csv",
    b"$FL2@": "an SPSS file; save it as CSV",
    b"$FL3@": "an SPSS file; save it as CSV",
    b"SQLite format": "a database, not a collection",
    b"Rar!\x1a": "a RAR archive; pack the files as a ZIP",
    b"7z\xbc\xaf": "a 7-Zip archive; pack the files as a ZIP",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}
_MARKUP = re.compile(r"\s*<(!doctype|html|\?xml|svg)\b", re.IGNORECASE)
_REFERENCES_IN_XML = re.compile(
    r"<(?:(?P<PubMed>!DOCTYPE PubmedArticleSet|PubmedArticleSet)|xml>\s*<records)"
)
_OPENING_BYTES = 8_000


def read_table(file: File, reading: CollectionRead) -> Table:
    file = file.gunzipped()
    head = file.head()
    if head.startswith(b"PK\x03\x04"):
        with open_zip(file) as archive:
            kind = document_suffix(archive)
        if kind:
            paragraphs = paragraphs_of(file, kind, reading)
            text = "\n".join(paragraph.text for paragraph in paragraphs)
            return _read_export(text, reading) or table_of_paragraphs(paragraphs, file.label, reading)
    if head.startswith(OLD_OFFICE_SIGNATURE) and file.suffix == ".doc":
        raise CollectionError(f"{file.label} is in Word's old format; save it as .docx.")
    if is_stata(head):
        return read_stata(file, reading)
    if head.startswith((b"PK\x03\x04", OLD_OFFICE_SIGNATURE)):
        return read_workbook(file, reading)
    if head.startswith(b"PAR1\x15"):
        return read_parquet(file, reading)
    for signature, description in _OTHER_FORMATS.items():
        if head.startswith(signature):
            raise CollectionError(f"{file.label} is {description}.")
    text = _unfenced(decode(file.read(limits.TABLE_BYTES), reading))
    if not text or text.isspace():
        raise CollectionError(f"{file.label} is empty.")
    if text.lstrip().startswith("<") and (found := _REFERENCES_IN_XML.search(text, 0, 500)):
        name = found.lastgroup or "EndNote"
        raise CollectionError(
            f"{file.label} is {name} XML; export the references again as RIS or in {name}'s tagged format."
        )
    if _MARKUP.match(text):
        raise CollectionError(f"{file.label} is a web page or XML; save its contents as CSV.")
    if file.suffix in _WORKBOOKS:
        reading.warn(f"{file.label} is named like a workbook but holds text, and was read as such.")

    options_given = reading.delimiter is not None or reading.header_row is not None
    # A table's cell may quote a chat or a reference.
    if not (options_given or file.suffix in _DELIMITED) and (table := _read_export(text, reading)):
        return table
    # Web of Science also exports a table, with its tags for headers.
    if re.match(r"PT\t[^\n]*\tAB\t", text) and reading.follows("references"):
        reading.chosen_columns.setdefault("text", "AB")

    suffix = file.suffix
    if suffix == ".json" or suffix in _JSON_LINES or (suffix not in _DELIMITED and looks_like_json(text)):
        return read_json(text, reading, one_a_line=suffix in _JSON_LINES)
    if reading.delimiter is None and (table := read_markdown_table(text, reading)):
        return table
    if suffix != ".csv" and not options_given and looks_like_snap(text, named_nodes=suffix in _EDGES):
        return read_snap(text)
    if suffix in _DELIMITED or is_table(text, reading):
        return read_delimited(text, reading)
    return read_lines(text)


def _read_export(text: str, reading: CollectionRead) -> Table | None:
    """Return a transcript, a chat or a list of references as a table, or None if the text is none of these."""
    if reading.follows("transcripts"):
        if looks_like_subtitles(text):
            return read_subtitles(text, reading)
        if chat_kind(text):
            return read_chat(text, reading)
    if reading.follows("references") and (name := reference_format(text)):
        return read_references(text, name, reading)
    return None


def is_export(file: File, reading: CollectionRead) -> bool:
    """Return whether a file in a folder is a transcript, a chat or a list of references, and so holds many items."""
    if file.suffix != ".txt" and file.suffix not in EXPORT_SUFFIXES:
        return False
    text = opening_text(file)
    if reading.follows("transcripts") and (looks_like_subtitles(text) or chat_kind(text)):
        return True
    return reading.follows("references") and (
        reference_format(text) is not None or file.suffix in (".bib", ".bibtex")
    )


def opening_text(file: File) -> str:
    """Return the start of a file, decoded well enough to tell its format."""
    with suppress(CollectionError):
        head = file.head(_OPENING_BYTES)
        encoding = "utf-16" if head.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        return head.decode(encoding, "replace").replace("\r\n", "\n").replace("\r", "\n")
    return ""


def _unfenced(text: str) -> str:
    """Remove the Markdown code fence from a table that was copied from a chat or a README. Keep line numbers."""
    if text.startswith("```") and "\n" in text and text.rstrip().endswith("\n```"):
        return text[text.index("\n") : text.rindex("```")]
    return text
