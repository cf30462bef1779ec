"""Lesson 7: why a random few responses tell a theme's share, and why the biggest count flatters its theme."""

from functools import cache

import numpy as np
import streamlit as st
from numpy.typing import NDArray

from ...algorithms.parts.themes import Basis, Share
from ...algorithms.posing import THEMES_DELTA
from ...algorithms.registry import THEMES
from ...algorithms.themes.ranges import planned_error
from ...confidence.shares import planned_interval
from ...display.theme_bars import Bar, theme_bars
from ...items.model import Item
from ...study.settings import make_settings
from ..widgets.text import figures_row, notice, paragraph

Counts = NDArray[np.int64]

_STUDIES = 4000
_TRUTH = 0.3
_SMALL, _LARGE = 1_000, 100_000
_READ_FOR_THE_CHOICE = 60
_SEED = "lesson draws"


@cache
def _error_for(themes: int) -> float:
    """Return the error rate that a study gives each range, when it reports the commonest of so many themes."""
    items, names = [Item("1", "A response.")], [f"Theme {number}" for number in range(themes)]
    settings = make_settings(items, algorithm=THEMES, k=1, themes=names, find=False, people=1, quota=1)
    return planned_error(settings.problem(items), turn=1)


def _counts(responses: int, read: int, themes: int = 1) -> Counts:
    """Return each theme's ticks among the responses read, with a row for each study. The first row is drawn."""
    rng = np.random.default_rng([st.session_state.get(_SEED, 0), responses, read])
    saying = round(_TRUTH * responses)
    return rng.hypergeometric(saying, responses - saying, read, (themes, _STUDIES)).T


def _share(ticks: int, read: int, error: float) -> Share:
    return Share(int(ticks), read, 0, *planned_interval(int(ticks), 0, read, error), Basis.PLANNED)


def _how_often_it_holds(counts: Counts, read: int, error: float) -> str:
    ranges = (_share(ticks, read, error) for ticks in range(read + 1))
    holds = np.array([share.lower <= _TRUTH <= share.upper for share in ranges])
    return f"{holds[counts].mean():.0%}"


def _typical_miss(counts: Counts, read: int) -> str:
    return f"{100 * np.abs(counts / read - _TRUTH).mean():.1f} points"


def _draw(bars: list[Bar]) -> None:
    st.html(theme_bars(bars, top=1.0, line=f"The true share, {_TRUTH:.0%}"))


def _a_spoonful() -> None:
    st.subheader("A random few stand for them all, however many there are", anchor=False)
    words, picture = st.columns(2, gap="medium")
    with words:
        paragraph(
            f"In two surveys, {_TRUTH:.0%} of the responses say that the buses are late. So each response that you "
            f"draw at random has a {_TRUTH:.0%} chance of saying it, whatever the size of the pile."
        )
        read = st.select_slider("Responses read", (10, 25, 50, 100, 200), 100)
        counts, error = {size: _counts(size, read)[:, 0] for size in (_SMALL, _LARGE)}, _error_for(1)
        figures_row({f"Average miss, pile of {size:,}": _typical_miss(counts[size], read) for size in counts})
    with picture:
        shares = {size: _share(counts[size][0], read, error) for size in counts}
        _draw([Bar(f"A pile of {size:,}", share, line=_TRUTH) for size, share in shares.items()])
    small, large = (_how_often_it_holds(counts[size], read, error) for size in counts)
    notice(
        "It is like tasting stirred soup: a bigger pot needs no bigger spoon. To halve the range, read four times as "
        f"many. It holds the truth in {small} of the studies of the small pile, and {large} of the large."
    )


def _a_lucky_winner() -> None:
    st.subheader("The biggest count is flattered, so its range is made wider", anchor=False)
    words, picture = st.columns(2, gap="medium")
    read = _READ_FOR_THE_CHOICE
    with words:
        paragraph(
            f"Now every theme is truly at {_TRUTH:.0%}. You read {read} responses, and report the theme with the "
            "most ticks. It won by luck, and the luck is in its count."
        )
        themes = st.slider("Themes to choose from", 1, 30, 12)
        counts, error = np.sort(_counts(_LARGE, read, themes))[:, ::-1], _error_for(themes)
        winners = counts[:, 0]
        figures_row(
            {
                "The winner's average share": f"{winners.mean() / read:.0%}",
                "A textbook range holds": _how_often_it_holds(winners, read, THEMES_DELTA),
                "NoisySub's range holds": _how_often_it_holds(winners, read, error),
            }
        )
    bars = [
        Bar(
            "The winner, with a textbook range",
            _share(winners[0], read, THEMES_DELTA),
            line=_TRUTH,
            faint=True,
        ),
        Bar("The winner, with NoisySub's range", _share(winners[0], read, error), line=_TRUTH),
    ]
    with picture:
        _draw(bars)
    notice(
        f"A textbook range may be wrong {THEMES_DELTA:.0%} of the time, and picking the winner seeks out those very "
        f"times. NoisySub shares that {THEMES_DELTA:.0%} out among all {themes} themes, whichever of them wins."
        if themes > 1
        else "With one theme there is no choice, so nothing is flattered and the textbook range will do."
    )


def _draw_again() -> None:
    st.session_state[_SEED] = st.session_state.get(_SEED, 0) + 1


def lesson() -> None:
    paragraph("To learn how many people say something, you need not read them all.", "lead")
    with st.container(horizontal=True, vertical_alignment="center"):
        paragraph(f"The bars show one simulated study. The figures come from {_STUDIES:,}.", "quiet")
        st.button("Draw again", on_click=_draw_again)
    _a_spoonful()
    _a_lucky_winner()
    paragraph(
        "These ranges are for a number of responses that was fixed beforehand. Those that you watch while a study "
        "runs are wider, so that you may stop whenever you like. No range corrects for raters who misread, or for "
        "people who never answered the survey.",
        "quiet",
    )
