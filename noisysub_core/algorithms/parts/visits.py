"""Fitting the questions to each person's sitting. Without this part, everybody is offered the same ones."""

import math
from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..base import Algorithm, Decision, Pending, Probe


class Visit(NamedTuple):
    """How far one person has got. It holds none of their answers."""

    #: None before they have been asked anything.
    rater: int | None = None
    #: What they have answered or skipped, in order.
    asked: tuple[Probe, ...] = ()
    #: How many more questions they may be given.
    left: float = math.inf
    #: The items that they skipped.
    skipped: frozenset[int] = frozenset()
    #: A reopening took back some of their ratings, so the algorithm does not know of those.
    has_superseded_ratings: bool = False
    #: They came before now, and have been reading the consent form or the tutorial.
    has_prepared: bool = False
    #: How many questions they have answered or skipped, attention checks included.
    had: int = 0
    #: For a `FindsThemes`: the draws whose questions, anybody's, were taken back unanswered or have expired.
    given_back: frozenset[int] = frozenset()


class Personal(Algorithm):
    #: Whether `Visit.asked` and `Visit.skipped` are worth reading from the database.
    follows_visits = True

    @abstractmethod
    def probes_for(self, visit: Visit, pending: Pending) -> Iterator[Probe]:
        """Yield the questions worth putting to this person now, the most useful first."""

    def enrols(self, visit: Visit) -> bool:
        """Return whether this person's arrival calls for a decision about them, before they are asked anything."""
        return False

    @property
    def at_work(self) -> Collection[int]:
        """The people whose questions are fixed and not yet all answered, in order. Later ones wait for the first."""
        return ()

    def pass_over(self) -> Decision:
        """Return the next decision towards going on without the first person at work. Changes nothing."""
        raise NotImplementedError

    def decide_for(self, visit: Visit) -> Decision | None:
        """Return any decision that is due because this person has come, or has got so far. Changes nothing."""
        return None

    def expect(self, pending: Pending) -> None:
        """Take note of the answers that are on their way, perhaps to another process."""


def follows_visits(algorithm: Algorithm) -> bool:
    return isinstance(algorithm, Personal) and algorithm.follows_visits


def probes_for(algorithm: Algorithm, visit: Visit, pending: Pending) -> Iterator[Probe]:
    return (
        algorithm.probes_for(visit, pending) if isinstance(algorithm, Personal) else algorithm.probes(pending)
    )


def settle_after(algorithm: Algorithm, visit: Visit | None) -> list[Decision]:
    """Make and return every decision that is due, given the visit of whoever acted last."""
    made = []
    while visit and isinstance(algorithm, Personal) and (decision := algorithm.decide_for(visit)):
        algorithm.apply(decision)
        made += [decision, *algorithm.settle()]
    return made or algorithm.settle()
