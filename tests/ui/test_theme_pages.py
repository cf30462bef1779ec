"""A study of themes on the researcher's pages."""

import html
import re
from functools import partial

import pytest
import streamlit as st

from noisysub_core.algorithms.parts.themes import Basis, Place
from noisysub_core.results import views
from noisysub_core.results.effects import about_ending_early, effects_of
from noisysub_core.results.study_list import listed
from noisysub_core.results.theme_views import themes_of
from noisysub_core.store.rows import Naming
from noisysub_core.study import controls
from noisysub_core.study.changes import Change
from noisysub_core.study.editing import carry_out
from noisysub_core.ui import navigation
from noisysub_core.ui.manage import next_step, settings_forms, study_list
from noisysub_core.ui.manage.rater_table import raters_panel
from noisysub_core.ui.results.responses import responses_page
from noisysub_core.ui.themes import dialogs
from noisysub_core.ui.themes.editor import themes_page
from noisysub_core.ui.watch import panel, themes
from noisysub_core.ui.watch.shared import shared_view
from tests.theme_support import SIDES, sit, tagged
from tests.ui.pages import opened

RESPONSES = tagged()
LEFT_OVER = re.compile(r"\b(ratings?|rated|drafts?|certif\w+|summary|items?)\b", re.IGNORECASE)


@pytest.fixture(autouse=True)
def _no_menu(monkeypatch):
    """A piece of a page has no other pages to link to."""
    monkeypatch.setattr(st, "page_link", lambda page, label, **_: st.text(label))
    monkeypatch.setattr(next_step, "_ways_in", lambda *_: None)
    monkeypatch.setattr(next_step, "_own_link", lambda *_: None)


def made(store, **settings):
    settings = {"k": 2, "people": 2, "quota": 30, "seed": 1} | settings
    return store.create_study("Course", RESPONSES.items, algorithm="themes", **settings)


def run(piece, *arguments):
    def titled():
        st.session_state[navigation._CURRENT] = "Themes"
        piece(*arguments)

    page = opened(titled)
    assert not page.exception
    return page


def words(page):
    """Return all that a page says, without its markup."""
    parts = [re.sub("<[^>]*>", " ", element.proto.body) for element in page.get("html")]
    parts += [element.value for element in (*page.markdown, *page.text)]
    parts += [each.label for each in (*page.button, *page.text_input, *page.number_input, *page.toggle)]
    return html.unescape(" ".join(parts))


def offer(study, *names):
    for name in names:
        while (question := study.ask("stranger")).kind != "match":
            study.skip(question.id)
        answer = {"ticks": [], "offers": [{"sentence": 0, "name": name, "side": None}]}
        study._engine.answer(question.id, answer, naming=Naming.WAITING)


def press(page, label):
    next(button for button in page.button if button.label == label).click().run()
    assert not page.exception


def waiting(study):
    return sorted(theme.name for theme in themes_of(study._engine).to_approve)


@pytest.mark.parametrize(
    "settings",
    [
        {"sides": SIDES},
        {"people": 1},
        {"k": None, "min_share": 0.2, "people": None, "quota": None},
        {"k": None, "find": False, "themes": ["teacher", "videos"]},
    ],
)
def test_every_page_draws_at_every_stage_and_speaks_of_no_ratings(store, settings):
    study = made(store, **settings)
    engine = study._engine
    for step in (
        lambda: None,
        partial(sit, study, RESPONSES, "simulated", 0, 25, engine.settings.sides),
        engine.end,
    ):
        step()
        status, view = controls.current_status(engine), shared_view(engine)
        pages = [
            run(next_step.next_step, engine, status),
            run(panel.live_panel, engine, status),
            run(panel.replay_panel, engine),
            run(themes.large_summary, view) if view.finished else run(themes.large_picture, engine, view),
            run(themes_page, engine),
            run(responses_page, engine),
            run(raters_panel, engine),
            run(settings_forms.wording_form, engine),
            run(settings_forms.limits_form, engine),
        ]
        (entry,) = listed(store._catalog, store._catalog.listing())
        said = " ".join([*map(words, pages), study_list._entry(entry)])
        assert [said[max(0, at.start() - 60) : at.end() + 30] for at in LEFT_OVER.finditer(said)] == []
    assert view.themes.chosen[0].name in words(pages[1])


