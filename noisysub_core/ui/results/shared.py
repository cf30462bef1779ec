"""What is worked out once for every page that is open on a study."""

import streamlit as st

from ...results.grouping import Grouping, comparable_columns, groupings
from ...results.handover import Handover
from ...results.item_list import searchable
from ...results.methods import methods_paragraph
from ...results.review import Review, review_of
from ...results.views import StudyView, revision_of
from ...results.voices import Voices, voices_of
from ...study.engine import Engine


@st.cache_resource(max_entries=4, show_spinner=False)
def _review(_engine: Engine, study: str, revision: int) -> Review:
    return review_of(_engine)


def shared_review(engine: Engine) -> Review:
    engine.pass_over_leavers()
    return _review(engine, engine.token, revision_of(engine))


@st.cache_resource(max_entries=2, show_spinner=False)
def _texts(_view: StudyView, study: str, count: int) -> list[str]:
    return searchable(_view.items)


def search_texts(engine: Engine, view: StudyView) -> list[str]:
    """Return the items' searchable texts, cached by their number since items are only ever appended."""
    return _texts(view, engine.token, len(view.items))


@st.cache_resource(max_entries=4, show_spinner=False)
def _methods(_engine: Engine, _review: Review, study: str, revision: int) -> str:
    return methods_paragraph(_review, _engine.record())


def shared_methods(engine: Engine, review: Review) -> str:
    return _methods(engine, review, engine.token, review.revision)


@st.cache_resource(max_entries=4, show_spinner=False)
def _voices(_handover: Handover, study: str, revision: int) -> dict[int, Voices]:
    return voices_of(_handover)


def shared_voices(engine: Engine, handover: Handover) -> dict[int, Voices]:
    return _voices(handover, engine.token, handover.review.revision)


@st.cache_resource(max_entries=4, show_spinner=False)
def _columns(_review: Review, study: str, count: int, removed: tuple[int, ...]) -> list[str]:
    return comparable_columns(_review.items, removed)


def shared_columns(engine: Engine, review: Review) -> list[str]:
    """Return the columns by which groups can be compared."""
    return _columns(review, engine.token, len(review.items), review.removed)


@st.cache_resource(max_entries=4, show_spinner=False)
def _grouping(_review: Review, column: str, study: str, count: int, removed: tuple[int, ...]) -> Grouping:
    return groupings(_review.items, [column], removed)[0]


def shared_grouping(engine: Engine, review: Review, column: str) -> Grouping:
    return _grouping(review, column, engine.token, len(review.items), review.removed)
