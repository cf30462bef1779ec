"""What raters do to one study: ask, answer, skip and undo, each in one transaction."""

from contextlib import suppress
from numbers import Integral
from typing import Any

from ..algorithms.base import Algorithm, Probe
from ..algorithms.parameters import plain_text
from ..algorithms.parts.auditing import Forgetful, Retracting
from ..algorithms.parts.themes import MATCH, FindsThemes
from ..algorithms.parts.visits import Personal
from ..errors import AnswerError, NotFoundError, SettingsError, StoreError
from ..questions.base import Posed, ShownTheme
from ..questions.registry import kind_of
from ..store import decisions, questions, raters, ratings, studies
from ..store.erasure import is_cut_to_the_day
from ..store.rows import (
    RATE,
    DecisionRow,
    Naming,
    Purpose,
    QuestionRow,
    QuestionState,
    RaterRow,
    RatingRow,
    Status,
    Use,
    encode_context,
    encode_json,
)
from . import assignment, sittings
from .assignment import Idle
from .state import probe_of, slot_of
from .synced import SyncedStudy
from .theme_feed import store_offers
from .theme_names import shown_to_rater
from .theme_plan import theme_name

LONGEST_RATER_NAME = 200


def rater_name(name: object) -> str:
    return plain_text("A rater's name", name, LONGEST_RATER_NAME)


def _checked(question: Posed, answer: object) -> tuple[Any, list[str]]:
    """Return an answer as it is stored, and the texts that were typed into it."""
    kind = kind_of(question.probe)
    given = kind.checked(question, answer)
    try:
        if question.probe.kind == MATCH:
            return given, [theme_name(name) for name in kind.typed(answer)]
        return given, [plain_text("What you typed", text, may_be_blank=True) for text in kind.typed(answer)]
    except SettingsError as error:
        raise AnswerError(str(error)) from None


def _refuse_if_different(earlier: RatingRow, given: Any, typed: list[str]) -> None:
    if earlier.kind == RATE:
        if earlier.value != given:
            raise AnswerError(
                f"Question {earlier.question} was already rated {earlier.value}; undo that first."
            )
    elif (earlier.answer, earlier.typed) != (encode_json(given), encode_json(typed or None)):
        raise AnswerError("That question already has another answer; undo that first.")


def _needs_no_rebuild(algorithm: Algorithm, undone: RatingRow) -> bool:
    if undone.kind != RATE:
        return isinstance(algorithm, FindsThemes)
    if isinstance(algorithm, Retracting):
        return undone.use == Use.CHECK or algorithm.can_retract(undone.rater)
    return isinstance(algorithm, Forgetful)


