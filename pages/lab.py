import streamlit as st

from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.errors import refusal_shown
from noisysub_core.ui.lab.form import choose_instance, choose_jobs
from noisysub_core.ui.lab.run import results_panel, start_button
from noisysub_core.ui.widgets.text import paragraph

researcher_catalog()
st.title("Lab", anchor=False)
paragraph(
    "Compare the algorithms in simulation, where the truth is known. Nobody is asked anything.", "quiet"
)
with refusal_shown():
    if instance := choose_instance():
        start_button(instance, *choose_jobs(instance))
results_panel()
