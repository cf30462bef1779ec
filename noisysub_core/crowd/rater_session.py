"""One rater's path through a study: what to show them next, and what their clicks do."""

import json
from collections.abc import Mapping
from dataclasses import replace

from ..errors import AnswerError, NotFoundError
from ..questions.registry import items_shown, kind_of
from ..store import browsers, journal, questions, raters, ratings
from ..store.rows import RATE, Naming, Outcome, Purpose, QuestionRow, RaterRow, Use
from ..study import sittings
from ..study.assignment import Idle, why_no_seat
from ..study.controls import OWN_NAME, protocol_of
from ..study.engine import Engine, rater_name
from ..study.protocol import Protocol
from ..study.state import asked_in, probe_of
from ..study.transactions import reads, writes
from . import checks, instructed_checks, notes, outcomes, seats, tutorial
from .endings import close_visit, note_progress, pause_visit
from .exclusion import exclude
from .screens import Completion, Consent, Erased, Instructions, Practice, Screen, StudyOutline, Task
from .theme_tutorial import ThemeExercise

#: What keeps a newcomer out only until other people answer or give way.
_WORTH_WAITING_FOR = (Idle.SEATS_HELD, Idle.ALL_OUT)


class ConsentChangedError(AnswerError):
    """A consent to a text that is neither the present one nor one that this session showed."""


def _is_outdated(engine: Engine, question: QuestionRow) -> bool:
    """Return whether the researcher has since reworded a question, or removed an item that it shows."""
    removed = {engine.position_of[item] for item in engine.settings.removed}
    return not removed.isdisjoint(items_shown(probe_of(question))) or any(
        change.last_question >= question.id
        and {"question", "labels"} & json.loads(change.former_wording).keys()
        for change in journal.changes(engine.db, engine.id)
    )


