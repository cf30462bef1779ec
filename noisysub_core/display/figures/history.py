"""A whole study over time."""

import plotly.graph_objects as go

from ...algorithms.base import Kind
from ...results.views import StudyView, in_points
from ..text import name_of
from .plotting import AMBER, GREEN, RED, curve, dots, faded, figure, label


def threshold_figure(view: StudyView) -> go.Figure:
    """Draw each decision's mean rating against the threshold of its time."""
    settings = view.settings
    points = [
        (number, decision, in_points(settings, decision.mean), in_points(settings, decision.threshold))
        for number, decision in enumerate(view.choices, 1)
        if decision.mean is not None and decision.threshold is not None
    ]
    numbers, thresholds = [number for number, *_ in points], [threshold for *_, threshold in points]
    name, line = "cost" if settings.by_cost else "threshold w", {"color": AMBER, "width": 2.5, "shape": "hvh"}
    traces = [curve(numbers, thresholds, line, name=name, hovertemplate="%{y:.2f}")]
    for kind, name, marker in (
        (Kind.REJECT, "passed over", {"color": faded(RED, 0.6), "symbol": "triangle-down", "size": 7}),
        (Kind.ACCEPT, "kept", {"color": GREEN, "symbol": "triangle-up", "size": 12}),
    ):
        own = [point for point in points if (point[1].kind == Kind.REJECT) == (kind is Kind.REJECT)]
        numbers, means = [number for number, *_ in own], [mean for _, _, mean, _ in own]
        text = [label(name_of(view.items[decision.item])) for _, decision, *_ in own]
        traces.append(dots(numbers, means, marker, text=text, name=name, hovertemplate="%{text}: %{y:.2f}"))
    room = 0.07 * settings.steps
    x = {"title": "decision", "range": [0.5, max(6, len(view.choices)) + 0.5]}
    y = {"title": "mean rating", "range": [settings.scale[0] - room, settings.scale[1] + room]}
    return figure(traces, 270, x, y, showlegend=True)
