"""Checking the parts of an imported archive that are about themes. Nothing in them is trusted."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from ..algorithms.base import Kind
from ..algorithms.parameters import whole_number
from ..algorithms.parts.themes import MATCH, QUOTE, READ, SAME, UNREAD, Role
from ..items.model import Item
from ..store.rows import Naming, Purpose, QuestionRow, ThemeRow, decode_json
from ..store.transfer import History
from ..study.settings import Settings
from ..study.theme_plan import MOST_THEMES, ThemePlan, checked_side, theme_name

#: A set of draws takes a bit for each number up to its highest, so a number must be in proportion to the archive.
_DRAWS_A_ROW, _SPARE_DRAWS = 8, 50_000


def checked_stored_plan(stored: ThemePlan, settings: Settings) -> ThemePlan:
    """Return the plan of `settings`, which were made afresh, with the parts that date from the first question."""
    plan = settings.theme_plan
    assert plan is not None
    fewest, most = (1, MOST_THEMES) if settings.k else (plan.places, plan.places)
    places, sittings = whole_number("The planned number of themes", stored.places, fewest, most), None
    if stored.sittings is not None:
        people, quota = stored.sittings
        sittings = (
            whole_number("The planned number of people", people, 1),
            whole_number("The planned quota", quota, 1, settings.quota or 0),
        )
    return replace(plan, places=places, sittings=sittings)


def _are_among(numbers: Any, known: Collection[int]) -> bool:
    """Return whether this is a list of different whole numbers, all of them known."""
    return (
        isinstance(numbers, list)
        and all(type(number) is int and number in known for number in numbers)
        and len(set(numbers)) == len(numbers)
    )


class _Checker:
    def __init__(self, history: History, items: Sequence[Item]) -> None:
        self._items = items
        self._themes = history.themes
        self._raters = {None, *(rater.id for rater in history.raters)}
        self._ratings = {None, *(rating.id for rating in history.ratings)}
        self._draws = range(_DRAWS_A_ROW * (len(items) + len(history.questions)) + _SPARE_DRAWS)
        self.numbers = range(1, len(history.themes) + 1)

    def _is_passage(self, item: Any, start: Any, end: Any) -> bool:
        return (
            _are_among([item], range(len(self._items)))
            and type(start) is type(end) is int
            and 0 <= start <= end <= len(self._items[item].text)
        )

    def _has_a_sound_merge(self, row: ThemeRow) -> bool:
        if row.merged_into is None:
            return row.merged_at is None
        return (
            _are_among([row.number, row.merged_into], self.numbers)
            and self._themes[row.merged_into - 1].merged_into is None
            and (row.merged_at is None or _are_among([row.merged_at], self._draws))
        )

    def is_theme(self, row: ThemeRow) -> bool:
        return (
            row.edition > 0
            and (not row.name or theme_name(row.name) == row.name)
            and row.naming in tuple(Naming)
            and row.role in tuple(Role)
            and row.rater in self._raters
            and row.rating in self._ratings
            and (row.item is None or self._is_passage(row.item, row.start, row.stop))
            and self._has_a_sound_merge(row)
        )

    def is_question(self, row: QuestionRow) -> bool:
        payload = decode_json(row.payload)
        if row.kind == MATCH:
            return (
                _are_among([payload["draw"]], self._draws)
                and _are_among(payload["themes"], self.numbers)
                and (payload["counted"] is None or _are_among(payload["counted"], set(payload["themes"])))
                and isinstance(payload["finding"], bool)
                and payload.get("again", READ) in (READ, UNREAD)
                and all(self._is_passage(row.item, start, end) for start, end in payload["sentences"])
            )
        if row.kind == SAME:
            return _are_among([payload["theme"], *payload["options"]], self.numbers)
        return (
            row.kind == QUOTE
            and _are_among([payload["theme"]], self.numbers)
            and all(self._is_passage(*quote) for quote in payload["quotes"])
        )


def check_themes(history: History, settings: Settings, items: Sequence[Item]) -> None:
    """Raise an error unless the themes, and the questions and decisions that name them, fit together."""
    if settings.theme_plan is None:
        is_asked = any(question.kind in (MATCH, SAME, QUOTE) for question in history.questions)
        if is_asked or any(decision.theme is not None for decision in history.decisions):
            raise ValueError("it names themes, but is not a study of themes")
        return
    checker = _Checker(history, items)
    numbers = [row.number for row in history.themes]
    if numbers != list(checker.numbers) or len(numbers) < len(settings.theme_plan.themes):
        raise ValueError("a theme is missing or out of order")
    for row in history.themes:
        checked_side(row.side, settings.sides)
        if not checker.is_theme(row):
            raise ValueError(f"theme {row.number} is malformed")
    if not all(checker.is_question(row) for row in history.questions if row.purpose == Purpose.RATING):
        raise ValueError("a question about themes is malformed")
    for decision in history.decisions:
        is_choice = decision.kind in (Kind.ACCEPT, Kind.MEASURE) and decision.theme in numbers
        if decision.stage or not (is_choice or (decision.kind, decision.theme) == (Kind.CLOSE, None)):
            raise ValueError("a decision is about an unknown theme")
