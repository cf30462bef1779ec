import streamlit as st

from noisysub_core.ui import demo

with st.container(horizontal=True, vertical_alignment="center"):
    algorithm = st.segmented_control(
        "Goal",
        list(demo.GOALS),
        default="ctg",
        required=True,
        format_func=demo.GOALS.__getitem__,
        label_visibility="collapsed",
        on_change=demo.set_playing,
    )
    demo.controls(algorithm)
demo.stage(algorithm)
