"""The read-only link to a result, on Results."""

import streamlit as st

from ...server.result_page import result_path
from ...study import result_link
from ...study.engine import Engine
from ..widgets.links import shared_link, warn_if_local
from ..widgets.text import paragraph


def _make(engine: Engine) -> None:
    result_link.make_link(engine)


def link_button(engine: Engine) -> None:
    with st.popover("Read-only link", icon=":material/link:", key="result-link"):
        paragraph(
            "Anybody with the link sees the result as it is at that moment, with its quotes or pictures. It shows no "
            "rater, no group and no column of your file, and it opens nothing else."
        )
        token = result_link.token_of(engine)
        if token is None:
            st.button("Make a link", type="primary", on_click=_make, args=(engine,))
            return
        link = shared_link(result_path(token))
        st.code(link, language=None, wrap_lines=True)
        warn_if_local(link)
        st.button("Withdraw the link", on_click=result_link.withdraw_link, args=(engine,))


def about_the_link(engine: Engine) -> None:
    if result_link.token_of(engine):
        paragraph("This result has a read-only link, which follows your edits.", "quiet")
