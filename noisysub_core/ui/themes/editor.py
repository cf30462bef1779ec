"""The Themes page. It is redrawn only by the researcher's own clicks, so nothing moves under their hands."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import streamlit as st

from ...algorithms.parts.themes import Place, Role
from ...display.text import escaped, shortened
from ...display.theme_bars import bar_of, theme_bars
from ...display.theme_standing import on_the_list, ruling, steady_scale
from ...items.search import holding, simplified
from ...results.theme_views import ThemesView, ThemeView
from ...results.views import StudyView, snapshot
from ...study.controls import OWN_NAME, invitations
from ...study.engine import Engine
from ...study.theme_plan import LONGEST_NAME
from ...wording import counted
from ..manage.study_picker import pick_section
from ..navigation import link_to
from ..watch.shared import shared_view
from ..widgets.pager import page_of
from ..widgets.scroll import go_to_the_top
from ..widgets.text import paragraph
from . import dialogs
from .approvals import approval_form, approval_switch
from .news import show_news

Dialog = Callable[[Engine, StudyView, ThemeView], None]

_A_PAGE = 20
_LOOK_EVERY_SECONDS = 3
_ASKED_FOR = "edit asked for"
_TO_APPROVE, _LISTED = "To approve", "On the list"
_WHEN_EMPTY = {
    _TO_APPROVE: "No name waits for your approval.",
    _LISTED: "No theme is on the raters' list yet.",
    "Other offers": "Themes that wait for a trial, or looked too rare to stay on the list, come here.",
    "Merged": "Themes that you merge, or that the raters' answers show to be repeats, come here.",
    "Removed": "Themes that you remove, reject or replace come here.",
}


def _sections(view: StudyView, themes: ThemesView) -> dict[str, list[ThemeView]]:
    sides = [*view.settings.sides, None]
    lists = (
        themes.to_approve,
        sorted(on_the_list(themes), key=lambda theme: sides.index(theme.side)),
        themes.placed(Place.DROPPED, Place.WAITING),
        themes.placed(Place.FOLDED),
        themes.placed(Place.REMOVED),
    )
    return dict(zip(_WHEN_EMPTY, lists, strict=True))


def _matching(themes: Sequence[ThemeView], search: str) -> list[ThemeView]:
    texts = [simplified(f"{theme.name}\n{theme.quote_text}") for theme in themes]
    return [themes[place] for place in holding(texts, search)]


def _roles(theme: ThemeView) -> dict[str, Role]:
    if theme.place is Place.REMOVED:
        return {"Put back": Role.OFFERED}
    if theme.place is Place.FOLDED:
        return {} if theme.was_merged else {"Remove": Role.REMOVED}
    roles = {"Give it its place back": Role.WANTED} if theme.role is Role.ASIDE else {"Set aside": Role.ASIDE}
    if theme.role is Role.OFFERED:
        roles["Keep listed"] = Role.WANTED
    elif theme.role is Role.WANTED and theme.was_offered:
        roles["Let it drop if rare"] = Role.OFFERED
    return roles | {"Remove": Role.REMOVED}


def _edits(theme: ThemeView) -> Iterator[tuple[str, Dialog]]:
    if theme.place is Place.FOLDED:
        yield "Split off", dialogs.split_off
    elif theme.place is not Place.REMOVED:
        yield from (("Rename", dialogs.rename), ("Merge", dialogs.merge), ("Split in two", dialogs.split))
    for label, role in _roles(theme).items():
        yield label, partial(dialogs.set_role, role=role, label=label)


def _facts(theme: ThemeView, by_number: dict[int, ThemeView]) -> str:
    facts = [f"<bdi>{escaped(theme.side)}</bdi>"] if theme.side else []
    if whole := by_number.get(theme.folded_into or 0):
        how = "you merged it into" if theme.was_merged else "taken for a repeat of"
        facts.append(f"{how} “<bdi>{escaped(shortened(whole.name, LONGEST_NAME))}</bdi>”")
    if theme.role is Role.WANTED and theme.is_listed:
        facts.append("kept listed")
    if theme.awaits_approval:
        facts.append("name not approved")
    return f'<p class="ns-quiet">{" · ".join([*facts, f"theme {theme.number}"])}</p>'


def _rows(view: StudyView, by_number: dict[int, ThemeView], shown: Sequence[ThemeView]) -> None:
    bars = [
        bar_of(theme, quote=True)._replace(
            badge=ruling(view, theme) if theme.is_listed else "",
            faint=theme.place not in (Place.CHOSEN, Place.ASIDE),
            more=_facts(theme, by_number),
        )
        for theme in shown
    ]
    top = steady_scale(bars)
    for theme, bar in zip(shown, bars, strict=True):
        with st.container(border=True, gap=None, key=f"theme-{theme.number}"):
            st.html(theme_bars([bar], view.settings.sides, top=top, key=False))
            with st.container(horizontal=True, gap="xsmall", key=f"item-actions-{theme.number}"):
                for label, dialog in _edits(theme):
                    # By a callback, since the row may be on another page by the time that the click arrives.
                    asked = {_ASKED_FOR: (dialog, theme.number)}
                    key = f"{label} {theme.number}"
                    st.button(label, key, type="tertiary", on_click=st.session_state.update, args=(asked,))


@st.fragment(run_every=_LOOK_EVERY_SECONDS)
def _update_button(engine: Engine, answers: int, last_theme: int) -> None:
    """Say what has come in since the page was drawn, and leave it to the researcher to bring that in."""
    view = shared_view(engine)
    assert view.themes is not None
    label = "Up to date"
    if offers := sum(theme.number > last_theme for theme in view.themes.themes):
        label = counted(offers, "new offer")
    elif view.ratings > answers:
        label = "Update the counts"
    is_behind = bool(offers) or view.ratings > answers
    if st.button(label, "update", icon=":material/refresh:", disabled=not is_behind, width=195):
        st.rerun()


def _toolbar(engine: Engine, view: StudyView, last_theme: int) -> str:
    """Draw the search box and the buttons beside it, and return the search."""
    with st.container(horizontal=True, vertical_alignment="center", key="theme-tools"):
        search = st.text_input(
            "Search the themes",
            placeholder="Search names and sentences",
            max_chars=200,
            bind="query-params",
            key="search",
            label_visibility="collapsed",
        )
        if st.button("Add a theme", icon=":material/add:"):
            dialogs.add(engine, view)
        if not view.finished:
            with st.container(width="content"):
                _update_button(engine, view.ratings, last_theme)
            if view.settings.seats == 1 and OWN_NAME in invitations(engine):
                link_to("solo", engine.id, "Go on reading", ":material/edit:")
    return search


def _listing(engine: Engine, view: StudyView, themes: ThemesView, by_number: dict[int, ThemeView]) -> None:
    search = _toolbar(engine, view, max(by_number, default=0))
    sections = _sections(view, themes)
    plan = view.settings.theme_plan
    if not sections[_TO_APPROVE] and (view.settings.seats == 1 or not (plan and plan.find)):
        del sections[_TO_APPROVE]
    if search.strip():
        sections = {name: _matching(members, search) for name, members in sections.items()}
    # In the address from the start, or the first name to arrive would change the section.
    is_urgent = any(theme.is_listed for theme in sections.get(_TO_APPROVE, ()))
    st.query_params.setdefault("section", _TO_APPROVE if is_urgent else _LISTED)
    labels = {name: f"{name} ({len(members):,})" for name, members in sections.items()}
    section = pick_section(list(sections), labels=labels)
    page = page_of(len(sections[section]), _A_PAGE, (engine.token, "themes", section, search))
    with st.container():
        if not (shown := sections[section][page.part]):
            paragraph("No theme here holds all those words." if search.strip() else _WHEN_EMPTY[section])
        elif page.pages > 1:
            page.heading("theme")
    with st.container(gap="xsmall", key="theme-rows"):
        if section != _TO_APPROVE:
            _rows(view, by_number, shown)
        elif shown:
            approval_form(engine, shown)
    page.pager()
    if section == _TO_APPROVE:
        approval_switch(engine)


def themes_page(engine: Engine) -> None:
    view = snapshot(engine)
    if view.themes is None:
        paragraph("This study chooses a summary from ratings, so it has no themes.")
        return
    by_number = {theme.number: theme for theme in view.themes.themes}
    with st.container():
        _listing(engine, view, view.themes, by_number)
    with st.container():
        show_news()
        go_to_the_top()
    dialog, number = st.session_state.pop(_ASKED_FOR, (None, 0))
    if number in by_number:
        dialog(engine, view, by_number[number])
