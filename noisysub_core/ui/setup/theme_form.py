"""The steps of New study for a study of themes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from ...algorithms.posing import THEMES_DELTA
from ...algorithms.registry import THEMES
from ...crowd.checks import starting_protocol
from ...errors import SettingsError
from ...items.model import Item
from ...items.reading_time import WORDS_A_MINUTE, ReadingPace
from ...lab.forecasts.theme_precision import theme_pace
from ...study import theme_plan
from ...study.protocol import Protocol
from ...study.settings import Settings, make_settings
from ...study.theme_list import FOR_AND_AGAINST, PRAISE_AND_COMPLAINT, ThemeList, read_list
from ...wording import counted, some_names
from ..widgets.fields import kept, suggested_number
from ..widgets.text import bullets, notice, paragraph
from .card_preview import theme_card_preview
from .people_form import minutes_field
from .study_form import purpose_field
from .theme_forecast import show_theme_forecast


class _Readers(NamedTuple):
    caption: str
    usual_people: int
    #: The suggested minutes allow for this many questions.
    usual_questions: int


_READERS = {
    "Just me": _Readers("You start at once.", 1, 80),
    "A few people": _Readers("Each gets a link, and comes when they like.", 5, 40),
    "A class or crowd": _Readers("They share a link or a QR code, and may all read at once.", 25, 15),
}
_OWN_SIDES = "My own"
_SIDES = {"No sides": (), "Praise and complaint": PRAISE_AND_COMPLAINT, "For and against": FOR_AND_AGAINST}
_COMMONEST, _ABOVE_A_SHARE = "The commonest themes", "Every theme above a share"
_USUAL_THEMES = 8
_EXAMPLE_LIST = "Praise:\n- Clear explanations\n- Useful exercises\nComplaints:\n- Too fast"


def _sides_field() -> tuple[str, ...]:
    choice = st.radio("Sides", [*_SIDES, _OWN_SIDES], horizontal=True, **kept("sides"))
    paragraph(
        "Each side gets its own places, so that common praise cannot crowd out every complaint.", "quiet"
    )
    if choice != _OWN_SIDES:
        return _SIDES[choice]
    typed = st.text_input(
        "Your sides, with commas between them",
        placeholder="Keep, Stop, Start",
        width=480,
        **kept("own sides"),
    )
    sides = tuple(filter(None, map(str.strip, re.split("[,\N{FULLWIDTH COMMA}\N{ARABIC COMMA}、]", typed))))
    if not 2 <= len(sides) <= theme_plan.MOST_SIDES:
        raise SettingsError(f"Name from two to {theme_plan.MOST_SIDES} sides, with commas between them.")
    return tuple(theme_plan.theme_name(side, "A side's name") for side in sides)


def _show_list(listed: ThemeList, sides: Sequence[str]) -> None:
    themes = listed.on_sides(sides)
    paragraph(f"Read as {counted(len(themes), 'theme')}:")
    bullets(f"{name} ({side})" if side else name for name, side in themes)
    if listed.left_out:
        paragraph(f"Left out, as remarks or descriptions: {some_names(listed.left_out)}.", "quiet")
    if sides and (sideless := [name for name, side in themes if side is None]):
        notice(
            f"No side is given for {some_names(sideless)}. To give one, put the name under a heading "
            f'such as "{sides[0]}:".'
        )


def _list_fields(sides: tuple[str, ...]) -> dict[str, Any]:
    """Ask for the researcher's own list. Return it with the sides, which its headings may supply."""
    text = st.text_area(
        "Your list, one name a line",
        placeholder=_EXAMPLE_LIST,
        height=160,
        max_chars=20_000,
        help="Paste it as it is, from your notes or a chat model. Bullets, numbers and descriptions are dropped.",
        **kept("list"),
    )
    only_count = st.checkbox(
        "Only count this list", help="Readers then cannot add themes of their own.", **kept("only count")
    )
    listed = read_list(text)
    if not sides and listed.headings and st.checkbox("Use its headings as sides", True, **kept("headings")):
        sides = listed.headings
    if text.strip():
        _show_list(listed, sides)
    if only_count and not listed.themes:
        raise SettingsError('There is no list to count; paste one, or untick "Only count this list".')
    return {"sides": sides, "themes": listed.on_sides(sides), "find": not only_count}