class Engine(SyncedStudy):
    """One study, as raters act on it."""

    def closed_to(self, rater: RaterRow | None) -> Idle | None:
        if self.state.finished:
            return Idle.FINISHED
        if rater and rater.excluded_at is not None:
            return Idle.EXCLUDED
        return Idle.PAUSED if self.state.head.status == Status.PAUSED else None

    def ask(
        self, name: str, simulated: bool = False, program: bool = False, any_kind: bool = False
    ) -> QuestionRow | Idle:
        """Return a question for this person, or why there is none. Without `any_kind` it is always a rating.

        A person holds one question at a time, so asking again returns it for as long as it is wanted.
        """
        rater_name(name)
        if simulated and not self.settings.practice and self.database.path is not None:
            raise SettingsError("Simulated raters may join only a practice study, or one that is not stored.")
        with self.writing() as (db, state):
            now = self.clock()
            rater = raters.by_name(db, self.id, name)
            rater = self.declare_program(name) if program else rater
            if closed := self.closed_to(rater):
                return closed
            if rater and (held := questions.held_by(db, rater.id)):
                can_answer = any_kind or held.kind == RATE
                if can_answer and held.expires_at > now and state.algorithm.is_open(slot_of(held)):
                    return held
                questions.set_state(db, held.id, QuestionState.RELEASED)
            rater = self.enrol(name, rater, simulated)
            probe = assignment.choose(db, self.id, self.settings, state, self.leases, rater, now, any_kind)
            if probe is Idle.NEEDS_OTHERS and rater and self.settings.quota and rater.finished_at is None:
                # A sitting ends when its questions do, since nobody is expected to wait or to come back.
                self.send_off(rater)
                return Idle.FINISHED if state.finished else probe
            if isinstance(probe, Idle):
                return probe
            return self.hand_out(rater or raters.insert(db, self.id, name, now, simulated), probe)

    def enrol(self, name: str, rater: RaterRow | None, simulated: bool = False) -> RaterRow | None:
        """Give a newcomer their place in a check, starting one if it is due. Inside a transaction only."""
        db, state, now = self.db, self.state, self.clock()
        if not isinstance(state.algorithm, Personal) or (rater and ratings.any_counted(db, rater.id)):
            return rater
        visit = sittings.visit_of(db, self.settings, state, rater)
        if state.algorithm.enrols(visit) and assignment.has_seat(db, self.id, self.settings, rater, now):
            rater = rater or raters.insert(db, self.id, name, now, simulated)
            state.settle(db, now, visit=visit._replace(rater=rater.id))
        return rater

    def pass_over_leavers(self) -> None:
        """Stop waiting for checkers whose time has run out. Nothing else does so while nobody is rating."""
        with self.reading() as (db, state):
            is_due = state.awaits_a_leaver(db, self.clock())
        # Those who call this only want to read, which a full disk must not keep them from.
        if is_due:
            with suppress(StoreError), self.writing() as (db, state):
                state.settle(db, self.clock())

    def declare_program(self, name: str) -> RaterRow:
        """Mark a rater as software, for good and for all that they have already answered."""
        with self.writing() as (db, state):
            rater = raters.by_name(db, self.id, rater_name(name)) or raters.insert(
                db, self.id, name, self.clock()
            )
            if not rater.program:
                raters.update(db, rater.id, program=True)
                studies.advance(db, self.id, state.head)
            return rater._replace(program=True)

    def send_off(self, rater: RaterRow, was_stopped: bool = False) -> None:
        """End this person's sitting, whatever is left of their quota."""
        now = self.clock()
        sittings.finish(self.db, rater, now)
        visit = sittings.visit_of(self.db, self.settings, self.state, rater)
        # A checker whom the study itself stopped has not finished: the quick ones would count for too much.
        self.state.settle(self.db, now, visit=None if was_stopped else visit._replace(left=0))

    def _after_question(self, rater: RaterRow) -> None:
        visit = sittings.visit_of(self.db, self.settings, self.state, rater)
        if not visit.left:
            sittings.finish(self.db, rater, self.clock())
        self.state.settle(self.db, self.clock(), visit=visit)

    def hand_out(
        self,
        rater: RaterRow,
        probe: Probe,
        purpose: Purpose = Purpose.RATING,
        passing: tuple[int, int] | tuple[None, None] = (None, None),
    ) -> QuestionRow:
        now = self.clock()
        lease = (QuestionState.OPEN, now, now + self.settings.lease_seconds)
        row = QuestionRow(0, rater.id, purpose, *probe.slot, encode_context(probe.context), *lease, *passing)
        row = row._replace(kind=probe.kind, payload=encode_json(probe.payload))
        if not self.state.themes:
            return questions.insert(self.db, self.id, row)
        if probe.kind == MATCH and purpose is Purpose.RATING:
            questions.pass_on(self.db, self.id, probe.slot.item, now)
        row = questions.insert(self.db, self.id, row)
        # A draw is evidence as soon as it is made, so every process must learn of it.
        self.state.themes.catch_up(self.db)
        self.state.head = studies.advance(self.db, self.id, self.state.head)
        return row

    def themes_in(self, question: QuestionRow) -> dict[int, ShownTheme]:
        """Return the themes that a question shows, as its rater may see them. Inside a transaction only."""
        if not self.state.themes:
            return {}
        probe = probe_of(question)
        numbers = kind_of(probe).themes(probe.payload)
        return shown_to_rater(
            self.state.themes.rows, numbers, self.items, self.settings.removed, question.rater
        )

    def tell(self, question_id: int, value: object, seconds: float | None = None) -> None:
        """Store a rating, as `answer` does, but refuse it if the question is of another kind."""
        self.answer(question_id, self.settings.point(value), seconds, any_kind=False)

    def answer(
        self,
        question_id: int,
        answer: object,
        seconds: float | None = None,
        any_kind: bool = True,
        naming: Naming = Naming.TRUSTED,
    ) -> None:
        """Store an answer, durably. It is kept however late it comes, and counted wherever it is valid.

        `naming` says who may see the names of any themes that it offers.
        """
        with self.writing() as (db, state):
            question = self.question(question_id)
            if not (any_kind or question.kind == RATE):
                raise AnswerError(
                    f"Question {question.id} is a {question.kind!r} question, so it takes no rating."
                )
            probe = probe_of(question)
            given, typed = _checked(Posed(probe, self.items, self.settings), answer)
            if earlier := ratings.for_question(db, question.id):
                _refuse_if_different(earlier, given, typed)
                return
            if question.state == QuestionState.SKIPPED and self._skips_are_final:
                raise AnswerError(f"Question {question.id} was skipped, and the study has finished.")
            now = self.clock()
            rater = raters.by_id(db, question.rater)
            use = self._use_of(question, probe, rater)
            if seconds is None and not (rater.simulated or is_cut_to_the_day(question.asked_at)):
                seconds = max(0.0, now - question.asked_at)
            rating = ratings.insert(db, self.id, question, given, typed, use, seconds, now)
            # "Answered" stops the person being asked again, which a surplus answer must not do to a panel.
            unused = use in (Use.SURPLUS, Use.EXCLUDED)
            questions.set_state(db, question.id, QuestionState.VOID if unused else QuestionState.ANSWERED)
            if use is Use.COUNTED:
                if self.settings.seats and not rater.seated:
                    raters.update(db, rater.id, seated=True)
                if typed and self.settings.theme_plan and self.settings.theme_plan.find:
                    store_offers(
                        db,
                        self.id,
                        question,
                        rating,
                        list(zip(given["offers"], typed, strict=True)),
                        naming,
                        now,
                    )
                state.count(db, rating, question, given)
            self._after_question(rater)

    def _use_of(self, question: QuestionRow, probe: Probe, rater: RaterRow) -> Use:
        if question.purpose == Purpose.CHECK:
            return Use.CHECK
        if rater.excluded_at is not None:
            return Use.EXCLUDED
        counts = (
            question.state != QuestionState.VOID
            and self.state.budget_left > 0
            and assignment.has_seat(self.db, self.id, self.settings, rater, now=None)
            and not assignment.is_repeat(self.db, self.settings, self.state.algorithm, rater.id, probe)
        )
        return Use.COUNTED if counts else Use.SURPLUS

    @property
    def _skips_are_final(self) -> bool:
        """Whether stored shares rest on the skips. A skip has no time, so the audit could not tell a later one."""
        return self.state.themes is not None and self.state.finished

    def skip(self, question_id: int) -> None:
        with self.writing() as (db, _):
            question = self.question(question_id)
            if ratings.for_question(db, question.id):
                raise AnswerError(f"Question {question.id} was already rated, so it cannot be skipped.")
            if question.state != QuestionState.VOID and not self._skips_are_final:
                questions.set_state(db, question.id, QuestionState.SKIPPED)
                self._after_question(raters.by_id(db, question.rater))

    def _is_alone(self) -> bool:
        """Return whether the study has a sole rater.

        Nobody else's work can then rest on its decisions, so those can be taken back with a rating.
        """
        state = self.state
        has_checker = any(decision.rater is not None for decision in state.decisions)
        return self.settings.seats == 1 and state.head.status != Status.ENDED and not has_checker

    def undoable(self, rater: RaterRow | None) -> RatingRow | str:
        """Return this person's last answer if it can be taken back, or else why it cannot."""
        last = ratings.latest_by(self.db, rater.id) if rater else None
        if last is None or last.use == Use.UNDONE:
            return "There is no rating to undo."
        if last.use not in (Use.COUNTED, Use.CHECK) or (rater and rater.excluded_at is not None):
            return "That rating was not used, so there is nothing to undo."
        if self._is_alone():
            return last
        if self.settings.people and self.state.finished:
            return "The study is finished, so that rating cannot be undone."
        if last.use == Use.COUNTED and self.state.has_used(self.db, last):
            return "A decision has already used that rating, so it cannot be undone."
        return last

    def undo(self, name: str, any_kind: bool = False) -> QuestionRow:
        """Take back this person's last rating, and hand them its question again."""
        with self.writing() as (db, state):
            last = self.undoable(raters.by_name(db, self.id, rater_name(name)))
            if isinstance(last, str):
                raise AnswerError(last)
            if not (any_kind or last.kind == RATE):
                raise AnswerError("The last answer was not a rating, so it cannot be undone here.")
            was_used = last.use == Use.COUNTED and state.has_used(db, last)
            ratings.mark_undone(db, last.id, decisions.latest_id(db, self.id) if was_used else None)
            if was_used and (first := next((d for d in state.decisions if d.last_rating >= last.id), None)):
                self.rewind(first)
            if self.settings.quota:
                raters.update(db, last.rater, finished_at=None)
            if not ratings.any_counted(db, last.rater):
                raters.update(db, last.rater, seated=False)
            questions.release_all(db, last.rater)
            questions.lease(db, last.question, self.clock() + self.settings.lease_seconds)
            resumes = state.head.status == Status.DONE and self._is_alone()
            is_simple = not (was_used or resumes) and _needs_no_rebuild(state.algorithm, last)
            self.rebuild(Status.OPEN if resumes else None, from_scratch=not is_simple)
            return self.question(last.question)

    def rewind(self, first: DecisionRow) -> None:
        """Take back this decision and all after it. They are kept, marked as superseded. Follow it with `rebuild`."""
        latest = decisions.latest_id(self.db, self.id)
        # Later stages were asked against a summary that may now turn out differently.
        ratings.supersede_after_stage(self.db, self.id, first.stage, latest)
        questions.void_after_stage(self.db, self.id, first.stage)
        decisions.supersede_from(self.db, self.id, first, self.clock())

    def rebuild(self, status: Status | None = None, from_scratch: bool = True) -> None:
        """Make every process follow what is stored, after evidence was taken away."""
        studies.advance(self.db, self.id, self.state.head, status, rewrote=from_scratch)
        with self.writing() as (_, rebuilt):
            rebuilt.settle(self.db, self.clock())

    def end(self) -> None:
        """Stop now, and complete the summary from the estimates so far."""
        with self.writing() as (db, state):
            state.settle(db, self.clock(), end=True)

    def question(self, question_id: object) -> QuestionRow:
        question = None
        if isinstance(question_id, Integral) and not isinstance(question_id, bool):
            question = questions.by_id(self.db, self.id, min(max(int(question_id), 0), 2**62))
        if question is None:
            raise NotFoundError(f"This study has no question {question_id!r}.")
        return question
