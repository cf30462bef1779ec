"""What all figures share. The colours are Okabe and Ito's, and read on light and dark pages alike."""

import html
from typing import Any

import plotly.graph_objects as go

BLUE, GREEN, RED, AMBER, PINK, SKY, GREY = (
    "#1f87b8",
    "#009e73",
    "#d55e00",
    "#d99400",
    "#cc79a7",
    "#56b4e9",
    "#8a8f98",
)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def label(text: str) -> str:
    """Escape text for Plotly, which reads some HTML in any label, links included, and %{...} in hover texts."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


def dots(x: Any, y: Any, marker: dict[str, Any], **more: Any) -> dict[str, Any]:
    """Return a trace of points. `more` holds Plotly's other properties of a trace."""
    return {"x": x, "y": y, "mode": "markers", "marker": marker, **more}


def curve(x: Any, y: Any, line: dict[str, Any], **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "mode": "lines", "line": line, **more}


def spans(rows: Any, starts: Any, lengths: Any, marker: dict[str, Any], **more: Any) -> dict[str, Any]:
    """Return a trace of horizontal bars."""
    return {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": starts,
        "x": lengths,
        "marker": marker,
        **more,
    }


def shading(start: float, end: float, opacity: float) -> dict[str, Any]:
    """Return a grey band across the plot, between two values of y."""
    place = {"xref": "paper", "x0": 0, "x1": 1, "y0": start, "y1": end, "layer": "below"}
    return {"type": "rect", "fillcolor": faded(GREY, opacity), "line": {"width": 0}, **place}


def named_rows(names: list[str]) -> dict[str, Any]:
    """Return a y axis with a row for each name, from the top down."""
    count = len(names)
    return {
        "tickvals": list(range(count)),
        "ticktext": names,
        "range": [count - 0.5, -0.5],
        "showgrid": False,
    }


def figure(
    traces: list[dict[str, Any]], height: int, x: dict[str, Any], y: dict[str, Any], **layout: Any
) -> go.Figure:
    axis = {"fixedrange": True, "zeroline": False, "automargin": True}
    common = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False},
        "xaxis": axis | x,
        "yaxis": axis | y,
        "hoverlabel": {"namelength": -1},
    }
    return go.Figure(traces, common | layout)
