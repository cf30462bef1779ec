"""Who will rate a new study, and for how long."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from ...algorithms.posing import DEFAULT_DELTA
from ...algorithms.registry import entry
from ...errors import SettingsError
from ...items.model import Item
from ...items.reading_time import WORDS_A_MINUTE, ReadingPace, pace_of
from ...wording import counted
from ..widgets.fields import kept, suggested_number
from ..widgets.text import notice, paragraph

_SITTINGS, _ALONE, _PANEL, _PRACTICE = "People, once each", "Just me", "A panel", "Practice"
_MODES = {
    _SITTINGS: "Colleagues, a class or a paid crowd. Each comes when they like, rates for a while, and is done.",
    _ALONE: "Your own opinion. You can finish it alone, today.",
    _PANEL: "A fixed group who all stay to the end. The result is their mean opinion, and no chance is involved.",
    _PRACTICE: "Repeats are allowed and simulated raters may join. Nothing is guaranteed.",
}
_ERROR_RATES = {"At most 1 study in 5": DEFAULT_DELTA, "At most 1 in 20": 0.05}
_PANELS_ALGORITHM = "lazy-ctg"
_USUAL_PEOPLE = 10
_MOST_MINUTES = 240.0


def _pace_field(items: Sequence[Item], summary_size: int) -> ReadingPace:
    pace = pace_of(items, summary_size)
    seconds = suggested_number(
        "Seconds for one rating",
        1.0,
        3600.0,
        float(min(3600, max(1, round(pace.seconds_a_rating)))),
        help=f"Estimated from the length of your items, at {WORDS_A_MINUTE} words a minute.",
    )
    return pace._replace(seconds_a_rating=seconds)


def _quota(pace: ReadingPace, minutes: float) -> int:
    quota = pace.questions_in(minutes)
    if not quota:
        needed = counted(int(pace.seconds_for(1) / 60) + 1, "minute")
        raise SettingsError(f"Reading the summary and rating one item takes {needed}; allow more time.")
    reading = round(pace.seconds_on_the_summary)
    paragraph(
        f"That is {counted(quota, 'question')}, after {counted(reading, 'second')} of reading the summary.",
        "quiet",
    )
    return quota


def minutes_field(label: str, pace: ReadingPace, usual_questions: int) -> float:
    usual = int(pace.seconds_for(usual_questions) / 60) + 1
    return suggested_number(label, 0.5, _MOST_MINUTES, min(_MOST_MINUTES, float(usual)))


def people_fields(
    items: Sequence[Item], algorithm: str, k: int | None, is_practice: bool
) -> tuple[dict[str, Any], ReadingPace]:
    """Ask who will rate. Return the settings, which may name another algorithm, and the pace they assume."""
    mode = st.radio(
        "Who will rate?",
        list(_MODES),
        list(_MODES).index(_PRACTICE if is_practice else _SITTINGS),
        captions=list(_MODES.values()),
        label_visibility="collapsed",
        **kept("who", is_practice),
    )
    drafts = entry(algorithm).certifies
    fields: dict[str, Any] = {"panel": None, "practice": mode == _PRACTICE, "delta": DEFAULT_DELTA}
    first, second, third = st.columns(3)
    with third if mode == _SITTINGS else second:
        pace = _pace_field(items, k or min(len(items), 30))
    if mode == _SITTINGS:
        headcount = first.container()
        is_open_ended = first.checkbox(
            "As many as it takes to certify it",
            value=not drafts,
            help="A certified summary has passed a test by people with no part in making it. Others are estimates.",
            **kept("open-ended", drafts),
        )
        people = headcount.number_input(
            "How many people?", 1, 10_000, _USUAL_PEOPLE, disabled=is_open_ended, **kept("people")
        )
        with second:
            minutes = minutes_field("Minutes each", pace, 30)
        fields |= {"people": None if is_open_ended else people, "quota": _quota(pace, minutes)}
        error_rate = st.radio(
            "How often may the method certify a pick that it should not?",
            list(_ERROR_RATES),
            horizontal=True,
            **kept("error rate"),
        )
        fields["delta"] = _ERROR_RATES[error_rate]
    elif mode == _ALONE and drafts:
        with first:
            minutes = minutes_field("Minutes", pace, min(2 * len(items), 150))
        fields |= {"people": 1, "quota": _quota(pace, minutes)}
    elif mode == _ALONE:
        fields["panel"] = 1
    elif mode == _PANEL:
        fields["panel"] = first.number_input("People on the panel", 2, 1000, 5, **kept("panel"))
        if drafts:
            fields["algorithm"] = _PANELS_ALGORITHM
            notice("A panel has no newcomers to check a draft, so it settles one pick at a time.")
    return fields, pace
