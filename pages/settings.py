import streamlit as st

from noisysub_core.study.controls import current_status
from noisysub_core.study.engine import Engine
from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.manage.collection_forms import collection_forms
from noisysub_core.ui.manage.settings_forms import limits_form, method_panel, record_of_changes, wording_form
from noisysub_core.ui.manage.study_controls import copy_and_delete_buttons, course_buttons
from noisysub_core.ui.manage.study_picker import pick_section, pick_study

catalog = researcher_catalog()


def manage(engine: Engine) -> None:
    # Apart, so that nothing slides under the pointer when ending the study takes the first row away.
    with st.container(horizontal=True):
        course_buttons(engine, current_status(engine))
    method_panel(engine)
    with st.container(horizontal=True):
        copy_and_delete_buttons(catalog, engine)


SECTIONS = {
    "Wording": wording_form,
    "Size and people": limits_form,
    "Collection": collection_forms,
    "Record of changes": record_of_changes,
    "Manage": manage,
}

engine = pick_study(catalog)
if engine.settings.theme_plan:
    # Its responses can be neither added to nor pinned, and are removed on their own page.
    del SECTIONS["Collection"]
SECTIONS[pick_section(list(SECTIONS))](engine)
