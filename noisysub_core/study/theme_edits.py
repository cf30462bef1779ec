"""What a researcher can do to the themes, while a study runs or afterwards.

Each edit returns a sentence for the researcher, which says what became of the count. The study's record gets a
sentence too, but names a theme by its number: a name that a rater typed may have to be erased.
"""

from collections.abc import Iterable

from ..algorithms.parts.themes import Role
from ..errors import NotFoundError, SettingsError
from ..store import themes
from ..store.rows import Naming, ThemeRow
from ..wording import counted, quoted
from .controls import record_change
from .editing import choose_themes_again
from .engine import Engine
from .theme_feed import ThemeFeed, store_listed
from .theme_plan import MOST_THEMES, checked_side, theme_name
from .transactions import writes


def _feed(engine: Engine) -> ThemeFeed:
    if engine.state.themes is None:
        raise SettingsError("This study has no themes.")
    return engine.state.themes


def _theme(engine: Engine, number: object) -> ThemeRow:
    rows = _feed(engine).rows
    if type(number) is not int or number not in rows:
        raise NotFoundError(f"This study has no theme {number!r}.")
    return rows[number]


def _free_standing(engine: Engine, number: object) -> ThemeRow:
    row = _theme(engine, number)
    if row.role == Role.REMOVED:
        raise SettingsError("That theme has been removed; put it back first.")
    if row.merged_into is not None:
        raise SettingsError("That theme has been merged into another; split it off first.")
    return row


def _kept(engine: Engine) -> list[ThemeRow]:
    rows = _feed(engine).rows.values()
    return [row for row in rows if row.role in (Role.WANTED, Role.ASIDE) and row.merged_into is None]


def _refuse_a_full_list(engine: Engine) -> None:
    if len(_kept(engine)) >= MOST_THEMES:
        raise SettingsError(f"Raters can go through at most {MOST_THEMES} themes; remove one first.")


def _unused_name(engine: Engine, name: object, side: str | None, besides: int | None = None) -> str:
    checked = theme_name(name)
    for row in _feed(engine).rows.values():
        is_in_use = row.naming == Naming.APPROVED and row.role != Role.REMOVED and row.merged_into is None
        if (
            is_in_use
            and row.number != besides
            and (row.name.casefold(), row.side) == (checked.casefold(), side)
        ):
            raise SettingsError(f"There is a theme called {quoted(checked)} already; merge the two instead.")
    return checked


def _update(engine: Engine, number: int, **columns: object) -> None:
    themes.update(engine.db, engine.id, number, **columns)


def _finish(engine: Engine, record: str, sentence: str) -> str:
    record_change(engine, record, {})
    choose_themes_again(engine)
    return sentence


def _from_now(engine: Engine) -> str:
    return "once the study is extended" if engine.state.finished else "with the next response"


@writes
def approve(engine: Engine, numbers: Iterable[int]) -> str:
    """Let all raters see these names."""
    waiting = [row for number in numbers if (row := _theme(engine, number)).naming != Naming.APPROVED]
    for row in waiting:
        _update(engine, row.number, naming=Naming.APPROVED)
    engine.rebuild(from_scratch=False)
    return f"Approved {counted(len(waiting), 'name')}. No count restarts."


@writes
def add(engine: Engine, name: str, side: str | None = None) -> str:
    """List a theme of the researcher's own, for as long as the study runs."""
    _refuse_a_full_list(engine)
    side = checked_side(side, engine.settings.sides)
    name = _unused_name(engine, name, side)
    (number,) = store_listed(engine.db, engine.id, [(name, side)], engine.clock())
    return _finish(
        engine, f"Added theme {number}.", f"Added {quoted(name)}. Its count starts {_from_now(engine)}."
    )


def _replace(engine: Engine, row: ThemeRow, name: str, side: str | None) -> int:
    """Put a new theme in another's place, since the answers so far are about the old meaning."""
    _update(engine, row.number, role=Role.REMOVED)
    (number,) = store_listed(engine.db, engine.id, [(name, side)], engine.clock())
    if row.role == Role.ASIDE:
        _update(engine, number, role=Role.ASIDE)
    return number


