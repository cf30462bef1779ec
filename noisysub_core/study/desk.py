"""One rater's view of a study: what to show them next, and what their clicks do."""

from dataclasses import dataclass

from ..errors import NotFoundError
from ..store import questions, raters, ratings
from ..store.rows import QuestionRow, Use
from .assignment import Idle
from .engine import Engine, rater_name


@dataclass(frozen=True)
class Screen:
    """All that a rater may know. It holds no threshold, interval or other person's answer."""

    task: QuestionRow | Idle
    rated: int
    progress: float
    #: The question and value of their last rating, while it can be undone.
    undoable: tuple[int, int] | None
    #: They skipped this question, and it came back because nobody else can answer it.
    returned: bool = False


class Desk:
    def __init__(self, engine: Engine, name: str) -> None:
        self.engine = engine
        self.name = rater_name(name)

    def screen(self, task: QuestionRow | None = None) -> Screen:
        """Show `task`, or else the next question."""
        engine = self.engine
        with engine.writing() as (db, state):
            shown = task or engine.ask(self.name)
            rater = raters.by_name(db, engine.id, self.name)
            last = engine.undoable(db, state, rater)
            skipped = isinstance(shown, QuestionRow) and questions.last_skip(
                db, shown.rater, shown.item, shown.context
            )
            return Screen(
                task=shown,
                rated=ratings.work_of(db, rater.id) if rater else 0,
                progress=1.0 if state.finished else state.algorithm.progress,
                undoable=None if isinstance(last, str) else (last.question, last.value),
                returned=bool(skipped),
            )

    def rate(self, question: int, value: object, seconds: float | None) -> Screen:
        with self.engine.writing():
            self._check_own(question)
            self.engine.tell(question, value, seconds)
            return self.screen()

    def skip(self, question: int) -> Screen:
        with self.engine.writing():
            self._check_own(question)
            self.engine.skip(question)
            return self.screen()

    def undo(self, question: int) -> Screen:
        """Naming the question makes a repeated or stale request harmless."""
        with self.engine.writing() as (db, _):
            last = ratings.latest_by(db, self._check_own(question).rater)
            if last is None or last.question != question or last.use == Use.UNDONE:
                return self.screen()
            return self.screen(self.engine.undo(self.name))

    def _check_own(self, question_id: int) -> QuestionRow:
        with self.engine.reading() as (db, _):
            question = self.engine.question(db, question_id)
            if raters.by_id(db, question.rater).name != self.name:
                raise NotFoundError("That question was put to somebody else.")
            return question
