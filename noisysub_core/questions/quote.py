"""Which of these is the best quote for a theme?

The payload holds the `theme` and the `quotes`, each as its response's position, its start and its end. An option's
id is its place among them.
"""

from collections.abc import Sequence
from typing import Any

from .base import Posed, ShowItem, ShownTheme
from .ticking import Ticking


class Quote(Ticking):
    def option_ids(self, payload: Any) -> Sequence[int]:
        return range(len(payload["quotes"]))

    def themes(self, payload: Any) -> Sequence[int]:
        return [payload["theme"]]

    def options(self, payload: Any) -> Sequence[int]:
        return [item for item, _, _ in payload["quotes"]]

    def shown_options(self, question: Posed) -> list[ShownTheme]:
        theme = question.themes[question.probe.payload["theme"]]
        return [
            theme._replace(id=place, quote=question.items[item].text[start:end])
            for place, (item, start, end) in enumerate(question.probe.payload["quotes"])
        ]

    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        return {
            "prompt": "Which quote says it best?",
            "theme": question.themes[question.probe.payload["theme"]]._asdict(),
            "options": [option._asdict() for option in self.shown_options(question)],
        }

    def exported(self, question: Posed, stored: Any) -> Any:
        quotes = [question.probe.payload["quotes"][tick] for tick in stored["ticks"]]
        return {
            "theme": question.probe.payload["theme"],
            "quotes": [question.items[item].text[start:end] for item, start, end in quotes],
        }
