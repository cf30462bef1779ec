"""Pausing, ending, duplicating and deleting a study."""

import streamlit as st

from ...results.effects import about_ending_early
from ...results.records import KEPT_DAYS, Status
from ...study import controls
from ...study.catalog import Catalog
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ...wording import counted
from ..navigation import link_to
from ..widgets.one_click import ticked_and_pressed


def _what_ending_does(engine: Engine) -> str:
    if engine.settings.theme_plan:
        return (
            "Reading stops, and the themes are chosen from the answers so far. You can extend the study later. "
            + about_ending_early(engine)
        )
    return (
        "Rating stops, and the estimates so far complete the summary. Adding people or budget opens it again."
    )


def course_buttons(engine: Engine, status: Status) -> None:
    """Draw the buttons that pause, resume and end a study."""
    if status in (Status.DONE, Status.ENDED):
        return
    if status is Status.PAUSED:
        st.button(
            "Resume",
            type="primary",
            icon=":material/play_arrow:",
            on_click=controls.set_paused,
            args=(engine, False),
        )
    else:
        is_paid = controls.current_protocol(engine).is_paid
        warning = "A crowd's raters get their completion code now, and do not come back." if is_paid else None
        st.button(
            "Pause", icon=":material/pause:", help=warning, on_click=controls.set_paused, args=(engine, True)
        )
    with st.popover("End early", icon=":material/stop:", key=f"end {engine.id}"):
        st.markdown(_what_ending_does(engine))
        st.button("End the study now", type="primary", on_click=engine.end)


def copy_and_delete_buttons(catalog: Catalog, engine: Engine) -> None:
    answer = nouns_of(engine.settings).answer
    if st.button("Duplicate", icon=":material/content_copy:"):
        # A link, since after `st.switch_page` Back would lead to this page for the copy.
        with st.spinner("Copying…"):
            copy = catalog.duplicate(engine)
        start = " It starts from the same list as this study did." if engine.settings.theme_plan else ""
        st.toast(f"The copy is made, with a new link and no {answer}s.{start}")
        link_to("overview", copy.id, "Open the copy", ":material/arrow_forward:")
    # Without a key of its own, it would open in place of any popover that had been where it now is.
    with st.popover("Delete", icon=":material/delete:", key=f"delete {engine.id}"):
        _, ratings = catalog.size_of(engine.id)
        st.markdown(
            f"The study's links stop working at once. For {KEPT_DAYS} days you can restore it, with its "
            f"{counted(ratings, answer)}, under Studies. Then it is purged for good."
        )
        if ticked_and_pressed("I want to delete this study", "Delete it", f"delete {engine.id}"):
            catalog.delete(engine.id)
            st.rerun()
