from dataclasses import replace

import streamlit as st

from noisysub_core.crowd.checks import starting_protocol
from noisysub_core.study.settings import make_settings
from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.errors import refusal_shown
from noisysub_core.ui.navigation import go_to
from noisysub_core.ui.setup import content_form, study_form
from noisysub_core.ui.setup.collection_picker import pick_collection
from noisysub_core.ui.setup.forecast import show_forecast
from noisysub_core.ui.setup.people_form import people_fields
from noisysub_core.ui.widgets.fields import kept, submit_button

catalog = researcher_catalog()

if created := st.query_params.get("created"):
    go_to("overview", created)

st.title("New study", anchor=False)
name = study_form.name_field({study.name for study in catalog.listing()})
st.subheader("1. The collection", anchor=False)
items = pick_collection()
if items is None:
    st.stop()

st.subheader("2. What to pick", anchor=False)
fields = study_form.goal_fields(items)
fields |= content_form.content_fields(items, fields["algorithm"])
with refusal_shown():
    st.subheader("3. Who will rate", anchor=False)
    about_people, pace = people_fields(items, fields["algorithm"], fields.get("k"))
    fields |= about_people
    study_form.check_that_a_panel_can(fields)
    st.subheader("4. The question", anchor=False)
    purpose = study_form.purpose_field(**kept("purpose"))
    fields |= study_form.question_fields()
    with st.expander("Advanced"):
        delta = fields.pop("delta")
        fields |= study_form.advanced_fields(
            len(items), fields["algorithm"], fields.get("cost"), fields["panel"], delta
        )
    st.subheader("5. What that buys", anchor=False)
    settings = make_settings(items, **fields, budget=study_form.budget_field())
    show_forecast(settings, items, pace)
    protocol = replace(starting_protocol(settings), purpose=purpose)
    protocol.check(settings, items)
    is_alone = settings.seats == 1
    if submit_button("Create the study and start rating" if is_alone else "Create the study"):
        with content_form.content_progress() as progress:
            engine = catalog.create(name, items, settings, protocol, progress)
        go_to("solo" if is_alone else "overview", engine.id)
