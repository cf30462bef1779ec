"""How a draft changed, worked out again from the stored ratings and decisions."""

from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from ..algorithms.draft_ctg import DraftThenCheck
from ..study.engine import Engine
from ..study.state import answer_of, decision_of, new_algorithm
from ..study.stored_hints import read_hints
from ..study.transactions import reads

#: Each look costs a fit of the model, so looks grow rarer: about 30 in the first thousand ratings.
_LEAST_GAP, _GAP_AS_A_SHARE = 5, 0.15

#: Drafts by how many ratings counted, the last one's id and the last decision's. An undo leaves earlier ones valid.
KnownDrafts = dict[tuple[int, int, int], tuple[int, ...]]


class Moment(NamedTuple):
    ratings: int
    draft: tuple[int, ...]
    #: How many of its first picks were certified.
    certified: int
    #: It was being checked.
    frozen: bool


def _looks() -> Iterator[int]:
    look = _LEAST_GAP
    while True:
        yield look
        look += max(_LEAST_GAP, int(_GAP_AS_A_SHARE * look))


def _moment(algorithm: DraftThenCheck, ratings: int, draft: tuple[int, ...]) -> Moment:
    return Moment(ratings, draft, algorithm.certified, frozen=algorithm.stage % 2 == 1)


def draft_history(engine: Engine, known: KnownDrafts | None = None) -> list[Moment]:
    """At intervals, and whenever a check began, ended or certified a pick. It reads and adds to `known`."""
    facts = engine.facts()
    counted, made = facts.counted, facts.standing
    known = {} if known is None else known
    hints = engine.read_aside(read_hints)
    algorithm = new_algorithm(engine.settings, engine.items, lambda: hints)
    assert isinstance(algorithm, DraftThenCheck)
    moments: list[Moment] = []
    applied, looks = 0, _looks()
    next_look = next(looks)
    for count, rating in enumerate(counted, 1):
        before = algorithm.stage, algorithm.certified
        algorithm.record(answer_of(engine.settings, rating))
        while applied < len(made) and (
            count == len(counted) or made[applied].last_rating < counted[count].id
        ):
            algorithm.apply(decision_of(made[applied]))
            applied += 1
        if count == next_look:
            next_look = next(looks)
        elif before == (algorithm.stage, algorithm.certified):
            continue
        key = count, rating.id, made[applied - 1].id if applied else 0
        if key not in known:
            known[key] = tuple(algorithm.draft)
        moments.append(_moment(algorithm, count, known[key]))
    return moments


def _looks_up_to(ratings: int) -> int:
    return sum(1 for _ in takewhile(lambda look: look <= ratings, _looks()))


@reads
def _present(engine: Engine) -> tuple[tuple[int, ...], Moment]:
    """With what must stay the same for it to follow on from an earlier moment."""
    state = engine.state
    assert isinstance(state.algorithm, DraftThenCheck)
    moment = _moment(state.algorithm, state.ratings, tuple(state.algorithm.draft))
    return (state.head.epoch, state.algorithm.stage, moment.certified), moment


class KeptHistory:
    """For a study that is looked at again and again, since going through every rating is slow.

    In a crowd, its moments are those that were seen, a few ratings after each look was due.
    """

    def __init__(self) -> None:
        self._known: KnownDrafts = {}
        self._course: tuple[int, ...] = ()
        self._moments: list[Moment] = []

    def of(self, engine: Engine) -> list[Moment]:
        course, present = _present(engine)
        moments = [moment for moment in self._moments if moment.ratings <= present.ratings]
        looks_due = _looks_up_to(present.ratings) - _looks_up_to(moments[-1].ratings if moments else 0)
        if course != self._course or looks_due > 1:
            moments = draft_history(engine, self._known)
        elif looks_due:
            moments.append(present)
        self._course, self._moments = course, moments
        return moments
