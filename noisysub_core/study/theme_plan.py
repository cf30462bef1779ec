"""The settings that only a `themes` study has, checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

from ..algorithms.parameters import number, plain_text, whole_number
from ..algorithms.theme_task import ThemeTask
from ..errors import SettingsError
from ..items.model import Item
from ..items.sentences import sentence_spans
from ..wording import quoted, some_names

QUESTION = "Which of these does it say?"
#: A rater must go through the whole list for every response.
MOST_THEMES = 30
MOST_PLACES = 20
MOST_SIDES = 4
LONGEST_NAME = 80
_ONLY_FOR_RATINGS = ("alpha", "cost", "group_by", "per_group", "panel", "start_with", "content_columns")


class ThemeOptions(TypedDict, total=False):
    min_share: float | None
    sides: Sequence[str] | None
    #: Each is a name, or a name and its side.
    themes: Sequence[str | tuple[str, str | None]] | None
    find: bool


@dataclass(frozen=True)
class ThemePlan:
    min_share: float | None
    sides: tuple[str, ...]
    #: The name and side of each theme that the researcher listed at the start.
    themes: tuple[tuple[str, str | None], ...]
    find: bool
    #: These two stay as they were at the first question. The ranges' error rates depend on them.
    places: int
    #: The people and the quota, if both were set.
    sittings: tuple[int, int] | None

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "ThemePlan":
        themes = tuple((name, side) for name, side in stored["themes"])
        sittings = stored["sittings"] and tuple(stored["sittings"])
        return cls(
            stored["min_share"], tuple(stored["sides"]), themes, stored["find"], stored["places"], sittings
        )

    def options(self) -> ThemeOptions:
        return {"min_share": self.min_share, "sides": self.sides, "themes": self.themes, "find": self.find}

    def task(self, items: Sequence[Item], k: int | None) -> ThemeTask:
        return ThemeTask(
            min_share=self.min_share,
            sides=self.sides,
            find=self.find,
            given=len(self.themes),
            places=min(self.places, k or self.places),
            is_planned=self.sittings is not None,
            text_of=lambda position: items[position].text,
            split=sentence_spans,
        )


def theme_name(name: object, what: str = "A theme's name") -> str:
    """Return a name on one line, or raise `SettingsError`."""
    words = plain_text(what, name, 10 * LONGEST_NAME)
    # Joiners are part of words in some scripts. Other invisible characters could disguise or reverse a name.
    visible = "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in words)
    return plain_text(what, " ".join(visible.split()), LONGEST_NAME)


def checked_side(side: object, sides: Sequence[str]) -> str | None:
    if side is not None and side not in sides:
        known = f"its sides are {some_names(sides)}" if sides else "it has no sides"
        raise SettingsError(f"This study has no side {quoted(side)}; {known}.")
    return None if side is None else str(side)


def _listed(name: str, value: object) -> Sequence[Any]:
    if value is not None and (isinstance(value, str) or not isinstance(value, Sequence)):
        raise SettingsError(f"{name} must be a list, not {value!r}.")
    return value or ()


def _refuse_repeats(what: str, names: Sequence[tuple[str, str | None]]) -> None:
    seen = set()
    for name, side in names:
        if (name.casefold(), side) in seen:
            raise SettingsError(f"The {what} {quoted(name)} is listed twice.")
        seen.add((name.casefold(), side))


def _checked_sides(given: object) -> tuple[str, ...]:
    sides = tuple(theme_name(side, "A side's name") for side in _listed("sides", given))
    if len(sides) == 1 or len(sides) > MOST_SIDES:
        raise SettingsError(f"Give from two to {MOST_SIDES} sides, or none, not {len(sides)}.")
    _refuse_repeats("side", [(side, None) for side in sides])
    return sides


def _checked_themes(given: object, sides: Sequence[str]) -> tuple[tuple[str, str | None], ...]:
    pairs = [
        each if isinstance(each, tuple | list) and len(each) == 2 else (each, None)
        for each in _listed("themes", given)
    ]
    if len(pairs) > MOST_THEMES:
        raise SettingsError(f"Raters can go through at most {MOST_THEMES} themes, not {len(pairs):,}.")
    themes = tuple((theme_name(name), checked_side(side, sides)) for name, side in pairs)
    _refuse_repeats("theme", themes)
    return themes


def checked_plan(
    items: Sequence[Item], given: Mapping[str, Any], sittings: tuple[int, int] | None
) -> ThemePlan:
    for name in _ONLY_FOR_RATINGS:
        if given.get(name) not in (None, (), []):
            raise SettingsError(f"themes takes no {name}.")
    if not any(item.text.strip() for item in items):
        raise SettingsError("Themes are found in texts, and the collection has none.")
    k, least, find = given.get("k"), given.get("min_share"), given.get("find", True)
    if not isinstance(find, bool):
        raise SettingsError(f"find must be True or False, not {find!r}.")
    sides = _checked_sides(given.get("sides"))
    themes = _checked_themes(given.get("themes"), sides)
    if not (find or themes):
        raise SettingsError("With find=False there is nothing to count; list some themes.")
    if k is not None and least is not None:
        raise SettingsError("Give k, the number of themes, or min_share, but not both.")
    if find and k is None and least is None:
        raise SettingsError(
            "themes needs k, the number of themes, or min_share, the least share worth reporting."
        )
    if k is not None:
        k = whole_number(
            "k, the number of themes,", k, max(1, len(sides)), MOST_PLACES if find else len(themes)
        )
    least = None if least is None else number("min_share", least, below=1)
    # With min_share any number may be reported, so all the ranges must hold at once.
    return ThemePlan(least, sides, themes, find, k or (1 if least else len(themes)), sittings)


def refuse_theme_options(algorithm: str, given: Mapping[str, Any]) -> None:
    for name in ThemeOptions.__annotations__:
        if given.get(name) is not None and (name, given[name]) != ("find", True):
            raise SettingsError(f"{algorithm} takes no {name}; themes does.")
