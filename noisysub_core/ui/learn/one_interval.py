"""Lesson 2: one call of Confident Sample, and the four states of the paper's Figure 1."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from ...confidence.radii import AdditiveRadius
from ...display.figures.interval import interval_figure, threshold_marks
from ...display.figures.plotting import BLUE, GREY, PINK, dots, figure
from ...lab.single_call import Call, call_on
from ...wording import counted
from ..widgets.chart import show
from ..widgets.text import notice, paragraph

#: Each state's mean and radius in units of ε from w, and what it means.
_STATES = {
    "a": (1.0, 1.9, "The whole interval is above w − ε. Answer: above."),
    "b": (-1.0, 1.9, "The whole interval is below w + ε. Answer: below."),
    "c": (0.4, 2.4, "The interval crosses both margins. Take another sample."),
    "d": (
        0.0,
        1.0,
        "The limit is reached, so the mean is very likely within ε of the truth. Compare it with w.",
    ),
}


def _state_of(call: Call) -> str:
    if call.ruling is None:
        return "c"
    return "d" if not call.ruling.by_interval else "a" if call.ruling.above else "b"


def _states_figure(current: str) -> go.Figure:
    traces = []
    for (name, (mean, radius, _)), word in zip(
        _STATES.items(), ("above", "below", "go on", "limit"), strict=True
    ):
        colour, size, thickness = (BLUE, 15, 5) if name == current else (GREY, 8, 1.5)
        marker, whiskers = (
            {"color": colour, "size": size},
            {"array": [radius], "thickness": thickness, "width": 7},
        )
        traces.append(dots([f"({name}) {word}"], [mean], marker, error_y=whiskers, hoverinfo="skip"))
    marks = threshold_marks(0, 1, ("w − ε", "w", "w + ε"))
    return figure(
        traces, 380, {}, {"visible": False}, showlegend=False, margin={"l": 0, "r": 48, "t": 30}, **marks
    )


def lesson() -> None:
    paragraph(
        "Is the true mean above the threshold w, or below it? Sample until the interval settles that.", "lead"
    )
    places = st.columns(5)
    mean = places[0].slider("True mean", 0.0, 1.0, 0.75, 0.01)
    threshold = places[1].slider("Threshold w", 0.0, 1.0, 0.5, 0.01)
    sigma = places[2].slider("Noise σ", 0.05, 0.5, 0.25, 0.01)
    epsilon = places[3].slider("Margin ε", 0.03, 0.3, 0.1, 0.01)
    delta = places[4].slider("Chance of error δ", 0.01, 0.5, 0.1, 0.01)
    sequence = AdditiveRadius(sigma, epsilon, delta)
    rewind, again = st.columns([4, 1], vertical_alignment="bottom")
    st.session_state["lesson seed"] = seed = st.session_state.get("lesson seed", 0) + again.button(
        "New samples"
    )
    values = np.random.default_rng(seed).normal(mean, sigma, int(sequence.limit))
    needed = len(call_on(values, threshold, epsilon, sequence).trace.values)
    count = rewind.slider("Rewind: samples so far", 1, needed, needed) if needed > 1 else 1
    call = call_on(values[:count], threshold, epsilon, sequence)
    state = _state_of(call)
    notice(
        f"State ({state}), after {counted(count, 'sample')} of at most {sequence.limit:,}. {_STATES[state][2]}"
    )
    left, right = st.columns([2, 1])
    with left:
        chart = interval_figure(call.trace, threshold, call.kind, (-0.2, 1.2), sample="sample")
        chart.update_traces({"name": "running mean"}, {"name": "mean"})
        chart.add_hline(mean, line={"color": PINK, "dash": "dash"}, name="true mean", showlegend=True)
        show(chart, "lesson interval", "The running mean and its interval against the threshold")
    with right:
        show(_states_figure(state), "lesson states", "The four states, with the present one marked")
    paragraph(
        "Try moving the true mean onto the threshold, where either answer is fine. That case tends to take the most "
        "samples: up to the limit, unless the interval happens to clear a margin first.",
        "quiet",
    )
