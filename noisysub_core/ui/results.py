"""A study's summary and its guarantee."""

import streamlit as st

from ..study.engine import Engine
from ..study.views import Snapshot
from .gallery import gallery
from .text import notice, paragraph


def rank_badges(engine: Engine, now: Snapshot) -> dict[str, str]:
    estimated = now.estimated
    return {
        engine.items[position].id: f"{rank}{' · estimate' * (position in estimated)}"
        for rank, position in enumerate(now.selected, 1)
    }


def summary_gallery(engine: Engine, now: Snapshot) -> None:
    st.subheader("The summary" if now.finished else "The summary so far", anchor=False)
    if now.remark:
        notice(now.remark)
    if not now.selected:
        paragraph("No item was worth keeping." if now.finished else "No item has been chosen yet.")
        return
    badges = rank_badges(engine, now)
    gallery(
        [engine.items[position] for position in now.selected], "large", badges=badges, label="The summary"
    )


def guarantee_panel(now: Snapshot) -> None:
    guarantee = now.guarantee
    st.subheader("What is guaranteed", anchor=False)
    notice(guarantee.claim, "warning" if not guarantee.assumptions else "good" if now.finished else "info")
    if guarantee.assumptions:
        paragraph(guarantee.caveat, "quiet")
        st.markdown("**It assumes that:**\n" + "".join(f"\n- {line}" for line in guarantee.assumptions))
