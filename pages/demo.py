import streamlit as st

from noisysub_core.ui.demo import player as demo
from noisysub_core.ui.widgets.script import run_script

run_script("one_click.js", marker="ns-one-click")
with st.container(horizontal=True, vertical_alignment="center", key="demo-controls"):
    algorithm = st.segmented_control(
        "Method",
        list(demo.METHODS),
        default=next(iter(demo.METHODS)),
        required=True,
        format_func=demo.METHODS.__getitem__,
        key="method",
        bind="query-params",
        label_visibility="collapsed",
        on_change=demo.set_playing,
    )
    if has_place := demo.has_place(algorithm):
        demo.controls(algorithm)
if has_place:
    demo.stage(algorithm)
else:
    demo.wait_for_place(algorithm)
