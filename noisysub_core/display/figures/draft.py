"""A draft's evidence, one row an item. Estimates are grey, hollow and dotted; only a check's intervals are solid."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...algorithms.base import Kind
from ...algorithms.parts.certifying import Phase, Standing, Step
from ...algorithms.parts.watching import Trace
from ...results.gains import modelled_gain
from ...results.views import StudyView, in_points
from ...wording import counted
from ..text import name_of
from .interval import interval_figure
from .item_rows import Row, rows_figure
from .plotting import AMBER, BLUE, GREEN, GREY, curve, dots, faded, label, shading, spans

_OUTSIDERS = 4
_STYLES = {
    "still open": (BLUE, 0.4),
    "passed, not certified": (GREEN, 0.25),
    "certified": (GREEN, 0.75),
}


def _status_of(step: Step) -> str:
    if step.certified:
        return "certified"
    return "passed, not certified" if step.passed else "still open"


def bar_of(view: StudyView, step: Step) -> float:
    """Return w − ε in rating points, which the lower end of the pick's interval must reach."""
    assert step.threshold is not None
    return in_points(view.settings, step.threshold - view.settings.epsilon)


def _on_scale(view: StudyView, fraction: float) -> float:
    return round(in_points(view.settings, min(1.0, max(0.0, float(fraction)))), 3)


def _interval_traces(view: StudyView, steps: dict[int, Step], status: str) -> list[dict[str, Any]]:
    colour, opacity = _STYLES[status]
    lower = [_on_scale(view, step.lower or 0) for step in steps.values()]
    upper = [_on_scale(view, step.upper or 0) for step in steps.values()]
    rated = {row: _on_scale(view, step.mean) for row, step in steps.items() if step.mean is not None}
    lengths = [max(high - low, 0.01) for low, high in zip(lower, upper, strict=True)]
    texts = [
        f"{low:.2f} to {high:.2f} after {counted(step.ratings, 'rating')}"
        for step, low, high in zip(steps.values(), lower, upper, strict=True)
    ]
    bar = {"color": faded(colour, opacity), "line": {"color": colour, "width": 1}}
    dot = {"color": colour, "size": 9, "line": {"color": "white", "width": 1.5}}
    hover = "mean rating %{x:.2f}<extra></extra>"
    return [
        spans(list(steps), lower, lengths, bar, width=0.3, name=status, hovertext=texts, hoverinfo="text"),
        dots(list(rated.values()), list(rated), dot, showlegend=False, hovertemplate=hover),
    ]


def _estimate_traces(
    view: StudyView, rows: Sequence[tuple[int, int, float, float]], name: str, colour: str, symbol: str
) -> list[dict[str, Any]]:
    """Return estimates with their rough ranges. Each of `rows` is a row, an item, an estimate and its error."""
    ends = [
        end
        for *_, gain, error in rows
        for end in (*(_on_scale(view, end) for end in modelled_gain(gain, error)[1:3]), None)
    ]
    places = [place for row, *_ in rows for place in (row, row, None)]
    reach = curve(
        ends, places, {"color": colour, "width": 2, "dash": "dot"}, showlegend=False, hoverinfo="skip"
    )
    centres = dots(
        [_on_scale(view, gain) for *_, gain, _ in rows],
        [row for row, *_ in rows],
        {"color": colour, "symbol": symbol, "size": 11, "line": {"width": 2}},
        text=[label(name_of(view.items[item])) for _, item, *_ in rows],
        name=name,
        hovertemplate="%{text}: about %{x:.1f}<extra></extra>",
    )
    return [reach, centres] if rows else []


def _has_estimate(standing: Standing, step: Step) -> bool:
    """Return whether a pick has an estimate to show. That of a pinned or unrated item is only the prior."""
    return not step.pinned and bool(standing.counts[step.item])


def _member_rows(view: StudyView) -> list[Row]:
    def note(step: Step) -> str:
        if step.certified or step.pinned:
            return " ✓" if step.certified else " pinned"
        return "" if view.draft.counts[step.item] else " unrated"

    return [Row(view.items[s.item], f"{rank}{note(s)}") for rank, s in enumerate(view.steps, 1)]


