"""One dialog for each edit to a theme. Each says what will become of the count, and then asks to be confirmed.

A dialog keeps the view that it was opened with, so its lists stay as they are while answers come in.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ...algorithms.parts.themes import Place, Role
from ...display.share_words import count_words
from ...display.text import Tone, escaped, shortened
from ...results.theme_views import ThemesView, ThemeView
from ...results.views import StudyView
from ...study import theme_edits
from ...study.engine import Engine
from ...study.theme_plan import LONGEST_NAME
from ..errors import refusal_shown
from ..widgets.text import notice
from .news import tell

_NO_SIDE = "No side"


def _count(theme: ThemeView) -> str:
    return count_words(theme.share) if theme.share.read else "not counted yet"


def _subject(theme: ThemeView) -> None:
    st.html(f'<p class="ns-text"><strong><bdi>{escaped(theme.name)}</bdi></strong> · {_count(theme)}</p>')


def _confirm(label: str, edit: Callable[..., str], *arguments: Any) -> None:
    with st.container(horizontal=True):
        is_confirmed = st.button(label, "confirm the edit", type="primary")
        if st.button("Cancel"):
            st.rerun()
    if is_confirmed:
        with refusal_shown():
            tell(edit(*arguments))
            st.rerun()


def _name_field(label: str, name: str = "") -> str:
    # A sentence that stands in for an erased name may be too long to be one.
    return st.text_input(label, name if len(name) <= LONGEST_NAME else "", LONGEST_NAME)


def _side_field(view: StudyView, side: str | None) -> str | None:
    if not (sides := view.settings.sides):
        return None
    options = [*sides, None]
    # A select box, since the other fields would read a side's name as Markdown.
    return options[
        st.selectbox("Side", range(len(options)), options.index(side), lambda at: options[at] or _NO_SIDE)
    ]


def _from_nothing(view: StudyView) -> str:
    if view.finished:
        return "The study is finished, so there will be no share until you extend it."
    return "Only the responses that are read from now on will count."


@st.dialog("Add a theme")
def add(engine: Engine, view: StudyView) -> None:
    name = _name_field("Name")
    side = _side_field(view, next(iter(view.settings.sides), None))
    notice(f"It stays on the raters' list. {_from_nothing(view)}", "warning" if view.finished else "info")
    _confirm("Add it", theme_edits.add, engine, name, side)


@st.dialog("Rename")
def rename(engine: Engine, view: StudyView, theme: ThemeView) -> None:
    _subject(theme)
    name, side = _name_field("Name", theme.name), _side_field(view, theme.side)
    is_new = st.checkbox("It now means something else")
    if is_new:
        notice(
            f"Its count starts again, since its ticks were for the old meaning. {_from_nothing(view)}",
            "warning",
        )
    else:
        notice("It keeps its count, so raters must have ticked the same responses for this name.")
    label = "Rename, and restart the count" if is_new else "Rename it"
    _confirm(label, theme_edits.rename, engine, theme.number, name, side, is_new)


def _partners(themes: ThemesView, theme: ThemeView) -> dict[int, ThemeView]:
    return {
        other.number: other
        for other in themes.themes
        if other is not theme
        and other.place not in (Place.FOLDED, Place.REMOVED)
        and (other.side == theme.side or None in (other.side, theme.side))
    }


def _about_a_wording(theme: ThemeView, target: ThemeView) -> tuple[str, Tone]:
    if target.share.read < theme.share.read:
        return (
            f"The count will rest on the {target.share.read:,} read for the theme that stays, in place of "
            f"{theme.share.read:,}. Merging the other way round keeps the longer count.",
            "warning",
        )
    return "The theme that stays keeps its count, and gains the other's ticks in the same responses.", "info"


@st.dialog("Merge", width="medium")
def merge(engine: Engine, view: StudyView, theme: ThemeView) -> None:
    assert view.themes is not None
    _subject(theme)
    partners = _partners(view.themes, theme)

    def described(number: int) -> str:
        other = partners[number]
        # Isolated, or a name in a right-to-left script would reorder the figures after it.
        name = f"\u2068{shortened(other.name, LONGEST_NAME)}\u2069"
        return f"{name} · {_count(other)} · theme {number}"

    into = st.selectbox("Merge it into", partners, None, described, placeholder="Choose or search")
    kinds = ("They are two wordings of one theme", "They differ, and together make a broader theme")
    is_broader = st.radio("How do they compare?", kinds) == kinds[1]
    if into is None:
        return
    target, name = partners[into], None
    if is_broader:
        name = _name_field("A name that covers both")
        notice(
            "The count restarts, from just the responses that were read against both. "
            "Raters see only the new name from then on.",
            "warning",
        )
    else:
        notice(*_about_a_wording(theme, target))
    label = "Merge, and restart the count" if is_broader else "Merge them"
    _confirm(label, theme_edits.merge, engine, theme.number, into, is_broader, name)


@st.dialog("Split in two")
def split(engine: Engine, view: StudyView, theme: ThemeView) -> None:
    _subject(theme)
    names = _name_field("First name"), _name_field("Second name")
    notice(
        f"Both counts start again, since the ticks so far could mean either. {_from_nothing(view)}", "warning"
    )
    _confirm("Split, and restart the count", theme_edits.split, engine, theme.number, names)


@st.dialog("Split off")
def split_off(engine: Engine, view: StudyView, theme: ThemeView) -> None:
    _subject(theme)
    notice("It stands alone again, stays on the raters' list, and keeps its own ticks.")
    if theme_edits.was_ticked_as_one(engine, theme.number):
        notice(
            "The broader theme's count starts again, since raters have ticked it for either part. "
            + _from_nothing(view),
            "warning",
        )
    _confirm("Split it off", theme_edits.split_off, engine, theme.number)


_ABOUT_ROLES = {
    Role.ASIDE: "It is still counted, and is reported on a line above the others. Its place goes to the next theme.",
    Role.WANTED: "It stays on the raters' list however rare it looks, competes for a place, and keeps its count.",
    Role.OFFERED: "It competes for a place with the ticks that it has.",
    Role.REMOVED: "It leaves the raters' list and the result. You can put it back, with its ticks.",
}


def set_role(engine: Engine, view: StudyView, theme: ThemeView, role: Role, label: str) -> None:
    @st.dialog(label)
    def ask() -> None:
        _subject(theme)
        cost = ""
        if role is Role.REMOVED and theme.is_listed:
            cost = theme_edits.about_leaving_the_list(engine)
        notice(_ABOUT_ROLES[role] + cost, "warning" if cost else "info")
        _confirm(label, theme_edits.set_role, engine, theme.number, role)

    ask()
