"""Users' text, made safe and short."""

import html
from datetime import UTC, datetime
from typing import Literal

from ..items.model import Item

Tone = Literal["info", "good", "warning", "error"]


def escaped(text: str) -> str:
    # st.html strips the indentation of each line.
    return html.escape(text).replace("\n", "&#10;")


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1].rstrip()}…"


def name_of(item: Item, longest: int = 48) -> str:
    return shortened(" ".join((": ".join(filter(None, (item.title, item.text))) or item.id).split()), longest)


def day(seconds: float) -> str:
    moment = datetime.fromtimestamp(seconds, UTC)
    return f"{moment.day} {moment:%B %Y}"
