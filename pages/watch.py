import streamlit as st

from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.links import projector_button, show_rater_link
from noisysub_core.ui.study_controls import course_buttons
from noisysub_core.ui.study_picker import pick_study
from noisysub_core.ui.watch import live_panel, replay_panel

catalog = researcher_catalog()
engine = pick_study(catalog)
with st.container(horizontal=True):
    with st.popover("The link for raters", icon=":material/link:"):
        show_rater_link(engine)
    projector_button(engine)
    course_buttons(catalog, engine.id)
live_panel(engine)
replay_panel(engine)
