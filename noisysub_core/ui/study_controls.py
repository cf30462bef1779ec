"""Buttons that change a study's course."""

import streamlit as st

from ..study import views
from ..study.engine import Engine


def end_button(engine: Engine) -> None:
    if views.snapshot(engine).finished:
        return
    with st.popover("End early", icon=":material/stop:", key=f"end {engine.id}"):
        st.markdown("Rating stops for good, and the estimates so far complete the summary.")
        st.button("End the study now", type="primary", key=f"end now {engine.id}", on_click=engine.end)
