"""The fields that suggest a value keep the one that was typed."""

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.browser.reruns import SlowLine

pytestmark = pytest.mark.browser

SECONDS, MINUTES = "Seconds for one rating", "Minutes each"


def field(page, label):
    return page.get_by_label(label, exact=True)


def test_minutes_follow_the_pace_until_they_are_typed(researcher):
    page = researcher("/new")
    do.fill(page, SECONDS, "20")
    expect(field(page, MINUTES)).to_have_value("11")
    do.fill(page, MINUTES, "4")
    do.fill(page, SECONDS, "30")
    do.fill(page, "Items in the summary", "20")
    expect(field(page, MINUTES)).to_have_value("4")
    expect(field(page, SECONDS)).to_have_value("30")


@pytest.mark.parametrize("is_entered", [True, False])
def test_minutes_typed_while_a_suggestion_is_on_its_way_are_kept(researcher, is_entered):
    page = researcher("/new")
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
