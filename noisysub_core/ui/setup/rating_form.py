"""The steps of New study for a study of ratings."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from ...crowd.checks import starting_protocol
from ...items.model import Item
from ...study.protocol import Protocol
from ...study.settings import Settings, make_settings
from ..widgets.fields import kept
from ..widgets.text import paragraph
from . import content_form, study_form
from .forecast import show_forecast
from .people_form import people_fields

_AS_PUBLISHED = (
    "This starts from the paper's own algorithm, which takes thousands of ratings. With a sample that has tags, "
    "simulated raters can give them while you watch. Advanced has the other algorithms."
)


def rating_study(items: Sequence[Item], as_published: bool) -> tuple[Settings, Protocol]:
    """Ask for the settings, and forecast them. `as_published` starts from practice with the paper's algorithms."""
    # The algorithm is asked for under Advanced, but the steps above it depend on the answer.
    steps, advanced = st.container(), st.expander("Advanced")
    with steps:
        st.subheader("2. What to pick", anchor=False)
        with st.container():
            if as_published:
                paragraph(_AS_PUBLISHED, "quiet")
            by_cost = study_form.goal_field()
        with advanced:
            fields = study_form.algorithm_fields(items, by_cost, as_published)
        fields |= study_form.amount_fields(items, fields["algorithm"], as_published)
        fields |= content_form.content_fields(items, fields["algorithm"])
        st.subheader("3. Who will rate", anchor=False)
        about_people, pace = people_fields(items, fields["algorithm"], fields.get("k"), as_published)
        chosen = fields["algorithm"]
        fields |= about_people
        study_form.check_that_a_panel_can(fields)
        st.subheader("4. The question", anchor=False)
        purpose = study_form.purpose_field(**kept("purpose"))
        fields |= study_form.question_fields()
    with advanced:
        if fields["algorithm"] != chosen:
            study_form.tell_of_replacement(fields["algorithm"])
        delta = fields.pop("delta")
        fields |= study_form.advanced_fields(
            len(items), fields["algorithm"], fields.get("cost"), fields["panel"], delta
        )
    st.subheader("5. What that buys", anchor=False)
    settings = make_settings(items, **fields, budget=study_form.budget_field())
    show_forecast(settings, items, pace)
    return settings, replace(starting_protocol(settings), purpose=purpose)
