"""The parts of the Results page that only a study of themes has."""

import streamlit as st

from ...display import theme_html
from ...display.group_html import comparison_html
from ...results.group_comparison import compare_groups
from ...results.grouping import SMALLEST_GROUP
from ...results.handover import Handover
from ...study.engine import Engine
from ...wording import counted
from ..navigation import link_to
from ..widgets.fields import kept
from ..widgets.text import paragraph
from .shared import shared_columns, shared_grouping, shared_voices


def _key(engine: Engine) -> str:
    return f"compare-by-{engine.id}"


def compared_column(engine: Engine, handover: Handover) -> str | None:
    """Return the column by which the researcher is comparing groups, which the slides and report then show too."""
    if handover.review.themes is None:
        return None
    column: str | None = st.session_state.get(_key(engine))
    return column if column in shared_columns(engine, handover.review) else None


def themes_found(engine: Engine, handover: Handover) -> None:
    st.html(theme_html.themes_html(handover, shared_voices(engine, handover)))
    if waiting := sum(entry.theme.awaits_approval for entry in (*handover.themes, *handover.aside)):
        label = f"Approve {counted(waiting, 'name')} under Themes. Until then, other people see a sentence instead."
        link_to("themes", engine.id, label, ":material/rule:")


def compare(engine: Engine, handover: Handover) -> None:
    review = handover.review
    if not any(entry.theme.share.read for entry in (*handover.themes, *handover.aside)):
        return
    st.subheader("Compare groups", anchor=False)
    if not (columns := shared_columns(engine, review)):
        paragraph(
            f"This takes a column, such as a department or a score, with at least two groups of {SMALLEST_GROUP} "
            "responses. The collection has none, apart from any ids, free text and personal details.",
            "quiet",
        )
        return
    column = st.selectbox(
        "Compare by",
        columns,
        index=None,
        placeholder="Choose a column",
        width=420,
        **kept(_key(engine)),  # The last edit hides this field, and the slides come after it.
    )
    if column is not None:
        comparison = compare_groups(handover, shared_grouping(engine, review, column))
        st.html(comparison_html(comparison, review.settings.sides))
        st.caption("The slides and the report include this comparison while it is chosen here.")
