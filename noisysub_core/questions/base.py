"""What every kind of question must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

from ..algorithms.base import Probe
from ..items.model import Item

#: Nobody compares with more than this, and sending more would slow every click.
LARGEST_CONTEXT = 500

#: Turns an item into what the card draws.
ShowItem = Callable[[Item], dict[str, Any]]


class QuestionSettings(Protocol):
    """The part of a study's settings that a kind may read."""

    @property
    def question(self) -> str: ...
    @property
    def labels(self) -> Sequence[str]: ...
    @property
    def scale(self) -> tuple[int, int]: ...
    @property
    def by_cost(self) -> bool: ...
    @property
    def sides(self) -> Sequence[str]: ...
    def point(self, value: object) -> int: ...


class ShownTheme(NamedTuple):
    """A theme as one person may see it."""

    id: int
    name: str
    side: str | None
    quote: str
    #: False while its sentence stands in for its name.
    named: bool


class Posed(NamedTuple):
    """One question, with the items that its positions refer to."""

    probe: Probe
    items: Sequence[Item]
    settings: QuestionSettings
    #: By number: the themes that it shows. They are needed to draw it, and not to check an answer.
    themes: Mapping[int, ShownTheme] = MappingProxyType({})

    @property
    def item(self) -> Item:
        return self.items[self.probe.slot.item]

    @property
    def context(self) -> list[Item]:
        return [self.items[position] for position in self.probe.context]


class QuestionKind(ABC):
    """A kind of question. It keeps no state, and never sees the store."""

    @abstractmethod
    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        """Return what this kind's part of the card needs to draw the question."""

    @abstractmethod
    def checked(self, question: Posed, answer: object) -> Any:
        """Return the answer as the JSON value that is stored, or raise `AnswerError` with a sentence for the rater.

        Leave out any text that the rater typed. Answers that mean the same must give the same value, and that value
        must itself pass unchanged, because imports and audits check stored answers with this method.
        """

    def typed(self, answer: Any) -> Sequence[object]:
        """Return the texts that the rater typed into an answer that has passed `checked`.

        They are stored apart and no algorithm is given them, so erasing them changes no decision.
        """
        return ()

    def options(self, payload: Any) -> Sequence[int]:
        """Return the positions of the items that a question shows besides its item and its context."""
        return ()

    def themes(self, payload: Any) -> Sequence[int]:
        """Return the numbers of the themes that a question shows."""
        return ()

    def exported(self, question: Posed, stored: Any) -> Any:
        """Return a stored answer as tables give it, with ids in place of positions."""
        return stored
