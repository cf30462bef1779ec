"""Lesson 3: samples against the gap, the paper's Figure 2."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from ...confidence.radii import AdditiveRadius
from ...display.figures.plotting import AMBER, BLUE, GREY, curve, dots, figure
from ...lab.single_call import samples_taken, theorem_1_bound
from ..widgets.chart import show
from ..widgets.text import notice, paragraph

_WIDEST_GAP = 1.0
_REPEATS = 30


@st.cache_resource(max_entries=32, show_spinner=False)
def _figure(sigma: float, epsilon: float, delta: float) -> tuple[go.Figure, float]:
    rng = np.random.default_rng(0)
    gaps, fine = np.linspace(0, _WIDEST_GAP, 21), np.linspace(0, _WIDEST_GAP, 200)
    taken = np.array(
        [[samples_taken(gap, sigma, epsilon, delta, rng) for _ in range(_REPEATS)] for gap in gaps]
    )
    means, limit = taken.mean(axis=1), AdditiveRadius(sigma, epsilon, delta).limit
    bounds = [theorem_1_bound(gap, sigma, epsilon, delta) for gap in fine]
    spread = {"array": taken.max(axis=1) - means, "arrayminus": means - taken.min(axis=1)}
    traces = [
        curve([0, _WIDEST_GAP], [limit] * 2, {"color": GREY, "dash": "dash"}, name="fixed precision"),
        curve(fine, bounds, {"color": AMBER, "width": 3}, name="theory: at most this"),
        dots(
            gaps, means, {"color": BLUE, "size": 9}, error_y=spread, name=f"simulation: {_REPEATS} calls each"
        ),
    ]
    axes = (
        {"title": "gap between the true mean and the threshold"},
        {"title": "samples", "rangemode": "tozero"},
    )
    return figure(traces, 400, *axes), limit / means[10]


def lesson() -> None:
    paragraph("The further the truth is from the threshold, the sooner the interval settles it.", "lead")
    first, second, third = st.columns(3)
    chart, saving = _figure(
        first.slider("Noise σ", 0.2, 0.6, 0.5, 0.05),
        second.slider("Margin ε", 0.03, 0.2, 0.05, 0.01),
        third.slider("Chance of error δ", 0.01, 0.5, 0.1, 0.01),
    )
    notice(
        f"At a gap of 0.5, fixed precision takes {saving:.0f} times as many samples. Most items in a collection "
        "are nowhere near the threshold, and that is where the saving comes from."
    )
    show(chart, "lesson gap", "Samples against the gap: theory beside simulation")
