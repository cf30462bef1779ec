import streamlit as st

from noisysub_core.ui.learn import LESSONS
from noisysub_core.ui.navigation import page_file

titles = list(LESSONS)
title = st.pills(
    "Lesson",
    titles,
    default=titles[0],
    required=True,
    key="lesson",
    bind="query-params",
    label_visibility="collapsed",
)
LESSONS[title]()

if title != titles[-1]:
    following = titles[titles.index(title) + 1]
    st.button(
        f"Next: {following[3:].lower()}", on_click=st.session_state.update, args=({"lesson": following},)
    )
else:
    st.markdown(
        "**Now try it with your class.** Set up a study and open its projector view: all join by QR code."
    )
    st.page_link(page_file("new"), label="Set up a study", icon=":material/arrow_forward:")
