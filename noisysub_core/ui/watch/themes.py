"""The presenter of a study that finds and counts themes."""

import math
from collections import Counter

import streamlit as st

from ...algorithms.parts.themes import Place
from ...display import theme_standing as standing
from ...display.share_words import percent
from ...results.live import LiveView
from ...results.records import Status
from ...results.theme_views import ThemesView, ThemeView
from ...study.engine import Engine
from ...wording import counted
from ..navigation import link_to
from ..widgets.text import figures_row, notice, paragraph

_OFFERS_SHOWN, _OFFERS_ON_A_PROJECTOR = 8, 2
#: A projector adds runners-up only while there are fewer rows than this, shared out between the sides.
_ROWS_ON_A_PROJECTOR = 12
#: The heights that assets/theme_bars.css gives a row and a heading.
_ROW_EMS, _STACKED_ROW_EMS, _HEADING_EMS = 1.75, 2.8, 2.2


def _themes(view: LiveView) -> ThemesView:
    assert view.themes is not None
    return view.themes


def to_go(engine: Engine, view: LiveView) -> dict[str, str]:
    read = f"{_themes(view).read:,} of {view.item_count:,}"
    return {"Responses read": read, **progress(view)}


def _link_to_the_editor(engine: Engine, view: LiveView) -> None:
    if waiting := sum(theme.is_listed for theme in _themes(view).to_approve):
        label = f"Approve {counted(waiting, 'name')} on the raters' list"
        link_to("themes", engine.id, label, ":material/approval:", section="To approve")
    else:
        link_to("themes", engine.id, "Rename, merge or add themes", ":material/edit_note:")


def _checks(view: LiveView, themes: ThemesView) -> None:
    sides = {f"Any theme of “{side}”": percent(share) for side, share in themes.sides.items()}
    figures_row(sides | standing.check_figures(themes))
    paragraph(standing.about_the_checks(view, themes), "quiet")
    if not view.finished:
        paragraph(view.verdict.promise or view.verdict.claim, "quiet")


def overview(engine: Engine, view: LiveView) -> None:
    themes = _themes(view)
    # Each part has a container, so that the next does not move when it comes or goes.
    with st.container():
        if not view.finished:
            notice(standing.stage_news(view, themes))
        _link_to_the_editor(engine, view)
    with st.container():
        if themes.is_finding and (offers := standing.latest_offers(themes, _OFFERS_SHOWN)):
            st.html(offers)
    with st.container():
        if shown := standing.on_the_list(themes):
            st.html(standing.live_bars(view, shown))
            if standing.has_a_bar(view):
                paragraph(standing.about_the_bar(view), "quiet")
    with st.container():
        if themes.read:
            _checks(view, themes)


def progress(view: LiveView) -> dict[str, str]:
    return standing.settled_figure(view, _themes(view))


def _large_bars(view: LiveView, themes: ThemesView) -> None:
    """Draw the themes in as large a type as lets them all fit, since nobody scrolls a projector."""
    shown: list[ThemeView] = []
    rows: Counter[str | None] = Counter()
    room = 0 if view.finished else _ROWS_ON_A_PROJECTOR // max(1, len(view.settings.sides))
    # The chosen come first, so that no runner-up takes their room.
    for theme in standing.on_the_list(themes):
        if theme.place is not Place.LISTED or rows[theme.side] < room:
            shown.append(theme)
            rows[theme.side] += 1
    if not shown:
        return
    columns = 2 if len(rows) == 4 else min(3, len(rows))
    # In columns a bar goes under its name, and otherwise beside it.
    row = _STACKED_ROW_EMS if columns > 1 else _ROW_EMS
    heading = _HEADING_EMS if view.settings.sides else 0
    height = math.ceil(len(rows) / columns) * (row * max(rows.values()) + heading)
    bars = standing.live_bars(view, shown, for_a_room=True)
    st.html(f'<div class="ns-fitted" style="--columns:{columns};--ems:{height:g}">{bars}</div>')


def _large_checks(themes: ThemesView) -> None:
    if themes.read:
        figures = standing.check_figures(themes)
        paragraph(" · ".join(f"{name}: {value}" for name, value in figures.items()), "quiet")


def large_picture(engine: Engine, view: LiveView) -> None:
    themes = _themes(view)
    with st.container(key="large-themes", gap="xsmall"):
        offers = standing.latest_offers(themes, _OFFERS_ON_A_PROJECTOR, for_a_room=True)
        if themes.is_finding and offers:
            st.html(offers)
        elif view.status is not Status.PAUSED:
            paragraph(standing.stage_news(view, themes))
        _large_bars(view, themes)
        _large_checks(themes)


def large_summary(view: LiveView) -> None:
    with st.container(key="large-themes", gap="xsmall"):
        _large_bars(view, _themes(view))
