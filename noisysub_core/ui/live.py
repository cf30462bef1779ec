"""The live pieces that Watch and the demo share."""

import plotly.graph_objects as go
import streamlit as st

from ..algorithms.base import Kind
from ..study.engine import Engine
from ..study.views import Comparison, Snapshot
from . import sentences
from .gallery import Size, gallery, notice_about
from .interval_figure import interval_figure


def comparison_figure(
    engine: Engine, shown: Comparison, plain_words: bool = False, height: int = 380
) -> go.Figure:
    if sentences.ranks_items(engine):
        names = ("− ε", "rival", "+ ε")
    elif plain_words:
        names = ("margin", "cost" if engine.settings.by_cost else "the bar", "margin")
    else:
        names = ("− margin", "cost", "+ margin") if engine.settings.by_cost else ("w − ε", "bar w", "w + ε")
    return interval_figure(
        shown.trace,
        shown.threshold,
        Kind(shown.decision.kind) if shown.decision else None,
        engine.settings.scale,
        names=names,
        sample=sentences.sample_noun(engine),
        height=height,
    )


def summary_so_far(engine: Engine, now: Snapshot, size: Size = "small") -> None:
    items, settings = engine.items, engine.settings
    kept = [items[position] for position in now.selected]
    if settings.k is not None:
        st.markdown(f"**The summary** · {len(kept)} of {settings.k}")
        gallery(kept, size, empty_places=0 if now.finished else settings.k - len(kept), label="The summary")
        return
    st.markdown(f"**A, kept for good** · {len(kept)}")
    gallery(kept, size, empty_places=int(not kept), label="The summary")
    if not now.finished:
        decided = {decision.item for decision in now.decisions}
        undecided = [item for position, item in enumerate(items) if position not in decided]
        st.markdown(f"**B, still in the running** · A and these {len(undecided):,}")
        gallery(undecided, size, label="Undecided")


def explain(engine: Engine, shown: Comparison) -> None:
    notice_about(engine.items[shown.item], sentences.explanation(engine, shown), sentences.tone_of(shown))
