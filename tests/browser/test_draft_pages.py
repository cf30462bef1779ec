import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results import views
from noisysub_core.results.tables import ratings_table
from tests.browser import actions as do
from tests.support import answer, endless_crowd, new_tags

pytestmark = pytest.mark.browser

CARDS = BUNDLED["few-cards"].items()
MARKUP = '<a href="x">**a**</a> '


def sit(study, rater):
    while question := study.ask(rater):
        study.tell(question.id, new_tags(study, question))


def test_watch_follows_a_draft_through_its_check(researcher, store):
    items = [ns.Item(card.id, MARKUP + card.text, card.tags, card.picture) for card in CARDS]
    study, crowd = store.create_study("Cards", items, algorithm="draft-ctg", k=2, quota=20), endless_crowd()
    sit(study, next(crowd))
    page = researcher(f"/watch?study={study.id}")
    expect(page.locator(".ns-draft .ns-estimate")).to_have_count(2)
    expect(page.locator(".st-key-estimates[data-stale=false]")).to_contain_text(MARKUP)
    expect(page.get_by_text("to settle the draft, then")).to_be_visible()

    while not views.standing(study._engine).checkers:
        sit(study, next(crowd))
    answer(study, [next(crowd)], 1)
    expect(page.get_by_text("their answers are sealed")).to_be_visible()
    expect(page.locator(".st-key-check[data-stale=false] .barlayer .point")).to_have_count(2)
    page.get_by_test_id("stButtonGroup").get_by_text("2", exact=True).click()
    expect(page.get_by_text("Pick 2, “")).to_be_visible()
    expect(page.locator(".st-key-interval[data-stale=false]")).to_contain_text("the bar")
    expect(page.locator(".js-plotly-plot a, .ns-draft a")).to_have_count(0)

    while not study.result().done:
        sit(study, next(crowd))
    expect(page.locator(".ns-draft .ns-certified")).to_have_count(2)


def test_a_sitting_can_be_undone_and_extended_and_marks_what_changed(visitor, server, store):
    study = store.create_study("Cards", CARDS, algorithm="draft-ctg", k=4, quota=1, people=60)
    answer(study, endless_crowd(), 10, lambda *_: 2)
    page = visitor(server.rater_path(study.id))
    question = do.ready(page)
    do.rate(page, 0)
    page.locator('.rc-minor[aria-disabled="false"]', has_text="Undo my 0").click()
    assert do.ready(page) == question
    before = set(do.shown_items(page)[1])
    do.rate(page, 4)
    page.wait_for_timeout(450)
    page.get_by_role("button", name="Rate 15 more").click()
    do.ready(page)
    after = set(do.shown_items(page)[1])
    expect(page.get_by_text("You have rated 1 of 16")).to_be_visible()
    expect(page.locator(".rc-new")).to_have_count(len(after - before))
    expect(page.locator(".rc-changed")).to_have_count(0)

    # A summary only grows within a run of questions, so the rest of this run is answered off the page.
    rater = ratings_table(study._engine.record()).records()[10]["rater"]
    while after <= set((asked := study.ask(rater)).context):
        study.tell(asked.id, 2)
    do.rate(page, 2)
    expect(page.locator(".rc-changed")).to_contain_text("The summary has changed")
