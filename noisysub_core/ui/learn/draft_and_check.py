"""Lesson 6: why a draft needs fresh people to certify it, and why their tests need no union bound."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st
from scipy.special import ndtri

from ...confidence.tally import Floats
from ...display.figures.plotting import AMBER, BLUE, GREEN, GREY, RED, dots, figure
from ..widgets.chart import show
from ..widgets.text import figures_row, notice, paragraph

_STUDIES = 4000
_DELTA = 0.2
#: Means are in standard errors above the bar. The truth is more than this far below one with chance δ.
_MARGIN = float(ndtri(1 - _DELTA))
_GOOD_PICK = 3.5
_SEED = "lesson study"


def _ranges(places: Any, means: Floats, name: str, colour: str, **marker: Any) -> dict[str, Any]:
    """Return a trace of each mean, with a whisker down to its lower bound."""
    whisker = {"type": "constant", "symmetric": False, "value": 0, "valueminus": _MARGIN, "color": colour}
    whisker |= {"width": 0, "thickness": 3 if colour != GREY else 1.5}
    return dots(
        places, means, {"color": colour, "size": 11} | marker, name=name, error_y=whisker, hoverinfo="skip"
    )


def _against_the_bar(traces: list[dict[str, Any]], x: dict[str, Any]) -> go.Figure:
    y = {"tickvals": [0], "ticktext": ["the bar"]}
    chart = figure(traces, 340, x, y, showlegend=True)
    return chart.add_hline(0, line={"color": AMBER, "width": 2}, layer="below")


def _noise(part: int, columns: int) -> Floats:
    """Return seeded noise with a row for each study. The first row is the one that is drawn."""
    rng = np.random.default_rng([st.session_state.get(_SEED, 1), part])
    return rng.standard_normal((columns, _STUDIES)).T


def _share(events: Any) -> str:
    return f"{np.mean(events):.0%}"


def _lucky_winner() -> None:
    st.subheader("A draft's own ratings flatter it", anchor=False)
    words, picture = st.columns(2, gap="medium")
    with words:
        paragraph(
            "Suppose that every card is truly a hair below the bar, so none deserves to pass. The draft takes "
            "the one that was rated best. A card passes if its whole whisker clears the bar."
        )
        cards = st.slider("Cards to choose from", 1, 40, 10)
        drafting, fresh = _noise(0, cards), _noise(1, 1)[:, 0]
        figures_row(
            {
                "Passes on its own ratings": _share(drafting.max(axis=1) > _MARGIN),
                "Passes with fresh people": _share(fresh > _MARGIN),
            }
        )
        notice(
            "The winner was chosen for its luck, and the same ratings cannot tell luck from worth. People who "
            "come after the draft is frozen had no part in the choice."
            if cards > 1
            else "With one card there was no choice, so its own ratings are a fair test."
        )
    means, winner = drafting[0], int(drafting[0].argmax())
    others = np.delete(np.arange(cards), winner)
    traces = [
        _ranges(others, means[others], "other cards", GREY, size=7),
        _ranges([winner], means[[winner]], "the draft's pick", RED),
        _ranges([winner + 0.4], fresh[:1], "the same, by fresh people", BLUE, symbol="diamond"),
    ]
    with picture:
        chart = _against_the_bar(traces, {"title": "cards, in one study", "showticklabels": False})
        show(chart, "lesson winner", "Equal cards' ratings against the bar, and the winner rated afresh")


def _frozen_chain() -> None:
    st.subheader("Many tests, but only one has to catch a bad draft", anchor=False)
    words, picture = st.columns(2, gap="medium")
    with words:
        paragraph(
            "Now freeze a draft whose last pick is a hair below the bar, and whose others are good. Fresh people "
            "test every pick at once. The draft is certified only if all of them pass."
        )
        picks = st.slider("Picks in the draft", 2, 20, 5)
        # The bad pick keeps its noise as the slider moves, so that only the number of tests changes.
        noise = _noise(2, picks)[:, ::-1]
        means = noise + np.append(np.full(picks - 1, _GOOD_PICK), 0)
        passed = means > _MARGIN
        figures_row(
            {
                "Some whisker misses its truth": _share((noise > _MARGIN).any(axis=1)),
                "The bad draft is certified": _share(passed.all(axis=1)),
            }
        )
        notice(
            "The bad pick was fixed before these ratings, and a wrong certificate needs that very test to err. "
            "So the chance of error need not be divided among the tests: there is no union bound. The "
            "certificate holds, but the single whiskers do not all hold at once."
        )
    places, first = np.arange(1, picks + 1), passed[0]
    dash = {"symbol": "line-ew-open", "size": 16, "color": GREY, "line": {"width": 3}}
    traces = [
        dots(places, (means - noise)[0], dash, name="the truth", hoverinfo="skip"),
        _ranges(places[first], means[0, first], "passes", GREEN),
        _ranges(places[~first], means[0, ~first], "does not pass", RED, symbol="x"),
    ]
    with picture:
        chart = _against_the_bar(traces, {"title": "picks, in one study", "tickvals": places})
        show(chart, "lesson chain", "Each pick of a frozen draft, tested against the bar")


def _new_studies() -> None:
    st.session_state[_SEED] = st.session_state.get(_SEED, 1) + 1


def lesson() -> None:
    paragraph(
        "A few people can draft a good summary. Certifying it takes others, who come after it is frozen.",
        "lead",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        paragraph(
            "A dot is a card's mean rating, and its whisker is how far below that the truth may be. A whisker is "
            f"wrong {_DELTA:.0%} of the time. The percentages are shares of {_STUDIES:,} simulated studies, and "
            "each picture shows one of them.",
            "quiet",
        )
        st.button("New studies", on_click=_new_studies)
    _lucky_winner()
    _frozen_chain()
    paragraph(
        "This is an intersection-union test. A real check has one for each pick and each rival, and lets its "
        "bar depend on the rival. If a check fails, the next draft is tested with what is left of the allowed error.",
        "quiet",
    )
