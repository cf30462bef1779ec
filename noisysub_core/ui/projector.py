"""Watch, for the back of a room. It shows the raters' link and nothing that is the researcher's alone."""

import segno
import streamlit as st

from ..store.rows import Status
from ..study import views
from ..study.engine import Engine
from .links import rater_link
from .live import comparison_figure, explain, summary_so_far
from .plotting import show
from .text import escaped, figures_row, notice
from .watch import REFRESH_SECONDS, frame_of


@st.cache_resource(max_entries=8, show_spinner=False)
def _code_image(link: str) -> str:
    return segno.make(link, error="l").png_data_uri(scale=12, border=3)


def _join_code(engine: Engine) -> None:
    link = rater_link(engine)
    st.html(
        f'<figure class="ns-join"><img src="{_code_image(link)}" alt="QR code of the link for raters">'
        f"<figcaption><b>Scan to join</b><br>{escaped(link)}</figcaption></figure>"
    )


def _large_interval(engine: Engine, shown: views.Comparison) -> None:
    chart = comparison_figure(engine, shown, plain_words=True, height=430)
    large = {"font": {"size": 26}}
    axis = {"title": large, "tickfont": large["font"]}
    chart.update_layout(xaxis=axis, yaxis=axis, legend=large, margin={"r": 120}).update_annotations(large)
    chart.update_traces({"line": {"width": 6}}, {"name": "running mean"})
    chart.update_traces({"marker": {"size": 14}}, {"mode": "markers"})
    chart.update_shapes({"line": {"width": 4}}, {"type": "line"})
    show(chart, "interval", "The running mean and its interval against the bar")


@st.fragment(run_every=REFRESH_SECONDS)
def big_picture(engine: Engine) -> None:
    frame = frame_of(engine, engine.token, views.revision_of(engine))
    now, shown = frame.now, frame.latest
    figures = {"People": f"{now.people:,}", "Ratings": f"{now.ratings:,}", "Done": f"{now.progress:.0%}"}
    if now.finished:
        figures_row(figures)
        summary_so_far(engine, now, "large")
        return
    picture, side = st.columns([3, 1], gap="medium")
    with picture:
        figures_row(figures)
        if now.status is Status.PAUSED:
            notice("The study is paused.", "warning")
        elif shown:
            explain(engine, shown)
        if shown:
            _large_interval(engine, shown)
    with side:
        _join_code(engine)
        summary_so_far(engine, now)
