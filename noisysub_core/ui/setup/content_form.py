"""On New study: whether the items' own content steers the questions, and what that is worth."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import streamlit as st

from ...algorithms.registry import entry
from ...content.columns import usable_columns
from ...content.progress import Progress
from ...content.signals import seems_to_steer
from ...items.model import Item

_LOOKING = "Looking at the items…"


def content_fields(items: Sequence[Item], algorithm: str) -> dict[str, Any]:
    """Ask whether the content should steer, and return those settings. With no choice, it shows nothing."""
    if not entry(algorithm).uses_content:
        return {}
    columns = usable_columns(items)
    if not (columns or seems_to_steer(items)):
        return {}
    if not st.toggle(
        "Let the content say where to look",
        value=True,
        help="The items' length, words and likeness suggest which to ask about first, and a rating of one tells of "
        "those like it. The ratings decide how much that counts. Nothing leaves this computer.",
    ):
        return {"use_content": False}
    if not columns:
        return {}
    chosen = st.multiselect(
        "Your own scores, embeddings or tags to use as well",
        columns,
        placeholder="None",
        width=480,
        help="A higher score is taken to be better until the ratings say otherwise. Raters do not see these.",
    )
    return {"content_columns": chosen}


@contextmanager
def content_progress() -> Iterator[Progress]:
    """Yield a progress callback for `Catalog.create`. Its bar stays until the study is stored."""
    bar = st.progress(0.0, "Creating the study…")

    def progress(done: int, total: int) -> None:
        bar.progress(min(1.0, done / total), _LOOKING if done < total else "Storing the study…")

    try:
        yield progress
    finally:
        bar.empty()
