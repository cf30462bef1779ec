import streamlit as st

from noisysub_core.crowd.rater_session import RaterSession
from noisysub_core.results.records import Status
from noisysub_core.study.controls import current_status, reserve_own_name
from noisysub_core.ui.access import researcher_catalog
from noisysub_core.ui.navigation import go_to, link_to
from noisysub_core.ui.widgets.rating_card import rating_card

engine = researcher_catalog().open(st.query_params.get("study", ""))
session = RaterSession(engine, reserve_own_name(engine))


def is_finished() -> bool:
    return current_status(engine) in (Status.DONE, Status.ENDED)


@st.fragment(run_every=60)
def card(was_finished: bool) -> None:
    """Draw the card, and go to Results when the study finishes.

    Somebody who comes back after the end stays, since they may want to undo their last rating.
    """
    rating_card(session)
    if is_finished() and not was_finished:
        go_to("results", engine.id)
    if was_finished and not is_finished():
        st.rerun()


card(is_finished())
with st.container(horizontal=True, horizontal_alignment="center", key="way-back"):
    if engine.settings.theme_plan:
        link_to("overview", engine.id, "Overview", ":material/arrow_back:")
        link_to("themes", engine.id, "Edit themes", ":material/edit_note:")
        link_to("results", engine.id, "Results", ":material/bar_chart:")
    else:
        link_to("overview", engine.id, "Back to the study; your ratings are saved", ":material/arrow_back:")
