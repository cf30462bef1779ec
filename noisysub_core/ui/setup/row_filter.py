"""The fields that filter an upload's rows."""

import datetime
from collections import Counter
from collections.abc import Callable, MutableMapping
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from ...display.text import shortened
from ...items import Collection
from ...items.tables.filters import days_in, numbers_in
from ..widgets.fields import Same, kept, remembered
from ..widgets.text import paragraph

#: The commonest values are listed, and others can be typed.
_MOST_LISTED = 500
#: Numbers with so few values may be codes, which can be picked one by one too.
_MOST_CODES = 12


class _Values(NamedTuple):
    #: The commonest first.
    counts: dict[str, int]
    has_numbers: bool
    has_dates: bool


def _values_of(read: Collection, column: str) -> _Values:
    if column == read.roles.get("tags"):
        counts = Counter(tag for item in read for tag in item.tags)
    else:
        counts = Counter(item.fields.get(column, item.id).strip() for item in read)
    filled = sum(counts.values()) - counts[""]
    has_numbers, has_dates = (
        2 * sum(counts[cell] for cell in kind(counts)) > filled for kind in (numbers_in, days_in)
    )
    return _Values(dict(counts.most_common(_MOST_LISTED)), has_numbers, has_dates)


def _range(values: _Values, key: str) -> str:
    field: Callable[..., Any] = partial(st.number_input, step=1.0, format="%g", placeholder="Any")
    if values.has_dates:
        field = partial(
            st.date_input, min_value=datetime.date(1900, 1, 1), max_value=datetime.date(2200, 1, 1)
        )
    with st.container(horizontal=True):
        bounds = {
            sign: field(label, value=None, **kept(key, label))
            for sign, label in ((">=", "From"), ("<=", "Up to"))
        }
    return " ".join(
        f"{sign} {str(bound).removesuffix('.0')}" for sign, bound in bounds.items() if bound is not None
    )


def _wanted(values: _Values, key: str) -> str | list[str]:
    """Return the range or the values that were chosen for a column. It is empty if every row will do."""
    is_ordered = values.has_numbers or values.has_dates
    bounds = _range(values, key) if is_ordered else ""
    if bounds or (is_ordered and len(values.counts) > _MOST_CODES):
        return bounds
    return st.multiselect(
        "Or only these values" if is_ordered else "Keep these values",
        sorted(values.counts, key=str.casefold),
        format_func=lambda value: f"{shortened(value, 80) or '(blank)'} ({values.counts.get(value, 0):,})",
        placeholder="Any",
        accept_new_options=len(values.counts) == _MOST_LISTED,
        **kept(key, "values"),
    )


def row_filter(read: Collection, key: str, memory: MutableMapping[Any, Any]) -> dict[str, object]:
    """Draw the filter for a collection that was read without one, and return it as the option `where`."""
    roles = [read.roles[role] for role in ("tags", "id") if role in read.roles]
    columns = [name for name in dict.fromkeys([*read[0].fields, *roles]) if name != read.roles.get("text")]
    if not columns:
        return {}
    where: dict[str, object] = {}
    for column in st.multiselect("Filter by", columns, placeholder="Choose a column", **kept(key, "columns")):
        values = remembered(memory, f"values of {column}", Same(read), partial(_values_of, read, column))
        with st.container(border=True, gap="xsmall"):
            paragraph(column)
            if wanted := _wanted(values, f"{key} {column}"):
                where[column] = wanted
    return where