def check_figure(
    view: StudyView,
    height: int | None = None,
    plain_words: bool = False,
    *,
    pictures: bool = True,
    font_size: int = 13,
) -> go.Figure:
    """Draw each pick's interval against its bar. A pick that is in no check shows its estimate."""
    steps = dict(enumerate(view.steps))
    tested = {row: step for row, step in steps.items() if step.threshold is not None}
    traces: list[dict[str, Any]] = []
    for status in _STYLES:
        if own := {row: step for row, step in tested.items() if _status_of(step) == status}:
            pair = _interval_traces(view, own, status)
            if status == "still open" and view.phase is Phase.FINISHED:
                pair[0]["name"] = "not passed"
            traces += pair
    untested = [
        (row, step.item, step.estimate, step.error)
        for row, step in steps.items()
        if row not in tested and _has_estimate(view.draft, step)
    ]
    traces += _estimate_traces(view, untested, "estimate only", GREY, "diamond-open")
    tick = {"symbol": "line-ns", "size": 1.25 * font_size, "line": {"color": AMBER, "width": 4}}
    bars = [max(view.settings.scale[0], round(bar_of(view, step), 3)) for step in tested.values()]
    name = "the bar" if plain_words else "the bar, w − ε"
    traces.append(dots(bars, list(tested), tick, name=name, hovertemplate="bar %{x:.2f}<extra></extra>"))
    rows = _member_rows(view)
    title = "what it adds to the picks above it"
    return rows_figure(traces, rows, view.settings.scale, title, height, pictures, font_size)


def step_figure(view: StudyView, step: Step, trace: Trace) -> go.Figure:
    """Draw one pick's test, rating by rating."""
    # Nothing is ever rejected, so of the two margins only the lower matters, and that is the bar.
    chart = interval_figure(
        trace._replace(epsilon=0.0),
        bar_of(view, step),
        Kind.ACCEPT if step.certified else None,
        view.settings.scale,
        names=("", "the bar", ""),
        height=340,
    )
    return chart.update_annotations({"text": "<b>certified</b>"}, {"text": "<b>kept</b>"})


def nearest_outsiders(standing: Standing, count: int) -> list[int]:
    """Return the best rated items outside the draft. An unrated item's estimate is only the prior."""
    members = {step.item for step in standing.steps}
    ranked = np.argsort(-standing.estimates, kind="stable")[: np.isfinite(standing.estimates).sum()].tolist()
    return [item for item in ranked if item not in members and standing.counts[item]][:count]


def estimates_figure(
    view: StudyView,
    height: int | None = None,
    plain_words: bool = False,
    *,
    outsiders: int = _OUTSIDERS,
    also: int | None = None,
    pictures: bool = True,
    font_size: int = 13,
) -> go.Figure:
    """Draw the model's estimates of the draft's members and their nearest rivals. It claims no confidence.

    The item `also` gets a row however far behind it is.
    """
    standing = view.draft
    members = [step.item for step in standing.steps]
    shown = [*members, *nearest_outsiders(standing, outsiders)]
    if also is not None and also not in shown:
        shown.append(also)
    estimates = [(row, u, standing.estimates[u], standing.errors[u]) for row, u in enumerate(shown)]
    k = len(members)
    rated = [
        row for row, step in zip(estimates, standing.steps, strict=False) if _has_estimate(standing, step)
    ]
    traces = [
        *_estimate_traces(view, rated, "in the draft", BLUE, "diamond-open"),
        *_estimate_traces(view, estimates[k:], "outsiders", GREY, "circle-open"),
    ]
    rows = [*_member_rows(view), *(Row(view.items[item], "out") for item in shown[k:])]
    title = "estimate of what it adds" + ("" if plain_words else ", with a rough range")
    chart = rows_figure(traces, rows, view.settings.scale, title, height, pictures, font_size)
    if len(shown) > k:
        chart.add_shape(shading(k - 0.7, len(shown) - 0.5, 0.1))
    return chart
