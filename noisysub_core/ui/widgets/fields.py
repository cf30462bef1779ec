"""Fields that keep what was typed.

Streamlit forgets a field's value when a run does not draw it, and when its default, bounds or options change.
"""

from typing import Literal, TypedDict

import streamlit as st


class _Keeping(TypedDict):
    key: str
    persist_state: Literal["page"]


def kept(*name: object) -> _Keeping:
    """A field's options, with which its value lasts for as long as its name and the page do."""
    return {"key": " ".join(map(str, name)), "persist_state": "page"}


def suggested_number(
    label: str, low: float, high: float, suggestion: float, help: str | None = None
) -> float:
    """Follows the suggestion until somebody changes it, and then keeps their value."""
    state, is_own = st.session_state, f"own {label}"

    def keep() -> None:
        if not state[is_own]:
            # Sent back once, since a new suggestion may have crossed it on the way to the browser.
            state[is_own], state[label] = True, state[label]

    if label not in state:
        state[is_own] = False
    if not state[is_own] and state.get(label) != suggestion:
        state[label] = suggestion
    return st.number_input(label, low, high, step=1.0, format="%g", help=help, on_change=keep, **kept(label))
