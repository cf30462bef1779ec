"""Stata's .dta files."""

import io
import re
import warnings
from dataclasses import replace
from typing import Any

from ...errors import CollectionError
from .. import limits
from ..files import File
from ..reading import CollectionRead
from ..tables.column_names import ROLE_NAMES, is_question, plain_name
from ..tables.table import Table, check_shape
from .records import read_objects

# Before Stata 13 a file starts with its release, its byte order, and a 1.
_SIGNATURE = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\0-\x1f]")
_CODE = re.compile(r"[A-Za-z]{1,3}_?\d\w*")


def is_stata(head: bytes) -> bool:
    return _SIGNATURE.match(head) is not None


def read_stata(file: File, reading: CollectionRead) -> Table:
    data = file.read(limits.TABLE_BYTES)
    try:
        try:
            frame, labels = _frame(data, with_value_labels=True)
        except ValueError:
            # pandas refuses two values with one label.
            frame, labels = _frame(data, with_value_labels=False)
            reading.warn("The labels of values could not be read, so their numbers were kept.")
    except Exception as error:  # pandas raises whatever damaged data leads to.
        raise CollectionError(
            f"{file.label} is damaged, or is from a Stata that pandas cannot read."
        ) from error
    check_shape(*frame.shape)
    # A long text is stored once, however many cells hold it.
    texts = (column.tolist() for _, column in frame.items() if column.dtype.kind == "O")
    limits.check_unpacked(
        sum(len(cell) for cells in texts for cell in cells if isinstance(cell, str)), file.label
    )
    pairs = [_header_and_alias(name, labels.get(name, "").strip()) for name in frame.columns]
    frame.columns = [header for header, _ in pairs]
    aliases = {position: alias for position, (_, alias) in enumerate(pairs) if alias}
    return replace(read_objects(frame, reading), aliases=aliases)


def _frame(data: bytes, *, with_value_labels: bool) -> tuple[Any, dict[str, str]]:
    """Return the rows, up to one more than the limits allow, and the variables' labels."""
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        with pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=with_value_labels) as reader:
            labels = reader.variable_labels()
            most_rows = min(limits.ROWS, limits.CELLS // max(1, len(labels)))
            try:
                frame = reader.read(most_rows + 1)
            except StopIteration:
                frame = pd.DataFrame(columns=list(labels))
    for name in frame.columns[frame.dtypes == "float32"]:
        # Stata's usual number has 32 bits, in which 0.1 would be spelled 0.10000000149.
        frame[name] = frame[name].to_numpy().astype(str).astype(float)
    return frame, labels


def _header_and_alias(name: str, label: str) -> tuple[str, str]:
    """Return a variable's header and its other name. As in Qualtrics, a question's wording replaces its code."""
    has_role = any(plain_name(name) in names for names in ROLE_NAMES.values())
    is_worded = label and not has_role and (_CODE.fullmatch(name) or is_question(label))
    return (label, name) if is_worded else (name, label)
