"""The tutorial of a study of themes: one worked example and two practice questions, on made-up café reviews."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..algorithms.base import Probe, Slot
from ..algorithms.parts.themes import MATCH
from ..items.model import Item
from ..questions.base import Posed, ShownTheme
from ..study.settings import Settings
from ..study.theme_plan import QUESTION

_SIDES = _PRAISE, _COMPLAINT = "Praise", "Complaint"
_COFFEE, _STAFF, _PRICES, _SLOW, _EXPENSIVE = range(1, 6)
_THEMES = (
    ShownTheme(_COFFEE, "Good coffee", _PRAISE, "The coffee is strong and fresh.", True),
    ShownTheme(_STAFF, "Friendly staff", _PRAISE, "The kindest people in town.", True),
    ShownTheme(_PRICES, "Low prices", _PRAISE, "Lunch for next to nothing.", True),
    ShownTheme(_SLOW, "Slow service", _COMPLAINT, "We waited half an hour.", True),
    ShownTheme(_EXPENSIVE, "Too expensive", _COMPLAINT, "It costs twice what it should.", True),
)


class ThemeExercise(NamedTuple):
    sentences: tuple[str, ...]
    ticks: tuple[int, ...]
    explanation: str
    #: It says something unlisted.
    says_more: bool = False

    @property
    def text(self) -> str:
        return " ".join(self.sentences)

    @property
    def names(self) -> list[str]:
        """The names of the themes to tick."""
        return [theme.name for theme in _THEMES if theme.id in self.ticks]

    def is_right(self, answer: Any) -> bool:
        says_more = bool(answer["offers"] or answer["more"])
        return (tuple(answer["ticks"]), says_more) == (self.ticks, self.says_more)

    def posed(self, study: Settings) -> Posed:
        """Return it as a question, with sides and new themes only if the study has them."""
        plan = study.theme_plan
        assert plan is not None
        starts = [self.text.index(sentence) for sentence in self.sentences]
        payload = {
            "themes": [theme.id for theme in _THEMES],
            "finding": plan.find,
            "sentences": [[start, start + len(s)] for start, s in zip(starts, self.sentences, strict=True)],
        }
        sides = _SIDES if plan.sides else ()
        return Posed(
            Probe(Slot(0, 0), (), kind=MATCH, payload=payload),
            [Item("practice", self.text)],
            replace(study, question=QUESTION, theme_plan=replace(plan, sides=sides)),
            {theme.id: theme if sides else theme._replace(side=None) for theme in _THEMES},
        )


EXAMPLE = ThemeExercise(
    ("Best espresso for miles, and they always have a smile for you.",),
    (_COFFEE, _STAFF),
    "It makes both points, in words of its own.",
)
_TICKING = ThemeExercise(
    ("The waiter was lovely, but our order took forty minutes.", "Not cheap, either."),
    (_STAFF, _SLOW, _EXPENSIVE),
    "It makes three points, so it gets three ticks. It speaks of prices, but not of low ones.",
)
_UNLISTED = ("Great cappuccino.", "We had to shout over the music.")
_NAMING = ThemeExercise(
    _UNLISTED,
    (_COFFEE,),
    "The music is not listed, so tap that sentence and name its point. “Music too loud” is a good name. "
    "“Music” is not, since it could be praise.",
    says_more=True,
)
_MARKING = ThemeExercise(
    _UNLISTED, (_COFFEE,), "The music is not listed, so mark “Says something else” too.", says_more=True
)


def practice(study: Settings) -> list[ThemeExercise]:
    return [_TICKING, _NAMING if study.theme_plan and study.theme_plan.find else _MARKING]
