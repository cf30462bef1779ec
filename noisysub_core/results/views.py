"""The one frozen view of a study, from which every page, report and export is drawn.

It is quick to take. `Review` and `LiveView` extend it with the costly parts, for the pages that need those.
"""

from dataclasses import dataclass

from ..algorithms.base import Kind, Reason
from ..algorithms.parts.certifying import Certifying, Participation, Phase, Standing, Step
from ..algorithms.parts.content import shortlist_length
from ..algorithms.parts.watching import Focus, Trace, Watchable, bare_trace
from ..algorithms.problem import USUAL_SITTING
from ..algorithms.registry import entry
from ..confidence.sequence import Real
from ..items.model import Item
from ..items.tally import Tally
from ..store import raters, ratings
from ..store.rows import RATE, DecisionRow, RatingRow, Status, Use
from ..study.engine import Engine
from ..study.settings import Settings
from ..study.state import answer_of
from ..study.transactions import reads
from .theme_views import ThemesView, themes_of
from .verdict import Verdict, verdict_of


@dataclass(frozen=True)
class StudyView:
    """One moment of a study, whatever its algorithm. Items are named by their positions in `items`."""

    id: str
    name: str
    created_at: float
    settings: Settings
    #: It includes the removed ones.
    items: tuple[Item, ...]
    removed: tuple[int, ...]
    revision: int
    status: Status
    finished: bool
    ratings: int
    #: These three count the raters who have a rating that counts.
    people: int
    simulated_raters: int
    programs: int
    selected: tuple[int, ...]
    #: What to show as the summary: `selected`, followed by the rest of the draft where there is one.
    summary: tuple[int, ...]
    #: Its first items, which the researcher put there.
    pinned: tuple[int, ...]
    decisions: tuple[DecisionRow, ...]
    focus: Focus | None
    progress: float
    fixed_precision_cost: int
    remark: str
    verdict: Verdict
    #: Some decisions stand that were made with excluded ratings, and are not proved without them.
    rests_on_excluded: bool
    #: None unless the study certifies a draft.
    standing: Standing | None
    participation: Participation
    #: About how many items a check would compare the picks with; 0 if it is all of them.
    planned_shortlist: int
    #: None unless the study has a set number of people.
    seats_left: int | None
    #: People who have a seat, and have not finished their sitting.
    unfinished: int
    budget_left: float
    #: None unless the study finds or counts themes.
    themes: ThemesView | None
    #: Whether the items' content has a say in what is asked.
    is_steered: bool
    #: What was left out of the file that the items came from.
    tally: Tally | None

    @property
    def item_count(self) -> int:
        """How many items are still in the study."""
        return len(self.items) - len(self.removed)

    @property
    def phase(self) -> Phase:
        if self.standing:
            return self.standing.phase
        return Phase.FINISHED if self.finished else Phase.SELECTING

    @property
    def is_drafting(self) -> bool:
        """Whether there is a draft that can still change."""
        return self.phase in (Phase.DRAFTING, Phase.READY)

    @property
    def draft(self) -> Standing:
        """Where the draft stands. Unlike `standing` it is never None, so the study must have a draft."""
        assert self.standing is not None
        return self.standing

    @property
    def steps(self) -> tuple[Step, ...]:
        """The draft's picks with their tests; empty without a draft."""
        return self.standing.steps if self.standing else ()

    @property
    def has_tests(self) -> bool:
        return any(step.threshold is not None for step in self.steps)

    @property
    def certified_steps(self) -> int:
        return sum(step.certified for step in self.steps)

    @property
    def certifiable_steps(self) -> int:
        """How many picks a check can certify: all but the pinned ones."""
        return sum(not step.pinned for step in self.steps)

    @property
    def can_forecast(self) -> bool:
        """Whether a draft has a sitting's worth of ratings. Before that, its forecast is far too high."""
        return self.standing is not None and bool(self.standing.counts.sum() >= self.participation.sitting)

    @property
    def people_to_go(self) -> int | None:
        """Roughly how many newcomers it takes to certify the summary.

        It is None without a forecast, and while no check looks able to pass.
        """
        if not self.can_forecast or self.draft.people_to_certify is None:
            return None
        return max(1, self.draft.people_to_settle + self.draft.people_to_certify)

    @property
    def contributors(self) -> raters.HeadCount:
        return raters.HeadCount(self.people, self.simulated_raters, self.programs)

    @property
    def choices(self) -> list[DecisionRow]:
        """The decisions that took or left an item, as opposed to measuring it or planning."""
        return [d for d in self.decisions if d.kind != Kind.MEASURE and d.reason != Reason.PLAN]

    @property
    def estimated(self) -> set[int]:
        """The summary's items that rest on an estimate, without a settled interval."""
        # After a change an item may have been accepted twice, or accepted and then dropped or pinned.
        accepted = {d.item: d for d in self.decisions if d.kind == Kind.ACCEPT}
        settled = {item for item, d in accepted.items() if d.reason != Reason.ESTIMATE and d.holds}
        return set(self.summary) - settled.intersection(self.selected) - set(self.pinned)


