"""The demo page's controls, and the timer that plays whichever demo is chosen."""

from types import ModuleType

import streamlit as st

from ...algorithms.registry import THEMES, entry
from ...lab.demo.room import Demo, RoomFullError, demo_for
from ...results import views
from ..access import visitor
from ..widgets.text import notice
from . import drafted, published, themes

FRAME_SECONDS = 0.5
_RETRY_SECONDS = 5
_LONGEST_SECRET = 64
#: By algorithm. The page opens on the first.
METHODS = {
    THEMES: "Themes",
    "draft-ctg": "Draft, then check",
    "ctg": "Threshold greedy",
    "cdg": "Double greedy",
}
_PLAYING = "demo playing"


def _demo(algorithm: str, restart: bool = False) -> Demo:
    # It goes by the browser, so that a reload finds it again.
    return demo_for(visitor()[:_LONGEST_SECRET], algorithm, restart)


def _presenter(algorithm: str) -> ModuleType:
    """Return the module whose `steps` and `scene` draw this algorithm's demo."""
    if entry(algorithm).finds_themes:
        return themes
    return drafted if entry(algorithm).certifies else published


def has_place(algorithm: str) -> bool:
    try:
        _demo(algorithm)
    except RoomFullError:
        return False
    return True


@st.fragment(run_every=_RETRY_SECONDS)
def wait_for_place(algorithm: str) -> None:
    try:
        _demo(algorithm)
    except RoomFullError as full:
        notice(str(full))
    else:
        st.rerun()


def set_playing(playing: bool = False) -> None:
    st.session_state[_PLAYING] = playing


def _restart(algorithm: str) -> None:
    set_playing(False)
    if has_place(algorithm):
        _demo(algorithm, restart=True)


def _play() -> None:
    """Start playing from inside the fragment. The whole page is rerun, since that sets the fragment's timer."""
    set_playing(True)
    st.rerun()


def controls(algorithm: str) -> None:
    demo, playing = _demo(algorithm), st.session_state.get(_PLAYING, False)
    finished = views.snapshot(demo.engine).finished
    st.button(
        "Pause" if playing else "Play the simulated crowd",
        icon=":material/pause:" if playing else ":material/play_arrow:",
        type="primary",
        disabled=finished,
        on_click=set_playing,
        args=(not playing,),
    )
    with st.container(horizontal=True, width="content", key="demo-steps"):
        _presenter(algorithm).steps(demo, playing or finished)
    st.button("Start again", type="tertiary", on_click=_restart, args=(algorithm,))


def _frame(algorithm: str) -> None:
    if not has_place(algorithm):
        st.rerun()  # This page slept for so long that its place was given away.
    demo, playing = _demo(algorithm), st.session_state.get(_PLAYING, False)
    if playing:
        demo.tick()
    view = views.snapshot(demo.engine)
    if playing and view.finished:
        set_playing(False)
        st.rerun()
    _presenter(algorithm).scene(demo, view, playing, _play)


def stage(algorithm: str) -> None:
    # Even when paused it has a timer: Streamlit redraws a page after a reconnection only if it has one.
    st.fragment(_frame, run_every=FRAME_SECONDS if st.session_state.get(_PLAYING) else 60)(algorithm)
