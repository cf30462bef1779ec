"""The view for those who watch a study run: it adds how the study came to be where it is."""

from dataclasses import dataclass

from ..algorithms.parts.certifying import Phase
from ..study.engine import Engine
from .draft_history import KeptHistory, Moment
from .views import Comparison, StudyView, comparison, latest_comparison, snapshot

#: A member stays marked as new for at least this many ratings.
_NEW_FOR = 5


@dataclass(frozen=True)
class LiveView(StudyView):
    #: How the draft changed, ending with the present. It is empty without a draft, and before the first rating.
    history: tuple[Moment, ...] = ()
    #: Without a draft: the comparison to draw, and the one that last took or left an item.
    latest: Comparison | None = None
    last_choice: Comparison | None = None

    @property
    def lately(self) -> Moment | None:
        """The moment since which a member counts as new; None unless the draft can change."""
        earlier = [moment for moment in self.history if moment.ratings <= self.ratings - _NEW_FOR]
        return earlier[-1] if earlier and self.is_drafting else None


def live_view_of(engine: Engine, kept: KeptHistory) -> LiveView:
    """Return the study as it is now. Pass the same `kept` each time, so that only new history is worked out."""
    view = snapshot(engine)
    if view.themes:
        return LiveView(**vars(view))
    if view.standing:
        past = [moment for moment in kept.of(engine) if moment.ratings < view.ratings]
        present = Moment(view.ratings, view.summary, view.certified_steps, view.phase is Phase.CHECKING)
        return LiveView(**vars(view), history=(*past, present) if view.ratings else ())
    latest, last_choice = latest_comparison(engine, view), None
    if choices := view.choices:
        is_latest = latest is not None and latest.decision == choices[-1]
        last_choice = latest if is_latest else comparison(engine, choices[-1])
    return LiveView(**vars(view), latest=latest, last_choice=last_choice)
