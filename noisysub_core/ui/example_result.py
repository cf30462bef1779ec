"""On Home: what a result looks like, counted in a random part of the bundled, model-written survey."""

import random
from collections import Counter
from functools import cache

import streamlit as st

from ..algorithms.parts.themes import Basis, Share
from ..algorithms.posing import THEMES_DELTA
from ..confidence.shares import planned_interval
from ..display.theme_bars import Bar, theme_bars
from ..items.bundled import SURVEY_QUESTION, SURVEY_SIDES
from ..lab.bus_survey import tagged_survey
from .widgets.text import paragraph

_READ = 100
_THEMES_A_SIDE = 2
_QUOTE_LENGTH = 60


@cache
def _example() -> tuple[str, str]:
    """Return the bars, and the caption that says where they come from."""
    survey = tagged_survey()
    read = random.Random(0).sample(sorted(survey.responses), _READ)
    ticks = Counter(tag for response in read for tag in sorted(survey.tags[response]))
    sentences = [sentence for response in read for sentence in survey.responses[response]]
    bars = []
    for side in SURVEY_SIDES:
        for tag in [tag for tag, _ in ticks.most_common() if survey.side_of.get(tag) == side][
            :_THEMES_A_SIDE
        ]:
            ends = planned_interval(ticks[tag], 0, _READ, THEMES_DELTA)
            quotes = (sentence.text for sentence in sentences if sentence.tags == (tag,))
            quote = min(quotes, key=lambda text: abs(len(text) - _QUOTE_LENGTH))
            bars.append(Bar(tag, Share(ticks[tag], _READ, 0, *ends, Basis.PLANNED), side, quote))
    caption = (
        f"No real person said this. A model wrote and labelled {len(survey.items)} answers, "
        f"and {_READ} of them were drawn at random and counted."
    )
    return theme_bars(bars, SURVEY_SIDES), caption


def example_result() -> None:
    bars, caption = _example()
    st.markdown(f"**An example result, from made-up answers to “{SURVEY_QUESTION}”**")
    st.html(bars)
    paragraph(caption, "quiet")
