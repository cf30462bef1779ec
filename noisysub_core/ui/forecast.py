"""The forecast on New study, and what remains on Watch."""

from collections.abc import Sequence

import streamlit as st

from ..items.model import Item
from ..lab.forecast import Forecast, forecast
from ..study.engine import Engine
from ..study.settings import Mode, Settings
from ..study.views import Snapshot
from .text import counted, figures_row, notice, paragraph


@st.cache_resource(max_entries=64, show_spinner="Simulating the study…")
def _forecast(algorithm: str, identity: str, _settings: Settings, _items: Sequence[Item]) -> Forecast:
    return forecast(algorithm, _settings.problem(_items), [item.tags for item in _items])


def _forecast_for(settings: Settings, items: Sequence[Item]) -> Forecast:
    identity = f"{settings.problem(items)} {hash(tuple(item.tags for item in items))}"
    return _forecast(settings.algorithm, identity, settings, items)


def _rounded(value: float) -> str:
    """Two significant figures: a forecast has no more."""
    value = float(f"{value:.2g}")
    return f"{value:,.0f}" if value >= 10 else f"{value:g}"


def _span(low: float, high: float) -> str:
    return _rounded(low) if _rounded(low) == _rounded(high) else f"{_rounded(low)} to {_rounded(high)}"


def _duration(low: float, high: float) -> dict[str, str]:
    unit, length = ("Hours", 3600) if high > 3600 else ("Minutes", 60)
    return {f"{unit} of rating": _span(low / length, high / length)}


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


def show_forecast(settings: Settings, items: Sequence[Item]) -> None:
    figures = st.container()
    pace, pay, crowd = st.columns(3)
    seconds = pace.number_input("Seconds for one rating", 1.0, 600.0, 4.0, 1.0, "%g")
    hourly = pay.number_input("Pay for one hour, in your currency", 0.0, 1e6, 12.0, 1.0, "%g")
    at_once = crowd.number_input(
        "People rating at the same time", 1, 1000, 1, disabled=settings.mode is not Mode.CROWD
    )
    with figures:
        expected = _forecast_for(settings, items)
        low, high = expected.with_open_questions(
            at_once if settings.mode is Mode.CROWD else 1, settings.budget
        )
        if expected.unfinished:
            notice(
                f"This needs more than {_rounded(low)} ratings, too many to forecast. Raise ε, or try it in the Lab.",
                "warning",
            )
            return
        figures_row(
            {
                "Ratings": _span(low, high),
                "Different people": "1 or more" if settings.practice else _span(*expected.people),
                **_duration(low * seconds, high * seconds),
                f"Pay, at {hourly:g} an hour": _span(
                    low * seconds / 3600 * hourly, high * seconds / 3600 * hourly
                ),
            }
        )
        if settings.mode is Mode.CROWD:
            notice(
                "This assumes that somebody who has not had a question is always at hand. People who come for a "
                "while and leave spend part of their time on less useful questions. In simulation, 5 answers "
                "each took about twice the ratings, and 40 each seven times, from 150 to 300 people."
            )
        if settings.budget and settings.budget < len(items):
            notice(
                "This budget cannot pay for even one rating of each item, so some will never be seen.",
                "warning",
            )
        paragraph(
            f"Most likely about {_rounded(min(high, max(low, expected.typical)))} ratings. {_assumptions(expected)}",
            "quiet",
        )


def ratings_to_go(engine: Engine, now: Snapshot) -> str:
    expected = _forecast_for(engine.settings, engine.items)
    left = float("inf") if engine.settings.budget is None else engine.settings.budget - now.ratings
    low, high = (min(left, max(1, bound)) for bound in expected.remaining(now.progress, now.ratings))
    return f"over {_rounded(low)}" if expected.unfinished else _span(low, high)
