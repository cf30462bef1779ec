"""What a researcher can do to the themes, while a study runs or afterwards.

Each edit returns a sentence for the researcher, which says what became of the count. The study's record gets a
sentence too, but names a theme by its number: a name that a rater typed may have to be erased.
"""

from collections.abc import Iterable, Mapping

from ..algorithms.parts.themes import Place, Role, ThemeStanding
from ..errors import NotFoundError, SettingsError
from ..store import themes
from ..store.rows import Naming, ThemeRow
from ..wording import counted, quoted
from .controls import record_change
from .editing import choose_themes_again
from .engine import Engine
from .theme_feed import ThemeFeed, store_listed
from .theme_plan import MOST_THEMES, checked_side, theme_name
from .transactions import reads, writes

_ON_THE_LIST = (Place.CHOSEN, Place.ASIDE, Place.LISTED)
_MERGED = "That theme has been merged into another; split it off first."
_REMOVED = "That theme has been removed; put it back first."


def _feed(engine: Engine) -> ThemeFeed:
    if engine.state.themes is None:
        raise SettingsError("This study has no themes.")
    return engine.state.themes


def _standings(engine: Engine) -> dict[int, ThemeStanding]:
    """Return each theme's standing by number. A theme whose offer was undone may have none."""
    algorithm = _feed(engine).algorithm
    return engine.state.remembered(
        "theme standings", lambda: {each.number: each for each in algorithm.report().themes}
    )


def _is_placed(engine: Engine, row: ThemeRow, *places: Place) -> bool:
    standing = _standings(engine).get(row.number)
    return standing is not None and standing.place in places


def _tally(engine: Engine, row: ThemeRow) -> tuple[int, int]:
    """Return how many responses were ticked for a theme, and how many were read for it."""
    standing = _standings(engine).get(row.number)
    return (standing.share.ticked, standing.share.read) if standing else (0, 0)


def _theme(engine: Engine, number: object) -> ThemeRow:
    rows = _feed(engine).rows
    if type(number) is not int or number not in rows:
        raise NotFoundError(f"This study has no theme {number!r}.")
    return rows[number]


def _free_standing(engine: Engine, number: object) -> ThemeRow:
    row = _theme(engine, number)
    if row.role == Role.REMOVED:
        raise SettingsError(_REMOVED)
    if row.merged_into is not None:
        raise SettingsError(_MERGED)
    return row


def _parts(engine: Engine, row: ThemeRow) -> list[ThemeRow]:
    return [each for each in _feed(engine).rows.values() if each.merged_into == row.number]


def _is_kept(row: ThemeRow) -> bool:
    return row.role in (Role.WANTED, Role.ASIDE) and row.merged_into is None


def _kept(engine: Engine) -> int:
    return sum(map(_is_kept, _feed(engine).rows.values()))


def _refuse_a_full_list(engine: Engine, more: int = 1) -> None:
    if more > 0 and _kept(engine) + more > MOST_THEMES:
        raise SettingsError(f"Raters can go through at most {MOST_THEMES} themes; remove one first.")


def _unused_name(engine: Engine, name: object, side: str | None, *besides: ThemeRow) -> str:
    """Return a checked name, unless another theme has it. That one would be folded in, and lose its count."""
    checked = theme_name(name)
    for row in _feed(engine).rows.values():
        is_alike = row.name.casefold() == checked.casefold() and (
            row.side == side or None in (row.side, side)
        )
        if is_alike and row not in besides and _is_placed(engine, row, *_ON_THE_LIST, Place.DROPPED):
            raise SettingsError(
                f"There is a theme called {quoted(checked)} already; use that one, or merge the two."
            )
    return checked


def _update(engine: Engine, row: ThemeRow, **columns: object) -> None:
    themes.update(engine.db, engine.id, row.number, **columns)


def _finish(engine: Engine, record: str) -> None:
    record_change(engine, record, {})
    choose_themes_again(engine)


def _from_now(engine: Engine) -> str:
    return "once the study is extended" if engine.state.finished else "with the next response"


def _about_making_room(engine: Engine) -> str:
    """Return what it may cost another theme that one more is listed for good."""
    plan = engine.settings.theme_plan
    if engine.state.finished or not (plan and plan.find and engine.settings.keeps_to_plan):
        return ""
    return " If the list is full its weakest theme leaves it, which costs that one its narrower range."


@writes
def approve(engine: Engine, numbers: Iterable[int], reworded: Mapping[int, str] | None = None) -> str:
    """Let all raters see these names. `reworded` has, by number, better words for the same meaning."""
    rows = {row.number: row for row in (_theme(engine, number) for number in numbers)}
    names = {
        number: _unused_name(engine, name, rows[number].side, _free_standing(engine, number))
        for number, name in (reworded or {}).items()
        if number in rows
    }
    # A name that was erased leaves nothing to approve.
    due = [
        row for row in rows.values() if row.number in names or (row.name and row.naming != Naming.APPROVED)
    ]
    for row in due:
        _update(engine, row, name=names.get(row.number, row.name), naming=Naming.APPROVED)
    if names:
        _finish(engine, " ".join(f"Reworded theme {number}." for number in names))
    elif due:
        engine.rebuild(from_scratch=False)
    return f"Approved {counted(len(due), 'name')}. No count restarts."


