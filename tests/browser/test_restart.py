"""A researcher's open page outlasts a restart of the server."""

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.support import tagged_items

pytestmark = pytest.mark.browser

RESTARTED = "The server has restarted"


def test_a_dialog_closes_with_a_reason_and_the_next_click_works(researcher, server, store):
    study = store.create_study("Trip", tagged_items(10), k=2, people=3)
    page = researcher(f"/settings?study={study.id}")
    review, confirm = (page.get_by_role("button", name=name) for name in ("Review the", "Make the change"))
    page.get_by_label("Name", exact=True).fill("Holiday")
    review.click()
    expect(confirm).to_be_visible()
    assert page.get_by_text(RESTARTED).count() == 0
    server.restart()
    expect(page.get_by_text(RESTARTED)).to_be_visible(timeout=90_000)
    expect(confirm).to_have_count(0)
    review.click()
    confirm.click()
    expect(page.get_by_role("heading", name="Holiday")).to_be_visible()


def test_new_study_keeps_its_fields_and_asks_for_its_file_again(researcher, server):
    page = researcher("/new?job=varied")
    do.fill(page, "Minutes each", "4")
    with_file = page.context.new_page()
    with_file.goto(f"{server.url}/new")
    do.upload(with_file, {"dishes.txt": b"Soup\nPie\nTea"})
    expect(with_file.locator(".ns-card-preview")).to_contain_text("Soup")
    do.settled(with_file)
    server.restart()
    expect(page.get_by_text(RESTARTED)).to_be_visible(timeout=90_000)
    do.fill(page, "Seconds for one rating", "20")
    expect(page.get_by_label("Minutes each", exact=True)).to_have_value("4")
    expect(with_file.get_by_text("upload it again")).to_be_visible()


def test_a_page_whose_chart_script_was_cut_reloads_itself(visitor, server):
    page, cut = visitor("/health"), []
    page.route("**/PlotlyChart.*.js", lambda route: (cut.append(route), route.abort()), times=1)
    page.goto(f"{server.url}/learn")
    page.get_by_text("2. One interval").click()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    assert cut
