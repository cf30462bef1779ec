"""The button that creates a study: once, however often it is pressed."""

import threading
from dataclasses import dataclass, field
from typing import NoReturn

import streamlit as st

from ...items.model import Item
from ...items.tally import Tally
from ...study.catalog import Catalog, with_fresh_order
from ...study.protocol import Protocol
from ...study.settings import Settings
from ..navigation import go_to
from ..widgets.fields import submit_button
from .content_form import content_progress


@dataclass
class _Creation:
    """What this visitor's form has made. A second press starts a second run, while the first may still be storing."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    study: str = ""
    page: str = ""
    is_opened: bool = False

    def open(self) -> NoReturn:
        self.is_opened = True
        go_to(self.page, self.study)


def _creation() -> _Creation:
    creation: _Creation = st.session_state.setdefault("creation", _Creation())
    return creation


def follow_earlier_press() -> None:
    """Go to the study that the form has just made, if this run interrupted that or is a repeated press.

    Call it before drawing the form, whose fields are forgotten as soon as the first press leaves the page.
    """
    creation = _creation()
    with creation.lock:
        if creation.study and (st.session_state.get("submit") or not creation.is_opened):
            creation.open()
        creation.study, creation.is_opened = "", False


def create_button(
    catalog: Catalog,
    name: str,
    items: tuple[Item, ...],
    settings: Settings,
    protocol: Protocol,
    tally: Tally | None,
) -> None:
    protocol.check(settings, items)
    is_alone = settings.seats == 1
    work = "reading" if settings.theme_plan else "rating"
    if not submit_button(f"Create the study and start {work}" if is_alone else "Create the study"):
        return
    creation = _creation()
    with content_progress() as progress, creation.lock:
        if not creation.study:
            creation.page = "solo" if is_alone else "overview"
            creation.study = catalog.create(
                name, items, with_fresh_order(settings), protocol, progress, tally
            ).id
    creation.open()