@dataclass(frozen=True)
class Comparison:
    """One item's ratings against one threshold, in points of the rating scale."""

    item: int
    threshold: float | None
    trace: Trace
    decision: DecisionRow | None


@reads
def revision_of(engine: Engine) -> int:
    return engine.state.head.revision


@reads
def snapshot(engine: Engine) -> StudyView:
    """Return a view of the study as it is now."""
    settings, algorithm = engine.settings, engine.state.algorithm
    seated = raters.seats_taken(engine.db, engine.id)
    people, simulated, programs = raters.head_count(engine.db, engine.id)
    return StudyView(
        id=engine.id,
        name=engine.name,
        created_at=engine.created_at,
        settings=settings,
        items=engine.items,
        removed=tuple(engine.position_of[item] for item in settings.removed),
        revision=engine.state.head.revision,
        status=Status(engine.state.head.status),
        finished=engine.state.finished,
        ratings=engine.state.ratings,
        people=people,
        simulated_raters=simulated,
        programs=programs,
        selected=tuple(algorithm.selected),
        summary=tuple(algorithm.draft if entry(settings.algorithm).keeps_draft else algorithm.selected),
        pinned=algorithm.problem.pinned,
        decisions=tuple(engine.state.decisions),
        focus=algorithm.focus() if isinstance(algorithm, Watchable) and not engine.state.finished else None,
        progress=engine.state.progress,
        fixed_precision_cost=algorithm.fixed_precision_cost,
        remark=algorithm.remark,
        verdict=verdict_of(engine),
        rests_on_excluded=bool(engine.state.broken),
        standing=standing(engine),
        participation=(
            algorithm.participation()
            if isinstance(algorithm, Certifying)
            else Participation(0, frozenset(), 0, settings.quota or USUAL_SITTING)
        ),
        planned_shortlist=shortlist_length(algorithm) or 0,
        seats_left=settings.seats and settings.seats - seated,
        unfinished=seated - raters.seats_finished(engine.db, engine.id),
        budget_left=engine.state.budget_left,
        themes=themes_of(engine),
        is_steered=engine.state.content_features is not None,
        tally=engine.tally,
    )


@reads
def standing(engine: Engine) -> Standing | None:
    """Return where the draft stands, or None for a study without one. Its gains are fractions of the scale."""
    algorithm = engine.state.algorithm
    return (
        algorithm.standing(len(verdict_of(engine).certified)) if isinstance(algorithm, Certifying) else None
    )


def in_points(settings: Settings, value: Real) -> Real:
    """Return an algorithm's number on the raters' scale.

    Double greedy compares (first gain + second gain − 2·cost) with 0. That is shown as the same comparison in a
    form that people can read: the average of the two ratings against the cost.
    """
    if settings.cost is not None:
        value = value / 2 + settings.cost
    return settings.scale[0] + settings.steps * value


def was_evidence(rating: RatingRow, decision: DecisionRow | None) -> bool:
    """Whether the rating counted when the decision was made, or with no decision, whether it counts now."""
    if decision is None:
        return rating.use == Use.COUNTED
    counted = rating.use == Use.COUNTED or (rating.counted_until or 0) >= decision.id
    return counted and rating.id <= decision.last_rating


@reads
def comparison(engine: Engine, subject: DecisionRow | Focus | Step) -> Comparison:
    """Return a past decision, the present focus or a pick's test, redrawn from the stored ratings."""
    assert subject.stage is not None
    settings = engine.settings
    decision = subject if isinstance(subject, DecisionRow) else None
    focus = Focus(subject.stage, subject.item, subject.threshold)
    first_stage = 0 if engine.state.algorithm.pools_stages else focus.stage
    answers = [
        answer_of(settings, rating)
        for rating in ratings.about(engine.db, engine.id, focus.item, first_stage, focus.stage)
        if rating.kind == RATE and was_evidence(rating, decision)
    ]
    trace = (
        engine.state.algorithm.trace(focus, answers)
        if isinstance(engine.state.algorithm, Watchable)
        else bare_trace(answers)
    )
    in_scale = Trace(
        in_points(settings, trace.values),
        in_points(settings, trace.means),
        in_points(settings, trace.lower),
        in_points(settings, trace.upper),
        in_points(settings, trace.epsilon) - in_points(settings, 0.0),
        trace.limit,
        tuple(in_points(settings, half) for half in trace.halves),
    )
    threshold = None if focus.threshold is None else in_points(settings, focus.threshold)
    return Comparison(focus.item, threshold, in_scale, decision)


def latest_comparison(engine: Engine, view: StudyView) -> Comparison | None:
    """Return the comparison in progress or, until that has a rating, the last one that was decided."""
    live = comparison(engine, view.focus) if view.focus else None
    if live and (len(live.trace.values) or live.trace.unpaired):
        return live
    decided = next((d for d in reversed(view.decisions) if d.samples and d.reason != Reason.PLAN), None)
    return comparison(engine, decided) if decided else live
