"""The link that raters are sent."""

from urllib.parse import urljoin, urlsplit

import streamlit as st

from ...server.addresses import EVERY_INTERFACE, is_local, network_addresses, public_url, site_url
from ...server.rater_page import rater_path
from ...study.controls import current_protocol
from ...study.engine import Engine
from .text import notice, paragraph


@st.cache_resource(ttl=10, show_spinner=False)
def _network_addresses() -> list[str]:
    """Return this computer's addresses. They are cached only briefly, as a laptop may change networks."""
    return network_addresses()


def _here() -> str:
    """Return the address in this browser. Streamlit leaves the last slash off Home's, which a base path needs."""
    url = st.context.url or ""
    is_home = urlsplit(url).path.strip("/") == st.get_option("server.baseUrlPath").strip("/")
    return f"{url}/" if is_home else url


def _on_the_network() -> str | None:
    """Return the address in this browser, with a local name replaced by this computer's network address."""
    here = urlsplit(_here())
    if not is_local(here.hostname) or st.get_option("server.address") not in EVERY_INTERFACE:
        return None
    addresses = _network_addresses()
    return (
        site_url(here.scheme, addresses[0], st.get_option("server.port")) + here.path if addresses else None
    )


def shared_link(page: str) -> str:
    """Return a page's address for other people, who may not reach the one in the researcher's browser."""
    if site := public_url():
        return f"{site}/{page}"
    return urljoin(_on_the_network() or _here(), page)


def rater_link(engine: Engine, **more: str) -> str:
    return shared_link(rater_path(engine.token, **more))


def warn_if_local(link: str) -> None:
    if is_local(urlsplit(link).hostname):
        notice(
            "This address works on this computer only. For people on your network, start NoisySub with --share; "
            "behind a proxy or tunnel, with --public-url.",
            "warning",
        )


def show_rater_link(engine: Engine, ending: str = "") -> None:
    protocol = current_protocol(engine)
    if protocol.invitation_only:
        notice("The common link is closed. Each invited person has their own, under Raters → Invitations.")
        return
    link = rater_link(engine)
    st.code(link + ending, language=None, wrap_lines=True)
    warn_if_local(link)
    own_page = rater_path(engine.token)
    if protocol.needs_platform_id:
        paragraph(
            f"This study gives completion codes, so the platform must add each rater's id as {protocol.id_parameter}. "
            "A visitor without one is turned away.",
            "quiet",
        )
        own_page = f"solo?study={engine.id}"
    own_link = urljoin(_here(), own_page)
    label = "Take part yourself" if engine.settings.theme_plan else "Rate it yourself"
    st.link_button(label, own_link, icon=":material/open_in_new:")


def projector_button(engine: Engine) -> None:
    address = urljoin(_here(), f"projector?study={engine.id}")
    st.link_button("Projector view", address, icon=":material/qr_code:")
