"""Which of these themes does the response say? The rater ticks any, and may offer new ones.

The payload holds the number of the `draw`, the `themes` that are listed, those that the draw is `counted` for (None
in a spare place), whether the study is still `finding`, and where the response's `sentences` start and end.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import AnswerError
from ..wording import some_names
from .base import Posed, ShowItem, ShownTheme
from .ticking import Ticking, as_list, is_whole

MOST_OFFERS = 2


def sentences_of(question: Posed) -> list[str]:
    return [question.item.text[start:end] for start, end in question.probe.payload["sentences"]]


def _checked_offer(question: Posed, offer: object) -> dict[str, Any]:
    if not isinstance(offer, Mapping) or offer.keys() - {"sentence", "name", "side"}:
        raise AnswerError("An offer has a sentence, a name and perhaps a side, and nothing else.")
    sentence, side, sides = offer.get("sentence"), offer.get("side"), question.settings.sides
    count = len(question.probe.payload["sentences"])
    if not (is_whole(sentence) and sentence in range(count)):
        known = f"a number from 0 to {count - 1}" if count else "one of the response's, and it has none"
        raise AnswerError(f"An offer's sentence must be {known}, not {repr(sentence)[:40]}.")
    if side not in (sides or (None,)):
        raise AnswerError(
            f"An offer needs one of the sides {some_names(sides)}." if sides else "This study has no sides."
        )
    return {"sentence": int(offer["sentence"]), "side": side}


class Match(Ticking):
    #: `more` says that the response says something unlisted, for which the rater offers no theme.
    fields = ("ticks", "offers", "more")

    def option_ids(self, payload: Any) -> Sequence[int]:
        return list(payload["themes"])

    def themes(self, payload: Any) -> Sequence[int]:
        return list(payload["themes"])

    def shown_options(self, question: Posed) -> list[ShownTheme]:
        """Return the themes by side, and within a side in the order in which they were first offered."""
        sides = [*question.settings.sides, None]
        themes = (question.themes[number] for number in question.probe.payload["themes"])
        return sorted(themes, key=lambda theme: (sides.index(theme.side), theme.id))

    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        return {
            "prompt": question.settings.question,
            "response": show(question.item),
            "sentences": sentences_of(question),
            "options": [theme._asdict() for theme in self.shown_options(question)],
            "sides": list(question.settings.sides),
            "finding": question.probe.payload["finding"],
        }

    def checked(self, question: Posed, answer: Any) -> Any:
        ticks = super().checked(question, answer)
        offers, more = as_list(answer.get("offers", ()), "offers"), answer.get("more", False)
        if len(offers) > MOST_OFFERS:
            raise AnswerError(f"Offer at most {MOST_OFFERS} themes for one response.")
        if not isinstance(more, bool):
            raise AnswerError("Whether it says something else must be true or false.")
        return ticks | {"offers": [_checked_offer(question, offer) for offer in offers], "more": more}

    def typed(self, answer: Any) -> Sequence[object]:
        return [offer.get("name", "") for offer in answer.get("offers", ())]
