"""The view for Items, Results and the report: it adds the ratings behind each item. Only the verdict claims."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from ..algorithms.parts.certifying import sealed_raters
from ..algorithms.parts.watching import Board, Watchable
from ..algorithms.registry import entry
from ..algorithms.traits import SizeGuarantee
from ..store.item_counts import skips_by_item
from ..study.engine import Engine
from ..study.last_edit import LastEdit, edit_in
from ..study.transactions import reads
from .evidence import Evidence
from .gains import Gain, gain_of_step, measured_gains, modelled_gains
from .views import StudyView, snapshot

#: On the usual five points, a gain under this rounds to "Nothing", and one under `LITTLE` to "A little".
NOTHING, LITTLE = 0.125, 0.375
_ENOUGH_IN_PLACE = 3


class Footing(StrEnum):
    """What a pick's place in the summary rests on."""

    PINNED = "pinned"
    CERTIFIED = "certified"
    #: The algorithm settled it, and the verdict certifies nothing of it.
    CHOSEN = "chosen"
    ESTIMATE = "estimate"
    UNRATED = "not yet rated"
    #: These two arise only from the researcher's last edit, in a `Handover`.
    SWAPPED_IN = "researcher's choice"
    UNCERTIFIED = "not certified as edited"


class Pick(NamedTuple):
    item: int
    rank: int
    footing: Footing
    #: What it adds to the picks before it. None if it is pinned or unrated.
    gain: Gain | None
    #: Its ratings against those picks, or against much the same, and how many were the lowest on the scale.
    ratings: int
    lowest: int
    adds_nothing: bool


@dataclass(frozen=True)
class Review(StudyView):
    evidence: Evidence
    skips: dict[int, int]
    #: For each rated item that is still in the study.
    gains: dict[int, Gain]
    #: Nothing else here has it applied. `handover_of` does that.
    edit: LastEdit

    @cached_property
    def picks(self) -> dict[int, Pick]:
        """The picks by item, in the summary's order."""
        estimated = self.estimated
        return {
            item: _pick(self, place, _footing(self, item, item in estimated))
            for place, item in enumerate(self.summary)
        }

    @property
    def useful_picks(self) -> int:
        """How many picks come before the closing run of those that add next to nothing."""
        return max((pick.rank for pick in self.picks.values() if not pick.adds_nothing), default=0)

    def runners_up(self, count: int) -> list[int]:
        """Return the rated items outside the summary that look best, of those that add something."""
        outside = [
            item for item, gain in self.gains.items() if item not in self.picks and gain.value >= NOTHING
        ]
        # A plain mean, unlike the model's figure, can owe everything to one lucky rating.
        caution = 0 if self.standing else 1
        return sorted(outside, key=lambda u: (caution * self.gains[u].error - self.gains[u].value, u))[:count]


def _footing(review: Review, item: int, is_estimate: bool) -> Footing:
    if item in review.pinned:
        return Footing.PINNED
    promised = entry(review.settings.algorithm).guarantee
    is_of_each = not isinstance(promised, SizeGuarantee) or promised.holds_for_each_pick
    if item in review.verdict.certified and is_of_each:
        return Footing.CERTIFIED
    if not is_estimate:
        return Footing.CHOSEN
    is_rated = review.evidence.of(item) or review.evidence.sealed[item]
    return Footing.ESTIMATE if is_rated else Footing.UNRATED


def _pick(review: Review, place: int, footing: Footing) -> Pick:
    item, evidence = review.summary[place], review.evidence
    if footing is Footing.PINNED or item not in review.gains:
        return Pick(item, place + 1, footing, None, 0, 0, False)
    gain, ratings, are_exact = review.gains[item], evidence.latest(item), not review.settings.by_cost
    if review.standing:
        earlier = set(review.summary[:place])
        exact = [rating for rating in evidence.of(item) if rating.shown == earlier]
        gain = gain_of_step(review.standing.steps[place], evidence.average(exact) if exact else None)
        # A draft keeps changing, so most ratings are against a summary that is only much the same.
        similar = [rating for rating in evidence.of(item) if 2 * len(rating.shown & earlier) >= len(earlier)]
        are_exact = len(exact) >= _ENOUGH_IN_PLACE
        ratings = exact if are_exact else similar
    lowest = sum(rating.value == 0 for rating in ratings)
    # The model pulls a few ratings towards the middle, so its estimate alone would hide a run of "Nothing".
    is_rated_so = 2 * lowest > len(ratings) and evidence.average(ratings).value < 2 * NOTHING
    adds_nothing = gain.value < NOTHING or (is_rated_so and (are_exact or gain.value < LITTLE))
    return Pick(item, place + 1, footing, gain, len(ratings), lowest, adds_nothing)


@reads
def _moment(engine: Engine) -> tuple[StudyView, Board | None, set[int]]:
    algorithm = engine.state.algorithm
    board = algorithm.board() if isinstance(algorithm, Watchable) else None
    return snapshot(engine), board, sealed_raters(algorithm)


def review_of(engine: Engine) -> Review:
    """Return the study as it is now, with its evidence. This reads every rating."""
    # The ratings are read first: whoever is unsealed a moment later may be seen, but not the other way round.
    record, skips = engine.record(), engine.read_aside(skips_by_item)
    view, board, sealed = _moment(engine)
    evidence = Evidence(view.settings, record.ratings, sealed, {r.id for r in record.raters if r.program})
    gains = (
        modelled_gains(view.standing, evidence, view.removed)
        if view.standing
        else measured_gains(view, board, evidence)
    )
    return Review(**vars(view), evidence=evidence, skips=skips, gains=gains, edit=edit_in(record.changes))
