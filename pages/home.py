import streamlit as st

from noisysub_core.ui.example_result import example_result
from noisysub_core.ui.navigation import page_file
from noisysub_core.ui.setup import jobs
from noisysub_core.ui.widgets.text import paragraph

st.title("NoisySub", anchor=False)
headline, example = st.columns([2, 3], gap="large")
with headline:
    st.header(jobs.THEMES.title, anchor=False)
    paragraph(
        "Turn a pile of survey answers or reviews into a few themes, each with a quote and a share that you "
        "can defend.",
        "lead",
    )
    paragraph(
        "You, a few colleagues or a class read responses that are drawn at random, and tick what each says. "
        "Nobody has to read them all, and the ranges show how sure you can be."
    )
    with st.container(horizontal=True):
        if st.button("Find the themes in my texts", type="primary", icon=":material/upload:"):
            jobs.start(jobs.THEMES)
        if st.button("Start the demo", icon=":material/play_arrow:"):
            st.switch_page(page_file("demo"))
with example, st.container(border=True, gap="xsmall"):
    example_result()

varied, algorithm = st.columns(2, border=True)
with varied:
    st.subheader(jobs.VARIED.title, anchor=False)
    paragraph(f"{jobs.VARIED.summary} People rate how much each one adds.")
    if st.button("Set up a study", icon=":material/photo_library:"):
        jobs.start(jobs.VARIED)
with algorithm:
    st.subheader(jobs.ALGORITHM.title, anchor=False)
    paragraph(jobs.ALGORITHM.summary)
    with st.container(horizontal=True, gap="xsmall"):
        if st.button("Watch it decide"):
            st.switch_page(page_file("demo"), query_params=jobs.DEMO_OF_RATINGS)
        if st.button("Learn how it works"):
            st.switch_page(page_file("learn"))
        if st.button("Open the Lab"):
            st.switch_page(page_file("lab"))
        if st.button("Run your own"):
            jobs.start(jobs.ALGORITHM)
st.caption(
    "NoisySub builds on Chen, Xing and Crawford's paper on choosing well from noisy answers, "
    "*A Threshold Greedy Algorithm for Noisy Submodular Maximization*."
)
