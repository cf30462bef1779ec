"""The items' intervals against the moving threshold: one named row each, the best first."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ...algorithms.base import Kind
from ...results.boards import BoardView
from ...results.views import StudyView
from ..text import name_of
from .plotting import AMBER, BLUE, GREEN, RED, curve, dots, faded, figure, label, named_rows, spans

_MOST_ROWS, _ROW_PIXELS, _SURROUND_PIXELS = 20, 22, 220
_STYLES = {
    None: ("undecided", BLUE, "circle"),
    Kind.ACCEPT: ("kept", GREEN, "triangle-right"),
    Kind.REJECT: ("passed over", RED, "triangle-left"),
}


def _rows(view: StudyView, board: BoardView) -> list[int]:
    """Return the items to show: the picks, then their nearest rivals. Double greedy's run from best to worst."""
    ranked: list[int] = np.argsort(-np.nan_to_num(board.estimates, nan=-np.inf), kind="stable").tolist()
    if view.settings.by_cost:
        rated = ranked[: max(_MOST_ROWS, int(np.isfinite(board.estimates).sum()))]
        places = np.linspace(0, len(rated) - 1, min(len(rated), _MOST_ROWS)).round().astype(int)
        return [rated[place] for place in places]
    kept = [item for item, kind in board.decided.items() if kind is Kind.ACCEPT]
    return list(dict.fromkeys([*kept, *ranked[:_MOST_ROWS]]))[:_MOST_ROWS]


def _traces(view: StudyView, board: BoardView, rows: list[int]) -> list[dict[str, Any]]:
    low, high = view.settings.scale
    lower, upper = (np.clip(end, low, high).round(3) for end in (board.lower, board.upper))
    traces: list[dict[str, Any]] = []
    for kind, (name, colour, symbol) in _STYLES.items():
        places = [place for place, item in enumerate(rows) if board.decided.get(item) == kind]
        items = [rows[place] for place in places]
        bar, lengths = {"color": faded(colour, 0.35)}, (upper - lower)[items]
        traces.append(
            spans(places, lower[items], lengths, bar, width=0.6, showlegend=False, hoverinfo="skip")
        )
        text = [f"{label(name_of(view.items[i]))}: {lower[i]:.2f} to {upper[i]:.2f}" for i in items]
        marker = {"color": colour, "symbol": symbol, "size": 7 if kind is None else 11}
        traces.append(
            dots(board.estimates[items].round(3), places, marker, text=text, name=name, hoverinfo="text")
        )
    name, line = "cost" if view.settings.by_cost else "threshold w", {"color": AMBER, "width": 2.5}
    return [*traces, curve([board.threshold] * 2, [-1, len(rows)], line, name=name, hoverinfo="skip")]


def replay_figure(view: StudyView, boards: list[BoardView]) -> go.Figure:
    """Return an animation of the boards. It plays in the browser, with no further work for the server."""

    def jump(frames: list[str] | list[None] | None, milliseconds: int = 0) -> dict[str, Any]:
        timing = {"frame": {"duration": milliseconds}, "transition": {"duration": 0}, "mode": "immediate"}
        return {"method": "animate", "args": [frames, timing]}

    rows = _rows(view, boards[-1])
    steps = [jump([str(board.ratings)]) | {"label": f"{board.ratings:,}"} for board in boards]
    buttons = [jump(None, 250) | {"label": "Play"}, jump([None]) | {"label": "Pause"}]
    below = {"y": 0, "yanchor": "top", "xanchor": "left"}
    slider = below | {
        "steps": steps,
        "x": 0,
        "pad": {"l": 130, "t": 50},
        "currentvalue": {"suffix": " ratings"},
    }
    menu = {"type": "buttons", "direction": "left", "x": 0, "showactive": False, "pad": {"t": 70}}
    (low, high), n = view.settings.scale, len(view.items)
    room = 0.04 * (high - low)
    some = f" ({len(rows)} of {n:,} items)" if len(rows) < n else ""
    chart = figure(
        _traces(view, boards[0], rows),
        _SURROUND_PIXELS + _ROW_PIXELS * len(rows),
        {"title": f"how much it adds{some}", "range": [low - room, high + room], "showgrid": True},
        named_rows([f"{label(name_of(view.items[item], 20))} " for item in rows]),
        barmode="overlay",
        sliders=[slider],
        updatemenus=[below | menu | {"buttons": buttons}],
    )
    chart.frames = [{"name": str(board.ratings), "data": _traces(view, board, rows)} for board in boards]
    return chart
