"""All that is estimated at one moment: the draft, the plan for its check, and the people that both need."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....confidence.tally import Floats, Indices
from ...base import Pending
from ...problem import Problem
from ..certificate.check import DRAFTING, Check
from ..certificate.sealing import Answers
from . import narrowing, pacing, tuning
from .beliefs import Beliefs
from .checking import Plan
from .draft import Draft


class Position(NamedTuple):
    """How far a run has got."""

    stage: int
    #: The pinned and certified picks.
    kept: Sequence[int]
    check: Check | None
    #: How many checks have been started.
    attempts: int
    #: What the certified picks were compared with, if that was a shortlist.
    shortlist: Sequence[int]


class Outlook:
    def __init__(
        self,
        problem: Problem,
        answers: Answers,
        draft: Draft,
        position: Position,
        spent: pacing.Spent,
        shuffled: Indices,
    ) -> None:
        self.draft = draft
        self.check = position.check
        self.problem = problem
        self.answers = answers
        self.stage = position.stage
        self._attempts = position.attempts
        self._earlier_shortlist = position.shortlist
        self._spent = spent
        self._shuffled = shuffled
        #: The items of the answers since the fit, and the answers' `removals` when that list was begun.
        self._unfitted: list[int] = []
        self._removals = answers.removals

    @property
    def sitting(self) -> int:
        return self.answers.usual_sitting(self.problem.quota)

    @property
    def checkers(self) -> int:
        """The people in the check. An anonymous answer passes for one in a test, but is only part of a sitting."""
        return self.check.people // (1 if self.problem.named_raters else self.sitting) if self.check else 0

    @property
    def waiting(self) -> int:
        """How many checkers are through, and wait for somebody ahead of them."""
        return self.answers.waiting(self.stage, self.check.admitted) if self.check else 0

    def _coming(self, pending: Pending) -> list[int]:
        """Return the items of drafting answers that are on their way, and of answers since the last fit."""
        answers = self.answers
        if self._removals != answers.removals:
            self._unfitted, self._removals = [], answers.removals
        new = answers.visible_count(self.stage) - self._spent.ratings - len(self._unfitted)
        latest = islice(answers.visible_from_latest(self.stage), max(0, new))
        self._unfitted += [answer.slot.item for answer in latest]
        items = self._unfitted.copy()
        for (_, item, side), count in pending.items():
            if side == DRAFTING:
                items += [item] * count
        return items

    def awaited(self, pending: Pending) -> Floats:
        beliefs = self.draft.beliefs
        return np.bincount(beliefs.at(self._coming(pending)), minlength=len(beliefs.items)).astype(np.float64)

    def unseen(self, pending: Pending) -> Iterator[int]:
        """Yield the items that nobody has been asked about, in a random order that ignores their content."""
        coming, counts = set(self._coming(pending)), self.draft.beliefs.all_counts
        yield from (
            item for item in map(int, self._shuffled[counts[self._shuffled] == 0]) if item not in coming
        )

    @cached_property
    def beliefs(self) -> Beliefs:
        """The beliefs about every item. The draft's own may cover only those in the running."""
        beliefs = self.draft.beliefs
        return beliefs if len(beliefs.items) == self.problem.n else Beliefs(beliefs.fit, self.problem.n)

    @cached_property
    def shortlist(self) -> list[int]:
        """The next check's rivals, or none for the whole collection.

        Later picks meet those that certified ones met.
        """
        length = narrowing.shortlist_length(self.problem)
        if self._earlier_shortlist or length is None:
            return list(self._earlier_shortlist)
        return list(map(int, narrowing.most_promising(self.draft, length)))

    def _plan_for(self, check: Check) -> Plan:
        if check.shortlist is None:
            return Plan(self.problem, check, self.beliefs)
        return Plan(self.problem, check, Beliefs(self.draft.beliefs.fit, self.problem.n, check.shortlist))

    @cached_property
    def plan(self) -> Plan:
        """The plan for the present check, or else for the next one."""
        return self._plan_for(self.check) if self.check else self._plan_anew

    def _plan_against(self, rivals: Sequence[int]) -> Plan:
        chain, kept = self.draft.chain, self.draft.kept
        return self._plan_for(Check(self.problem, chain, len(kept), self._attempts, rivals))

    @cached_property
    def _plan_anew(self) -> Plan:
        return self._plan_against(self.shortlist)

    @property
    def people_to_settle(self) -> float:
        return (
            0
            if self.check
            else pacing.ratings_to_settle(self.problem, self.draft, self._spent) / self.sitting
        )

    @cached_property
    def _rough_plan(self) -> Plan:
        return self._plan_against(range(0, self.problem.n, self.problem.n // tuning.PLANNED_FOR))

    @property
    def people_to_certify(self) -> float:
        times = self.problem.n // tuning.PLANNED_FOR
        if times > 2 and self.people_to_settle and not self.shortlist:
            return tuning.USUAL_OVERRUN * self._rough_plan.people_needed(self.sitting, times)
        return tuning.USUAL_OVERRUN * self.plan.people_needed(self.sitting)

    @property
    def forecast(self) -> int | None:
        """The people to certify, for showing. None where the plan's figure only stands for "too many"."""
        people = self.people_to_certify
        return math.ceil(people) if people < tuning.HOPELESS else None

    @property
    def progress(self) -> float:
        """The share of the run that is done, of which drafting counts for half."""
        given = len(self.answers.every)
        if self.check:
            share = 1 - self.people_to_certify / (self.people_to_certify + self.checkers + 1e-9) / 2
        else:
            share = given / (given + self.people_to_settle * self.sitting) / 2
        return min(0.99, max(share, given / (self.problem.budget or math.inf)))

    @property
    def is_time_to_check(self) -> bool:
        problem, answers = self.problem, self.answers
        people_left = min(
            (problem.people or math.inf) - answers.people,
            ((problem.budget or math.inf) - len(answers.every)) / self.sitting,
        )
        return not self.people_to_settle and pacing.is_time_to_check(
            problem, self.draft, self._spent, self.people_to_certify, people_left
        )

    @property
    def is_failing(self) -> bool:
        """Whether to give the check up.

        Never while most of its checkers are yet to count, since they could save it.
        """
        sealed = len(self.answers.sealed(self.stage))
        if self.checkers < max(tuning.FAIR_TRIAL, sealed):
            return False  # This spares a hall the count of those waiting, which goes through the line.
        return self.checkers >= sealed + self.waiting and self._looks_bad

    @cached_property
    def _looks_bad(self) -> bool:
        assert self.check is not None
        needed, anew = (plan.people_needed(self.sitting) for plan in (self.plan, self._plan_anew))
        is_outdone = pacing.is_clearly_better(self.problem, self.draft, self.check.chain)
        return is_outdone or pacing.is_failing(self.checkers, needed, anew)
