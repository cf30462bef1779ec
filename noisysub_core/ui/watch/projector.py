"""Overview, for the back of a room. It shows the raters' link and nothing that is the researcher's alone."""

import segno
import streamlit as st

from ...crowd.outlook import people_needed
from ...display.summary_html import verdict_notices
from ...display.text import escaped
from ...results.records import Status
from ...server.installation import installation
from ...study.controls import current_protocol
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ..widgets.links import rater_link, shared_link, warn_if_local
from ..widgets.text import figures_row, notice
from .presenter import presenter_of
from .shared import REFRESH_SECONDS, shared_view


@st.cache_resource(max_entries=8, show_spinner=False)
def _code_image(link: str) -> str:
    return segno.make(link, error="l").png_data_uri(scale=12, border=3)


def _join_code(engine: Engine) -> None:
    if current_protocol(engine).invitation_only:
        notice("This study is by invitation: use your personal link.")
        return
    warn_if_local(rater_link(engine))
    page = shared_link("join").removeprefix("http://")
    code = installation().join_codes.to_show(engine.token)
    # The code stays, for somebody who has a seat and has lost the page.
    is_full = engine.settings.seats and not people_needed(engine)
    call = "<b>All seats taken</b><br>To return, go to" if is_full else "<b>Scan to join</b><br>or go to"
    st.html(
        f'<figure class="ns-join"><img src="{_code_image(rater_link(engine))}" alt="QR code of the link for raters">'
        f'<figcaption>{call}<div class="ns-join-page">{escaped(page)}</div>and type'
        f'<span class="ns-join-code">{code}</span></figcaption></figure>'
    )


@st.fragment(run_every=REFRESH_SECONDS)
def big_picture(engine: Engine) -> None:
    view = shared_view(engine)
    presenter = presenter_of(view)
    answers = nouns_of(view.settings).answers_heading
    figures = {"People": f"{view.people:,}", answers: f"{view.ratings:,}", **presenter.progress(view)}
    if view.finished:
        figures_row(figures)
        st.html(verdict_notices(view))
        presenter.large_summary(view)
        return
    picture, side = st.columns([3, 1], gap="medium")
    with picture:
        figures_row(figures)
        if view.status is Status.PAUSED:
            notice("The study is paused.", "warning")
    with side, st.container(key="join"):
        _join_code(engine)
    with picture:
        presenter.large_picture(engine, view)
