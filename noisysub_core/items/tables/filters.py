"""Keeping only the rows that have certain values in a column, or a number or date in a range."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from ...errors import CollectionError
from ...wording import quoted, some_names, some_of
from .numeric import looks_numeric, number_readings
from .table import cell_text

_COMPARISONS: dict[str, tuple[Callable[[Any, Any], bool], str]] = {
    "<=": (operator.le, "at most"),
    ">=": (operator.ge, "at least"),
    "<": (operator.lt, "below"),
    ">": (operator.gt, "above"),
}
_BOUND = re.compile(r"\s*(<=|>=|<|>)\s*([^\s<>]+)\s*")
_ISO_DAY = re.compile(r"\d{4}[-/]\d\d[-/]\d\d(?=$|[T ])")


class Filter(NamedTuple):
    #: The cells that pass.
    passing: set[str]
    #: What they have in common, such as "is at most 3".
    words: str


def numbers_in(cells: Iterable[str]) -> dict[str, float]:
    """Return the value of each cell that is a number. A point is the decimal mark, unless only a comma can be."""
    numeric = [cell for cell in set(cells) if looks_numeric(cell)]
    if readings := number_readings(numeric, typed=False):
        return dict(zip(numeric, next(iter(readings.values())), strict=True))
    each = {cell: number_readings([cell], typed=False) for cell in numeric}
    return {cell: next(iter(readings.values()))[0] for cell, readings in each.items() if readings}


def days_in(cells: Iterable[str]) -> dict[str, str]:
    return {cell: day[0].replace("/", "-") for cell in cells if (day := _ISO_DAY.match(cell.strip()))}


def _in_range(column: str, cells: set[str], wanted: str) -> Filter:
    passing, words = set(cells), []
    for sign, bound in _BOUND.findall(wanted):
        read: Callable[[Iterable[str]], dict[str, Any]] = days_in if _ISO_DAY.match(bound) else numbers_in
        limit, values = read([bound]).get(bound), read(cells)
        if limit is None:
            raise CollectionError(
                f"The filter on {quoted(column)} needs a number, or a date such as 2024-01-31, not {quoted(bound)}."
            )
        if not values:
            kind = "dates such as 2024-01-31" if read is days_in else "numbers"
            raise CollectionError(f"The column {quoted(column)} has no {kind} to compare with {bound}.")
        compare, phrase = _COMPARISONS[sign]
        passing &= {cell for cell, value in values.items() if compare(value, limit)}
        words.append(f"{phrase} {bound}")
    return Filter(passing, f"is {some_of(words)}")


def _plain(cell: str) -> str:
    return " ".join(cell.split()).casefold()


def _among(
    column: str, cells: Sequence[str], wanted: Sequence[object], warn: Callable[[str], None]
) -> Filter:
    if not wanted:
        raise CollectionError(f"The filter on {quoted(column)} needs at least one value.")
    by_spelling: dict[str, set[str]] = {}
    for cell in set(cells):
        by_spelling.setdefault(_plain(cell), set()).add(cell)
    is_number = [isinstance(value, int | float) and not isinstance(value, bool) for value in wanted]
    numbers = numbers_in(cells) if any(is_number) else {}
    passing: set[str] = set()
    absent = []
    for value, by_value in zip(wanted, is_number, strict=True):
        found = by_spelling.get(_plain(cell_text(value)), set())
        if by_value:
            found = found | {cell for cell, number in numbers.items() if number == value}
        if not found:
            absent.append(cell_text(value))
        passing |= found
    if absent:
        usual = [cell for cell, _ in Counter(cells).most_common()]
        fault = f"No row has {some_names(absent)} in {quoted(column)}, whose values are {some_names(usual)}."
        if not passing:
            raise CollectionError(fault)
        warn(fault)
    names = [cell_text(value).strip() or "blank" for value in wanted]
    return Filter(
        passing, "is " + (" or ".join(names) if len(names) <= 5 else f"one of {len(names):,} values")
    )


def filter_of(column: str, cells: Sequence[str], wanted: object, warn: Callable[[str], None]) -> Filter:
    """Return the filter for a value, a list of values, or bounds such as ">= 2 <= 4".

    Case and spacing do not matter. A text that is one of the cells, such as "<18", is a value and not a bound.
    """
    if isinstance(wanted, str) and wanted.lstrip().startswith(("<", ">")) and wanted not in cells:
        if _BOUND.sub("", wanted):
            raise CollectionError(
                f'The filter on {quoted(column)} must be a range such as "<= 3" or ">= 2 <= 4", not {quoted(wanted)}.'
            )
        return _in_range(column, set(cells), wanted)
    if callable(wanted):
        raise CollectionError(f'The filter on {quoted(column)} takes values, or a range such as "<= 3".')
    is_several = isinstance(wanted, Iterable) and not isinstance(wanted, str | bytes)
    return _among(column, cells, list(wanted) if is_several else [wanted], warn)  # type: ignore[call-overload]