def test_the_projector_shows_no_name_that_waits_for_approval(store):
    study = made(store)
    offer(study, "Rude words", "Kind staff", "Third")
    engine = study._engine
    assert "Approve 2 names" in words(run(panel.live_panel, engine, controls.current_status(engine)))
    running = words(run(themes.large_picture, engine, shared_view(engine)))
    engine.end()
    for said in (running, words(run(themes.large_summary, shared_view(engine)))):
        assert "I am student number" in said
        assert not re.search("Rude|Kind|Third", said)


def test_approving_all_takes_just_the_names_that_were_shown_as_they_were_typed(store):
    study = made(store)
    offer(study, "Grate forum", "Kind staff")
    page = run(themes_page, study._engine)
    offer(study, "Rude words")
    next(box for box in page.text_input if box.value == "Grate forum").set_value("Great forum")
    press(page, "Approve all 2 shown")
    assert waiting(study) == ["Rude words"]
    assert {"Great forum", "Kind staff"} < {theme.public_name for theme in themes_of(study._engine).themes}
    assert "Approved 2 names" in words(page)
    press(page, "Reject")
    assert [theme.name for theme in themes_of(study._engine).placed(Place.REMOVED)] == ["Rude words"]


def test_a_refused_name_keeps_what_was_typed(store):
    study = made(store)
    offer(study, "One", "Two")
    page = run(themes_page, study._engine)
    for box, text in zip(page.text_input[1:], ("Better", " "), strict=True):
        box.set_value(text)
    press(page, "Approve all 2 shown")
    assert waiting(study) == ["One", "Two"]
    assert page.text_input[1].value == "Better"


def test_a_dialog_warns_before_a_count_restarts(store):
    study = made(store, themes=["teacher", "videos"])
    sit(study, RESPONSES, "simulated")
    view = views.snapshot(study._engine)
    page = run(dialogs.rename, study._engine, view, view.themes.chosen[0])
    assert "keeps its count" in words(page)
    page.checkbox[0].check().run()
    assert "count starts again" in words(page)
    assert themes_of(study._engine) == view.themes


@pytest.mark.parametrize("names", [[controls.OWN_NAME], ["Ann", "Bo"]])
@pytest.mark.parametrize("ends_early", [False, True])
def test_a_larger_quota_lets_the_same_people_go_on_with_wider_ranges(store, names, ends_early):
    study = made(store, people=len(names), themes=["teacher", "videos"], find=False)
    engine = study._engine
    controls.invite(engine, names)
    assert "wider" in about_ending_early(engine)
    for name in names:
        sit(study, RESPONSES, name, most=20 if ends_early else 30)
    engine.end()
    assert themes_of(engine).chosen[0].share.basis is (Basis.ANYTIME if ends_early else Basis.PLANNED)
    consequences = " ".join(effects_of(engine, Change(quota=40)).consequences)
    assert "wider kind" in consequences
    assert not LEFT_OVER.search(consequences)
    carry_out(engine, Change(quota=40))
    assert about_ending_early(engine) == ""
    assert [len(sit(study, RESPONSES, name)) for name in names] == [20 if ends_early else 10] * len(names)
    assert study.result().done
    assert themes_of(engine).chosen[0].share.basis is Basis.ANYTIME


def test_raters_and_overview_give_the_same_agreement(store):
    study = made(store, themes=["teacher", "videos"], find=False)
    for name in ("Ann", "Bo"):
        sit(study, RESPONSES, name)
    engine = study._engine
    figure = f"Agreement {themes_of(engine).agreement.positive:.0%}"
    for page in (run(raters_panel, engine), run(themes.overview, engine, shared_view(engine))):
        assert figure in " ".join(words(page).split())


def test_a_copy_starts_from_the_first_list_with_a_plan_of_its_own(store):
    study = made(store, people=1, themes=["teacher"])
    sit(study, RESPONSES, "simulated")
    study.extend(people=2)
    copy = store._catalog.duplicate(study._engine)
    assert [theme.name for theme in themes_of(copy).themes] == ["teacher"]
    assert copy.settings.keeps_to_plan
    assert not study._engine.settings.keeps_to_plan


def test_a_removed_response_leaves_the_counts(store):
    study = made(store, people=1, themes=["teacher", "videos"], find=False)
    sit(study, RESPONSES, "simulated")
    engine = study._engine
    before = themes_of(engine).chosen[0]
    change = Change(remove=[engine.items[before.ticked[0]].id])
    assert "cannot be put back" in " ".join(effects_of(engine, change).consequences)
    carry_out(engine, change)
    assert themes_of(engine).chosen[0].ticked == before.ticked[1:]
    assert study.result().done
