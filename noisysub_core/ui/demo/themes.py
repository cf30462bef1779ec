"""The demo of themes: the card on the left, the themes' bars on the right, and a slide at the end."""

from collections.abc import Callable

import streamlit as st

from ...algorithms.parts.themes import Place
from ...display.share_words import range_words
from ...display.text import escaped, shortened
from ...display.theme_bars import Bar, bar_of, theme_bars
from ...items.bundled import SURVEY_QUESTION, SURVEY_SIDES
from ...lab.demo.survey_readers import READERS
from ...lab.demo.themes import PLACES, SITTING, ThemesDemo
from ...results.theme_views import ThemesView, ThemeView
from ...results.views import StudyView
from ...wording import counted
from ..learn import A_RANDOM_FEW
from ..navigation import page_file
from ..widgets.rating_card import rating_card
from ..widgets.text import bullets, notice, paragraph

_STEP = 20
_TOP = PLACES // len(SURVEY_SIDES)
#: Once so many responses are read the ranges have shrunk, and the scale zooms in to this share.
_ZOOM_AFTER, _ZOOMED = 40, 0.5


def steps(demo: ThemesDemo, disabled: bool) -> None:
    st.button(f"Simulate {_STEP}", disabled=disabled, on_click=demo.read_on, args=(_STEP,))


def _own_news(demo: ThemesDemo, themes: ThemesView) -> str:
    """Return what the visitor's answers have shown. On a phone the bars are out of sight, so it names the leader."""
    if not demo.effort.questions:
        return (
            f"What do {len(demo.engine.items)} model-written survey responses say about local buses, and how many "
            f"say it? Read {SITTING}, and simulated raters will read the rest."
        )
    so_far = f"You have read {themes.read} of your {SITTING}."
    leader = max(themes.chosen, key=lambda theme: (theme.share.ticked, theme.share.estimate), default=None)
    if leader is None or not leader.share.ticked:
        return f"{so_far} A theme that you name goes on the list, and is counted from the next response on."
    return (
        f"{so_far} “{shortened(leader.name, 30)}” has most ticks: {leader.share.ticked} of {leader.share.read} "
        f"since you named it. Its share of them all could still be {range_words(leader.share)}."
    )


def _news(demo: ThemesDemo, themes: ThemesView) -> str:
    if not demo.readers.answers:
        return _own_news(demo, themes)
    total = len(demo.engine.items)
    so_far = f"{themes.read} of {total} model-written responses read."
    if themes.is_finding:
        return f"{so_far} Simulated raters are ticking the list, and adding what it lacks."
    if themes.read < total:
        return f"{so_far} The list has settled. A theme is safely in once its range clears the red line."
    return f"{so_far} Simulated raters now reread the first ones, for the themes that came later."


def _live_bar(theme: ThemeView, own: set[int], has_line: bool) -> Bar:
    badge = "yours" if theme.number in own else ""
    return bar_of(theme, line=has_line)._replace(badge=badge, faint=theme.place is not Place.CHOSEN)


def _live_bars(demo: ThemesDemo, themes: ThemesView) -> None:
    shown, own = themes.placed(Place.CHOSEN, Place.LISTED), demo.own_themes
    if not shown:
        paragraph("Themes will appear here, each with its share of the responses.", "quiet")
        return
    # A side has a bar to beat only once it has more themes than places.
    contested = {theme.side for theme in shown if theme.place is Place.LISTED}
    bars = [_live_bar(theme, own, theme.side in contested) for theme in shown]
    top = _ZOOMED if themes.read >= _ZOOM_AFTER else 1.0
    line = f"The bar for the top {_TOP}"
    st.html(theme_bars(bars, SURVEY_SIDES, top=top, compact=bool(demo.readers.answers), line=line))


