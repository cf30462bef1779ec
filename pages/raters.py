import streamlit as st

from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.manage.invitations import invitations_panel
from noisysub_core.ui.manage.payment_panel import payments_panel
from noisysub_core.ui.manage.rater_notes import notes_count, notes_panel
from noisysub_core.ui.manage.rater_table import raters_panel
from noisysub_core.ui.manage.study_picker import pick_section, pick_study
from noisysub_core.ui.setup.protocol_form import known_answers_form, path_form

engine = pick_study(researcher_catalog())
SECTIONS = {
    "Who has answered" if engine.settings.theme_plan else "Who has rated": raters_panel,
    "Invitations": invitations_panel,
    "Flags and comments": notes_panel,
    "Consent and payment": path_form,
    "Examples and checks": known_answers_form,
    "Whom to pay": payments_panel,
}
first = "Consent and payment" if "setup" in st.query_params else None
SECTIONS[pick_section(list(SECTIONS), first, {"Flags and comments": notes_count(engine)})](engine)
