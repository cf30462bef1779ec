"""New study's steps for themes, without a browser."""

import pytest
import streamlit as st

import noisysub_core as ns
from noisysub_core.study.catalog import Catalog
from noisysub_core.study.settings import make_settings
from noisysub_core.ui.errors import refusal_shown
from noisysub_core.ui.setup import theme_form
from tests.ui.pages import opened

LIST = "**Positive**\n1. Good teacher\n\n**Negative**\n1. **Too fast**: many say so."


def texts(count=500, words=20):
    return tuple(ns.Item(str(number), "word " * words) for number in range(count))


def form(items):
    st.session_state["made"] = None
    with refusal_shown():
        st.session_state["made"] = theme_form.theme_study(items)


@pytest.fixture(autouse=True)
def no_preview(monkeypatch):
    """A component is registered with one running app, and each test has its own."""
    monkeypatch.setattr(theme_form, "theme_card_preview", lambda *_: None)


def changed(page, values):
    for key, value in values.items():
        fields = (*page.radio, *page.checkbox, *page.number_input, *page.text_input, *page.text_area)
        next(field for field in fields if field.key == key).set_value(value).run()
    assert not page.exception
    return page


def words(page):
    return " ".join(element.proto.body for element in page.get("html"))


@pytest.mark.parametrize("length", [5, 150])
def test_just_me_gets_enough_minutes_for_the_texts_and_approves_no_names(length):
    page = opened(form, texts(words=length))
    settings, protocol = page.session_state["made"]
    assert (settings.k, settings.people, protocol.approve_names) == (8, 1, False)
    assert 80 <= settings.quota <= 85
    assert "will be known to within about ±1" in words(page)
    assert "ns-warning" not in words(page)


def test_minutes_become_a_quota_and_other_peoples_names_await_approval():
    typed = {"readers": "A class or crowd", "Seconds for one response": 30.0, "Minutes each": 6.0}
    page = changed(opened(form, texts()), typed | {"report": "Every theme above a share"})
    settings, protocol = page.session_state["made"]
    assert (settings.people, settings.quota, settings.k, settings.theme_plan.min_share) == (25, 10, None, 0.1)
    assert protocol.approve_names
    assert not changed(page, {"approval": False}).session_state["made"][1].approve_names


@pytest.mark.parametrize(
    ("choices", "sides"),
    [
        ({}, ("Positive", "Negative")),
        ({"headings": False}, (None, None)),
        ({"sides": "Praise and complaint"}, ("Praise", "Complaint")),
    ],
)
def test_a_pasted_list_can_be_counted_by_itself(choices, sides):
    page = changed(opened(form, texts()), {"list": LIST, "only count": True} | choices)
    settings, _ = page.session_state["made"]
    assert settings.theme_plan.themes == tuple(zip(("Good teacher", "Too fast"), sides, strict=True))
    assert (settings.theme_plan.find, settings.k, settings.sides) == (False, None, tuple(filter(None, sides)))


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"only count": True}, "no list to count"),
        ({"sides": "My own", "own sides": "Keep"}, "from two to 4 sides"),
        ({"sides": "My own", "own sides": "Keep, keep"}, "listed twice"),
        ({"themes": 2, "sides": "My own", "own sides": "Keep, Stop, Start"}, "at least 3 themes"),
        ({"list": "\n".join(f"Theme {number}" for number in range(31))}, "at most 30 themes"),
        ({"Minutes": 0.5}, "allow more time"),
    ],
)
def test_a_bad_choice_gets_one_sentence(choices, cause):
    page = changed(opened(form, texts()), choices)
    assert page.session_state["made"] is None
    assert cause in words(page)


def test_pictures_without_text_are_sent_to_the_other_job():
    assert "Pick a varied few" in words(opened(form, texts(words=0)))


def test_a_small_collection_is_told_of_a_full_count_and_of_the_minutes_that_it_takes():
    page = opened(form, texts(20))
    assert "each share will be a full count" in words(page)
    changed(page, {"Seconds for one response": 60.0, "Minutes": 25.0})
    minutes = int(words(page).split(" minutes, every response")[0].split()[-1])
    assert "full count" not in words(changed(page, {"Minutes": minutes - 1.0}))
    assert "full count" in words(changed(page, {"Minutes": float(minutes)}))


def test_attention_checks_are_not_forecast_as_responses_read():
    typed = {"readers": "A few people", "Seconds for one response": 60.0, "Minutes each": 39.0}
    page = changed(opened(form, texts()), typed)
    settings, protocol = page.session_state["made"]
    assert (settings.people, settings.quota, protocol.instructed_checks) == (5, 38, True)
    # Each person has two checks and three spare places.
    assert "165 of 500" in words(page)


def test_too_little_reading_is_warned_of():
    assert "may miss common themes" in words(changed(opened(form, texts()), {"Minutes": 3.0}))


def test_a_copy_reads_the_responses_in_another_order(tmp_path):
    catalog, items = Catalog(tmp_path / "studies.db"), texts(20)
    engine = catalog.create("S", items, make_settings(items, algorithm="themes", k=3))
    assert len({engine.settings.seed, *(catalog.duplicate(engine).settings.seed for _ in range(2))}) == 3
    catalog.database.close()
