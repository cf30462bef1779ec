"""Watch, for the back of a room. It shows the raters' link and nothing that is the researcher's alone."""

import segno
import streamlit as st

from ..study import views
from ..study.engine import Engine
from .links import rater_link, warn_if_local
from .live import comparison_figure, explain, summary_so_far
from .plotting import show
from .text import escaped, figures_row, notice
from .watch import REFRESH_SECONDS, frame_of


def join_code(engine: Engine) -> None:
    link = rater_link(engine)
    image = segno.make(link, error="l").png_data_uri(scale=12, border=3)
    st.html(
        f'<figure class="ns-join"><img src="{image}" alt="QR code of the link for raters">'
        f"<figcaption><b>Scan to join</b><br>{escaped(link)}</figcaption></figure>"
    )
    warn_if_local(link)


@st.fragment(run_every=REFRESH_SECONDS)
def big_picture(engine: Engine) -> None:
    frame = frame_of(engine, engine.id, views.revision_of(engine))
    now, shown = frame.now, frame.latest
    figures_row({"People": f"{now.people:,}", "Ratings": f"{now.ratings:,}", "Done": f"{now.progress:.0%}"})
    if now.finished:
        notice("Finished. This is your summary.", "good")
    elif shown:
        explain(engine, shown)
        chart = comparison_figure(engine, shown, plain_words=True, height=400)
        large = {"font": {"size": 26}}
        axis = {"title": large, "tickfont": large["font"]}
        chart.update_layout(xaxis=axis, yaxis=axis, legend=large, margin={"r": 120})
        show(chart.update_annotations(large), "interval", "The running mean and its interval against the bar")
    summary_so_far(engine, now, "large" if now.finished else "small")
