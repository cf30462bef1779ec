"""Which of these themes is the same as that one? The payload holds the `theme` and the `options`."""

from collections.abc import Sequence
from typing import Any

from .base import Posed, ShowItem, ShownTheme
from .ticking import Ticking


class Same(Ticking):
    def option_ids(self, payload: Any) -> Sequence[int]:
        return list(payload["options"])

    def themes(self, payload: Any) -> Sequence[int]:
        return [payload["theme"], *payload["options"]]

    def shown_options(self, question: Posed) -> list[ShownTheme]:
        return [question.themes[number] for number in question.probe.payload["options"]]

    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        return {
            "prompt": "Does any of these mean the same?",
            "theme": question.themes[question.probe.payload["theme"]]._asdict(),
            "options": [theme._asdict() for theme in self.shown_options(question)],
        }
