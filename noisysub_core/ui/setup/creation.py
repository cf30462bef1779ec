"""The button that creates a study: once, however often it is pressed."""

import threading
import time
from dataclasses import dataclass, field

import streamlit as st

from ...items.model import Item
from ...study.catalog import Catalog, with_fresh_order
from ...study.protocol import Protocol
from ...study.settings import Settings
from ..navigation import go_to
from ..widgets.fields import submit_button
from .content_form import content_progress

#: The same request within this time is a repeated press, and not a wish for a second study.
_REPEAT_SECONDS = 20


@dataclass
class _Latest:
    """What this visitor last created. A second press starts a second run while the first may still be storing."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    request: object = None
    study: str = ""
    made_at: float = 0.0


def _create_once(
    catalog: Catalog, name: str, items: tuple[Item, ...], settings: Settings, protocol: Protocol
) -> str:
    latest: _Latest = st.session_state.setdefault("latest creation", _Latest())
    request = (name, hash(tuple((item.id, item.text) for item in items)), settings, protocol)
    with content_progress() as progress, latest.lock:
        if latest.request != request or time.monotonic() - latest.made_at > _REPEAT_SECONDS:
            latest.study = catalog.create(name, items, with_fresh_order(settings), protocol, progress).id
            latest.request, latest.made_at = request, time.monotonic()
        return latest.study


def create_button(
    catalog: Catalog, name: str, items: tuple[Item, ...], settings: Settings, protocol: Protocol
) -> None:
    protocol.check(settings, items)
    is_alone = settings.seats == 1
    work = "reading" if settings.theme_plan else "rating"
    if submit_button(f"Create the study and start {work}" if is_alone else "Create the study"):
        go_to("solo" if is_alone else "overview", _create_once(catalog, name, items, settings, protocol))
