"""The Items page: the whole collection, to search and sort."""

import streamlit as st

from ...display.gain_bars import legend
from ...display.result_sentences import ABOUT_READINGS, about_gains
from ...results import item_list
from ...results.formats import to_csv
from ...results.item_list import Flags, Positions
from ...results.review import Review
from ...study.engine import Engine
from ..manage.study_picker import pick_section
from ..navigation import link_to
from ..widgets.downloads import download
from ..widgets.pager import Page, page_of
from ..widgets.scroll import go_to_the_top
from ..widgets.text import paragraph
from .cards import can_change, item_cards, selection, selection_bar
from .shared import search_texts, shared_review

_A_PAGE = 24
_MOST_SELECTED_AT_ONCE = 1000


def _chosen(engine: Engine, review: Review, flags: Flags) -> tuple[Positions, str, Page]:
    """Return the items to list, in order, the search that gave them, and the page. The address keeps the choices."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        search = st.text_input(
            "Search", placeholder="Words, id or tags", max_chars=200, bind="query-params", key="search"
        )
        order = st.selectbox("Sort by", item_list.ORDERS, width=185, bind="query-params", key="sort")
        link_to("settings", engine.id, "Add items", ":material/add:", section="Collection")
    groups = item_list.groups_in(review, flags)
    if search.strip():
        found = item_list.matching(search_texts(engine, review), search)
        groups = {name: members[found[members]] for name, members in groups.items()}
    group = pick_section(list(groups), labels={name: f"{name} ({len(groups[name]):,})" for name in groups})
    page = page_of(len(groups[group]), _A_PAGE, (engine.token, search, order, group))
    return item_list.in_order(review, flags, groups[group], order), search, page


def _for_the_whole_list(engine: Engine, review: Review, flags: Flags, listed: Positions) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        download(
            "This list (CSV)",
            lambda: to_csv(item_list.items_table(review, flags, listed)),
            f"items-{engine.id}.csv",
            "text/csv",
        )
        if can_change(review) and 1 < len(listed) <= _MOST_SELECTED_AT_ONCE:
            label = f"Select all {len(listed):,}"
            st.button(label, on_click=selection(engine).update, args=(listed.tolist(),))


def _listing(
    engine: Engine, review: Review, flags: Flags, listed: Positions, search: str, page: Page
) -> None:
    shown = listed[page.part].tolist()
    page.heading("item")
    if key := legend(review, map(review.gains.get, shown)):
        low, high = review.settings.scale
        about = f"{about_gains(review)} Bars run from {low} to {high}."
        if review.standing:
            about += " Results sets each pick against only the picks before it."
        st.html(f'<p class="ns-text ns-quiet">{about}</p>{key}')
    item_cards(engine, review, flags, shown, search)
    page.pager()
    if key:
        paragraph(ABOUT_READINGS, "quiet")
    _for_the_whole_list(engine, review, flags, listed)


def items_page(engine: Engine) -> None:
    review, flags = shared_review(engine), item_list.flags_of(engine)
    listed, search, page = _chosen(engine, review, flags)
    with st.container():
        if len(listed):
            _listing(engine, review, flags, listed, search, page)
        else:
            paragraph("No item here holds all those words." if search.strip() else "There are none.")
    with st.container():
        go_to_the_top()
    selection_bar(engine, review)
