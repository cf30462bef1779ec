"""The paper's Figure 1, in motion."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...algorithms.base import Kind
from ...algorithms.parts.watching import Trace
from ...confidence.tally import Floats
from ...results.views import Comparison, StudyView
from .. import sentences
from .plotting import AMBER, BLUE, GREEN, GREY, PINK, RED, curve, dots, faded, figure, shading

_MOST_POINTS = 1500
_FIRST_AXIS = 12
#: How far past each end of the scale the view goes to hold an interval, in lengths of the scale.
_FURTHEST_OUT = 3
_VERDICTS: dict[Kind | None, tuple[str, str, str]] = {
    Kind.ACCEPT: (GREEN, "triangle-up", "kept"),
    Kind.RAISE: (GREEN, "triangle-up", "favoured"),
    Kind.REJECT: (RED, "triangle-down", "passed over"),
}


def _thinned(values: Floats) -> Floats:
    if len(values) <= _MOST_POINTS:
        return values
    return values.take(np.linspace(0, len(values) - 1, _MOST_POINTS).astype(np.intp))


def _axis_end(count: int) -> float:
    """Return where the axis ends. It grows in jumps, so that the band is seen to shrink in a still picture."""
    return float(_FIRST_AXIS * 2 ** max(0, math.ceil(math.log2(max(count, 1) * 1.08 / _FIRST_AXIS))))


def _reach(trace: Trace, scale: tuple[float, float]) -> list[float]:
    """Return the ends of every interval since the axis last jumped, so that both axes change together.

    The paper's radius starts far wider than the scale, and is seen to shrink only in a view that holds it.
    """
    x_end, (low, high) = _axis_end(len(trace.values)), scale
    first = 0 if x_end == _FIRST_AXIS else int(x_end / 2 / 1.08)
    ends = np.concatenate([trace.lower[first:], trace.upper[first:]])
    furthest = _FURTHEST_OUT * (high - low)
    reach: list[float] = ends[(low - furthest <= ends) & (ends <= high + furthest)].tolist()
    return reach


def threshold_marks(threshold: float, epsilon: float, names: tuple[str, str, str]) -> dict[str, Any]:
    """Return the threshold's line and its margins. An upper margin without a name is left out."""

    def across(y: float, dash: str, width: float) -> dict[str, Any]:
        line = {"color": AMBER, "dash": dash, "width": width}
        return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y, "line": line}

    def named(y: float, text: str, anchor: str) -> dict[str, Any]:
        place = {"xref": "paper", "x": 1, "xanchor": "left", "y": y, "yanchor": anchor, "align": "left"}
        return {"text": text, "showarrow": False, "font": {"size": 13}, **place}

    low, high = threshold - epsilon, threshold + epsilon if names[2] else threshold
    margin = across(low, "solid", 0) | {
        "type": "rect",
        "y1": high,
        "fillcolor": faded(AMBER, 0.12),
        "layer": "below",
    }
    shapes = [across(threshold, "solid", 2)]
    annotations = [named(threshold, f"<b>{names[1]}</b>", "middle")]
    if epsilon > 1e-6:
        shapes += [margin, across(low, "dot", 1.5)]
        annotations.append(named(low, names[0], "top") | {"yshift": -5})
        if names[2]:
            shapes.append(across(high, "dot", 1.5))
            annotations.append(named(high, names[2], "bottom") | {"yshift": 5})
    return {"shapes": shapes, "annotations": annotations}


