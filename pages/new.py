import streamlit as st

from noisysub_core.items.collection import tally_of
from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.errors import refusal_shown
from noisysub_core.ui.navigation import go_to
from noisysub_core.ui.setup import jobs
from noisysub_core.ui.setup.collection_picker import pick_collection
from noisysub_core.ui.setup.creation import create_button, follow_earlier_press
from noisysub_core.ui.setup.rating_form import rating_study
from noisysub_core.ui.setup.study_form import name_field
from noisysub_core.ui.setup.theme_form import theme_study

catalog = researcher_catalog()

if created := st.query_params.get("created"):
    go_to("overview", created)
follow_earlier_press()

st.title("New study", anchor=False)
# Until a job is chosen, it follows the collection below.
about_the_job = st.container()
name = name_field({study.name for study in catalog.listing()})
st.subheader("1. The collection", anchor=False)
# The number of elements here varies. Outside a container that would move those below, and close their folds.
with st.container():
    picked = pick_collection(jobs.job_for(None).sample)
items = None if picked is None else tuple(picked)
job = jobs.job_for(items)
with about_the_job:
    jobs.job_field(job)
    if job is jobs.ALGORITHM:
        jobs.teaching_links()
if items is None:
    st.stop()

with refusal_shown():
    if job is jobs.THEMES:
        settings, protocol = theme_study(items)
    else:
        settings, protocol = rating_study(items, as_published=job is jobs.ALGORITHM)
    create_button(catalog, name, items, settings, protocol, tally_of(picked or ()))
