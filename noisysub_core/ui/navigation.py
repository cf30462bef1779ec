"""The menu, and the style that all pages share."""

import re
from functools import cache
from pathlib import Path
from typing import NoReturn
from urllib.parse import urlsplit

import streamlit as st

from ..paths import APP_ROOT, asset
from .restart import redraw_on_reconnection, tell_of_restart

#: By file name, which is also the address. Each restricted page checks the key itself.
_MENU = {"home": "Home", "studies": "Studies", "demo": "Demo", "learn": "Learn", "lab": "Lab"}
STUDY_PAGES = {name: name.capitalize() for name in ("overview", "items", "raters", "results", "settings")}
THEME_STUDY_PAGES = {"overview": "Overview", "themes": "Themes", **STUDY_PAGES, "items": "Responses"}
_UNLISTED = {
    "new": "New study",
    **STUDY_PAGES,
    "themes": "Themes",
    "solo": "Your answers",
    "rate": "Rate",
    "projector": "Projector",
}
_CURRENT = "current page"
_STYLES = (
    "app.css",
    "results.css",
    "editor.css",
    "theme_bars.css",
    "demo.css",
    "theme_pages.css",
    "rating_card.css",
)


def page_file(name: str) -> Path:
    return APP_ROOT / "pages" / f"{name}.py"


def _is_rating() -> bool:
    return urlsplit(st.context.url or "").path.rstrip("/").endswith("/rate")


def current_title() -> str:
    return str(st.session_state[_CURRENT])


def link_to(page: str, study: str, label: str, icon: str | None = None, **more: str) -> None:
    st.page_link(page_file(page), label=label, icon=icon, query_params={"study": study, **more})


def go_to(page: str, study: str, **more: str) -> NoReturn:
    st.switch_page(page_file(page), query_params={"study": study, **more})


@cache
def _style() -> str:
    """Return the pages' style on one line, since Streamlit goes through every line of it for each visitor."""
    rules = re.sub(r"/\*.*?\*/", "", "".join(map(asset, _STYLES)), flags=re.DOTALL)
    return f"<style>{' '.join(rules.split())}</style>"


def run_current_page() -> None:
    pages = [st.Page(page_file(name), title=title, default=name == "home") for name, title in _MENU.items()]
    pages += [st.Page(page_file(name), title=title, visibility="hidden") for name, title in _UNLISTED.items()]
    # Links to Overview's former address are in people's bookmarks.
    pages.append(st.Page(page_file("overview"), title="Overview", url_path="watch", visibility="hidden"))
    page = st.navigation(pages, position="hidden" if _is_rating() else "top")
    st.set_page_config(page_title=f"{page.title} · NoisySub", page_icon=asset("icon.svg"), layout="wide")
    st.html(_style())
    st.session_state[_CURRENT] = page.title
    redraw_on_reconnection()
    if not _is_rating():
        tell_of_restart()
    page.run()
