import streamlit as st

from noisysub_core.items.bundled import BUNDLED
from noisysub_core.ui.gallery import gallery
from noisysub_core.ui.navigation import page_file
from noisysub_core.ui.text import paragraph

st.title("NoisySub", anchor=False)
paragraph(
    "NoisySub picks a short summary of a collection by asking people how much each item adds. "
    "People disagree, so it keeps asking until the answer is clear, and then stops.",
    "lead",
)
with st.container(horizontal=True):
    if st.button("Start the demo", type="primary", icon=":material/play_arrow:"):
        st.switch_page(page_file("demo"))
    if st.button("Learn how it works"):
        st.switch_page(page_file("learn"))
    if st.button("Set up a study"):
        st.switch_page(page_file("new"))

st.subheader("Which three cards show the most different things?", anchor=False)
gallery(BUNDLED["few-cards"].items(), label="The demo's cards")

for column, heading, body in zip(
    st.columns(3, border=True),
    ("1. People rate", "2. An interval closes", "3. The summary grows"),
    (
        "They see the summary so far and one more item, and press a number. Each answer is saved at once.",
        "Every rating narrows the range in which the truth can lie. Clear cases take few ratings, close ones more.",
        "An item joins as soon as its range clears the bar. The result comes with a guarantee.",
    ),
    strict=True,
):
    column.markdown(f"**{heading}**\n\n{body}")
st.caption(
    "The method is Chen, Xing and Crawford's: *A Threshold Greedy Algorithm for Noisy Submodular Maximization*."
)
