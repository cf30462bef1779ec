"""What the questions about themes share: a list of options, of which the rater ticks any."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from ..errors import AnswerError
from .base import Posed, QuestionKind, ShownTheme


def as_list(value: object, what: str) -> list[Any]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise AnswerError(f"The {what} must be a list, not {type(value).__name__}.")
    return list(value)


def is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


class Ticking(QuestionKind):
    #: What an answer may hold.
    fields: tuple[str, ...] = ("ticks",)

    @abstractmethod
    def option_ids(self, payload: Any) -> Sequence[int]:
        """Return what may be ticked."""

    @abstractmethod
    def shown_options(self, question: Posed) -> list[ShownTheme]:
        """Return the options, in the order in which they are shown."""

    def subject(self, question: Posed) -> ShownTheme | None:
        """Return the theme that the question is about, if it is about one."""
        number = question.probe.payload.get("theme")
        return None if number is None else question.themes[number]

    def checked(self, question: Posed, answer: object) -> Any:
        if not isinstance(answer, Mapping):
            raise AnswerError(f"A {question.probe.kind!r} question is answered with ticks.")
        for name in answer.keys() - set(self.fields):
            if answer[name]:
                raise AnswerError(f"A {question.probe.kind!r} question takes no {str(name)[:40]}.")
        allowed, ticks = self.option_ids(question.probe.payload), as_list(answer.get("ticks", ()), "ticks")
        for tick in ticks:
            if not (is_whole(tick) and tick in allowed):
                raise AnswerError(f"{repr(tick)[:40]} is not the id of one of this question's options.")
        return {"ticks": sorted(set(map(int, ticks)))}
