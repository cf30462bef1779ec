"""The Items page of a study of themes: the responses, to search, with what was ticked in each."""

from collections import defaultdict
from collections.abc import Sequence

import streamlit as st

from ...display.item_words import folded, headed, marked
from ...display.text import escaped, shortened
from ...items.model import Item
from ...items.search import holding
from ...results.item_list import Flag, Flags, flags_of
from ...results.theme_views import ThemesView
from ...results.views import StudyView, snapshot
from ...study.changes import Change
from ...study.engine import Engine
from ...study.theme_plan import LONGEST_NAME
from ..manage.change_dialog import propose
from ..manage.study_picker import pick_section
from ..widgets.pager import page_of
from ..widgets.scroll import go_to_the_top
from ..widgets.text import paragraph
from .shared import search_texts

_A_PAGE, _OPENING, _FLAGS_SHOWN = 24, 400, 3


def _ticks(themes: ThemesView) -> dict[int, list[str]]:
    """Return the names of the listed themes that were ticked, for each response that was read for any of them."""
    ticks: dict[int, list[str]] = defaultdict(list)
    for theme in themes.themes:
        for position in theme.read:
            ticks.setdefault(position, [])
        for position in theme.ticked:
            ticks[position].append(shortened(theme.name, LONGEST_NAME))
    return dict(ticks)


def _groups(
    view: StudyView, found: Sequence[int], ticks: dict[int, list[str]], flags: Flags
) -> dict[str, list[int]]:
    removed = set(view.removed)
    present = [position for position in found if position not in removed]
    return {
        "All": present,
        "Counted": [position for position in present if position in ticks],
        "Nothing ticked": [position for position in present if ticks.get(position) == []],
        "Flagged": [position for position in present if position in flags],
        "Removed": [position for position in found if position in removed],
    }


def _card(item: Item, ticked: list[str] | None, flags: Sequence[Flag], search: str) -> str:
    chips = "".join(f"<li><bdi>{escaped(name)}</bdi></li>" for name in ticked or ())
    chips = chips and f'<ul class="ns-offers" aria-label="Ticked">{chips}</ul>'
    notes = "".join(
        f'<p class="ns-text ns-said">⚑ {escaped(flag.comment or "Flagged, with no reason given")}</p>'
        for flag in flags[-_FLAGS_SHOWN:]
    )
    nothing = " · no listed theme was ticked" if ticked == [] else ""
    return (
        f'<article class="ns-response" data-item="{escaped(item.id)}">'
        f"{headed(item, folded(item.text, _OPENING, search), search)}{chips}{notes}"
        f'<p class="ns-text ns-note">id: {marked(item.id, search)}{nothing}</p></article>'
    )


def responses_page(engine: Engine) -> None:
    view, flags = snapshot(engine), flags_of(engine)
    assert view.themes is not None
    search = st.text_input(
        "Search", placeholder="Words or id", max_chars=200, bind="query-params", key="search"
    )
    found = holding(search_texts(engine, view), search) if search.strip() else range(len(view.items))
    ticks = _ticks(view.themes)
    groups = _groups(view, found, ticks, flags)
    group = pick_section(list(groups), labels={name: f"{name} ({len(groups[name]):,})" for name in groups})
    page = page_of(len(groups[group]), _A_PAGE, (engine.token, search, group))
    with st.container():
        if page.length:
            page.heading("response")
        else:
            paragraph("No response here holds all those words." if search.strip() else "There are none.")
    with st.container(key="text-cards"):
        for position in groups[group][page.part]:
            item = view.items[position]
            with st.container(border=True, gap="xsmall"):
                st.html(_card(item, ticks.get(position), flags.get(position, ()), search))
                if group != "Removed":
                    with st.container(key=f"item-actions-{position}"):
                        if st.button(
                            "Remove", f"remove {position}", type="tertiary", icon=":material/delete:"
                        ):
                            propose(engine, Change(remove=[item.id]))
    page.pager()
    with st.container():
        go_to_the_top()