class RaterSession:
    """One rater's visit to a study.

    Each method is one transaction, so the screen that it returns is shown only once the click is stored.
    """

    def __init__(
        self, engine: Engine, name: str, arrival: Mapping[str, str] | None = None, anonymous: bool = False
    ) -> None:
        self.engine = engine
        self.name = rater_name(name)
        self._arrival = dict(arrival or {})
        self._anonymous = anonymous
        #: Blank unless they came by a browser.
        self.browser_mark = ""
        #: Whether they can answer other kinds of question than the rating, as the card can.
        self.any_kind = True
        #: By version, the latest last. The researcher may edit the text while it is being read.
        self.consents_shown: dict[str, Consent] = {}

    @reads
    def erased_as(self) -> RaterRow | None:
        """Return what is left of this rater, if they used this browser and have since been erased."""
        if not self.browser_mark:
            return None
        return browsers.erased_owner(self.engine.db, self.engine.id, self.browser_mark)

    @writes
    def screen(self, task: Task | None = None) -> Screen:
        """Show `task`, or else whatever comes next."""
        if erased := self.erased_as():
            return Screen(Erased(has_withdrawn=erased.withdrawn_ratings is not None), self._outline())
        engine = self.engine
        protocol = protocol_of(engine)
        known = raters.by_name(engine.db, engine.id, self.name)
        rated, skips = effort = sittings.effort_of(engine.db, known)
        quota = self._quota(protocol, known, effort)
        shown = task or self._next_task(protocol, known, reached_quota=quota is not None and rated >= quota)
        if isinstance(shown, Consent):
            self.consents_shown.pop(shown.version, None)
            self.consents_shown[shown.version] = shown
        rater = self._on_record(protocol)
        if rater and self.browser_mark:
            browsers.remember(engine.db, rater.id, self.browser_mark)
        if rater and not isinstance(shown, Completion):
            note_progress(engine, protocol, rater, shown)
            seats.hold(engine, rater, shown)
        last = engine.undoable(rater) if self._allows_undo(shown) else ""
        code = (rater and rater.extra and rater.code) or ""
        returned = (
            engine.settings.panel
            and isinstance(shown, QuestionRow)
            and questions.last_skip(engine.db, shown.rater, asked_in(probe_of(shown)))
        )
        is_new = isinstance(shown, QuestionRow) and not (rated or skips or (rater and rater.instructed_at))
        return Screen(
            task=shown,
            study=self._outline(),
            rated=rated,
            quota=quota,
            progress=min(1.0, rated / quota) if quota else engine.state.progress,
            undoable=None
            if isinstance(last, str)
            else (last.question, last.value if last.kind == RATE else None),
            code=code,
            skips_too_much=protocol.is_paid
            and not (code or engine.settings.panel)
            and skips >= max(rated, 1),
            returned=bool(returned),
            needs_reminding=checks.has_credited_a_repeat(engine.db, rater),
            may_stop_waiting=bool(protocol.no_work_code) and shown in _WORTH_WAITING_FOR and not any(effort),
            purpose=protocol.purpose,
            markdown=protocol.markdown,
            glimpse=tutorial.glimpse(engine) if is_new or isinstance(shown, Instructions) else (),
            may_write_notes=notes.may_write(protocol, rater),
            themes=engine.themes_in(shown) if isinstance(shown, QuestionRow) else {},
        )

    def _outline(self) -> StudyOutline:
        engine = self.engine
        return StudyOutline(engine.name, engine.settings, engine.items, engine.state.finished)

    @writes
    def stay_on(self, question: int | None) -> Screen:
        """Return the screen with the question that they are reading, and no new lease.

        If it is outdated or their seat has gone, return whatever comes next.
        """
        asked = None if question is None else self._own(question)
        if asked is None or _is_outdated(self.engine, asked):
            return self.screen()
        return self.screen(None if self._why_no_seat(raters.by_id(self.engine.db, asked.rater)) else asked)

    def _why_no_seat(self, rater: RaterRow | None) -> Idle | None:
        engine = self.engine
        return why_no_seat(engine.db, engine.id, engine.settings, rater, engine.clock())

    @writes
    def about(self, question: int | None) -> Screen:
        """Return the present screen with the instructions and the glimpse added.

        Like a question, the collection is shown only after consent, and only while there is rating to do.
        """
        screen, protocol = self.stay_on(question), protocol_of(self.engine)
        if not isinstance(screen.task, QuestionRow | Practice):
            return screen
        about = Instructions(protocol.instructions, tutorial.examples(self.engine, protocol))
        return replace(screen, about=about, glimpse=tutorial.glimpse(self.engine))

    @writes
    def note(self, text: object, item: object = None, question: int | None = None) -> Screen:
        """Flag an item of that question, by its id, or with no item, comment on the study."""
        engine = self.engine
        rater = raters.by_name(engine.db, engine.id, self.name)
        if rater is None or not notes.may_write(protocol_of(engine), rater):
            raise notes.NoteError("Nothing that you write is stored until you have joined the study.")
        notes.add(engine, rater, text, item, None if question is None else self._own(question))
        return self.stay_on(question)

    def _allows_undo(self, shown: Task) -> bool:
        return isinstance(shown, QuestionRow | Idle) or (
            isinstance(shown, Completion)
            and not (shown.code or shown.lacks_code or shown.outcome is Outcome.NO_CONSENT)
            and bool(self.engine.settings.quota or self.engine.settings.seats == 1)
        )

    def _quota(self, protocol: Protocol, rater: RaterRow | None, effort: sittings.Effort) -> int | None:
        """Return how many answers they will have given at the end of their sitting."""
        limits = [protocol.quota + (rater.extra if rater else 0)] if protocol.quota else []
        if quota := self.engine.settings.quota:
            limits.append(effort.answers + sittings.left_after(effort, quota, rater))
        return min(limits, default=None)

    def _next_task(self, protocol: Protocol, rater: RaterRow | None, reached_quota: bool) -> Task:
        engine = self.engine
        # A consent form that was added since must not come between them and their code.
        is_doing_more = bool(rater and rater.extra and (rater.consented_at or not protocol.consent))
        if rater and (reached_quota or (rater.finished_at is not None and not is_doing_more)):
            return close_visit(engine, protocol, rater, None if reached_quota else Idle.NEEDS_OTHERS)
        idle = engine.closed_to(rater) or self._why_no_seat(rater)
        if rater and idle in (Idle.FULL, Idle.SEATS_HELD):
            seats.give_up(engine, rater)
        if idle is None:
            if preparation := self._preparation(protocol, rater):
                self._take_a_place(rater)
                return preparation
            if rater and (held := questions.held_by(engine.db, rater.id)) and held.purpose == Purpose.CHECK:
                return held
            if (
                rater
                and engine.settings.theme_plan
                and (check := instructed_checks.before_a_draw(engine, protocol, rater))
            ):
                return check
            task = engine.ask(self.name, any_kind=self.any_kind)
            if isinstance(task, QuestionRow):
                rater = self._rater()
                if task.kind != RATE:
                    return task  # These attention checks are ratings, and would stand out here.
                instructed = instructed_checks.instead_of(task, engine, protocol, rater)
                return instructed or checks.instead_of(task, engine, protocol, rater)
            idle = task
        is_through = engine.settings.quota and idle is Idle.NEEDS_OTHERS
        if not (protocol.is_paid or is_through) or not (rater := self._on_record(protocol)):
            return idle
        if idle is Idle.SEATS_HELD or (idle is Idle.ALL_OUT and not sittings.questions_had(engine.db, rater)):
            return idle
        if engine.settings.panel and idle in (Idle.NEEDS_OTHERS, Idle.ALL_OUT, Idle.PAUSED):
            return (
                pause_visit(engine, protocol, rater, idle) if ratings.work_of(engine.db, rater.id) else idle
            )
        return close_visit(engine, protocol, rater, idle)

    def _take_a_place(self, rater: RaterRow | None) -> None:
        """Give them their place in a check as they arrive.

        If that waited for the first question, those who skim the tutorial would all come first.
        """
        engine = self.engine
        had_a_place = rater is not None and rater.id in engine.state.at_work
        if not had_a_place and (rater := engine.enrol(self.name, rater)) and rater.id in engine.state.at_work:
            seats.hold_for_a_checker(engine, rater)

    def _preparation(self, protocol: Protocol, rater: RaterRow | None) -> Task | None:
        if protocol.consent and not (rater and rater.consented_at):
            return Consent(protocol.consent)
        if not (rater and rater.instructed_at):
            examples = tutorial.examples(self.engine, protocol)
            if protocol.instructions or examples:
                return Instructions(protocol.instructions, examples)
        done = len(json.loads(rater.practice)) if rater else 0
        if done < tutorial.practice_count(self.engine, protocol):
            exercises = tutorial.practice(self.engine, protocol)
            return Practice(done, len(exercises), exercises[done])
        return None

    def _on_record(self, protocol: Protocol) -> RaterRow | None:
        """Return their row, first adding one for anybody who is named or may have to be paid.

        It holds only their name until they take part.
        """
        engine = self.engine
        rater = raters.by_name(engine.db, engine.id, self.name)
        if rater is None and (protocol.is_paid or not self._anonymous):
            return self._add_row()
        return rater

    def _add_row(self) -> RaterRow:
        if self.erased_as():
            raise NotFoundError("Your personal data has been erased, so nothing more is stored.")
        return raters.insert(self.engine.db, self.engine.id, self.name, self.engine.clock())

    def _rater(self) -> RaterRow:
        """Return the row of somebody who is taking part, and so has their link's parameters stored."""
        engine = self.engine
        rater = raters.by_name(engine.db, engine.id, self.name) or self._add_row()
        if self._arrival and (rater.arrival == "{}" or not ratings.work_of(engine.db, rater.id)):
            self._store_link(rater)
        return rater

    def _store_link(self, rater: RaterRow) -> None:
        """Store their link's latest parameters.

        A worker who returns a task and takes it again has a new assignment, and is paid under that one.
        """
        arrival = json.dumps(self._arrival)
        if self._arrival and arrival != rater.arrival and not outcomes.is_final(rater):
            raters.update(self.engine.db, rater.id, arrival=arrival)

    @writes
    def consent(self, version: str | None = None) -> Screen:
        """Store their consent to the text of that version, or else to the one that was shown last."""
        rater = raters.by_name(self.engine.db, self.engine.id, self.name)
        if rater and (rater.consented_at is not None or outcomes.is_final(rater)):
            return self.screen()
        if self.engine.state.finished or self._why_no_seat(rater) is Idle.FULL:
            return self.screen()
        current = Consent(protocol_of(self.engine).consent)
        if version is None:
            agreed = next(reversed(self.consents_shown.values()), current)
        elif version in self.consents_shown or version == current.version:
            agreed = self.consents_shown.get(version, current)
        else:
            raise ConsentChangedError("The consent form has changed. Please read it again.")
        if agreed.text:
            raters.update(
                self.engine.db, self._rater().id, consented_at=self.engine.clock(), consent_text=agreed.text
            )
        return self.screen()

    @writes
    def decline(self) -> Screen:
        """Store that they declined. They may think again, unless they are given a code for declining."""
        protocol = protocol_of(self.engine)
        rater = self._on_record(protocol)
        if rater is None:
            return self.screen(Completion("", "", None, outcome=Outcome.NO_CONSENT, on_record=False))
        was_asked = protocol.consent or self.consents_shown
        if not was_asked or rater.consented_at is not None or rater.finished_at is not None:
            return self.screen()
        rater = outcomes.record(self.engine.db, rater, Outcome.NO_CONSENT)
        return self.screen(close_visit(self.engine, protocol, rater, None))

    @writes
    def stop_waiting(self) -> Screen:
        """Give the code for no work to somebody who would rather not wait to begin."""
        now, protocol = self.screen(), protocol_of(self.engine)
        if now.may_stop_waiting and isinstance(now.task, Idle) and (rater := self._on_record(protocol)):
            return self.screen(close_visit(self.engine, protocol, rater, now.task))
        return now

    @writes
    def finish_instructions(self) -> Screen:
        if isinstance(self.screen().task, Instructions):
            raters.update(self.engine.db, self._rater().id, instructed_at=self.engine.clock())
        return self.screen()

    @writes
    def do_more(self) -> Screen:
        if isinstance(task := self.screen().task, Completion) and task.on_offer:
            rater = self._rater()
            raters.update(self.engine.db, rater.id, extra=rater.extra + task.on_offer)
        return self.screen()

    @writes
    def practise(self, number: int, value: object) -> Screen:
        """Store a practice answer, without any name that was typed into it, and return the feedback."""
        settings = self.engine.settings
        given = None if settings.theme_plan else settings.point(value)
        now = self.screen()
        if not isinstance(now.task, Practice) or now.task.number != number:
            return now
        if isinstance(exercise := now.task.exercise, ThemeExercise):
            question = exercise.posed(settings)
            given = kind_of(question.probe).checked(question, value)
        rater = self._rater()
        raters.update(self.engine.db, rater.id, practice=json.dumps([*json.loads(rater.practice), given]))
        return self.screen(Practice(number, now.task.total, exercise, given))

    @writes
    def rate(self, question: int, value: object, seconds: float | None) -> Screen:
        asked = self._own(question)
        self.engine.tell(question, value, seconds)
        return self._after_answer(asked)

    @writes
    def answer(self, question: int, answer: object, seconds: float | None) -> Screen:
        """Store an answer to a question of any kind, and return the next screen."""
        asked = self._own(question)
        # Anybody could type the researcher's name, but not bring their personal link.
        is_researcher = self.name == OWN_NAME and raters.by_id(self.engine.db, asked.rater).invitation
        is_trusted = is_researcher or not protocol_of(self.engine).approve_names
        self.engine.answer(question, answer, seconds, naming=Naming.TRUSTED if is_trusted else Naming.WAITING)
        return self._after_answer(asked)

    def _after_answer(self, asked: QuestionRow) -> Screen:
        engine = self.engine
        self._store_link(raters.by_id(engine.db, asked.rater))
        protocol = protocol_of(engine)
        # An attention check is judged one answer later, so that a slip can be undone like any other.
        if (
            protocol.exclude_flagged
            and asked.purpose == Purpose.RATING
            and checks.record_of(engine.db, asked.rater).flagged
        ):
            exclude(engine, self.name)
        return self.screen()

    @writes
    def skip(self, question: int) -> Screen:
        self._own(question)
        self.engine.skip(question)
        return self.screen()

    @writes
    def undo(self, question: int) -> Screen:
        """Take back their last answer if it was to this question, so that a repeated or stale request is harmless."""
        rater = raters.by_id(self.engine.db, self._own(question).rater)
        last = ratings.latest_by(self.engine.db, rater.id)
        is_closed = outcomes.is_final(rater) and not rater.extra
        if is_closed or last is None or last.question != question or last.use == Use.UNDONE:
            return self.screen()
        again = self.engine.undo(self.name, self.any_kind)
        if self.engine.settings.seats == 1:
            raters.update(self.engine.db, rater.id, finished_at=None)
        if _is_outdated(self.engine, again):
            questions.release_all(self.engine.db, rater.id)
            return self.screen()
        return self.screen(again)

    @reads
    def _own(self, question_id: int) -> QuestionRow:
        question = self.engine.question(question_id)
        if raters.by_id(self.engine.db, question.rater).name != self.name:
            raise NotFoundError("That question was put to somebody else.")
        return question
