"""One rater's path through a study: what to show them next, and what their clicks do."""

import json
from collections.abc import Mapping
from dataclasses import replace

from ..errors import AnswerError, NotFoundError
from ..store import journal, questions, raters, ratings
from ..store.rows import Outcome, Purpose, QuestionRow, RaterRow, Use, decode_context
from ..study import sittings
from ..study.assignment import Idle
from ..study.controls import protocol_of
from ..study.engine import Engine, rater_name
from ..study.protocol import Protocol
from ..study.transactions import reads, writes
from . import checks, instructed_checks, notes, outcomes, tutorial
from .endings import close_visit, note_progress
from .exclusion import exclude
from .screens import Completion, Consent, Instructions, Practice, Screen, Task


class ConsentChangedError(AnswerError):
    """They agreed to a text that is neither the present one nor one that this desk showed."""


def _is_outdated(engine: Engine, question: QuestionRow) -> bool:
    """Since it was asked, the researcher has reworded it or removed an item that it shows."""
    removed = {engine.position_of[item] for item in engine.settings.removed}
    return not removed.isdisjoint((question.item, *decode_context(question.context))) or any(
        change.last_question >= question.id
        and {"question", "labels"} & json.loads(change.former_wording).keys()
        for change in journal.changes(engine.db, engine.id)
    )


class Desk:
    """Each method is one transaction, so what it returns is shown only once the click is stored."""

    def __init__(
        self, engine: Engine, name: str, arrival: Mapping[str, str] | None = None, anonymous: bool = False
    ) -> None:
        self.engine = engine
        self.name = rater_name(name)
        self._arrival = dict(arrival or {})
        self._anonymous = anonymous
        #: By version, the latest last. The researcher may edit the text while it is being read.
        self.consents_shown: dict[str, Consent] = {}

    @writes
    def screen(self, task: Task | None = None) -> Screen:
        """Show `task`, or else whatever comes next."""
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
        if rater and not isinstance(shown, Completion):
            note_progress(engine, protocol, rater, shown)
        last = engine.undoable(rater) if self._allows_undo(shown) else ""
        code = (rater and rater.extra and rater.code) or ""
        returned = (
            engine.settings.panel
            and isinstance(shown, QuestionRow)
            and questions.last_skip(engine.db, shown.rater, shown.item, shown.context)
        )
        is_new = isinstance(shown, QuestionRow) and not (rated or skips or (rater and rater.instructed_at))
        return Screen(
            task=shown,
            rated=rated,
            quota=quota,
            progress=min(1.0, rated / quota) if quota else engine.state.progress,
            undoable=None if isinstance(last, str) else (last.question, last.value),
            code=code,
            skips_too_much=protocol.is_paid
            and not (code or engine.settings.panel)
            and skips >= max(rated, 1),
            returned=bool(returned),
            needs_reminding=checks.has_credited_a_repeat(engine.db, rater),
            purpose=protocol.purpose,
            markdown=protocol.markdown,
            glimpse=tutorial.glimpse(engine) if is_new or isinstance(shown, Instructions) else (),
            may_write_notes=notes.may_write(protocol, rater),
        )

    @writes
    def stay_on(self, question: int | None) -> Screen:
        """The question that they are reading, with no new lease, unless the researcher has overtaken it."""
        asked = None if question is None else self._own(question)
        return self.screen(asked if asked and not _is_outdated(self.engine, asked) else None)

    @writes
    def about(self, question: int | None) -> Screen:
        """Like every question, the collection is shown only after consent, and only while there is rating to do."""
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
        """The answers that they will have given at the end of their sitting."""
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
        idle = engine.closed_to(rater)
        if idle is None:
            if preparation := self._preparation(protocol, rater):
                return preparation
            if rater and (held := questions.held_by(engine.db, rater.id)) and held.purpose == Purpose.CHECK:
                return held
            task = engine.ask(self.name)
            if isinstance(task, QuestionRow):
                rater = self._rater()
                instructed = instructed_checks.instead_of(task, engine, protocol, rater)
                return instructed or checks.instead_of(task, engine, protocol, rater)
            idle = task
        is_through = engine.settings.quota and idle is Idle.NEEDS_OTHERS
        if not (protocol.is_paid or is_through) or not (rater := self._on_record(protocol)):
            return idle
        if engine.settings.panel and idle in (Idle.NEEDS_OTHERS, Idle.ALL_OUT, Idle.PAUSED):
            if not ratings.work_of(engine.db, rater.id):
                return idle
            code = outcomes.record(engine.db, rater, Outcome.UNFINISHED, protocol.completion_code).code or ""
            return Completion(code, protocol.link_for(code, is_completion=True), idle, may_resume=True)
        return close_visit(engine, protocol, rater, idle)

    def _preparation(self, protocol: Protocol, rater: RaterRow | None) -> Task | None:
        if protocol.consent and not (rater and rater.consented_at):
            return Consent(protocol.consent)
        if not (rater and rater.instructed_at):
            examples = tutorial.examples(self.engine, protocol)
            if protocol.instructions or examples:
                return Instructions(protocol.instructions, examples)
        done = len(json.loads(rater.practice)) if rater else 0
        if done < tutorial.practice_count(protocol):
            exercises = tutorial.practice(self.engine, protocol)
            return Practice(done, len(exercises), exercises[done])
        return None

    def _on_record(self, protocol: Protocol) -> RaterRow | None:
        """Whoever may have to be paid is recorded on arrival, by name alone until they take part."""
        engine = self.engine
        rater = raters.by_name(engine.db, engine.id, self.name)
        if rater is None and (protocol.is_paid or not self._anonymous):
            return raters.insert(engine.db, engine.id, self.name, engine.clock())
        return rater

    def _rater(self) -> RaterRow:
        engine = self.engine
        rater = raters.by_name(engine.db, engine.id, self.name) or raters.insert(
            engine.db, engine.id, self.name, engine.clock()
        )
        if self._arrival and rater.arrival == "{}":
            raters.update(engine.db, rater.id, arrival=json.dumps(self._arrival))
        return rater

    @writes
    def consent(self, version: str | None = None) -> Screen:
        """They agree to the text of that version, or else to the one that was shown last."""
        rater = raters.by_name(self.engine.db, self.engine.id, self.name)
        if rater and (rater.consented_at is not None or outcomes.is_final(rater)):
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
        """They may think again, unless they are given a code for declining."""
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
        point = self.engine.settings.point(value)
        now = self.screen()
        if not isinstance(now.task, Practice) or now.task.number != number:
            return now
        rater = self._rater()
        raters.update(self.engine.db, rater.id, practice=json.dumps([*json.loads(rater.practice), point]))
        return self.screen(Practice(number, now.task.total, now.task.exercise, point))

    @writes
    def rate(self, question: int, value: object, seconds: float | None) -> Screen:
        engine = self.engine
        asked = self._own(question)
        engine.tell(question, value, seconds)
        protocol = protocol_of(engine)
        # A check is judged one answer later, so that a slip can be undone like any other.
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
        """Naming the question makes a repeated or stale request harmless."""
        rater = raters.by_id(self.engine.db, self._own(question).rater)
        last = ratings.latest_by(self.engine.db, rater.id)
        is_closed = outcomes.is_final(rater) and not rater.extra
        if is_closed or last is None or last.question != question or last.use == Use.UNDONE:
            return self.screen()
        again = self.engine.undo(self.name)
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