@writes
def add(engine: Engine, name: str, side: str | None = None) -> str:
    """List a theme of the researcher's own, for as long as the study runs."""
    _refuse_a_full_list(engine)
    side = checked_side(side, engine.settings.sides)
    name = _unused_name(engine, name, side)
    (number,) = store_listed(engine.db, engine.id, [(name, side)], engine.clock())
    _finish(engine, f"Added theme {number}.")
    return f"Added {quoted(name)}. Its count starts {_from_now(engine)}.{_about_making_room(engine)}"


def _replace(engine: Engine, row: ThemeRow, name: str, side: str | None) -> int:
    """Put a new theme in another's place, since the answers so far are about the old meaning."""
    _update(engine, row, role=Role.REMOVED)
    (number,) = store_listed(engine.db, engine.id, [(name, side)], engine.clock())
    if row.role == Role.ASIDE:
        themes.update(engine.db, engine.id, number, role=Role.ASIDE)
    return number


@writes
def rename(engine: Engine, number: int, name: str, side: str | None, new_meaning: bool = False) -> str:
    """Give a theme this name and side. Its count goes on, unless it has a `new_meaning`."""
    row, side = _free_standing(engine, number), checked_side(side, engine.settings.sides)
    name = _unused_name(engine, name, side, row)
    if new_meaning:
        _refuse_a_full_list(engine, 1 - _is_kept(row))
        _finish(engine, f"Gave theme {number} a new meaning, as theme {_replace(engine, row, name, side)}.")
        return (
            f"Renamed it {quoted(name)}. Its count starts again {_from_now(engine)}; "
            "the former theme is among the removed ones."
        )
    _update(engine, row, name=name, side=side, naming=Naming.APPROVED)
    if side == row.side:
        _finish(engine, f"Reworded theme {number}.")
        return f"Renamed it {quoted(name)}. It keeps its count."
    for part in _parts(engine, row):
        _update(engine, part, side=side)
    _finish(engine, f"Moved theme {number} to another side.")
    return f"Moved {quoted(name)} to {quoted(side) if side else 'no side'}. It keeps its count."


@writes
def merge(engine: Engine, number: int, into: int, broader: bool = False, name: str | None = None) -> str:
    """Count a tick for one theme as a tick for another, which may be given a new `name`.

    If the two differ, so that the merged theme is `broader`, only the responses that were read against both count.
    Raters then see only one name, so it must cover both.
    """
    row, target = _free_standing(engine, number), _free_standing(engine, into)
    if row.number == target.number:
        raise SettingsError("A theme cannot be merged into itself.")
    if None not in (row.side, target.side) and row.side != target.side:
        raise SettingsError("Those themes are on different sides; move one first.")
    parts = _parts(engine, row)
    if any(part.merged_at is not None for part in parts):
        raise SettingsError("That theme was made broader by a merge; merge the other one into it instead.")
    if name is not None:
        name = _unused_name(engine, name, target.side, row, target)
    # Otherwise the merge would take both off the raters' list.
    takes_its_place = _is_placed(engine, row, *_ON_THE_LIST) and not _is_placed(engine, target, *_ON_THE_LIST)
    becomes_kept = target.role == Role.OFFERED and (row.role == Role.WANTED or takes_its_place)
    _refuse_a_full_list(engine, becomes_kept - _is_kept(row))
    merged_at = _feed(engine).algorithm.next_draw if broader else None
    # A wording that was never ticked brings nothing along, so it need not cut the count.
    cutting = [row, *(part for part in parts if _tally(engine, part)[0])]
    for each in (row, *parts):
        _update(engine, each, merged_into=target.number, merged_at=merged_at if each in cutting else None)
    if becomes_kept:
        _update(engine, target, role=Role.WANTED)
    if name is not None:
        _update(engine, target, name=name, naming=Naming.APPROVED)
    _finish(engine, f"Merged theme {row.number} into theme {target.number}.")
    ticked, read = _tally(engine, target)
    if not read:
        return f"Merged. Its count starts {_from_now(engine)}, since no response has been read for it."
    if broader:
        return f"Merged. Its count restarts from the responses that were read against both: {ticked:,} of {read:,}."
    return (
        f"Merged. The theme that stays keeps its count, with the other's ticks added: {ticked:,} of {read:,}."
    )


