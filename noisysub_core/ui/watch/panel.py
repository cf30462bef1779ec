"""Overview's live panel."""

import time

import streamlit as st

from ...algorithms.registry import entry
from ...display.figures.board import replay_figure
from ...display.summary_html import verdict_notices
from ...lab.simulated_crowd import SimulatedCrowd, SimulatedPeople, can_simulate
from ...results import views
from ...results.boards import past_boards
from ...results.records import Status, raters_of
from ...results.views import StudyView
from ...study.controls import current_status
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ..navigation import link_to
from ..setup.forecast import stall_warning
from ..widgets.chart import show
from ..widgets.text import figures_row, notice
from .attendance import attendance_panel
from .presenter import presenter_of
from .shared import REFRESH_SECONDS, shared_view


def _headline_figures(view: StudyView, to_go: dict[str, str]) -> None:
    planned = view.themes and view.settings.most_ratings
    progress = min(0.99, view.ratings / planned) if planned else view.progress
    status = {Status.OPEN: f"{progress:.0%} done", Status.ENDED: "Ended early"}.get(view.status)
    budget = f" of {view.settings.budget:,}" if view.settings.budget else ""
    others = {"Simulated raters": view.simulated_raters, "Programs": view.programs}
    figures_row(
        {
            "Status": status or view.status.capitalize(),
            nouns_of(view.settings).answers_heading: f"{view.ratings:,}{budget}",
            "People": f"{view.people:,}",
            **{kind: f"{count:,}" for kind, count in others.items() if count},
            **to_go,
        }
    )


def _hold_sittings(engine: Engine, ratings: int) -> None:
    """Let simulated people come for a sitting each, since a single one would stop at the quota."""
    people = SimulatedPeople(engine)
    people.count = sum(rater.simulated for rater in raters_of(engine))
    deadline = time.monotonic() + REFRESH_SECONDS
    while ratings > 0 and time.monotonic() < deadline and (given := people.hold_sitting()):
        ratings -= len(given)


def _simulated_crowd_controls(engine: Engine) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        playing = st.toggle("Let simulated raters join", key=f"simulating {engine.id}")
        pace = st.selectbox(
            "Pace", (5, 50, 500), 1, "{} ratings a second".format, label_visibility="collapsed", width=220
        )
    if playing and engine.settings.quota:
        _hold_sittings(engine, pace)
    elif playing:
        SimulatedCrowd(engine).rate(pace)


def _notices(engine: Engine, view: StudyView) -> None:
    if view.finished or view.verdict.withdrawn:
        st.html(verdict_notices(view))
    else:
        for caveat in view.verdict.caveats:
            notice(f"In doubt: {caveat}", "warning")
        if view.remark:
            notice(view.remark)
    if view.verdict.caveats and engine.settings.seats != 1:
        link_to("raters", engine.id, "See how each rater did, or exclude somebody", ":material/group:")
    if not (view.settings.seats or view.standing) and (warning := stall_warning(engine, view)):
        notice(warning, "warning")
    attendance_panel(engine)


@st.fragment(run_every=REFRESH_SECONDS)
def live_panel(engine: Engine, status: Status) -> None:
    """Draw the running study. The whole page is redrawn once its status is no longer `status`."""
    if current_status(engine) != status:
        st.rerun()
    if can_simulate(engine):
        _simulated_crowd_controls(engine)
    view = shared_view(engine)
    presenter = presenter_of(view)
    _headline_figures(view, presenter.to_go(engine, view))
    with st.container():
        _notices(engine, view)
    presenter.overview(engine, view)


@st.fragment
def replay_panel(engine: Engine) -> None:
    """Offer the replay. It is a fragment of its own, since the live panel's redrawing would interrupt it."""
    chosen = entry(engine.settings.algorithm)
    if (
        chosen.machine.pools_stages
        and not (chosen.certifies or chosen.finds_themes)
        and st.toggle("Replay every item's interval from the start")
    ):
        chart = replay_figure(views.snapshot(engine), past_boards(engine.record()))
        show(chart, "replay", "Every item's interval over time")
