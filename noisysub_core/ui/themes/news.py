"""What the last edit did, kept in view wherever the page is scrolled to. A toast would read names as Markdown."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ...display.text import Tone
from ...errors import NoisySubError
from ..widgets.text import notice

_NEWS = "news of an edit"


def tell(sentence: str, tone: Tone = "good") -> None:
    st.session_state[_NEWS] = sentence, tone


def carry_out(edit: Callable[..., str], *arguments: Any) -> None:
    """Make an edit from a button's callback, and keep what came of it for the page."""
    try:
        tell(edit(*arguments))
    except NoisySubError as refusal:
        tell(str(refusal), "error")


def show_news() -> None:
    """Show the news once. It goes at the next click."""
    if news := st.session_state.pop(_NEWS, None):
        with st.container(key="edit-news", horizontal=True, vertical_alignment="center"):
            notice(*news)
            st.button("Close", type="tertiary")
