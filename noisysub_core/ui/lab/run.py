"""Starting a sweep, following it, and plotting what it found."""

import os
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from ...algorithms.traits import Colour
from ...display.figures.plotting import AMBER, BLUE, GREEN, GREY, PINK, RED, SKY, dots, figure
from ...lab.forecasts.duration import LONG_SECONDS, estimated_seconds, in_words
from ...lab.instances import NOISES, Instance
from ...lab.simulation import Job, entry_for
from ...lab.sweep import Sweep, Swept
from ...results.formats import to_csv
from ...wording import counted
from ..widgets.chart import show
from ..widgets.downloads import download
from ..widgets.fields import submit_button
from ..widgets.text import notice, paragraph

_SHADES = {
    Colour.AMBER: AMBER,
    Colour.BLUE: BLUE,
    Colour.GREEN: GREEN,
    Colour.GREY: GREY,
    Colour.PINK: PINK,
    Colour.RED: RED,
    Colour.SKY: SKY,
}
_PLOTS = {"samples": "Total samples", "samples_per_gain": "Samples for each gain", "value": "True value"}
#: One core is left to the raters.
_PROCESSES = max(1, (os.cpu_count() or 2) - 1)


@dataclass(frozen=True)
class _Experiment:
    sweep: Sweep
    swept: Swept
    caption: str


@cache
def _latest() -> list[_Experiment]:
    """Return a list for the server's one experiment, which outlives a refresh so that it can be cancelled."""
    return []


def _seconds(instance: Instance, jobs: list[tuple[Job, Job]]) -> float:
    repeats = Counter(replace(job, seed=0) for _, job in jobs)
    return sum(count * estimated_seconds(instance, job) for job, count in repeats.items()) / min(
        _PROCESSES, len(jobs)
    )


def _caption(instance: Instance, jobs: list[tuple[Job, Job]]) -> str:
    """Return what a sweep was run on and with, since the form above its results may have changed since."""
    symbols = {"epsilon": "ε", "k": "κ", "cost": "cost", "delta": "δ", "alpha": "α"}
    parameters = []
    for name, symbol in symbols.items():
        if values := sorted({getattr(job, name) for _, job in jobs} - {None}):
            parameters.append(f"{symbol} = {', '.join(f'{value:g}' for value in values)}")
    sigma = f", σ = {instance.sigma:g}" if instance.has_sigma else ""
    return (
        f"Data: {instance.material.name} ({counted(len(instance.material.items), 'item')}). "
        f"Objective: {instance.objective_title}. Noise: {NOISES[instance.noise_name]}{sigma}.\n"
        f"Simulated with {'; '.join(parameters)}; {counted(len({job.seed for _, job in jobs}), 'seed')}."
    )


def start_button(instance: Instance, jobs: list[tuple[Job, Job]], swept: Swept) -> None:
    busy = any(experiment.sweep.running for experiment in _latest())
    request = (id(instance), tuple(jobs))
    start = False
    if submit_button(f"Run {counted(len(jobs), 'simulation')}", disabled=busy):
        with st.spinner("Estimating how long it will take…"):
            seconds = _seconds(instance, jobs)
        st.session_state["lab estimate"] = (request, seconds)
        start = seconds <= LONG_SECONDS
    asked, seconds = st.session_state.get("lab estimate", (None, 0.0))
    if asked == request and seconds > LONG_SECONDS and not busy:
        notice(f"This would take {in_words(seconds)}. A larger ε or fewer seeds would shorten it.", "warning")
        start = st.button("Run it anyway")
    if start:
        del st.session_state["lab estimate"]
        _latest()[:] = [_Experiment(Sweep(instance, jobs, _PROCESSES), swept, _caption(instance, jobs))]
        st.rerun()


def _plot(runs: pd.DataFrame, swept: Swept, measure: str) -> go.Figure:
    traces: list[dict[str, Any]] = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        spread = own.groupby(swept)[measure].agg(["mean", "min", "max"])
        style = entry_for(str(algorithm)).style
        marker = {"color": _SHADES[style.colour], "symbol": style.symbol, "size": 9}
        reach = {"array": spread["max"] - spread["mean"], "arrayminus": spread["mean"] - spread["min"]}
        traces.append(
            dots(spread.index, spread["mean"], marker, mode="lines+markers", error_y=reach, name=algorithm)
        )
    logarithmic = {"type": "log", "minorloglabels": "complete", "nticks": 5}
    y = {"rangemode": "tozero"} if measure == "value" else logarithmic
    return figure(traces, 340, {"title": "ε" if swept == "epsilon" else "κ"}, y, showlegend=True)


def _results(experiment: _Experiment, running: bool) -> None:
    """Draw a sweep's progress and results.

    It may end while this draws, so the table is offered only if it had ended before.
    """
    sweep = experiment.sweep
    if running and not sweep.running:
        st.rerun()
    table = sweep.table()
    done = f"{len(table.rows)} of {counted(len(sweep), 'simulation')} finished"
    with st.container():
        if running:
            st.progress(sweep.progress, done)
            st.button("Cancel", on_click=sweep.cancel)
        else:
            paragraph(f"Cancelled: {done}." if sweep.cancelled else f"{done}.")
    if not table.rows:
        return
    runs = pd.DataFrame(table.rows, columns=table.columns)
    for column, (measure, title) in zip(st.columns(3), _PLOTS.items(), strict=True):
        with column:
            st.markdown(f"**{title}**")
            show(_plot(runs, experiment.swept, measure), measure, f"{title}, for each algorithm")
    paragraph(
        "Points are means over seeds; bars reach from the lowest to the highest.",
        "quiet",
    )
    if not running:
        st.dataframe(runs, hide_index=True)
        download("The table as CSV", lambda: to_csv(table), "sweep.csv", "text/csv")


def results_panel() -> None:
    for experiment in _latest():
        st.subheader("The latest results", anchor=False)
        paragraph(experiment.caption, "quiet")
        running = experiment.sweep.running
        st.fragment(_results, run_every=1 if running else None)(experiment, running)
