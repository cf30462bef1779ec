"""The Results page of a study of themes."""

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.browser.test_accessibility import Inspector
from tests.browser.test_items_and_results import overflows
from tests.results.test_theme_results import MARKUP, surveyed

pytestmark = pytest.mark.browser


def test_from_the_themes_to_their_voices_the_groups_and_the_report(researcher, store):
    study, _ = surveyed(store)
    themes = study.result().themes
    page = researcher(f"/results?study={study.id}", **do.PHONE)
    rows = page.locator(".ns-theme-result .ns-theme")
    expect(rows.locator(".ns-theme-name")).to_have_text([theme.name for theme in themes])
    expect(rows.first).to_contain_text(f"{themes[0].ticked} of {themes[0].read} read")
    expect(rows.first.locator("blockquote")).to_have_text(themes[0].quote)

    rows.first.get_by_text("ticked for it").click()
    expect(rows.first.locator(".ns-voices > div > ul > li")).to_have_count(themes[0].ticked)
    expect(rows.first.locator("mark").first).to_be_visible()
    expect(rows.first.locator(".ns-guesses")).to_contain_text("Nobody has read these")

    assert b"Groups compared" not in do.downloaded(page, "Report")
    do.choose(page, "Compare by", "Department")
    groups = page.locator(".ns-groups")
    expect(groups).to_contain_text(MARKUP)
    expect(page.get_by_text("Sanskrit")).to_have_count(0)
    assert page.locator("img[src=x]").count() == 0
    assert not overflows(page)
    do.settled(page)
    assert b"Groups compared" in do.downloaded(page, "Report")
    page.get_by_role("button", name="Edit").click()
    expect(groups).to_have_count(0)
    do.settled(page)
    page.get_by_role("button", name="Done").click()
    expect(groups).to_contain_text(MARKUP)
    do.settled(page)
    assert b"Groups compared" in do.downloaded(page, "Report")
    assert b"Department" in do.downloaded(page, "Responses")
    inspect = Inspector(page)
    inspect("results")
    assert [finding for finding in inspect.findings if "ns-" in finding] == []


def test_with_nothing_counted(researcher, store):
    study, _ = surveyed(store, people="", themes=None, find=True)
    page = researcher(f"/results?study={study.id}")
    expect(page.get_by_text("They appear here as raters offer and tick them")).to_be_visible()
    expect(page.get_by_role("link", name="It needs more answers")).to_be_visible()
    expect(page.get_by_text("Compare groups")).to_have_count(0)
