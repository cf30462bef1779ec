"""Lesson 4: CTG and CDG, a line at a time, from a real run on the demo's cards."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import streamlit as st

from ...algorithms.base import Decision, Kind, Reason
from ...algorithms.posing import pose
from ...algorithms.registry import entry
from ...display.text import escaped
from ...items.bundled import BUNDLED
from ...lab.runner import drive, noise_of
from ...objectives.coverage import Coverage
from ...objectives.oracles import StandardRater
from ...wording import counted
from ..widgets.gallery import gallery, notice_about
from ..widgets.text import notice, paragraph

_K, _COST, _POINTS = 3, 0.35, 4
_LINES = {
    "CTG": (
        "d ← the best single card's mean rating",
        "w ← d;  S ← ∅",
        "while w > αd/κ and |S| < κ:",
        "    for each card u not in S:",
        "        if ConfidentSample(gain of u over S, w):",
        "            add u to S",
        "    w ← w·(1 − α)",
        "return S",
    ),
    "CDG": (
        "A ← ∅;  B ← all the cards",
        "for each card u:",
        "    X ← gain over A + gain over B∖{u} − 2·cost",
        "    if ConfidentSample(X, 0):",
        "        add u to A",
        "    else: remove u from B",
        "return A",
    ),
}
_LEGENDS = {
    "CTG": "w is the threshold, α how fast it falls (20% a pass), and κ the size of the summary.",
    "CDG": "B∖{u} is every card still in the running, apart from u.",
}


class _Step(NamedTuple):
    line: int
    text: str
    kept: tuple[int, ...]
    item: int | None = None


def _decisions(algorithm: str, k: int | None, cost: float | None) -> list[Decision]:
    cards = BUNDLED["few-cards"].items()
    rater = StandardRater(Coverage(card.tags for card in cards))
    machine = entry(algorithm).build(pose(algorithm, len(cards), noise_of(rater), k=k, cost=cost))
    return [
        d for d in drive(machine, rater, np.random.default_rng(0)).decisions if d.kind is not Kind.MEASURE
    ]


def _answer(decision: Decision) -> str:
    answer = "Yes" if decision.kind is Kind.ACCEPT else "No"
    if decision.reason is Reason.LIMIT:
        return f"{answer}, by the mean: the case is so close that the call took all the ratings that it may."
    return f"{answer}, to within the margin."


def _ctg_outcome(decision: Decision) -> str:
    mean = _POINTS * (decision.mean or 0)
    return f"Its {counted(decision.samples, 'rating')} average {mean:.2f}. {_answer(decision)}"


def _cdg_outcome(decision: Decision) -> str:
    """Describe a decision of CDG. Its mean is that of X, so the cost is added back."""
    gains = _POINTS * ((decision.mean or 0) + 2 * _COST)
    pairs = counted(decision.samples, "pair of ratings", "pairs of ratings")
    return f"Over {pairs}, they add up to {gains:.2f} on average. {_answer(decision)}"


def _ctg_steps() -> Iterator[_Step]:
    kept: tuple[int, ...] = ()
    previous = None
    for decision in _decisions("ctg", _K, None):
        w = _POINTS * (decision.threshold or 0)
        if previous is None:
            yield _Step(
                0, f"Simulated raters rate each card alone. The best gets d = {w:.2f} out of 4.", kept
            )
            yield _Step(
                1,
                f"The threshold starts there, at w = {w:.2f}, with an empty summary of size κ = {_K}.",
                kept,
            )
        elif w != previous:
            yield _Step(6, f"The pass is over, so the threshold falls by α = 20%, to w = {w:.2f}.", kept)
            yield _Step(
                2, "The summary is not full and w is still worth having, so another pass begins.", kept
            )
        previous = w
        yield _Step(
            4, f"Does this card add about w = {w:.2f} or more? {_ctg_outcome(decision)}", kept, decision.item
        )
        if decision.kind is Kind.ACCEPT:
            kept += (decision.item,)
            yield _Step(
                5, "It joins the summary. From now on, other cards are rated against it.", kept, decision.item
            )
    yield _Step(7, "The summary is full.", kept)


def _cdg_steps() -> Iterator[_Step]:
    kept: tuple[int, ...] = ()
    yield _Step(
        0, f"Each card kept costs {_POINTS * _COST:g} points. A grows and B shrinks until they meet.", kept
    )
    for decision in _decisions("cdg", None, _COST):
        item = decision.item
        yield _Step(2, "One rater compares this card with A, and another with the rest of B.", kept, item)
        question = f"Do the two gains cover twice the cost, {2 * _POINTS * _COST:.2f}?"
        yield _Step(3, f"{question} {_cdg_outcome(decision)}", kept, item)
        if decision.kind is Kind.ACCEPT:
            kept += (item,)
            yield _Step(4, "Keeping it gains more than dropping it would, so it joins A.", kept, item)
        else:
            yield _Step(5, "Dropping it gains more than keeping it would, so it leaves B.", kept, item)
    yield _Step(6, "Every card is decided, and A equals B.", kept)


@cache
def _steps(name: str) -> tuple[_Step, ...]:
    return tuple(_ctg_steps() if name == "CTG" else _cdg_steps())


def _listing(lines: tuple[str, ...], current: int) -> None:
    marks = {current: ' aria-current="step"'}
    rows = (f"<li{marks.get(number, '')}>{escaped(line)}</li>" for number, line in enumerate(lines))
    st.html(f'<ol class="ns-code">{"".join(rows)}</ol>')


def lesson() -> None:
    paragraph(
        "Confident Threshold Greedy (CTG) and Confident Double Greedy (CDG) are classic greedy algorithms, with "
        "each comparison handed to Confident Sample.",
        "lead",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.segmented_control(
            "Algorithm", list(_LINES), default="CTG", required=True, label_visibility="collapsed"
        )
        steps, key = _steps(name), f"lesson step {name}"
        at = st.session_state.get(key, 0)
        for label, target in (
            ("Back", at - 1),
            ("Next line", at + 1),
            ("To the end", len(steps) - 1),
            ("Start again", 0),
        ):
            st.button(
                label,
                type="primary" if label == "Next line" else "secondary",
                disabled=target == at or not 0 <= target < len(steps),
                on_click=st.session_state.update,
                args=({key: target},),
            )
        paragraph(f"Step {at + 1} of {len(steps)}", "quiet")
    step, cards = steps[at], BUNDLED["few-cards"].items()
    code, state = st.columns(2, gap="medium")
    with code:
        _listing(_LINES[name], step.line)
        paragraph(_LEGENDS[name], "quiet")
    with state:
        if step.item is None:
            notice(step.text)
        else:
            notice_about(cards[step.item], step.text, "info")
        st.markdown("**S**, the summary" if name == "CTG" else "**A**, the cards kept")
        gallery(
            [cards[i] for i in step.kept],
            "small",
            empty_places=_K - len(step.kept) if name == "CTG" else not step.kept,
        )
        if name == "CDG" and 0 <= at < len(steps) - 1:
            st.markdown("**B** is A and these")
            gallery(cards[(step.item or 0) + (step.line > 3) :], "small")