@writes
def rename(engine: Engine, number: int, name: str, side: str | None, new_meaning: bool = False) -> str:
    """Give a theme this name and side. Its count goes on, unless it has a `new_meaning`."""
    row, side = _free_standing(engine, number), checked_side(side, engine.settings.sides)
    name = _unused_name(engine, name, side, besides=row.number)
    if not new_meaning:
        _update(engine, row.number, name=name, side=side, naming=Naming.APPROVED)
        return _finish(
            engine, f"Reworded theme {row.number}.", f"Renamed it {quoted(name)}. It keeps its count."
        )
    if row.role == Role.OFFERED:
        _refuse_a_full_list(engine)
    record = f"Gave theme {row.number} a new meaning, as theme {_replace(engine, row, name, side)}."
    return _finish(engine, record, f"Renamed it {quoted(name)}. Its count starts again {_from_now(engine)}.")


@writes
def merge(engine: Engine, number: int, into: int, broader: bool = False) -> str:
    """Count a tick for one theme as a tick for another.

    If the two differ, so that the merged theme is `broader`, only the responses that were read against both count.
    """
    row, target = _free_standing(engine, number), _free_standing(engine, into)
    if row.number == target.number:
        raise SettingsError("A theme cannot be merged into itself.")
    if None not in (row.side, target.side) and row.side != target.side:
        raise SettingsError("Those themes are on different sides; move one first.")
    feed = _feed(engine)
    merged_at = feed.algorithm.next_draw if broader else None
    _update(engine, row.number, merged_into=target.number, merged_at=merged_at)
    for part in (each for each in feed.rows.values() if each.merged_into == row.number):
        _update(engine, part.number, merged_into=target.number, merged_at=part.merged_at or merged_at)
    if row.role == Role.WANTED and target.role == Role.OFFERED:
        _update(engine, target.number, role=Role.WANTED)
    effect = (
        "Its count restarts, from the responses that were read against both."
        if broader
        else "It keeps its count."
    )
    return _finish(engine, f"Merged theme {row.number} into theme {target.number}.", f"Merged. {effect}")


@writes
def split_off(engine: Engine, number: int) -> str:
    """Make a theme stand alone again, whether the researcher merged it or the raters took it for a repeat."""
    row = _theme(engine, number)
    if row.role == Role.REMOVED:
        raise SettingsError("That theme has been removed; put it back first.")
    _refuse_a_full_list(engine)
    role = Role.WANTED if row.role == Role.OFFERED else row.role
    _update(engine, row.number, merged_into=None, merged_at=None, apart=True, role=role)
    sentence = f"Split off. It keeps its own ticks, and is listed again {_from_now(engine)}."
    return _finish(engine, f"Split off theme {row.number}.", sentence)


@writes
def split(engine: Engine, number: int, names: tuple[str, str]) -> str:
    """Replace a theme that says two things by two new ones."""
    row = _free_standing(engine, number)
    first, second = (_unused_name(engine, name, row.side, besides=row.number) for name in names)
    if first.casefold() == second.casefold():
        raise SettingsError("Give the two parts different names.")
    _refuse_a_full_list(engine)
    one = _replace(engine, row, first, row.side)
    (other,) = store_listed(engine.db, engine.id, [(second, row.side)], engine.clock())
    sentence = (
        f"Split in two. Both counts start {_from_now(engine)}, since the ticks so far could mean either."
    )
    return _finish(engine, f"Split theme {row.number} into themes {one} and {other}.", sentence)


_ROLES = {
    Role.ASIDE: ("Set theme {} aside.", "Set aside. It keeps its count, and is reported above the others."),
    Role.WANTED: (
        "Kept theme {} on the list.",
        "It stays on the list and competes for a place. It keeps its count.",
    ),
    Role.OFFERED: ("Let theme {} compete.", "It competes for a place, and keeps its count."),
    Role.REMOVED: (
        "Removed theme {}.",
        "Removed. Raters no longer see it, and putting it back restores its ticks.",
    ),
}


@writes
def set_role(engine: Engine, number: int, role: Role) -> str:
    """Set a theme aside, keep it on the list, remove it, or leave it to compete."""
    row = _theme(engine, number)
    if row.merged_into is not None:
        raise SettingsError("That theme has been merged into another; split it off first.")
    if role in (Role.WANTED, Role.ASIDE) and row.role in (Role.OFFERED, Role.REMOVED):
        _refuse_a_full_list(engine)
    # The researcher's own themes have no offer to keep them in the running.
    role = Role.WANTED if role is Role.OFFERED and row.item is None else role
    _update(engine, row.number, role=role)
    record, sentence = _ROLES[role]
    return _finish(engine, record.format(row.number), sentence)
