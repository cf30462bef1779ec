"""The link that raters are sent."""

from urllib.parse import urlencode, urljoin, urlsplit

import streamlit as st

from ..study.engine import Engine


def rater_link(engine: Engine, **more: str) -> str:
    return urljoin(st.context.url or "", f"rate?{urlencode({'study': engine.token, **more})}")


def warn_if_local(link: str) -> None:
    if urlsplit(link).hostname in ("127.0.0.1", "localhost", "::1"):
        st.caption(
            "This address works on this computer only. For other people, start NoisySub with "
            "`--host 0.0.0.0` and open it by this computer's network address, or serve it behind a proxy."
        )


def show_rater_link(engine: Engine) -> None:
    link = rater_link(engine)
    st.code(link, language=None, wrap_lines=True)
    warn_if_local(link)
    with st.container(horizontal=True):
        st.link_button("Rate it yourself", link, icon=":material/open_in_new:")
        st.link_button(
            "Projector view, with a QR code",
            urljoin(link, f"projector?study={engine.id}"),
            icon=":material/qr_code:",
        )
