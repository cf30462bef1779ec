"""Stata's .dta files. A long text is stored once however many cells hold it, so they are unpacked apart."""

import re
from dataclasses import replace

from .. import limits
from ..files import File
from ..reading import CollectionRead
from ..tables.column_names import ROLE_NAMES, is_question, plain_name
from ..tables.table import Table, check_shape
from .confined import unpacking
from .records import table_from_columns

# Before Stata 13 a file starts with its release, its byte order, and a 1.
_SIGNATURE = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\0-\x1f]")
_CODE = re.compile(r"[A-Za-z]{1,3}_?\d\w*")


def is_stata(head: bytes) -> bool:
    return _SIGNATURE.match(head) is not None


def read_stata(file: File, reading: CollectionRead) -> Table:
    with unpacking(file.read(limits.TABLE_BYTES), ".dta", file.label) as unpacker:
        labels = unpacker.receive()
        check_shape(0, len(labels))
        unpacker.send(min(limits.ROWS, limits.CELLS // max(1, len(labels))) + 1)
        rows, characters, has_value_labels = unpacker.receive()
        check_shape(rows, len(labels))
        limits.check_unpacked(characters, file.label)
        unpacker.send("Go on")
        columns = [unpacker.receive() for _ in labels]
    if not has_value_labels:
        reading.warn("The labels of values could not be read, so their numbers were kept.")
    pairs = [_header_and_alias(name, label.strip()) for name, label in labels]
    aliases = {position: alias for position, (_, alias) in enumerate(pairs) if alias}
    return replace(table_from_columns([header for header, _ in pairs], columns, reading), aliases=aliases)


def _header_and_alias(name: str, label: str) -> tuple[str, str]:
    """Return a variable's header and its other name. As in Qualtrics, a question's wording replaces its code."""
    has_role = any(plain_name(name) in names for names in ROLE_NAMES.values())
    is_worded = label and not has_role and (_CODE.fullmatch(name) or is_question(label))
    return (label, name) if is_worded else (name, label)
