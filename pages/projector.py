import streamlit as st

from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.projector import big_picture, join_code

engine = researcher_catalog().open(st.query_params.get("study", ""))
with st.container(key="projector"):
    picture, join = st.columns([3, 1], gap="large")
    with join:
        join_code(engine)
    with picture:
        big_picture(engine)
