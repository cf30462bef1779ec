"""Which study a researcher's page is about."""

import streamlit as st

from ..study.catalog import Catalog
from ..study.engine import Engine
from .navigation import page_file
from .text import notice, shortened, title

_REMEMBERED = "current study"


def pick_study(catalog: Catalog) -> Engine:
    """Show the study's name as the title. The choice follows from page to page, and survives a refresh."""
    names = {row.id: row.name for row in catalog.listing()}
    if not names:
        st.title("No studies yet")
        st.page_link(page_file("new"), label="Set up your first study", icon=":material/add:")
        st.stop()
    wanted = st.query_params.get("study") or st.session_state.get(_REMEMBERED)
    if wanted not in names:
        if "study" in st.query_params:
            notice("The study in that link is not in this database, so here is the newest one.", "warning")
        wanted = next(iter(names))
    heading, menu = st.columns([3, 1], vertical_alignment="center")
    if len(names) > 1:
        wanted = menu.selectbox(
            "Study",
            list(names),
            index=list(names).index(wanted),
            format_func=lambda study: f"{shortened(names[study], 60)} ({study[:4]})",
            label_visibility="collapsed",
            key=f"study menu {wanted}",
        )
    st.session_state[_REMEMBERED] = st.query_params["study"] = wanted
    with heading:
        title(names[wanted])
    return catalog.open(wanted)
