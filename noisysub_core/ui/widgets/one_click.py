"""Keeping a stray click from doing something that is hard to take back."""

import streamlit as st


def ticked_and_pressed(statement: str, label: str, key: str) -> bool:
    """Draw a box to tick, and a button that works only once it is ticked. `key` must name what it acts on."""
    is_ticked = st.checkbox(statement, key=f"tick {key}")
    return st.button(label, f"confirm {key}", type="primary", disabled=not is_ticked) and is_ticked
