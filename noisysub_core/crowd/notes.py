"""A rater's flags on items, and their comments on the study."""

from ..algorithms.parameters import plain_text
from ..errors import AnswerError
from ..questions.base import LARGEST_CONTEXT
from ..questions.registry import kind_of
from ..store import journal, studies
from ..store.rows import NoteRow, Outcome, QuestionRow, RaterRow
from ..study.engine import Engine
from ..study.protocol import Protocol
from ..study.state import probe_of
from .check_records import is_instructed

LONGEST_NOTE = 1000
MOST_NOTES = 50


class NoteError(AnswerError):
    """The note was not stored, and the rater is told why."""


def may_write(protocol: Protocol, rater: RaterRow | None) -> bool:
    if rater is None:
        return False
    return rater.consented_at is not None or not (protocol.consent or rater.outcome == Outcome.NO_CONSENT)


def _position_in(engine: Engine, question: QuestionRow | None, item: object) -> int:
    position = engine.position_of.get(item) if isinstance(item, str) else None
    if question and position is not None:
        is_candidate = position == question.item and not is_instructed(question)
        probe = probe_of(question)
        if is_candidate or position in (
            *kind_of(probe).options(probe.payload),
            *probe.context[:LARGEST_CONTEXT],
        ):
            return position
    raise NoteError("You can flag only an item that you were shown.")


def add(engine: Engine, rater: RaterRow, text: object, item: object, question: QuestionRow | None) -> None:
    """Store a flag on an item of their `question`, or with no item, a comment. Sending it again adds nothing."""
    position = None if item is None else _position_in(engine, question, item)
    words = plain_text("A comment", text, LONGEST_NOTE, may_be_blank=position is not None).strip()
    earlier = journal.notes_by(engine.db, rater.id)
    if any((note.item, note.text) == (position, words) for note in earlier):
        return
    if len(earlier) >= MOST_NOTES:
        raise NoteError(
            f"You have sent {MOST_NOTES} flags and comments, which is the most that one person can."
        )
    journal.add_note(engine.db, engine.id, NoteRow(0, rater.id, position, words, engine.clock()))
    studies.advance(engine.db, engine.id, engine.state.head)
