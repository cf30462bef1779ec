"""The forecast on New study, and what remains on Overview."""

import math
from collections.abc import Sequence

import streamlit as st

from ...algorithms.registry import entry
from ...crowd.outlook import is_quiet, people_needed, ratings_for_next_decision
from ...items.model import Item
from ...items.reading_time import ReadingPace
from ...lab.forecasts import people as people_forecast
from ...lab.forecasts.ratings import Forecast, forecast
from ...results.views import StudyView
from ...study.engine import Engine
from ...study.settings import Mode, Settings
from ...wording import counted
from ..widgets.text import figures_row, notice, paragraph

_MORE_THAN_MOST_HAVE = 150
#: For each item. With fewer, simulated studies often left some unrated.
_RATINGS_TO_REACH_ALL = 1.5


@st.cache_resource(max_entries=64, show_spinner="Simulating the study…")
def _forecast(algorithm: str, identity: str, _settings: Settings, _items: Sequence[Item]) -> Forecast:
    return forecast(algorithm, _settings.problem(_items), [item.tags for item in _items])


def _forecast_for(settings: Settings, items: Sequence[Item]) -> Forecast:
    identity = f"{settings.problem(items)} {hash(tuple(item.tags for item in items))}"
    return _forecast(settings.algorithm, identity, settings, items)


