"""What a rater can be shown, as frozen data. `display/` words it without the engine or the store."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..items.model import Item
from ..questions.base import Posed, ShownTheme
from ..store.rows import RATE, QuestionRow
from ..store.rows import Outcome as Outcome
from ..study.assignment import Idle as Idle
from ..study.settings import Settings
from ..study.state import probe_of
from .check_records import is_instructed
from .theme_tutorial import ThemeExercise
from .tutorial import Exercise


@dataclass(frozen=True)
class Consent:
    text: str

    @property
    def version(self) -> str:
        """A hash of the text, by which a browser says which text it showed without being trusted with it."""
        return hashlib.sha256(self.text.encode()).hexdigest()


@dataclass(frozen=True)
class Instructions:
    text: str
    examples: Sequence[Exercise | ThemeExercise]


@dataclass(frozen=True)
class Practice:
    number: int
    total: int
    exercise: Exercise | ThemeExercise
    #: A rating, or an answer about themes as it is stored. Once it is given, the screen is their feedback.
    answer: Any = None


@dataclass(frozen=True)
class Completion:
    code: str
    link: str
    #: Why they are short of their quota, if they are.
    reason: Idle | None
    #: A panel member may be needed again, so their page keeps waiting.
    may_resume: bool = False
    #: How many more questions they can ask for, if they would like to go on.
    on_offer: int = 0
    outcome: Outcome = Outcome.COMPLETED
    #: The study pays, but has no code for this outcome.
    lacks_code: bool = False
    #: Whether anything about them is stored.
    on_record: bool = True
    #: They did no work, yet more is stored of them than their id and their visit, such as their consent.
    has_begun: bool = False


@dataclass(frozen=True)
class Erased:
    #: Their ratings were deleted too.
    has_withdrawn: bool


Task = QuestionRow | Idle | Consent | Instructions | Practice | Completion | Erased


@dataclass(frozen=True)
class StudyOutline:
    """The study as it was when a screen was made."""

    name: str
    settings: Settings
    #: By position, removed ones included.
    items: tuple[Item, ...] = field(repr=False)
    finished: bool


@dataclass(frozen=True)
class ShownQuestion:
    """A question that is out with a rater."""

    id: int
    posed: Posed
    #: The rating that an instructed attention check asks for. None for any other question.
    instructed_rating: int | None


@dataclass(frozen=True)
class Screen:
    """All that a rater may know. It holds no threshold, interval or other person's answer."""

    task: Task
    study: StudyOutline
    rated: int = 0
    quota: int | None = None
    progress: float = 0.0
    #: The question and value of their last answer, while it can be undone. Only a rating has a value.
    undoable: tuple[int, int | None] | None = None
    #: They skipped this question, and it came back because nobody else can answer it.
    returned: bool = False
    #: They have just given credit to an item that was already in the summary.
    needs_reminding: bool = False
    #: The code of somebody who is answering extra questions, so that they can stop at any time.
    code: str = ""
    #: One more skip could cost them the completion code.
    skips_too_much: bool = False
    #: They are waiting to begin, and can take the code for no work instead.
    may_stop_waiting: bool = False
    purpose: str = ""
    #: Whether the researcher's texts are Markdown.
    markdown: bool = True
    #: A sample of the collection, for somebody who is about to begin.
    glimpse: tuple[Item, ...] = ()
    may_write_notes: bool = False
    #: They asked to see the instructions and the glimpse again.
    about: Instructions | None = None
    #: The themes that the question shows, as this rater may see them.
    themes: Mapping[int, ShownTheme] = field(default_factory=dict)

    @property
    def question(self) -> ShownQuestion | None:
        """The task, if it is a question."""
        row, study = self.task, self.study
        if not isinstance(row, QuestionRow):
            return None
        instructed_rating = row.pass_low if is_instructed(row) and row.kind == RATE else None
        return ShownQuestion(
            row.id, Posed(probe_of(row), study.items, study.settings, self.themes), instructed_rating
        )