def _latest_ratings(trace: Trace, x_end: float) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Return rings around the ratings that came last, and a label if they are waiting for partners."""
    count = len(trace.values)
    ring = {"color": PINK, "symbol": "circle-open", "size": 13, "line": {"width": 3}}
    common = {"showlegend": False, "hovertemplate": "%{y:.3g}"}
    for waiting in trace.unpaired.values():
        x = np.arange(count + 1, count + 1 + len(waiting))
        text = "waits for<br>its partner" if len(waiting) == 1 else "wait for<br>partners"
        flag = _flag(x[-1], waiting[-1], x_end, text, "#a8447c")
        return [dots(x, waiting, ring, name="half a pair", **common)], [flag]
    latest = [half[-1] for half in trace.halves or [trace.values]] if count else []
    return [dots([count] * len(latest), latest, ring, name="the latest", **common)], []


def _flag(x: float, y: float, x_end: float, text: str, colour: str) -> dict[str, Any]:
    is_late = x > 0.6 * x_end
    return {
        "x": x,
        "y": y,
        "xanchor": "right" if is_late else "left",
        "xshift": -14 if is_late else 14,
        "showarrow": False,
        "borderpad": 3,
        "text": text,
        "bgcolor": colour,
        "font": {"color": "white", "size": 13},
    }


def _latest_interval(trace: Trace, colour: str, symbol: str, view: tuple[float, float]) -> dict[str, Any]:
    mean = trace.means[-1]
    lower, upper = np.clip([trace.lower[-1], trace.upper[-1]], *view)
    reach = {"array": [max(0, upper - mean)], "arrayminus": [max(0, mean - lower)]}
    marker = {"color": colour, "symbol": symbol, "size": 11 if symbol == "circle" else 17}
    whiskers = reach | {"color": colour, "thickness": 3, "width": 7}
    return dots([len(trace.values)], [mean], marker, error_y=whiskers, showlegend=False, hoverinfo="skip")


def interval_figure(
    trace: Trace,
    threshold: float | None,
    verdict: Kind | None,
    scale: tuple[float, float],
    *,
    names: tuple[str, str, str] = ("w − ε", "w", "w + ε"),
    sample: str = "rating",
    height: int = 380,
    x_end: float | None = None,
) -> go.Figure:
    """Return one comparison, sample by sample.

    `names` label the lower margin, the threshold and the upper margin. Given an `x_end`, neither axis follows
    the samples, so that several figures can be compared.
    """
    count = len(trace.values)
    in_view = [*scale, *([] if x_end else _reach(trace, scale))]
    if threshold is not None:
        in_view += [threshold - trace.epsilon, threshold + trace.epsilon]
    room = 0.07 * (max(in_view) - min(in_view))
    bottom, top = min(in_view) - room, max(in_view) + room
    x_end = x_end or _axis_end(count + sum(map(len, trace.unpaired.values())))
    x = _thinned(np.arange(1.0, count + 1))
    lower, upper = (_thinned(np.clip(end, bottom, top)) for end in (trace.lower, trace.upper))
    edge, line = {"color": faded(BLUE, 0.6), "width": 1}, {"color": BLUE, "width": 3}
    dot = {"color": faded(GREY, 0.85), "size": 8 if count < 60 else 4}
    traces = [
        curve(x, upper, edge, showlegend=False, hoverinfo="skip"),
        curve(x, lower, edge, fill="tonexty", fillcolor=faded(BLUE, 0.18), name="interval", hoverinfo="skip"),
        dots(x, _thinned(trace.values), dot, name=f"{sample.split()[-1]}s", hovertemplate="%{y:.3g}"),
        curve(x, _thinned(trace.means), line, name="mean", hovertemplate="%{y:.2f} after %{x}"),
    ]
    marks = {"annotations": []} if threshold is None else threshold_marks(threshold, trace.epsilon, names)
    colour, symbol, word = _VERDICTS.get(verdict, (BLUE, "circle", ""))
    if count:
        traces.append(_latest_interval(trace, colour, symbol, (bottom, top)))
    if count and word:
        marks["annotations"].append(_flag(count, trace.means[-1], x_end, f"<b>{word}</b>", colour))
    if not word:
        rings, labels = _latest_ratings(trace, x_end)
        traces += rings
        marks["annotations"] += labels
    longest = max(len(line) for name in names for line in name.split("<br>"))
    return figure(
        traces,
        height,
        {"title": {"text": f"{sample}s so far", "standoff": 4}, "range": [0, x_end]},
        {"title": {"text": "how much it adds", "standoff": 4}, "range": [bottom, top]},
        margin={"l": 10, "r": 7 * longest + 8, "t": 36, "b": 10},
        showlegend=True,
        # Starting left of the plot gives it the width for one row on a phone.
        legend={"orientation": "h", "x": -0.01, "y": 1, "yanchor": "bottom", "itemclick": False},
        **marks,
    )


def _line_names(view: StudyView) -> tuple[str, str, str]:
    if sentences.ranks_items(view):
        return "− ε", "rival", "+ ε"
    upper = "all below:<br>pass over" if sentences.passes_over(view) else ""
    return "all above:<br>keep", "the cost" if view.settings.by_cost else "the bar", upper


def _shade_beyond(chart: go.Figure, scale: tuple[int, int]) -> None:
    """Grey out what no rating can be, when the view goes well past the scale."""
    (low, high), (bottom, top) = scale, chart.layout.yaxis.range
    if top - bottom < 1.4 * (high - low):
        return
    words = {"text": "off the scale", "xref": "paper", "x": 1, "xanchor": "right", "showarrow": False}
    for end, edge, anchor in ((low, bottom, "bottom"), (high, top, "top")):
        chart.add_shape(shading(end, edge, 0.14))
        if abs(edge - end) > 0.15 * (top - bottom):
            chart.add_annotation(words, y=edge, yanchor=anchor, font={"size": 12})
    chart.update_yaxes(tickvals=[low, (low + high) / 2, high])


def comparison_figure(view: StudyView, shown: Comparison, height: int = 380) -> go.Figure:
    trace, sample = shown.trace, sentences.sample_noun(view)
    chart = interval_figure(
        trace,
        shown.threshold,
        Kind(shown.decision.kind) if shown.decision else None,
        view.settings.scale,
        names=_line_names(view),
        sample=sample,
        height=height,
    )
    _shade_beyond(chart, view.settings.scale)
    if shown.threshold is not None and math.isfinite(trace.limit) and not sentences.ranks_items(view):
        chart.update_xaxes(
            title_text=f"{sample}s so far: {len(trace.values):,} of at most {trace.limit:,.0f}"
        )
    return chart
