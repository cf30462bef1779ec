"""The raters' path and the raters' habits, on the pages of a study of themes."""

import streamlit as st

from noisysub_core.crowd.checks import starting_protocol
from noisysub_core.study import controls
from noisysub_core.ui.manage.rater_table import raters_panel
from noisysub_core.ui.setup import protocol_form
from tests.crowd.tabs import Tab
from tests.theme_support import tagged
from tests.ui.pages import opened


def new_study(store):
    themes = ["teacher", "examples", "videos", "pace"]
    return store.create_study(
        "Course", tagged().items, algorithm="themes", k=2, people=5, quota=40, themes=themes
    )


def test_the_form_offers_and_saves_only_what_suits_themes(store, monkeypatch):
    monkeypatch.setattr(protocol_form, "show_rater_link", lambda *_: None)
    engine = new_study(store)._engine
    controls.set_protocol(engine, starting_protocol(engine.settings))
    page = opened(protocol_form.path_form, engine)
    words = [field.label for field in (*page.checkbox, *page.number_input)] + [page.text_area[0].value]
    assert [each for each in words if "rating" in each or "summary" in each or "One check" in each] == []
    next(box for box in page.checkbox if "approved" in box.label).uncheck()
    page.button[0].click().run()
    saved = controls.current_protocol(engine)
    assert (saved.approve_names, saved.card_tutorial, saved.instructed_checks) == (False, True, True)
    assert "tick what they say" in saved.consent
    assert not opened(protocol_form.known_answers_form, engine).button


def test_the_table_of_raters_warns_of_a_habit(store, monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)
    study = new_study(store)
    tab = Tab(study, "Ada")
    for _ in range(12):
        tab.answer()
    (row,) = opened(raters_panel, study._engine).dataframe[0].value.to_dict("records")
    assert (row["Ticks each"], row["Warning"]) == (0, "Never ticks")
