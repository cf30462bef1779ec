"""Choose the reader for a table, by what the file holds and then by its name."""

import re

from ...errors import CollectionError
from .. import limits
from ..files import File
from ..reading import CollectionRead
from ..tables.table import Table
from .decoding import decode
from .delimited import is_table, read_delimited, read_lines
from .dialects import read_markdown_table
from .edges import looks_like_snap, read_snap
from .json_records import looks_like_json, read_json
from .parquet import read_parquet
from .workbook import OLD_OFFICE_SIGNATURE, read_workbook

_DELIMITED = {".csv", ".tsv", ".tab"}
_JSON_LINES = {".jsonl", ".ndjson"}
_EDGES = {".edges", ".edgelist"}
_WORKBOOKS = {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
TABLE_SUFFIXES = {*_DELIMITED, *_JSON_LINES, *_EDGES, *_WORKBOOKS, ".json", ".txt", ".parquet", ".pq"}

_OTHER_FORMATS = {
    b"%PDF-": "a PDF; save its contents as CSV or plain text",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x80\x04\x95": "a pickle, which could run code; save it as Parquet or CSV",
    b"\x80\x05\x95": "a pickle, which could run code; save it as Parquet or CSV",
    b"ARROW1\0": "an Arrow file; save it as Parquet or CSV",
    b"X\n\0\0": "saved by R; write it again with write.csv",
    b"$FL2@": "an SPSS file; save it as CSV",
    b"SQLite format": "a database, not a collection",
    b"Rar!\x1a": "a RAR archive; pack the files as a ZIP",
    b"7z\xbc\xaf": "a 7-Zip archive; pack the files as a ZIP",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}
_MARKUP = re.compile(r"\s*<(!doctype|html|\?xml|svg)\b", re.IGNORECASE)


def read_table(file: File, reading: CollectionRead) -> Table:
    file = file.gunzipped()
    head = file.head()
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
    if _MARKUP.match(text):
        raise CollectionError(f"{file.label} is a web page or XML; save its contents as CSV.")
    if file.suffix in _WORKBOOKS:
        reading.warn(f"{file.label} is named like a workbook but holds text, and was read as such.")

    suffix = file.suffix
    if suffix == ".json" or suffix in _JSON_LINES or (suffix not in _DELIMITED and looks_like_json(text)):
        return read_json(text, reading, one_a_line=suffix in _JSON_LINES)
    options_given = reading.delimiter is not None or reading.header_row is not None
    if reading.delimiter is None and (table := read_markdown_table(text, reading)):
        return table
    if suffix != ".csv" and not options_given and looks_like_snap(text, named_nodes=suffix in _EDGES):
        return read_snap(text)
    if suffix in _DELIMITED or is_table(text, reading):
        return read_delimited(text, reading)
    return read_lines(text)


def _unfenced(text: str) -> str:
    """Remove the Markdown code fence from a table that was copied from a chat or a README. Keep line numbers."""
    if text.startswith("```") and "\n" in text and text.rstrip().endswith("\n```"):
        return text[text.index("\n") : text.rindex("```")]
    return text