@reads
def was_ticked_as_one(engine: Engine, number: int) -> bool:
    """Return whether raters have read for a broader theme since this one was merged into it.

    Their ticks could then mean either part, so splitting this one off restarts the other's count.
    """
    row = _theme(engine, number)
    if row.merged_at is None or _theme(engine, row.merged_into).role == Role.REMOVED:
        return False
    return _feed(engine).algorithm.next_draw > row.merged_at


@writes
def split_off(engine: Engine, number: int) -> str:
    """Make a theme stand alone again, whether the researcher merged it or the raters took it for a repeat."""
    row = _theme(engine, number)
    if row.role == Role.REMOVED:
        raise SettingsError(_REMOVED)
    if not _is_placed(engine, row, Place.FOLDED):
        raise SettingsError("That theme stands alone already.")
    whole = None if row.merged_at is None else _theme(engine, row.merged_into)
    is_mixed = was_ticked_as_one(engine, number)
    _refuse_a_full_list(engine, 1 + bool(whole and is_mixed and not _is_kept(whole)))
    role = Role.WANTED if row.role == Role.OFFERED else row.role
    _update(engine, row, merged_into=None, merged_at=None, apart=True, role=role)
    record = f"Split off theme {number}."
    sentence = f"Split off. It keeps its own ticks, and is listed again {_from_now(engine)}."
    if whole and is_mixed:
        fresh = _replace(engine, whole, whole.name, whole.side)
        themes.update(engine.db, engine.id, fresh, naming=whole.naming, rater=whole.rater)
        record += f" Theme {whole.number} starts again, as theme {fresh}."
        sentence += " The broader theme's count starts again, since raters ticked it for either part."
    if whole:
        sentence += " Check that the other theme's name still fits."
    _finish(engine, record)
    return sentence + _about_making_room(engine)


@writes
def split(engine: Engine, number: int, names: tuple[str, str]) -> str:
    """Replace a theme that says two things by two new ones."""
    row = _free_standing(engine, number)
    if isinstance(names, str) or len(names) != 2:
        raise SettingsError("Give two names, one for each part.")
    first, second = (_unused_name(engine, name, row.side, row) for name in names)
    if first.casefold() == second.casefold():
        raise SettingsError("Give the two parts different names.")
    _refuse_a_full_list(engine, 2 - _is_kept(row))
    one = _replace(engine, row, first, row.side)
    (other,) = store_listed(engine.db, engine.id, [(second, row.side)], engine.clock())
    _finish(engine, f"Split theme {number} into themes {one} and {other}.")
    return (
        f"Split in two. Both counts start {_from_now(engine)}, since the ticks so far could mean either."
        f"{_about_making_room(engine)}"
    )


#: For the record, and for the researcher.
_ROLES = {
    Role.ASIDE: ("Set theme {} aside.", "Set aside. It keeps its count, and is reported above the others."),
    Role.WANTED: (
        "Kept theme {} on the list.",
        "It stays listed, competes for a place, and keeps its count.",
    ),
    Role.OFFERED: ("Let theme {} compete.", "It competes for a place, and keeps its count."),
    Role.REMOVED: ("Removed theme {}.", "Removed. Putting it back restores its ticks."),
}


@reads
def about_leaving_the_list(engine: Engine) -> str:
    """Return what a listed theme loses if raters go on without it, after a space, or "" if it loses nothing."""
    if engine.state.finished or not engine.settings.keeps_to_plan:
        return ""
    return " Once a response is drawn without it, its planned count is broken off, which widens its range."


@writes
def set_role(engine: Engine, number: int, role: Role) -> str:
    """Set a theme aside, keep it on the list, remove it, or leave it to compete. Any other role puts it back."""
    row, plan = _theme(engine, number), engine.settings.theme_plan
    if role not in list(Role):
        raise SettingsError(f"A theme's role is one of {', '.join(Role)}, not {role!r}.")
    if row.merged_into is not None:
        raise SettingsError(_MERGED)
    # The researcher's own themes have no offer to keep them in the running.
    role = Role.WANTED if role == Role.OFFERED and row.item is None else Role(role)
    if role == row.role:
        return "That is how it is already, so nothing has changed."
    if role is Role.REMOVED and plan and not plan.find and _kept(engine) == 1:
        raise SettingsError("That is the only theme to count; add another first.")
    if role in (Role.WANTED, Role.ASIDE):
        _refuse_a_full_list(engine, 1 - _is_kept(row))
    record, sentence = _ROLES[role]
    was_listed = _is_placed(engine, row, *_ON_THE_LIST)
    if row.role == Role.REMOVED:
        if row.name and row.naming == Naming.APPROVED:
            _unused_name(engine, row.name, row.side, row)
        record, sentence = "Put back theme {}.", "Put back, with the ticks that it had."
    if role is Role.REMOVED and was_listed:
        sentence += about_leaving_the_list(engine)
    elif role is Role.WANTED and not was_listed:
        sentence += _about_making_room(engine)
    _update(engine, row, role=role)
    _finish(engine, record.format(number))
    return sentence
