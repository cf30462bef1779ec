"""Which study a researcher's page is about, and the header that its pages share."""

from typing import NoReturn

import streamlit as st

from ...study.catalog import Catalog
from ...study.engine import Engine
from ..navigation import STUDY_PAGES, THEME_STUDY_PAGES, current_title, link_to, page_file
from ..widgets.text import notice, title
from .deleted_studies import deleted_notice

_REMEMBERED = "current study"


def _header(engine: Engine) -> None:
    with st.container(key="study-header", gap="xsmall"):
        title(engine.name)
        with st.container(key="study-tabs", horizontal=True, gap=None):
            for page, label in (THEME_STUDY_PAGES if engine.settings.theme_plan else STUDY_PAGES).items():
                is_current = page.capitalize() == current_title()
                with st.container(key="current-tab" if is_current else None, width="content"):
                    link_to(page, engine.id, label)


def _stop_at_missing(catalog: Catalog, study: str) -> NoReturn:
    with st.container():
        if deleted := next((each for each in catalog.deleted() if each.id == study), None):
            deleted_notice(catalog, deleted)
        else:
            notice("The study in that link is not in this database; it may have been deleted.", "warning")
        st.page_link(page_file("studies"), label="See all studies", icon=":material/list:")
    st.stop()


def pick_study(catalog: Catalog) -> Engine:
    """Draw the study's header. An address that names no study gets the last one seen, or else the newest.

    The last one seen is never swapped for another when it has gone, since Back can lead to such an address.
    """
    ids = [row.id for row in catalog.listing()]
    wanted = st.query_params.get("study") or st.session_state.get(_REMEMBERED) or next(iter(ids), None)
    if wanted is None:
        st.title("No studies yet", anchor=False)
        st.page_link(page_file("new"), label="Set up your first study", icon=":material/add:")
        st.stop()
    if st.query_params.get("study") != wanted:
        st.query_params["study"] = wanted
    st.session_state[_REMEMBERED] = wanted
    if wanted not in ids:
        _stop_at_missing(catalog, wanted)
    engine = catalog.open(wanted)
    engine.refresh()
    _header(engine)
    return engine


def pick_section(sections: list[str], first: str | None = None, labels: dict[str, str] | None = None) -> str:
    """Return the section that is chosen. It is kept in the address as `section`, so links can lead to it."""
    wanted = st.query_params.get("section")
    key = f"section of {current_title()}"
    st.session_state[key] = wanted if wanted in sections else first or sections[0]

    def follow() -> None:
        st.query_params["section"] = st.session_state[key]

    st.pills(
        "Section",
        sections,
        required=True,
        format_func=lambda section: (labels or {}).get(section) or section,
        key=key,
        on_change=follow,
        label_visibility="collapsed",
    )
    return str(st.session_state[key])