def _amount_fields() -> dict[str, Any]:
    goal = st.radio("What to report", [_COMMONEST, _ABOVE_A_SHARE], horizontal=True, **kept("report"))
    if goal == _ABOVE_A_SHARE:
        percent = st.number_input(
            "Least share of the responses, in percent", 1, 90, 10, width=320, **kept("least share")
        )
        return {"min_share": percent / 100}
    k = st.number_input(
        "How many themes?", 1, theme_plan.MOST_PLACES, _USUAL_THEMES, width=320, **kept("themes")
    )
    return {"k": k}


def _what_to_find() -> dict[str, Any]:
    # Containers keep the list below in its place, and so open, when the number of fields above it changes.
    with st.container():
        if st.session_state.get("only count"):
            paragraph("The result is a share for each theme on your list.")
            amount = {}
        else:
            amount = _amount_fields()
    with st.container():
        sides = _sides_field()
    with st.expander("Start from a list of themes (optional)"):
        fields = _list_fields(sides)
    if not fields["find"]:
        return fields
    if amount.get("k", math.inf) < (count := len(fields["sides"])):
        raise SettingsError(f"Each of the {count} sides needs a place; ask for at least {count} themes.")
    return fields | amount


def _sittings(pace: ReadingPace) -> tuple[int, int, ReadingPace]:
    """Ask who reads, and for how long. Return the people, their quota, and the pace that it assumes."""
    who = st.radio(
        "Who will read?",
        list(_READERS),
        captions=[readers.caption for readers in _READERS.values()],
        horizontal=True,
        label_visibility="collapsed",
        **kept("readers"),
    )
    usual, people = _READERS[who], 1
    columns = iter(st.columns(3))
    if usual.usual_people > 1:
        people = next(columns).number_input(
            "How many people?", 1, 10_000, usual.usual_people, **kept("people in", who)
        )
    for_minutes = next(columns)
    with next(columns):
        seconds = suggested_number(
            "Seconds for one response",
            1.0,
            3600.0,
            float(min(3600, round(pace.seconds_a_rating))),
            help=f"Estimated from the length of your texts, at {WORDS_A_MINUTE} words a minute, with time to go "
            "through the list and to name new themes.",
        )
    pace = pace._replace(seconds_a_rating=seconds)
    with for_minutes:
        label = "Minutes each" if usual.usual_people > 1 else "Minutes"
        minutes = minutes_field(label, pace, usual.usual_questions)
    if not (quota := pace.questions_in(minutes)):
        needed = counted(int(pace.seconds_for(1) / 60) + 1, "minute")
        raise SettingsError(f"Reading the list and one response takes {needed}; allow more time.")
    return people, quota, pace


def _advanced_fields() -> dict[str, Any]:
    wording, error_rate = st.columns([2, 1])
    return {
        "question": wording.text_input(
            "The question that readers see", theme_plan.QUESTION, **kept("question on themes")
        ),
        "delta": error_rate.number_input(
            "δ, the error rate",
            value=THEMES_DELTA,
            step=0.01,
            format="%.3f",
            help="On average, at most this share of the reported ranges miss. A smaller one widens them.",
            **kept("delta for themes"),
        ),
    }


def theme_study(items: Sequence[Item]) -> tuple[Settings, Protocol]:
    """Ask for the settings, and say what they buy."""
    if not any(item.text.strip() for item in items):
        raise SettingsError(
            'Themes are found in texts, and these have none. Choose "Pick a varied few" above.'
        )
    st.subheader("2. What to find", anchor=False)
    choices, preview = st.columns(2, gap="medium")
    with choices:
        fields = _what_to_find()
    fields["algorithm"] = THEMES
    pace = theme_pace(items, make_settings(items, **fields).problem(items))

    st.subheader("3. Who will read", anchor=False)
    people, quota, pace = _sittings(pace)
    purpose, approves = "", False
    if people > 1:
        purpose = purpose_field(
            label="What the study is for (optional)",
            example="finding what to change in next year's course",
            **kept("purpose of themes"),
        )
        approves = not fields["find"] or st.checkbox(
            "I approve each new theme's name before other readers see it",
            True,
            help="Until you do, they see the sentence that it came from. Untick this for people whom you trust.",
            **kept("approval"),
        )
    with st.expander("Advanced"):
        fields |= _advanced_fields()

    st.subheader("4. What that buys", anchor=False)
    settings = make_settings(items, **fields, people=people, quota=quota)
    with preview:
        theme_card_preview(items, settings)
    show_theme_forecast(settings, items, pace)
    return settings, replace(starting_protocol(settings), purpose=purpose, approve_names=approves)
