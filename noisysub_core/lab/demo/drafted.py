"""The demo of Draft CTG: a crowd study, in which the visitor has one sitting, and so has each simulated person."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...algorithms.parts.certifying import Standing
from ...crowd.rater_session import RaterSession
from ...results import views
from ...store import raters, ratings
from ...store.rows import Use
from ...study import sittings
from ...study.engine import Engine
from ...study.transactions import reads
from ..simulated_crowd import Given, SimulatedPeople
from .cards import SUMMARY_SIZE, VISITOR, card_study, copy_of

SITTING = 12
#: This many simulated people at the start each stay on show for this many frames. Later ones get one frame.
_UNHURRIED, _FRAMES_EACH = 18, 3
#: Each time this many people have come, one more arrives in every frame, so that a long check does not drag.
_GATHERING_PACE = 30
_FRAMES_AT_A_NEW_PHASE = 6


class Swap(NamedTuple):
    """What somebody's ratings did to the draft's members."""

    joined: tuple[int, ...] = ()
    left: tuple[int, ...] = ()


class Shift(NamedTuple):
    """What the visitor's click did to the estimate of the card that they rated, as fractions of the scale."""

    item: int
    #: None if it had no rating.
    before: float | None
    after: float


class Participant(NamedTuple):
    simulated: bool
    checked: bool


@cache
def _template(algorithm: str, seed: int) -> Engine:
    return card_study(algorithm=algorithm, k=SUMMARY_SIZE, quota=SITTING, seed=seed)


class DraftDemo:
    def __init__(self, seed: int = 0, algorithm: str = "draft-ctg") -> None:
        self.engine = copy_of(_template(algorithm, seed))
        self.session = RaterSession(self.engine, VISITOR)
        self.clicks = 0
        self.swap = Swap()
        self.shift: Shift | None = None
        #: The answers of the simulated person who came last; none if the visitor has clicked since.
        self.latest_sitting: list[Given] = []
        self.people = SimulatedPeople(self.engine)
        self._seen = views.snapshot(self.engine)
        self._pause = 0

    @property
    def standing(self) -> Standing:
        standing = views.standing(self.engine)
        assert standing is not None
        return standing

    @property
    @reads
    def participants(self) -> list[Participant]:
        """Everybody whose ratings count, in the order in which they came."""
        counted = [
            row for row in ratings.everything(self.engine.db, self.engine.id) if row.use == Use.COUNTED
        ]
        checkers = views.snapshot(self.engine).participation.checkers
        return [
            Participant(bool(raters.by_id(self.engine.db, rater).simulated), rater in checkers)
            for rater in dict.fromkeys(row.rater for row in counted)
        ]

    @property
    @reads
    def questions_left(self) -> int:
        """The number of questions left in the visitor's sitting."""
        visitor = raters.by_name(self.engine.db, self.engine.id, VISITOR)
        if visitor and visitor.finished_at is not None and not visitor.extra:
            return 0
        return int(sittings.questions_left(self.engine.db, self.engine.settings, visitor))

    def _note_changes(self) -> None:
        before, now = self._seen, views.snapshot(self.engine)
        self._seen, self.shift = now, None
        if len(rated := np.flatnonzero(now.draft.counts > before.draft.counts)) == 1:
            item = int(rated[0])
            earlier = before.draft.estimates[item] if before.draft.counts[item] else None
            self.shift = Shift(item, earlier, now.draft.estimates[item])
        self.swap = Swap(
            tuple(item for item in now.summary if item not in before.summary),
            tuple(item for item in before.summary if item not in now.summary),
        )

    def note_click(self) -> None:
        self.clicks += 1
        self.latest_sitting = []
        self._note_changes()

    def admit_one(self) -> None:
        """Hold the sitting of one simulated person."""
        if given := self.people.hold_sitting():
            self.latest_sitting = given
            self._note_changes()

    def tick(self) -> None:
        """Play one frame."""
        if self._pause:
            self._pause -= 1
            return
        phase = self.standing.phase
        for _ in range(1 + self.people.count // _GATHERING_PACE):
            self.admit_one()
        if self.people.count <= _UNHURRIED:
            self._pause = _FRAMES_EACH - 1
        if self.standing.phase is not phase:
            self._pause = _FRAMES_AT_A_NEW_PHASE - 1
