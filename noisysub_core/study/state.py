"""The algorithm's state: a cache of what the database holds."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, TypeVar, cast

from ..algorithms.base import Algorithm, Answer, Decision, Kind, Planned, Probe, Reason, Slot
from ..algorithms.content_features import ContentFeatures
from ..algorithms.parts.auditing import Forgetful, Retracting, rests_on
from ..algorithms.parts.replies import Reply, TakesReplies
from ..algorithms.parts.themes import FindsThemes
from ..algorithms.parts.visits import Personal, Visit, settle_after
from ..algorithms.registry import entry
from ..items.model import Item
from ..store import decisions, questions, raters, ratings, studies
from ..store.database import Connection
from ..store.rows import (
    RATE,
    DecisionRow,
    Head,
    QuestionRow,
    RatingRow,
    Status,
    Use,
    decode_context,
    decode_json,
    encode_context,
    encode_json,
)
from .settings import Settings
from .stored_features import read_features
from .theme_feed import ThemeFeed, ran_as_planned

T = TypeVar("T")
#: How long a checker's place is kept while they read the consent form and the tutorial.
PREPARING_SECONDS = 600


def slot_of(row: QuestionRow | RatingRow) -> Slot:
    return Slot(row.stage, row.item, row.side)


def probe_of(row: QuestionRow | RatingRow) -> Probe:
    return Probe(slot_of(row), decode_context(row.context), (), row.kind, decode_json(row.payload))


def asked_in(probe: Probe) -> questions.Asked:
    return questions.Asked(
        probe.slot.item, probe.kind, encode_context(probe.context), encode_json(probe.payload)
    )


def _answer(settings: Settings, slot: Slot, value: int, rater: int, context: str) -> Answer:
    # In practice mode repeats pass for new opinions, which is why it guarantees nothing.
    who = None if settings.practice else rater
    return Answer(slot, settings.fraction(value), who, decode_context(context))


def answer_of(settings: Settings, rating: RatingRow) -> Answer:
    return _answer(settings, slot_of(rating), rating.value, rating.rater, rating.context)


def hand_over(algorithm: Algorithm, settings: Settings, row: RatingRow) -> None:
    """Give an algorithm a stored answer of any kind. One that asks only for ratings is given only ratings."""
    if row.kind == RATE:
        algorithm.record(answer_of(settings, row))
    elif isinstance(algorithm, TakesReplies):
        algorithm.record_reply(Reply(probe_of(row), row.given, row.rater, row.id))


def decision_of(row: DecisionRow) -> Decision:
    return Decision(
        Kind(row.kind),
        Reason(row.reason),
        row.stage,
        row.item,
        row.samples,
        row.mean,
        row.lower,
        row.upper,
        row.threshold,
        row.rater,
        tuple(Planned(*each) for each in decode_json(row.plan) or ()),
        row.theme,
    )


def new_algorithm(
    settings: Settings,
    items: Sequence[Item],
    content_features: Callable[[], ContentFeatures | None] = lambda: None,
) -> Algorithm:
    """Return the study's algorithm, with nothing recorded.

    Decisions can be replayed and audited without content features, but it takes them to reach the study's own
    draft.
    """
    return entry(settings.algorithm).build(
        replace(settings.problem(items), content_features=content_features)
    )


class State:
    """A study's algorithm, with the stored decisions applied and the stored answers recorded.

    Building it decides nothing again.
    """

    def __init__(self, study: str, settings: Settings, items: Sequence[Item], head: Head) -> None:
        self._study = study
        self._settings = settings
        #: None unless the content steers this study.
        self.content_features: ContentFeatures | None = None
        self.algorithm = new_algorithm(settings, items, lambda: self.content_features)
        #: None unless the study finds themes.
        self.themes = ThemeFeed(study, self.algorithm) if isinstance(self.algorithm, FindsThemes) else None
        self.head = head._replace(revision=-1)
        self.decisions: list[DecisionRow] = []
        self.ratings = 0
        self.last_rating = 0
        #: Ratings that stopped counting were paid for all the same.
        self._written_off = 0
        self.was_reopened = False
        self._undone: set[int] = set()
        self._remembered: dict[str, tuple[Head, Any]] = {}

    @classmethod
    def read(cls, db: Connection, study: str, settings: Settings, items: Sequence[Item]) -> "State":
        head = studies.head(db, study)
        assert head is not None
        state = cls(study, settings, items, head)
        state.catch_up(db, head)
        return state

    @property
    def finished(self) -> bool:
        return self.head.status in (Status.DONE, Status.ENDED)

    @property
    def progress(self) -> float:
        return 1.0 if self.finished else self.algorithm.progress

    @property
    def estimated(self) -> bool:
        """Whether any decision was made without a settled interval."""
        return any(row.reason == Reason.ESTIMATE for row in reversed(self.decisions))

    @property
    def in_force(self) -> list[DecisionRow]:
        """A change answers for the picks that it kept, so the decisions before it no longer bear on the claim."""
        changes = (place for place, row in enumerate(self.decisions) if row.kind == Kind.REVISE)
        return self.decisions[max(changes, default=0) :]

    @property
    def broken(self) -> list[DecisionRow]:
        """The decisions in force that do not hold without the excluded raters."""
        return [row for row in self.in_force if not row.holds]

    @property
    def ratings_paid_for(self) -> int:
        return self.ratings + self._written_off

    @property
    def budget_left(self) -> float:
        return (self._settings.budget or float("inf")) - self.ratings_paid_for

    def remembered(self, name: str, work_out: Callable[[], T]) -> T:
        """Return the result of `work_out`, which is kept under `name` until the study next changes."""
        if name not in self._remembered or self._remembered[name][0] != self.head:
            self._remembered[name] = self.head, work_out()
        return cast(T, self._remembered[name][1])

    def catch_up(self, db: Connection, head: Head) -> None:
        """Read what this or any other process has added."""
        if self.head.revision < 0:
            self.content_features = read_features(db, self._study)
        if self.head.revision < 0 and head.epoch:
            self._written_off = ratings.no_longer_counted(db, self._study)
            self.was_reopened = decisions.any_superseded_since(db, self._study, 0)
        for row in decisions.current_after(db, self._study, self.decisions[-1].id if self.decisions else 0):
            self.algorithm.apply(decision_of(row))
            self.decisions.append(row)
        if self.themes:
            self.themes.catch_up(db)
        if isinstance(self.algorithm, Retracting):
            self._retract_undone(db, self.algorithm)
        oldest_live_stage = 0 if self.algorithm.pools_stages else self.algorithm.stage
        evidence = ratings.evidence_after(db, self._study, self.last_rating, oldest_live_stage)
        for stage, item, side, value, rater, context, other_question in evidence:
            if other_question is None:
                self.algorithm.record(_answer(self._settings, Slot(stage, item, side), value, rater, context))
            else:
                self._record_reply(db, other_question)
        added, self.last_rating = ratings.counted_after(db, self._study, self.last_rating)
        self.ratings += added
        if isinstance(self.algorithm, Forgetful):
            self._follow_undos(db, self.algorithm)
        self.head = head
        self.algorithm.done |= self.finished

    def _record_reply(self, db: Connection, question: int) -> None:
        """Read the reply back, so that the algorithm gets just what a rebuild would give it."""
        row = ratings.for_question(db, question)
        assert row is not None
        hand_over(self.algorithm, self._settings, row)

    def _retract_undone(self, db: Connection, algorithm: Retracting) -> None:
        """Take the newly undone ratings out of the algorithm.

        Call it before newer ratings are read, while each is still its rater's latest.
        """
        for rating in sorted((undone := ratings.undone(db, self._study).keys()) - self._undone):
            if rating <= self.last_rating and (rater := ratings.rater_unless_check(db, rating)) is not None:
                algorithm.retract(rater)
                self.ratings -= 1
        if undone != self._undone and self.last_rating:
            self.last_rating = ratings.last_counted_up_to(db, self._study, self.last_rating)
        self._undone = set(undone)

    def _follow_undos(self, db: Connection, algorithm: Forgetful) -> None:
        """Read again just the items that lost a rating. A state that is being built never saw those ratings."""
        undone = ratings.undone(db, self._study)
        items = {item for rating, item in undone.items() if rating not in self._undone}
        self._undone = set(undone)
        if self.head.revision < 0 or not items:
            return
        for item in items:
            algorithm.forget(item)
            for row in ratings.about(db, self._study, item, 0, self.algorithm.stage):
                if row.use == Use.COUNTED:
                    hand_over(self.algorithm, self._settings, row)
        self.ratings, self.last_rating = ratings.counted_after(db, self._study, 0)

    def count(self, db: Connection, rating: int, question: QuestionRow, given: Any) -> None:
        """Give the algorithm an answer that has just been stored under the id `rating`."""
        if question.kind == RATE:
            self.algorithm.record(
                _answer(self._settings, slot_of(question), given, question.rater, question.context)
            )
        else:
            self._record_reply(db, question.id)
        self.ratings += 1
        self.last_rating = rating

    def settle(self, db: Connection, now: float, end: bool = False, visit: Visit | None = None) -> None:
        """Store every decision now due. When ratings or people run out, estimates complete the summary."""
        status = None
        if self.themes:
            self.themes.catch_up(db)
        if not self.finished:
            self._store(db, settle_after(self.algorithm, visit), now)
            while isinstance(self.algorithm, Personal) and self.awaits_a_leaver(db, now):
                self.algorithm.apply(decision := self.algorithm.pass_over())
                self._store(db, [decision, *self.algorithm.settle()], now)
            if self.algorithm.done:
                status = Status.DONE
            elif (all_came := self._everybody_has_been(db)) or end or self.budget_left <= 0:
                if self.themes:
                    as_planned = ran_as_planned(db, self._study, self._settings, self.last_rating)
                    self.themes.algorithm.ran_as_planned = as_planned
                self._store(db, self.algorithm.conclude(), now)
                status = Status.DONE if all_came else Status.ENDED
        self.head = studies.advance(db, self._study, self.head, status)

    def _store(self, db: Connection, made: list[Decision], now: float) -> None:
        for d in made:
            fields = (d.kind, d.reason, d.stage, d.item, d.samples, d.mean, d.lower, d.upper, d.threshold)
            plan = encode_json(d.plan or None)
            row = DecisionRow(0, *fields, self.last_rating, now, rater=d.rater, plan=plan, theme=d.theme)
            self.decisions.append(decisions.insert(db, self._study, row))

    @property
    def at_work(self) -> Collection[int]:
        """The people whose questions are fixed and not yet all answered. Later ones wait for the first."""
        return self.algorithm.at_work if isinstance(self.algorithm, Personal) else ()

    def awaits_a_leaver(self, db: Connection, now: float) -> bool:
        """Return whether the algorithm is waiting for somebody who will not be back."""
        if (awaited := next(iter(self.at_work), None)) is None:
            return False
        rater = raters.by_id(db, awaited)
        if rater.excluded_at is not None or (
            rater.finished_at is not None and not ratings.any_counted(db, awaited)
        ):
            return True
        lease = self._settings.lease_seconds
        until = questions.expected_until(db, awaited, lease)
        if self.head.status == Status.PAUSED or (until is not None and now <= until):
            return False
        # Their place may be newer than any question of theirs.
        joins = (row for row in reversed(self.decisions) if row.rater == awaited and row.kind == Kind.JOIN)
        joined = next(joins).decided_at
        return now > joined + (PREPARING_SECONDS if until is None else lease)

    def _everybody_has_been(self, db: Connection) -> bool:
        people = self._settings.people
        return people is not None and raters.seats_finished(db, self._study) >= people

    def has_used(self, db: Connection, rating: RatingRow) -> bool:
        """Return whether any decision rests on this rating.

        A superseded decision counts too, since the audit must still be able to replay it.
        """
        if self.was_reopened and decisions.any_superseded_since(db, self._study, rating.id):
            return True
        for row in reversed(self.decisions):
            if row.last_rating < rating.id:
                return False
            if row.rater not in (None, rating.rater):
                continue
            if (
                self.themes
                or row.reason == Reason.ESTIMATE
                or rests_on(self.algorithm, decision_of(row), slot_of(rating))
            ):
                return True
        return False
