"""The state machine that every algorithm is.

An algorithm never calls an oracle. It lists the questions it wants answered (`probes`), takes answers
(`record`), and says what they settle (`decide`). Its position changes only in `apply`, so applying the
stored decisions and recording the stored answers rebuilds it, whichever release chose the questions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import compress
from typing import Any, ClassVar, NamedTuple, final

import numpy as np

from ..confidence.confident_sample import ConfidentSample, Ruling
from .problem import Problem


class Slot(NamedTuple):
    """Where an answer is filed. Answers in one slot are samples of one mean."""

    #: Never decreases during a run. What a stage is depends on the algorithm.
    stage: int
    item: int
    #: Double greedy asks about an item twice: against A (0) and against B (1).
    side: int = 0


AGAINST_A, AGAINST_B = 0, 1


def side_of(against: int) -> int:
    """Return `AGAINST_A` or `AGAINST_B` for a double greedy's slot, whose side may also say which A or B."""
    return against % 2


class Probe(NamedTuple):
    """A question. By default it is a rating: how much does `slot.item` add to `context`?"""

    slot: Slot
    context: tuple[int, ...]
    #: If given, each sample is over a new random subset of `context`, which holds each item with its chance.
    chances: tuple[float, ...] = ()
    #: A name in `questions/registry.py`. To ask any other kind, an algorithm must be a `TakesReplies`.
    kind: str = "rate"
    #: What else that kind shows, as a JSON value. It names items by position, and holds no rater's id or words.
    payload: Any = None

    def drawn(self, rng: np.random.Generator) -> "Probe":
        """Return one definite question, drawing its context if that is random."""
        if not self.chances:
            return self
        context = tuple(compress(self.context, rng.random(len(self.chances)) < self.chances))
        return Probe(self.slot, context, (), self.kind, self.payload)


class Answer(NamedTuple):
    slot: Slot
    value: float
    #: Who gave it, where one person's answers are not independent of each other.
    rater: int | None = None
    #: What they were shown.
    context: tuple[int, ...] = ()


class Planned(NamedTuple):
    """A question kept for one checker: `item` against the chain's `first` picks, serving the steps before `stop`."""

    item: int
    first: int
    stop: int


#: How many questions are out with raters, for each slot.
Pending = Mapping[Slot, int]


class Kind(StrEnum):
    MEASURE = "measure"
    ACCEPT = "accept"
    REJECT = "reject"
    #: CCTG raised the item's chance of being in the summary.
    RAISE = "raise"
    #: Draft CTG put the item among the only ones that its next check compares the picks with.
    SHORTLIST = "shortlist"
    #: It put the item next in the chain that it will check.
    PROPOSE = "propose"
    #: It gave a newcomer the next place among the checkers, and chose their questions.
    JOIN = "join"
    #: A checker finished or left, and their answers go into the check when their turn comes.
    UNSEAL = "unseal"
    #: A checker was stopped in the middle of their sitting. Their answers serve the steps that they had got past.
    INTERRUPT = "interrupt"
    #: Many checkers stopped together. The first `samples` of the line count only for the steps that they had reached.
    DISMISS = "dismiss"
    #: It gave up the chain, from this item on.
    WITHDRAW = "withdraw"
    #: It took in a change to the collection, the pinned items or the summary's size.
    REVISE = "revise"
    #: A search for themes stopped. The reason says whether it was settled, ran as planned, or was cut short.
    CLOSE = "close"


class Reason(StrEnum):
    INTERVAL = "interval"
    #: The fixed number of samples was reached.
    LIMIT = "limit"
    #: Ratings ran out or the study was ended, and the estimate was followed.
    ESTIMATE = "estimate"
    #: ExpGreedy drew it from a set that is safely at the top.
    RANKING = "ranking"
    #: CCTG's swap rounding drew it.
    ROUNDING = "rounding"
    #: It claims nothing about a gain.
    PLAN = "plan"


@dataclass(frozen=True, slots=True)
class Decision:
    kind: Kind
    reason: Reason
    stage: int
    item: int
    samples: int = 0
    mean: float | None = None
    lower: float | None = None
    upper: float | None = None
    threshold: float | None = None
    #: Whom it is about, if it is about a person.
    rater: int | None = None
    plan: tuple[Planned, ...] = ()
    #: The number of the theme that it is about, if any. `item` is then the response that its quote comes from.
    theme: int | None = None

    @classmethod
    def of_call(
        cls, stage: int, item: int, call: ConfidentSample, ruling: Ruling, above: Kind = Kind.ACCEPT
    ) -> "Decision":
        """Return the decision that a finished call of Confident Sample has made."""
        return cls(
            above if ruling.above else Kind.REJECT,
            Reason.INTERVAL if ruling.by_interval else Reason.LIMIT,
            stage,
            item,
            call.tally.count,
            call.tally.mean,
            ruling.lower,
            ruling.upper,
            call.threshold,
        )


class Algorithm(ABC):
    """The contract that every algorithm meets. `parts/` has what one may offer besides."""

    #: Answers from earlier stages still count.
    pools_stages: ClassVar[bool] = False
    #: All the answers about an item must be independent, so they come from different people.
    needs_distinct_raters: ClassVar[bool] = False

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.selected: list[int] = []
        self.stage = 0
        self.done = False
        #: Why the result is shorter or weaker than was asked for, if it is.
        self.remark = ""
        #: The samples that a fixed-precision estimate of each gain would have taken to get this far.
        self.fixed_precision_cost = 0
        #: How many gains have been estimated, the paper's divisor for "average samples".
        self.gains_evaluated = 0

    @abstractmethod
    def probes(self, pending: Pending) -> Iterator[Probe]:
        """Yield the questions worth asking now, the most useful first."""

    @abstractmethod
    def record(self, answer: Answer) -> None:
        """File an answer, or ignore it if it comes too late to be of use. Decides nothing."""

    @abstractmethod
    def decide(self) -> Decision | None:
        """Return the next decision that the recorded answers settle. Changes nothing."""

    @abstractmethod
    def guess(self) -> Decision | None:
        """Return the best next decision if no more answers will come, or None if stopping here is best."""

    @abstractmethod
    def apply(self, decision: Decision) -> None:
        """Move on as the decision says."""

    def is_open(self, slot: Slot) -> bool:
        """Return whether a question handed out earlier is still worth showing."""
        return not self.done and slot.stage == self.stage

    @property
    def draft(self) -> Sequence[int]:
        """The summary that stopping now would give, as far as that is known without working it out."""
        return self.selected

    @property
    def progress(self) -> float:
        """The rough share of the run that is done, from 0 to 1."""
        return len(self.selected) / self.problem.k if self.problem.k else self.stage / self.problem.n

    @final
    def settle(self) -> list[Decision]:
        """Make every decision that the recorded answers allow."""
        return self._follow(self.decide)

    @final
    def conclude(self) -> list[Decision]:
        """Finish with the answers that there are, on estimates where need be."""
        decisions = self._follow(self.guess)
        self.done = True
        return decisions

    def _follow(self, next_decision: Callable[[], Decision | None]) -> list[Decision]:
        decisions = []
        while not self.done and (decision := next_decision()):
            self.apply(decision)
            decisions.append(decision)
        return decisions
