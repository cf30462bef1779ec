"""The Results page: the summary, its verdict, and what the ratings say of the picks and the rest."""

import numpy as np
import streamlit as st

from ...display import summary_html, theme_html
from ...display.report import changes_list
from ...display.result_sentences import extent, title_of
from ...display.text import escaped
from ...display.theme_sentences import themes_extent, themes_title
from ...results import item_list
from ...results.denominator import denominator_of
from ...results.handover import Handover, handover_of
from ...results.records import changes_of
from ...results.review import Review
from ...results.theme_changes import with_theme_names
from ...study.engine import Engine
from ..navigation import link_to
from ..widgets.text import paragraph
from .cards import item_cards
from .downloads import result_downloads, study_downloads
from .editor import edit_button, editor, is_editing
from .link import about_the_link, link_button
from .shared import search_texts, shared_methods, shared_review
from .themes import compare, compared_column, themes_found

_MOST_FOUND = 3


def _section(title: str, html: str) -> None:
    if html:
        st.subheader(title, anchor=False)
        st.html(html)


def _heading(engine: Engine, handover: Handover) -> None:
    """Draw the title, with what can be done with the result beside it."""
    review = handover.review
    title = review.edit.heading or (themes_title(review) if review.themes else title_of(review))
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.html(f'<h3 class="ns-title">{escaped(title)}</h3>', width="content")
        with st.container(horizontal=True, width="content"):
            edit_button(handover)
            result_downloads(engine, compared_column(engine, handover))
            link_button(engine)
    paragraph(themes_extent(review) if review.themes else extent(review))
    if left_out := denominator_of(review):
        paragraph(left_out, "quiet")
    about_the_link(engine)


def _next_step(engine: Engine, review: Review) -> None:
    can_grow = not review.settings.by_cost and len(review.picks) < review.item_count
    if not review.finished:
        link_to("overview", engine.id, "It needs more ratings: go to Overview", ":material/arrow_forward:")
    elif can_grow and review.useful_picks == len(review.picks):
        link_to(
            "settings", engine.id, "Ask for a longer summary", ":material/add:", section="Size and people"
        )


@st.fragment
def _any_item(engine: Engine, review: Review) -> None:
    st.subheader("Why was an item left out?", anchor=False)
    search = st.text_input("Find an item", placeholder="Some of its words, or its file name", max_chars=200)
    if not search.strip():
        link_to("items", engine.id, "Or look through them all", ":material/grid_view:")
        return
    flags = item_list.flags_of(engine)
    found = np.flatnonzero(item_list.matching(search_texts(engine, review), search))
    ranked = item_list.in_order(review, flags, found, "Highest estimate").tolist()
    # Whoever types a whole id means that item, even if it is the start of many others.
    named = engine.position_of.get(search.strip())
    ranked.sort(key=lambda position: (position != named, position in review.picks))
    item_cards(engine, review, flags, ranked[:_MOST_FOUND], search, in_full=True)
    if not ranked:
        paragraph("No item holds all those words.")
    elif len(ranked) > _MOST_FOUND:
        link_to("items", engine.id, f"See all {len(ranked):,} that match", ":material/search:", search=search)


def _picks(engine: Engine, handover: Handover) -> None:
    review = handover.as_view()
    st.html(summary_html.verdict_notices(review))
    st.html(summary_html.summary_tiles(handover))
    _next_step(engine, review)
    figures = {"What each pick adds, in figures": summary_html.pick_rows(handover)}
    for title, html in (figures | summary_html.left_out_sections(handover)).items():
        if html:
            st.html(summary_html.unfolding(title, html))
    if review.ratings:
        _any_item(engine, review)
    _section("Changes to the study", changes_list(changes_of(engine)))
    _section("Behind the guarantee", summary_html.small_print(review))


def _themes(engine: Engine, handover: Handover) -> None:
    review = handover.as_view()
    themes_found(engine, handover)
    if not review.finished:
        link_to("overview", engine.id, "It needs more answers: go to Overview", ":material/arrow_forward:")
    compare(engine, handover)
    _section("What no theme covered", theme_html.uncovered_html(handover))
    _section("Runners-up", theme_html.runners_up_html(handover))
    _section("Changes to the study", changes_list(with_theme_names(changes_of(engine), review.themes)))
    _section("How sure is this?", summary_html.verdict_notices(review) + summary_html.small_print(review))
    methods = escaped(shared_methods(engine, review))
    st.html(summary_html.unfolding("The method, in a paragraph to copy", f'<p class="ns-text">{methods}</p>'))


def results_page(engine: Engine) -> None:
    handover = handover_of(shared_review(engine))
    if is_editing():
        editor(engine, handover)
        return
    _heading(engine, handover)
    (_themes if handover.review.themes else _picks)(engine, handover)
    st.subheader("Downloads", anchor=False)
    study_downloads(engine)
