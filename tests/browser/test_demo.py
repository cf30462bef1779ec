import re

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do

pytestmark = pytest.mark.browser


def test_one_click_starts_a_demo_that_can_be_rated_stepped_played_and_paused(visitor, store):
    page = visitor("/")
    page.get_by_role("button", name="Start the demo").click()
    sentence = page.locator(".ns-about")
    expect(sentence).to_contain_text("after 2 ratings")
    do.rate(page, 2)
    expect(sentence).to_contain_text("after 3 ratings")
    page.get_by_role("button", name="One rating").click()
    expect(sentence).to_contain_text("after 4 ratings")
    page.get_by_role("button", name="Next decision").click()
    expect(sentence).to_contain_text("Passed over “Sun and boat”")
    assert not re.search("[α-ω]", page.locator("body").inner_text())

    page.get_by_role("button", name="Play the simulated crowd").click()
    expect(sentence).not_to_contain_text("Sun and boat")
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name="One rating")).to_be_enabled()
    do.settled(page)
    paused_at = sentence.inner_text()
    page.wait_for_timeout(1500)
    assert sentence.inner_text() == paused_at

    page.get_by_role("radio", name="CDG").click()
    expect(sentence).to_contain_text("rating pair")
    for _ in range(10):
        before = sentence.inner_text()
        page.get_by_role("button", name="Next decision").click()
        expect(sentence).not_to_have_text(before)
    expect(page.get_by_text("Finished: these")).to_be_visible()
    assert store.studies() == {}