def _rounded(value: float) -> str:
    """Return the value to two significant figures, since a forecast has no more."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:g}"


def _span(low: float, high: float) -> str:
    return _rounded(low) if _rounded(low) == _rounded(high) else f"{_rounded(low)} to {_rounded(high)}"


def _assumptions(expected: Forecast) -> str:
    basis = (
        "who judge by the items' tags"
        if expected.from_tags
        else "on invented collections of this size, since these items have no tags"
    )
    scaled = (
        " It was simulated at a smaller size and scaled up, so it is rough." if expected.scaled_up else ""
    )
    return (
        f"From {counted(expected.runs, 'simulated study', 'simulated studies')} with raters {basis}, and who "
        f"disagree about as much as people do. About nine in ten fall in the range.{scaled} "
        "Time is that of all raters added up; checks, instructions and platform fees come on top."
    )


def _effort(low: float, high: float, hourly: float) -> dict[str, str]:
    """Return figures for the time and the pay, given a range of seconds for all raters together."""
    unit, length = ("Hours", 3600) if high > 3600 else ("Minutes", 60)
    pay = {f"Pay, at {hourly:g} an hour": _span(low / 3600 * hourly, high / 3600 * hourly)}
    return {f"{unit} of rating": _span(low / length, high / length), **(pay if hourly else {})}


def _advice_on_certifying(people: int, needed: tuple[int, int]) -> str:
    low, high = needed
    if people >= high:
        return "That should also certify it. The study stops as soon as it does."
    if people >= low:
        return f"That may also certify it, which takes {low:,} to {high:,} people."
    return f"It will be an estimate, not certified: that takes {low:,} to {high:,} people."


def _draft_forecast(settings: Settings, items: Sequence[Item], pace: ReadingPace, hourly: float) -> None:
    problem, n = settings.problem(items), len(items)
    each = people_forecast.questions_each(problem)
    shortlist = people_forecast.shortlist_of(settings, items)
    needed = people_forecast.people_to_certify(problem, [item.tags for item in items], shortlist)
    most = min(settings.most_ratings or math.inf, (settings.people or math.inf) * each)
    low, high = (int(min(most, people * each)) for people in needed)
    # In a large collection it depends on how much the content tells, which only ratings can show.
    quality = None if shortlist else people_forecast.expected_quality(problem, (low + high) // 2)
    percents = quality and _span(100 * quality[0], 100 * quality[1]) + "%"
    figures_row(
        {
            "People": "1 or more"
            if settings.practice
            else _span(math.ceil(low / each), math.ceil(high / each)),
            **({"Quality, against exact ratings": percents} if percents else {}),
            "Ratings": _span(low, high),
            **_effort(low / each * pace.seconds_for(each), high / each * pace.seconds_for(each), hourly),
        }
    )
    if shortlist:
        unrated = "Most items will" if high < n else "Some items may"
        notice(
            f"With {n:,} items, the content suggests where to look and the ratings decide. {unrated} go unrated, "
            f"so a good one can be missed. A certificate would cover a shortlist of {shortlist:,}."
        )
    if most < n and not shortlist:
        enough = counted(math.ceil(2 * n / each), "person", "people")
        notice(
            f"Not advised: {counted(int(most), 'rating')} cannot cover {n:,} items even once. For a good summary, "
            f"allow at least {2 * n:,}, which is {enough} at this pace, or start from fewer items.",
            "warning",
        )
    elif math.isinf(most) and needed[0] > _MORE_THAN_MOST_HAVE:
        notice(
            f"Not advised: certifying this takes {needed[0]:,} people or more. Say how many people you have, give "
            "each more time, or widen the margin under Advanced.",
            "warning",
        )
    elif not (math.isinf(most) or settings.practice or settings.people == 1):
        notice(f"You get a full summary. {_advice_on_certifying(int(most / each), needed)}")
    if n <= most < _RATINGS_TO_REACH_ALL * n and not shortlist:
        notice(
            f"With {counted(int(most), 'rating')} for {n:,} items, some items may be rated by nobody, since "
            "the promising ones are rated again. More time or more people would reach more of them.",
            "warning",
        )
    if settings.people == 1:
        paragraph(
            "From simulated raters. Your summary will be an estimate: certifying it takes other people.",
            "quiet",
        )
        return
    how_often = "About eight" if any(item.tags for item in items) else "Only about six"
    is_beyond = n > people_forecast.MOST_ITEMS_FITTED or problem.k > people_forecast.LARGEST_K_FITTED
    untried = ", but none was this large" if is_beyond else ""
    paragraph(
        f"From simulated people who come one after another, answer once and leave. {how_often} such studies in ten "
        f"need a number of people in the range{untried}. People who rate all at once "
        "improve the draft, but only those who come after it is settled can certify it. Instructions and platform "
        "fees come on top.",
        "quiet",
    )


def _simulated_forecast(settings: Settings, items: Sequence[Item], pace: ReadingPace, hourly: float) -> None:
    expected = _forecast_for(settings, items)
    low, high = expected.ratings
    if expected.unfinished:
        notice(
            f"Not advised: this needs more than {_rounded(low)} ratings, too many to forecast. Widen the margin "
            "under Advanced, or try it in the Lab.",
            "warning",
        )
        return
    people = (min(bound, settings.people or bound, settings.budget or bound) for bound in expected.people)
    figures_row(
        {
            "People": "1 or more" if settings.practice else _span(*people),
            "Ratings": _span(low, high),
            **_effort(low * pace.seconds_a_rating, high * pace.seconds_a_rating, hourly),
        }
    )
    is_short_of_people = settings.people and settings.people < expected.people[0]
    if is_short_of_people or (settings.most_ratings or math.inf) < expected.ratings_to_finish:
        better = (
            ""
            if settings.by_cost
            else ", and the recommended algorithm, under Advanced, makes far more of a few people"
        )
        notice(
            f"Not advised: it cannot reach its guarantee, which takes at least {_rounded(expected.ratings_to_finish)} "
            f"ratings and {_rounded(expected.people[0])} people. It would end on estimates{better}.",
            "warning",
        )
    elif settings.mode is Mode.CROWD and not settings.people and expected.people[0] > _MORE_THAN_MOST_HAVE:
        notice(f"Not advised: it needs at least {_rounded(expected.people[0])} different people.", "warning")
    if settings.budget and settings.budget < len(items):
        notice(
            "This budget cannot pay for even one rating of each item, so some will never be seen.", "warning"
        )
    paragraph(
        f"Most likely about {_rounded(min(high, max(low, expected.typical)))} ratings. {_assumptions(expected)}",
        "quiet",
    )


def show_forecast(settings: Settings, items: Sequence[Item], pace: ReadingPace) -> None:
    figures = st.container()
    hourly = 0.0
    if settings.seats != 1:
        hourly = st.number_input("Pay for one hour, in your currency", 0.0, 1e6, 12.0, 1.0, "%g", width=320)
    with figures:
        (_draft_forecast if entry(settings.algorithm).certifies else _simulated_forecast)(
            settings, items, pace, hourly
        )


def _ratings_left(engine: Engine, view: StudyView) -> tuple[float, float]:
    low, high = _forecast_for(engine.settings, engine.items).remaining(view.progress, view.ratings)
    # The forecast knows only the usual case, and the item in hand may be a close one.
    overrun = max(0, (ratings_for_next_decision(engine) or 1) - low)
    left = float("inf") if engine.settings.budget is None else engine.settings.budget - view.ratings
    return min(left, low + overrun), min(left, high + overrun)


def ratings_to_go(engine: Engine, view: StudyView) -> str:
    low, high = _ratings_left(engine, view)
    is_open_ended = _forecast_for(engine.settings, engine.items).unfinished
    return f"over {_rounded(low)}" if is_open_ended else _span(low, high)


def stall_warning(engine: Engine, view: StudyView) -> str:
    """Return how many newcomers an open crowd is waiting for, or "" while it is going on by itself."""
    needed = people_needed(engine)
    if not (needed and view.people and is_quiet(engine)):
        return ""
    people = min(needed, _ratings_left(engine, view)[1])
    more = f"{_rounded(people)} more {'person' if people == 1 else 'people'}"
    about = "about" if ratings_for_next_decision(engine) else "up to"
    return f"It cannot go on with its present raters: the next decision needs {about} {more}."