def _latest_reading(demo: ThemesDemo) -> None:
    if not demo.readers.latest:
        return
    text, ticked, missed = demo.readers.latest
    marks = [*(f"✓ {name}" for name in ticked), *(f"Overlooked: {name}" for name in missed)]
    ticks = "".join(f"<li>{escaped(mark)}</li>" for mark in marks or ["Nothing ticked"])
    st.html(
        '<div class="ns-reading"><b>A simulated rater read</b>'
        f"<blockquote>{escaped(text)}</blockquote><ul>{ticks}</ul></div>"
    )


def _visitors_side(demo: ThemesDemo, playing: bool, play: Callable[[], None]) -> None:
    has_questions = demo.effort.questions < SITTING
    # The card is put away during play, when its question would go stale.
    if playing or (demo.readers.answers and not has_questions):
        _latest_reading(demo)
    elif has_questions:
        rating_card(demo.session, compact=True, on_click=demo.note_click)
    else:
        with st.container(border=True):
            st.markdown("**That is your part done. Thank you!**")
            paragraph(
                "So few responses settle little. Simulated raters can count your themes in the rest, and add "
                "their own. It takes them about 20 seconds."
            )
            if st.button("Let them read the rest", type="primary", icon=":material/groups:"):
                play()


def _fate(demo: ThemesDemo, theme: ThemeView, names: dict[int, str]) -> str:
    """Return what the simulated raters made of one of the visitor's themes."""
    if not (tag := demo.readers.meaning(theme.number)):
        return f"“{theme.name}” has no tag on its side, so they could tick it only by mistake."
    taken = f"“{theme.name}” was read as “{tag}”"
    if theme.folded_into:
        return f"{taken}, and folded into “{names[theme.folded_into]}”."
    return f"{taken}." if theme.place is Place.CHOSEN else f"{taken}, and missed the top {_TOP}."


def _how_they_read(demo: ThemesDemo, themes: ThemesView) -> None:
    paragraph(
        "They cannot read. Each sentence of the sample has model-labelled tags, and they take a theme to mean "
        "the tag of the sentence that was tapped for it. Like people, they miss some points and tick a few by "
        "mistake, so each share is in their judgement."
    )
    names, own = {theme.number: theme.name for theme in themes.themes}, demo.own_themes
    if own:
        bullets(_fate(demo, theme, names) for theme in themes.themes if theme.number in own)


def _ending(demo: ThemesDemo, themes: ThemesView) -> None:
    own, answers = demo.own_themes, demo.effort.answers
    bars = [
        bar_of(theme, quote=True)._replace(badge="yours" if theme.number in own else "")
        for theme in themes.chosen
    ]
    who = f"you ({counted(answers, 'answer')}) and " if answers else ""
    st.html(
        f'<section class="ns-demo-slide"><h2>{escaped(SURVEY_QUESTION)}</h2>'
        f"{theme_bars(bars, SURVEY_SIDES)}"
        f'<p class="ns-text ns-quiet">{themes.read} of {len(demo.engine.items)} model-written responses, read by '
        f"{who}{READERS} simulated raters. A response can say several things.</p></section>"
    )
    with st.container(horizontal=True):
        st.page_link(page_file("new"), label="Try your own responses", icon=":material/arrow_forward:")
        st.page_link(
            page_file("learn"),
            label="Why you need not read them all",
            icon=":material/school:",
            query_params={"lesson": A_RANDOM_FEW},
        )
    with st.expander("How did the simulated raters read?"):
        _how_they_read(demo, themes)


def scene(demo: ThemesDemo, view: StudyView, playing: bool, play: Callable[[], None]) -> None:
    themes = view.themes
    assert themes is not None
    if view.finished:
        _ending(demo, themes)
        return
    with st.container(key="demo-themes"):
        notice(_news(demo, themes))
        reading, bars = st.columns([2, 3] if playing else [1, 1], gap="medium")
    with reading:
        _visitors_side(demo, playing, play)
    with bars:
        _live_bars(demo, themes)
