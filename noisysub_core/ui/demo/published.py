"""The demos of CTG and CDG as published: a card to rate, beside Confident Sample's interval."""

from collections.abc import Callable

import streamlit as st

from ...display.figures.interval import comparison_figure
from ...lab.demo.published import COST, PublishedDemo
from ...results import views
from ...wording import counted
from ..navigation import page_file
from ..widgets.chart import show
from ..widgets.gallery import gallery
from ..widgets.live import explain, summary_so_far
from ..widgets.rating_card import rating_card
from ..widgets.text import notice, paragraph

_INVITATION = "Rate the card below again and again, and watch the interval close in on the truth."
_INTRODUCTIONS = {
    "ctg": "Confident Threshold Greedy (CTG) keeps a card if it adds as much as the bar. The bar starts at the best "
    "card's rating, from a simulated crowd, and drops after each pass through the ten cards.",
    "cdg": f"Confident Double Greedy (CDG) keeps a card if it is worth a cost of {4 * COST:g} points. It averages "
    "pairs of ratings: one against the cards kept, and one against all the others still in the running.",
}


def steps(demo: PublishedDemo, disabled: bool) -> None:
    if st.button("One rating", disabled=disabled):
        demo.crowd.rate(1)
    if st.button("Next decision", disabled=disabled):
        demo.crowd.rate(5000, until_decision=True)


def _ending(demo: PublishedDemo, view: views.StudyView) -> None:
    items = demo.engine.items
    chosen = [items[position] for position in view.selected]
    shown, in_all = (len({tag for item in some for tag in item.tags}) for some in (chosen, items))
    notice(
        f"Finished: the summary shows {shown} of the {in_all} things on {counted(len(chosen), 'card')}, and the "
        f"engine never saw a picture. It took {counted(view.ratings, 'noisy rating')}. Measuring everything to a "
        f"fixed precision would have taken {counted(view.fixed_precision_cost, 'rating')}.",
        "good",
    )
    gallery(chosen, label="The finished summary")
    st.page_link(
        page_file("new"),
        label="Try it on your own collection",
        icon=":material/arrow_forward:",
        query_params={"job": "algorithm"},
    )


def scene(demo: PublishedDemo, view: views.StudyView, playing: bool, play: Callable[[], None]) -> None:
    paragraph(f"{_INTRODUCTIONS[demo.engine.settings.algorithm]} {_INVITATION}", "quiet")
    with st.container(key="demo-published"):
        rating, interval = st.columns([2, 3], gap="medium")
    with rating:
        if view.finished:
            _ending(demo, view)
        else:
            rating_card(demo.session, compact=True, on_click=demo.note_click)
    with interval:
        if shown := demo.comparison(view):
            explain(view, shown)
            chart = comparison_figure(view, shown, height=350)
            show(
                chart, "demo-interval", "The running mean and its interval against the bar", fills_height=True
            )
    if not view.finished:
        summary_so_far(view)
