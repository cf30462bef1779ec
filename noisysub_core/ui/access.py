"""Who is looking at a page."""

import secrets

import streamlit as st

from ..server.gate import VISITOR_COOKIE
from ..server.installation import installation
from ..study.catalog import Catalog
from .widgets.script import run_script
from .widgets.text import notice

_KEY_FORM = """
<form class="ns-key-form" method="post">
  <label for="ns-key">Key</label>
  <input id="ns-key" name="key" type="password" autocomplete="current-password" required>
  <button type="submit">Unlock</button>
</form>
"""


def researcher_catalog() -> Catalog:
    """Return the catalog, or ask for the key and stop the page. No page reaches every study another way."""
    if installation().key.admits(st.context.cookies):
        # So that a double click anywhere on the page presses one button, once.
        run_script("one_click.js", marker="ns-one-click")
        return installation().catalog
    st.title("This page needs the key")
    st.markdown(
        "NoisySub printed a link with the key in it when it started. Open that link, or paste the key here.\n\n"
        "Here to rate? Use the link that the researcher sent you."
    )
    if st.query_params.get("wrong") == "key":
        notice("That is not the key.", "error")
    st.html(_KEY_FORM)
    st.stop()


def visitor() -> str:
    """Return this browser's secret."""
    cookie = st.context.cookies.get(VISITOR_COOKIE)
    # With cookies blocked, the address keeps the identity across a refresh.
    return (
        cookie
        if isinstance(cookie, str)
        else st.query_params.setdefault("visitor", secrets.token_urlsafe(16))
    )
