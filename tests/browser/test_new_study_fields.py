"""New study keeps what was typed."""

import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from tests.browser import actions as do
from tests.browser.reruns import SlowLine

pytestmark = pytest.mark.browser

SECONDS, MINUTES = "Seconds for one rating", "Minutes each"


def field(page, label):
    return page.get_by_label(label, exact=True)


def test_the_suggested_name_is_new_and_a_typed_one_outlasts_a_study_made_elsewhere(researcher, store):
    store.create_study("My study", ns.load_items(["Tea", "Coffee"]), k=1)
    page = researcher("/new?job=varied")
    expect(field(page, "Name")).to_have_value("My study 2")
    do.fill(page, "Name", "Drinks")
    store.create_study("My study 2", ns.load_items(["Tea", "Coffee"]), k=1)
    do.fill(page, SECONDS, "20")
    page.get_by_role("button", name="Create the study").click()
    expect(page.get_by_role("heading", name="Drinks")).to_be_visible()


def test_minutes_follow_the_pace_until_they_are_typed(researcher):
    page = researcher("/new?job=varied")
    do.fill(page, SECONDS, "20")
    expect(field(page, MINUTES)).to_have_value("11")
    do.fill(page, MINUTES, "4")
    do.fill(page, SECONDS, "30")
    do.fill(page, "Items in the summary", "20")
    expect(field(page, MINUTES)).to_have_value("4")
    expect(field(page, SECONDS)).to_have_value("30")

    page.get_by_role("link", name="Studies").click()
    expect(field(page, SECONDS)).to_have_count(0)
    do.settled(page)
    page.get_by_role("button", name="New study").click()
    do.click_text(page, "Picture cards")
    do.fill(page, SECONDS, "20")
    expect(field(page, MINUTES)).to_have_value("11")


def test_neither_an_error_nor_an_upload_nor_another_choice_wipes_a_field(researcher):
    page = researcher("/new?job=varied")
    typed = {"How many people?": "25", "The question that raters see": "Anything new?", "Points": "7"}
    for label, text in (typed | {SECONDS: "60", MINUTES: "1"}).items():
        do.fill(page, label, text)
    expect(page.locator(".ns-error")).to_contain_text("allow more time")
    do.fill(page, MINUTES, "9")
    do.choose(page, "Lowest rating", "1")
    do.click_text(page, "Practice")
    do.click_text(page, "People, once each")
    do.upload(page, {"dishes.txt": "\n".join(f"Dish {n}" for n in range(12)).encode()})
    expect(page.locator(".ns-gallery").first).to_contain_text("Dish 1")
    do.settled(page)
    for label, text in (typed | {SECONDS: "60", MINUTES: "9"}).items():
        expect(field(page, label)).to_have_value(text)


def test_a_panel_with_a_pinned_item_is_told_what_to_change(researcher):
    page = researcher("/new?job=varied")
    do.choose(page, "Items that must be in it", "card-01")
    page.keyboard.press("Escape")
    do.click_text(page, "A panel")
    expect(page.locator(".ns-error")).to_contain_text("A panel cannot use items that must be in the summary")


@pytest.mark.parametrize("is_entered", [True, False])
def test_minutes_typed_while_a_suggestion_is_on_its_way_are_kept(researcher, is_entered):
    page = researcher("/new?job=varied")
    line = SlowLine(page)
    page.reload()
    expect(page.get_by_role("button", name="Create the study")).to_be_visible()
    do.settled(page)
    line.hold()
    field(page, SECONDS).fill("20")
    field(page, SECONDS).press("Enter")
    line.wait_for_runs(1)
    field(page, MINUTES).fill("1")
    if is_entered:
        field(page, MINUTES).press("Enter")
        line.wait_for_runs(2)
    line.release()
    do.settled(page)
    field(page, MINUTES).press("Enter")
    expect(page.get_by_text("That is 2 questions")).to_be_visible()
    expect(field(page, MINUTES)).to_have_value("1")


def test_no_study_is_created_while_a_field_shows_a_number_that_was_refused(researcher):
    page = researcher("/new?job=varied")
    create = page.get_by_role("button", name="Create the study")
    expect(create).to_be_visible()
    expect(page.get_by_text("outside its allowed range")).to_be_hidden()
    field(page, "Items in the summary").fill("80")
    expect(page.get_by_text("outside its allowed range")).to_be_visible()
    expect(create).to_be_hidden()
    do.fill(page, "Items in the summary", "8")
    create.click()
    expect(page.get_by_text("0 of 8 picks")).to_be_visible()
