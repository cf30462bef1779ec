"""What the pages call things, which differs between a study of ratings and a study of themes."""

from typing import NamedTuple

from .settings import Settings


class Nouns(NamedTuple):
    """Each is singular, and takes an "s"."""

    answer: str
    item: str
    result: str

    @property
    def answers_heading(self) -> str:
        return f"{self.answer.capitalize()}s"


def nouns_of(settings: Settings) -> Nouns:
    if settings.theme_plan:
        return Nouns("answer", "response", "result")
    return Nouns("rating", "item", "summary")
