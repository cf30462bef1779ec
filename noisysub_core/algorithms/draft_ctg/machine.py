"""Draft CTG: a whole summary from the first rating on, then CTG's guarantee from a few dozen people.

    repeat, each time with a new share of δ:
        improve a draft of κ items, until it is settled
        propose it as a chain b₁ … b_κ that starts with the picks certified so far
        its rivals are all the other items, or where content has narrowed down a great many, a shortlist
        each newcomer joins a line, to rate every open bⱼ, and the rivals that block it, against b₁ … bⱼ₋₁
        take them into the tests in the order of the line, and accept the next bⱼ while, for every rival u,
            its test has shown  Δ(Sⱼ, bⱼ) ≥ (1 − α)·Δ(Sⱼ, u) − 2ε
        if the check is failing, withdraw the rest of the chain

That inequality is the lemma behind the paper's Theorem 3. docs/guarantees.md has the argument.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from ..base import Answer, Decision, Kind, Pending, Probe, Reason, Slot
from ..parts.auditing import Auditable, Findings, Retracting
from ..parts.certifying import Certifying, Participation, Standing
from ..parts.content import ContentGuided
from ..parts.revising import Revisable, fresh_stage_after
from ..parts.visits import Personal, Visit
from ..parts.watching import Focus, Trace, Watchable
from ..problem import USUAL_SITTING, Problem, Scope
from .certificate import older_checks
from .certificate.attempts import Attempts
from .certificate.check import DRAFTING, Check
from .certificate.checkers import Checkers
from .certificate.sealing import Answers
from .standing import standing_of, trace_of
from .steering import asking, narrowing
from .steering.estimator import Estimator
from .steering.outlook import Outlook, Position

#: It gives up after this many checks have failed in one scope.
MOST_FAILURES = 5
_GAVE_UP = (
    f"It cannot be certified: {MOST_FAILURES} checks were given up, and they have used nearly all the allowed "
    "chance of error. That happens when new ratings keep changing the draft, when an item keeps being skipped, "
    "or when ε and α leave too thin a margin."
)


class DraftThenCheck(Certifying, Revisable, ContentGuided, Personal, Watchable, Auditable, Retracting):
    """Draft CTG. Even stages draft, and an odd stage is a check, during which those who cannot check go on drafting."""

    pools_stages = True
    shortlist_if_guided = staticmethod(narrowing.shortlist_if_guided)

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.answers = Answers()
        self._as_it_is_now = problem
        first, *self._scopes_to_come = (*problem.earlier, problem.scope)
        self.problem = problem.within(first)
        self.stage = problem.first_stage
        self.selected = list(first.pinned)
        self._estimator = Estimator(self.problem, self.answers, self.stage)
        self._attempts = Attempts(self.answers)
        self._failures = 0
        #: The next check's chain and shortlist, which are stored one item at a time.
        self._proposed: list[int] = []
        self._listed: list[int] = []
        self._questions: set[tuple[int, tuple[int, ...]]] = set()

    # The loop

    def decide(self) -> Decision | None:
        if self._scopes_to_come:
            return self._revision(self.certified)
        if self._has_given_up:
            return self.guess()
        check = self.check_of(self.stage)
        if check is None:
            # With named raters, a check starts when a newcomer comes who can take part in it.
            is_due = (
                self._listed
                or self._proposed
                or (not self.problem.named_raters and self.outlook.is_time_to_check)
            )
            return self._proposal() if is_due else None
        if older_checks.must_stop(self.answers, self.stage):
            return self._withdrawal(check)
        if check.has_passed_through(len(self.selected)):
            return self._acceptance(check)
        if departure := self._checkers.departure():
            return departure
        return self._withdrawal(check) if self._recent_outlook.is_failing else None

    def decide_for(self, visit: Visit) -> Decision | None:
        if self.enrols(visit):
            if (check := self.check_of(self.stage)) is None:
                return self._proposal()
            must_stop = older_checks.must_stop(self.answers, self.stage)
            return self._withdrawal(check) if must_stop else self._joining(visit)
        if visit.rater is None or visit.rater not in self.at_work:
            return None
        checkers = self._checkers
        return None if checkers.planned_questions(visit) else checkers.unsealing(visit.rater)

    def enrols(self, visit: Visit) -> bool:
        if self.done or not self._checkers.may_join(visit):
            return False
        return self.problem.named_raters if self.is_frozen else self._recent_outlook.is_time_to_check

    def pass_over(self) -> Decision:
        return self._checkers.passing_over(others_go_on=False)

    def guess(self) -> Decision:
        """Return the next closing decision. Nobody will finish a sitting now, so sealed answers are heard first."""
        if check := self.check_of(self.stage):
            if check.has_passed_through(len(self.selected)):
                return self._acceptance(check)
            checkers = self._checkers
            if decision := checkers.departure() or checkers.interruption(checkers.line.open.values()):
                return decision
        return self._estimate(self.draft[len(self.selected)])

    def apply(self, decision: Decision) -> None:
        assert decision.stage == self.stage
        match decision.kind:
            case Kind.SHORTLIST:
                self._listed.append(decision.item)
            case Kind.PROPOSE:
                assert decision.item not in (*self.selected, *self._proposed, *self.problem.absent)
                self._proposed.append(decision.item)
                if len(chain := [*self.selected, *self._proposed]) == self.problem.k:
                    self._start_check(chain)
            case Kind.JOIN | Kind.UNSEAL | Kind.INTERRUPT | Kind.DISMISS:
                assert all(0 <= first < stop <= self.problem.k for _, first, stop in decision.plan)
                self.answers.follow(decision)
            case Kind.WITHDRAW:
                self.stage += 1
                self._failures += 1
                if self._has_given_up:
                    self.remark = _GAVE_UP
            case Kind.REVISE:
                self._revise(self._scopes_to_come.pop(0), decision.samples)
            case _:
                assert decision.item not in (*self.selected, *self.problem.absent)
                if decision.reason is Reason.INTERVAL:
                    self._attempts.passed_in.append(self.stage)
                self.selected.append(decision.item)
        self.done = len(self.selected) == self.problem.k and not self._scopes_to_come

    def _start_check(self, chain: Sequence[int]) -> None:
        check = Check(self.problem, chain, len(self.selected), self.attempts, self._listed)
        self._proposed, self._listed = [], []
        self.stage += 1
        self._attempts.started[self.stage] = check

    def _proposal(self) -> Decision:
        if not self._proposed and (waiting := set(self.outlook.shortlist).difference(self._listed)):
            return Decision(Kind.SHORTLIST, Reason.PLAN, self.stage, min(waiting))
        item = self.latest_draft[len(self.selected) + len(self._proposed)]
        return Decision(Kind.PROPOSE, Reason.PLAN, self.stage, item)

    def _joining(self, visit: Visit) -> Decision:
        """Return the decision that gives a newcomer a place. Its `samples` are the study's ratings so far."""
        plan, ratings = asking.plan_for_newcomer(self._recent_outlook, visit), len(self.answers.every)
        return Decision(Kind.JOIN, Reason.PLAN, self.stage, 0, ratings, rater=visit.rater, plan=plan)

    def _acceptance(self, check: Check) -> Decision:
        test = check.tests[len(self.selected)]
        reason, ratings = Reason.INTERVAL if test.passed else Reason.ESTIMATE, test.ratings
        figures = (ratings.count, ratings.mean if ratings.count else None, *test.reading()[1:])
        return Decision(Kind.ACCEPT, reason, self.stage, test.leader, *figures)

    def _withdrawal(self, check: Check) -> Decision:
        return Decision(Kind.WITHDRAW, Reason.PLAN, self.stage, check.chain[len(self.selected)])

    def _estimate(self, item: int) -> Decision:
        """Return an acceptance without a test. It counts all the ratings, so leaving any out unsettles it."""
        return Decision(Kind.ACCEPT, Reason.ESTIMATE, self.stage, item, len(self.answers.every))

    # Questions and answers

    def probes(self, pending: Pending) -> Iterator[Probe]:
        """Yield the questions for a sampler with no name, whose latest answers stand in for a sitting."""
        latest = () if self.problem.named_raters else self.answers.every[-USUAL_SITTING:]
        asked = tuple(Probe(slot, context) for slot, _, _, context in latest)
        return self.probes_for(Visit(None, asked), pending)

    def probes_for(self, visit: Visit, pending: Pending) -> Iterator[Probe]:
        if self.done:
            return
        self.expect(pending)
        if self.is_frozen:
            if visit.rater in self.at_work:
                yield from self._checkers.planned_questions(visit)
            elif visit.rater is None or not self.problem.named_raters:
                yield from asking.unplanned_questions(self._recent_outlook, visit, pending)
        yield from asking.questions_for_the_draft(self._recent_outlook, visit, pending)

    def expect(self, pending: Pending) -> None:
        self.answers.awaited = sum(pending.values())

    def is_open(self, slot: Slot) -> bool:
        if slot.item in self.problem.absent or slot.stage < self.problem.first_stage:
            return False
        return not self.done and (slot.side == DRAFTING or slot.stage == self.stage)

    def record(self, answer: Answer) -> None:
        if answer.slot.stage < self.problem.first_stage:
            answer = answer._replace(slot=Slot(0, answer.slot.item, DRAFTING))
        self._questions.add((answer.slot.item, answer.context))
        self.gains_evaluated = len(self._questions)
        self.answers.add(answer)

    def can_retract(self, rater: int) -> bool:
        """Return whether no check's first stakes can rest on their answer.

        A check sets those when it takes in its first person, from the answers before the first of its stage.
        """
        if not self.problem.named_raters:
            return False
        if (check := self.check_of(self.stage)) and not check.people:
            return True
        earlier = self.answers.every[: self.answers.latest_row(rater)]
        return any(answer.slot.stage == self.stage for answer in reversed(earlier))

    def retract(self, rater: int) -> None:
        row = self.answers.latest_row(rater)
        self.answers.remove(row)
        self._estimator.forget_from(row)

    # Changes of scope

    def kept_within(self, scope: Scope, certified: int | None = None) -> list[int]:
        """Return the pinned and certified picks that outlast a change. None has been tested against a new item."""
        kept, pinned = self.selected[: self.certified if certified is None else certified], list(scope.pinned)
        has_same_start = kept[: len(pinned)] == pinned and len(pinned) >= len(self.problem.pinned)
        if self._new_items(scope) or not has_same_start:
            return pinned
        return list(takewhile(lambda item: item not in scope.removed, kept[: scope.k]))

    def _new_items(self, scope: Scope) -> int:
        added = max(0, scope.n - self.problem.n)
        return added + len({item for item in self.problem.absent if item < scope.n} - set(scope.removed))

    def _revision(self, certified: int) -> Decision:
        """Return the decision that takes in the next change. Its `samples` are the certified picks that outlast it."""
        scope = self._scopes_to_come[0]
        kept = self.kept_within(scope, certified)
        return Decision(Kind.REVISE, Reason.PLAN, self.stage, 0, len(kept) - len(scope.pinned))

    def _revise(self, scope: Scope, certified: int) -> None:
        """Move to a new scope, and end any check: dropping a rival from one under way would flatter the chain."""
        kept = [*scope.pinned, *self.selected[len(scope.pinned) :][:certified]]
        new_items, new_pins = self._new_items(scope), len(scope.pinned) - len(self.problem.pinned)
        self._attempts.passed_in = self._attempts.passed_in[new_pins:][:certified]
        self.selected, self.problem = kept, self._as_it_is_now.within(scope)
        self.stage = fresh_stage_after(self.stage)
        self._failures, self.remark = 0, ""
        self._estimator = Estimator(self.problem, self.answers, self.stage, new_items)

    # The audit

    def reassess(self, decision: Decision) -> Decision | None:
        """Return what the answers justify. Any chain may be proposed or withdrawn, so the model has no say here."""
        check, rater = self.check_of(self.stage), decision.rater
        match decision.kind:
            case Kind.ACCEPT if decision.reason is Reason.ESTIMATE:
                return self._estimate(decision.item)
            case Kind.ACCEPT if check and check.has_passed_through(len(self.selected) - 1):
                return self._acceptance(check)
            case Kind.UNSEAL | Kind.INTERRUPT if check and rater is not None:
                return self._checkers.unsealing(rater, decision.kind)
            case Kind.JOIN if check and rater is not None and not self.answers.count_of(rater):
                return decision
            case Kind.SHORTLIST | Kind.PROPOSE if not check:
                return decision
            case Kind.REVISE if self._scopes_to_come:
                # It is judged by the rule of its time. `certified` leaves out what today's rule takes back.
                passing = self._attempts.passing_as_stored(len(self.problem.pinned))
                return decision if self._revision(passing).samples >= decision.samples else None
            case Kind.WITHDRAW | Kind.DISMISS if check:
                return decision
        return None

    def fits(self, slot: Slot, context: tuple[int, ...]) -> bool:
        check = self._attempts.started.get(slot.stage)
        return slot.side == DRAFTING or (check is not None and check.fits(slot, context))

    def rests_on(self, decision: Decision, slot: Slot) -> bool:
        """Return whether it used them. Of its own stage's answers, an acceptance uses only those already unsealed."""
        return (
            decision.kind is not Kind.ACCEPT or slot.stage < decision.stage or not self.problem.named_raters
        )

    def findings(self) -> Findings:
        return self._attempts.findings(self.problem)._replace(gave_up=self._has_given_up)

    # How far it has got

    def check_of(self, stage: int) -> Check | None:
        return self._attempts.check_of(stage)

    @property
    def _checkers(self) -> Checkers:
        return Checkers(self.answers, self._attempts, self.stage, self.problem.quota)

    @property
    def _kept(self) -> list[int]:
        return self.selected[: len(self.problem.pinned) + len(self._attempts.passed_in)]

    @property
    def _has_given_up(self) -> bool:
        return self._failures == MOST_FAILURES

    @property
    def _position(self) -> Position:
        return Position(self.stage, self._kept, self.check_of(self.stage), self.attempts, self.shortlist)

    @property
    def outlook(self) -> Outlook:
        return self._estimator.outlook(self._position)

    @property
    def _recent_outlook(self) -> Outlook:
        """The outlook that chooses questions. With several people at work it may be a few ratings behind."""
        return self._estimator.outlook(self._position, lag=self._estimator.tolerable_lag)

    @property
    def draft(self) -> Sequence[int]:
        if self.done:
            return self.selected
        return self._attempts.started[self.stage].chain if self.is_frozen else self.latest_draft

    @property
    def latest_draft(self) -> Sequence[int]:
        return self.outlook.draft.chain

    @property
    def is_frozen(self) -> bool:
        return self.stage in self._attempts.started

    @property
    def is_checking(self) -> bool:
        return self.is_frozen and len(self._kept) < self.problem.k

    @property
    def attempts(self) -> int:
        return len(self._attempts.started)

    @property
    def certified(self) -> int:
        return self._attempts.certified(len(self.problem.pinned))

    @property
    def shortlist(self) -> list[int]:
        return self._attempts.shortlist(self.problem.absent)

    @property
    def at_work(self) -> Collection[int]:
        return () if self.done else self.answers.lines[self.stage].open.keys()

    @property
    def sealed_raters(self) -> Collection[int]:
        return self.answers.sealed(self.stage)

    def is_sealed(self, rater: int) -> bool:
        return rater in self.sealed_raters

    def rated_items(self) -> set[int]:
        return {answer.slot.item for answer in self.answers.every}

    def participation(self) -> Participation:
        checkers = frozenset(self.answers.checkers)
        tested = sum(check.people for check in self._attempts.every_check().values())
        sitting = self.answers.usual_sitting(self.problem.quota)
        return Participation(self.answers.people - len(checkers), checkers, tested, sitting)

    @property
    def progress(self) -> float:
        return self.outlook.progress

    def answers_wanted(self) -> int:
        """Return roughly how many. While no check looks able to pass, only settling the draft can be foreseen."""
        return max(1, math.ceil(self.outlook.people_to_settle) + (self.outlook.forecast or 0))

    def focus(self) -> Focus:
        step, check = len(self.selected), self.check_of(self.stage)
        if check:
            return Focus(self.stage, check.chain[step], check.tests[step].reading().threshold)
        latest = self.answers.every[-1].slot.item if self.answers.every else self.draft[0]
        return Focus(self.stage, latest, None)

    def trace(self, focus: Focus, answers: Sequence[Answer]) -> Trace:
        check = None if focus.threshold is None else self.check_of(focus.stage)
        return trace_of(self.problem, check, focus.item, answers)

    def standing(self, certified: int) -> Standing:
        checks, shown = self._attempts.every_check(), len(self.problem.pinned) + certified
        return standing_of(self.outlook, self.draft, shown, self.certified, checks, self.done)
