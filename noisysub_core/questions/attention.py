"""The attention check of a study of themes: a list of themes, under an instruction in place of a response.

The payload holds the `themes` that are listed, and the one that is `wanted`.
"""

from typing import Any

from ..items.model import Item
from .base import Posed, ShowItem
from .match import Match

ATTENTION = "attention"
#: Wanted in place of a theme when none is listed. Themes are numbered from 1.
SOMETHING_ELSE = 0


def attention_payload(themes: list[int], wanted: int) -> dict[str, Any]:
    return {"themes": themes, "wanted": wanted, "finding": False, "sentences": []}


def instruction_of(question: Posed) -> str:
    opening = "This is an attention check. To show that you are reading,"
    if (wanted := question.probe.payload["wanted"]) == SOMETHING_ELSE:
        return f"{opening} mark it as “Says something else”."
    theme = question.themes[wanted]
    where = f" under {theme.side}" if theme.side else ""
    return f"{opening} tick “{theme.name}”{where}, and no other."


def obeys(answer: Any, wanted: int) -> bool:
    """Return whether a stored answer did as its attention check said."""
    return bool(answer["more"] if wanted == SOMETHING_ELSE else answer["ticks"] == [wanted])


class Attention(Match):
    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        """Return the content of a "match" question, so that only somebody who reads it can tell them apart."""
        instruction = instruction_of(question)
        shown = {"kind": "match", "response": show(Item("", instruction)), "sentences": [instruction]}
        return super().content(question, show) | shown
