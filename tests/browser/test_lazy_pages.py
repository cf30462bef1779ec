import itertools
import time

import pytest
from playwright.sync_api import expect

from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results.tables import ratings_table
from tests.browser import actions as do
from tests.browser.reruns import SlowLine
from tests.support import answer, endless_crowd, tagged_items

pytestmark = pytest.mark.browser

CARDS = BUNDLED["few-cards"].items()


def test_new_study_forecasts_what_the_people_buy_and_advises_against_too_little(researcher, store):
    page = researcher("/new?job=varied")
    expect(do.figure_value(page, "People")).to_have_text("10")
    expect(do.figure_value(page, "Quality, against exact ratings")).to_contain_text(" to ")
    do.click_text(page, "At most 1 in 20")
    do.click_text(page, "As many as it takes to certify it")
    expect(do.figure_value(page, "People")).to_contain_text(" to ")
    do.fill(page, "Budget: the most ratings to pay for", "9")
    expect(do.figure_value(page, "Ratings")).to_have_text("9")
    expect(page.locator(".ns-warning")).to_contain_text("Not advised: 9 ratings cannot cover")
    page.get_by_role("button", name="Create the study").click()
    expect(page.get_by_text("is ready")).to_be_visible()
    settings = store.study(next(iter(store.studies())))._engine.settings
    assert (settings.algorithm, settings.delta, settings.people, settings.budget) == (
        "draft-ctg",
        0.05,
        None,
        9,
    )
    assert settings.quota >= 30


def test_new_study_says_when_a_budget_cannot_reach_the_guarantee(researcher):
    page = researcher("/new?job=varied")
    do.click_text(page, "Advanced")
    do.choose(page, "Algorithm", "CTG, as published")
    do.fill(page, "Budget: the most ratings to pay for", "600")
    expect(do.figure_value(page, "Ratings")).to_have_text("600")
    expect(page.get_by_text("simulated studies with raters")).to_be_visible()
    expect(page.locator(".ns-warning")).to_contain_text("cannot reach its guarantee")


def test_a_stalled_study_asks_for_people_replays_and_can_be_ended(researcher, store):
    study = store.create_study("Cards", CARDS, k=3)
    study._engine.clock = lambda: time.time() - 120  # The warning waits until answers have stopped coming.
    answer(study, itertools.islice(itertools.cycle("abc"), 100))
    page = researcher(f"/watch?study={study.id}")
    expect(page.get_by_text("cannot go on with its present raters")).to_contain_text("more people")
    expect(do.figure_value(page, "Ratings to go, roughly")).to_contain_text(" to ")
    expect(page.get_by_text("fixed precision")).to_have_count(0)

    page.get_by_text("Replay every item's interval").click()
    position = page.locator(".st-key-replay .slider-container")
    expect(position).to_contain_text("0 ratings")
    page.locator(".st-key-replay .updatemenu-button", has_text="Play").click()
    expect(position).to_contain_text("30 ratings")

    page.get_by_role("button", name="End early").click()
    page.get_by_role("button", name="End the study now").click()
    page.get_by_role("button", name="see the results").click()
    expect(page.locator(".ns-verdict")).to_contain_text("The study was ended early.")
    expect(page.locator(".ns-large .ns-tile")).to_have_count(3)


def test_the_tabs_keep_to_one_study_and_an_old_address_opens_its_overview(researcher, store):
    first, _ = (store.create_study(name, CARDS, k=2) for name in ("First", "Second"))
    page = researcher(f"/watch?study={first.id}")
    expect(page.locator(".st-key-current-tab")).to_have_text("Overview")
    for tab in ("Items", "Raters", "Results", "Settings", "Overview"):
        page.get_by_role("link", name=tab, exact=True).click()
        expect(page.locator(".st-key-current-tab")).to_have_text(tab)
        expect(page.locator("h1")).to_have_text("First")
    page.reload()
    expect(page.locator("h1")).to_have_text("First")
    assert page.url.endswith(f"/overview?study={first.id}")
    expect(researcher("/results").locator("h1")).to_have_text("Second")
    expect(researcher("/results?study=gone").get_by_text("is not in this database")).to_be_visible()


def test_watch_warns_when_ratings_contradict_diminishing_returns(researcher, store):
    study = store.create_study("Cards", CARDS, k=3)
    answer(study, endless_crowd(), rating=lambda _, question: 4 if question.context else 1)
    expect(researcher(f"/watch?study={study.id}").locator(".ns-error")).to_contain_text(
        "guarantee is withdrawn"
    )


def test_a_rating_stays_under_the_summary_that_its_rater_saw(visitor, server, store):
    study = store.create_study("Cards", CARDS, k=3)
    page = visitor(server.rater_path(study.id))
    question = do.ready(page)
    crowd = endless_crowd()
    while not study.result().selected:
        answer(study, crowd, 1)
    assert (do.ready(page), do.shown_items(page)[1]) == (question, [])
    do.rate(page, 3)
    expect(page.get_by_text("You have rated 1")).to_be_visible()
    assert tuple(do.shown_items(page)[1]) == study.result().selected
    last = ratings_table(study._engine.record()).records()[-1]
    assert (last["context"], last["rating"], last["use"]) == ([], 3, "counted")


def test_a_past_decision_stays_open_when_it_is_chosen_just_as_the_study_ends(researcher, store):
    study = store.create_study("Trip", tagged_items(4), algorithm="ctg", k=2, panel=1)
    answer(study, itertools.repeat("Ann"), count=5)
    assert not study.result().done
    page = researcher(f"/overview?study={study.id}")
    line = SlowLine(page)
    page.reload()
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    line.hold()
    answer(study, itertools.repeat("Ann"))
    line.wait_for_runs(3)
    do.open_menu(page, "Open a past decision")
    page.get_by_role("option", name="1. Kept").click()
    line.release()
    expect(page.get_by_role("button", name="see the results")).to_be_visible()
    page.wait_for_timeout(2500)  # A reset would show with the next tick.
    expect(page.locator(".ns-about")).to_contain_text("Kept “item 0”")


def test_the_invitation_panel_makes_way_for_the_interval_and_keeps_what_was_typed(researcher, store):
    study = store.create_study("Cards", CARDS, algorithm="cdg", cost=0.35)
    page = researcher(f"/watch?study={study.id}")
    names = page.get_by_label("Names, one a line")
    names.fill("Ada")
    answer(study, "ab")
    # While the page is redrawn it holds both the old panel and the new one.
    expect(names.filter(visible=True)).to_have_count(0)
    expect(names).to_have_count(1)
    expect(page.locator(".st-key-interval")).to_be_in_viewport(ratio=0.8)
    page.get_by_text("The links for raters").click()
    expect(names).to_have_value("Ada")
