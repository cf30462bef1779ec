"""A field whose first value is worked out from other fields."""

import streamlit as st


def suggested_number(label: str, low: float, high: float, suggestion: float, help: str | None = None) -> float:
    """Follows the suggestion until somebody changes it, and then keeps their value.

    A plain field would not: with a new default, Streamlit takes it for another field and drops what was typed.
    """
    state, key, is_own = st.session_state, f"suggested {label}", f"own {label}"

    def keep() -> None:
        if not state[is_own]:
            # Sent back once, since a new suggestion may have crossed it on the way to the browser.
            state[is_own], state[key] = True, state[key]

    if key not in state:
        state[is_own] = False
    if not state[is_own] and state.get(key) != suggestion:
        state[key] = suggestion
    return st.number_input(label, low, high, step=1.0, format="%g", key=key, help=help, on_change=keep)
