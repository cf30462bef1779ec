"""The three jobs that Home and New study offer."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from ...items.model import Item
from ..navigation import page_file


class Job(NamedTuple):
    #: What stands for it in an address, as in /new?job=themes.
    name: str
    title: str
    summary: str
    #: The bundled collection that New study opens on. With None, it asks for an upload.
    sample: str | None


THEMES = Job(
    "themes",
    "What do people say, and how many?",
    "The themes in survey answers or reviews, each with its share and a quote.",
    None,
)
VARIED = Job(
    "varied",
    "Pick a varied few",
    "A handful of pictures or texts that show the range of the whole collection.",
    "cards",
)
ALGORITHM = Job(
    "algorithm",
    "See how the algorithm decides",
    "Watch noisy answers turn into decisions, for a class or for research.",
    "few-cards",
)
#: In the demo's address, this opens the demo of ratings and not that of themes.
DEMO_OF_RATINGS = {"method": "Draft, then check"}
_JOBS = {job.name: job for job in (THEMES, VARIED, ALGORITHM)}


def start(job: Job) -> None:
    """Go to New study with this job chosen."""
    st.switch_page(page_file("new"), query_params={"job": job.name})


def job_for(items: Sequence[Item] | None) -> Job:
    """Return the job that was chosen, or else the usual one for these items.

    The choice is kept in the address, so that it outlasts a reload.
    """
    has_pictures = items is not None and 2 * sum(item.picture is not None for item in items) > len(items)
    return _JOBS.get(st.query_params.get("job", "")) or (VARIED if has_pictures else THEMES)


def job_field(job: Job) -> None:
    """Show the job, and let it be changed."""
    st.session_state["job"] = job.name
    st.radio(
        "What is the job?",
        list(_JOBS),
        format_func=lambda name: _JOBS[name].title,
        captions=[each.summary for each in _JOBS.values()],
        horizontal=True,
        label_visibility="collapsed",
        width="stretch",
        key="job",
        on_change=lambda: st.query_params.update(job=st.session_state["job"]),
    )


def teaching_links() -> None:
    with st.container(horizontal=True):
        st.page_link(
            page_file("demo"),
            label="Watch the demo",
            icon=":material/play_arrow:",
            query_params=DEMO_OF_RATINGS,
        )
        st.page_link(page_file("learn"), label="Take the lessons", icon=":material/school:")
        st.page_link(page_file("lab"), label="Compare in the Lab", icon=":material/science:")
