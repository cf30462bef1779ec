"""The demo page's controls and its two sides."""

import secrets

import streamlit as st

from ..study import views
from ..study.demo import COST, SUMMARY_SIZE, Demo, demo_for
from .gallery import gallery
from .live import comparison_figure, explain, summary_so_far
from .navigation import page_file
from .plotting import show
from .rating_card import rating_card
from .text import notice, paragraph

FRAME_SECONDS = 0.5
GOALS = {"ctg": f"Pick the best {SUMMARY_SIZE} (CTG)", "cdg": "Keep what pays (CDG)"}
_INTRODUCTIONS = {
    "ctg": "A card joins the summary once its ratings clear the bar. The bar starts at the best single card's "
    "rating, which a simulated crowd has already measured, and drops after each pass through the ten cards.",
    "cdg": f"Keeping a card costs {4 * COST:g} points. Each is rated against the cards kept so far, and against "
    "all the others still in the running. It stays if the average of the two covers the cost.",
}
_PLAYING = "demo playing"


def _demo(algorithm: str, restart: bool = False) -> Demo:
    return demo_for(st.session_state.setdefault("demo visit", secrets.token_hex(8)), algorithm, restart)


def set_playing(playing: bool = False) -> None:
    st.session_state[_PLAYING] = playing


def _restart(algorithm: str) -> None:
    set_playing(False)
    _demo(algorithm, restart=True)


def controls(algorithm: str) -> None:
    playing = st.session_state.get(_PLAYING, False)
    finished = views.snapshot(_demo(algorithm).engine).finished
    st.button(
        "Pause" if playing else "Play the simulated crowd",
        icon=":material/pause:" if playing else ":material/play_arrow:",
        type="primary",
        disabled=finished,
        on_click=set_playing,
        args=(not playing,),
    )
    idle = playing or finished
    if st.button("One rating", disabled=idle):
        _demo(algorithm).crowd.rate(1)
    if st.button("Next decision", disabled=idle):
        _demo(algorithm).crowd.rate(5000, until_decision=True)
    st.button("Start again", type="tertiary", on_click=_restart, args=(algorithm,))


def _ending(demo: Demo, now: views.Snapshot) -> None:
    items = demo.engine.items
    chosen = [items[position] for position in now.selected]
    shown, in_all = (len({tag for item in some for tag in item.tags}) for some in (chosen, items))
    notice(
        f"Finished: these {len(chosen)} cards show {shown} of the {in_all} things, and the engine never saw a "
        f"picture, only noisy ratings. It took {now.ratings:,}; measuring everything to a fixed precision "
        f"would have taken {now.fixed_precision_cost:,}.",
        "good",
    )
    gallery(chosen, label="The finished summary")
    st.page_link(page_file("new"), label="Try it on your own collection", icon=":material/arrow_forward:")


def _sides(algorithm: str) -> None:
    demo = _demo(algorithm)
    playing = st.session_state.get(_PLAYING, False)
    if playing:
        demo.tick()
    now = views.snapshot(demo.engine)
    if playing and now.finished:
        set_playing(False)
        st.rerun()

    def count_click() -> None:
        demo.clicks += 1

    rating, interval = st.columns([2, 3], gap="medium")
    with rating:
        if now.finished:
            _ending(demo, now)
        else:
            rating_card(demo.desk, compact=True, on_click=count_click)
    with interval:
        if shown := views.latest_comparison(demo.engine, now):
            explain(demo.engine, shown)
            chart = comparison_figure(demo.engine, shown, plain_words=True, height=320)
            show(chart, "interval", "The running mean and its interval against the bar")
        if not now.finished:
            summary_so_far(demo.engine, now)


def stage(algorithm: str) -> None:
    paragraph(_INTRODUCTIONS[algorithm], "quiet")
    # Even when paused it has a timer: Streamlit redraws a page after a reconnection only if it has one.
    st.fragment(_sides, run_every=FRAME_SECONDS if st.session_state.get(_PLAYING) else 60)(algorithm)
