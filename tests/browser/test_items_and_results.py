"""The Items and Results pages, and the report."""

import csv
import io
import itertools
import re

import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.exports import report_of
from noisysub_core.items.model import Picture
from noisysub_core.results import views
from noisysub_core.store import journal
from noisysub_core.store.rows import NoteRow
from tests.browser import actions as do
from tests.browser.reruns import wait_until
from tests.browser.test_accessibility import Inspector
from tests.results.test_review import LETTERS, rated_alone
from tests.support import answer, endless_crowd

pytestmark = pytest.mark.browser

MARKUP = "![x](/p.png) **b** <a href=x>"
FILLER = "The room was quiet and the breakfast was generous. " * 17


def card(page, item):
    return page.get_by_test_id("stVerticalBlock").filter(has=page.locator(f'[data-item="{item}"]')).last


def confirm(page):
    page.get_by_role("button", name="Make the change").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def overflows(page):
    return page.evaluate(
        "[...document.querySelectorAll('html, [data-testid=stMain]')].some(e => e.scrollWidth > e.clientWidth)"
    )


def test_a_large_collection_is_paged_searched_sorted_and_changed(researcher, visitor, store):
    items = [ns.Item(f"i{n}", f"Review {n}. {FILLER}", (f"t{n % 9}",)) for n in range(500)]
    items[400] = ns.Item("odd", f"{FILLER} zebra {MARKUP}", title=MARKUP, details={MARKUP: MARKUP})
    items[401] = ns.Item("twin", "Another zebra")
    study = store.create_study("Reviews", items, k=3, quota=20)
    answer(study, ["Ada"] * 10)
    with study._engine.writing() as (db, _):
        journal.add_note(db, study.id, NoteRow(0, study._engine.record().raters[0].id, 400, MARKUP, 0.0))

    page = researcher(f"/items?study={study.id}&sort=Collection+order")
    cards = page.locator(".ns-item")
    expect(cards).to_have_count(24)
    page.locator('[class*="st-key-pager-below"]').get_by_role("button", name="Next").click()
    expect(page.get_by_text("25 to 48 of 500 items")).to_be_in_viewport()
    expect(cards.first).to_have_attribute("data-item", "i24")

    do.choose(page, "Sort by", "Most flags")
    expect(cards.first).to_have_attribute("data-item", "odd")
    for part in (".ns-said", ".ns-headline", ".ns-content .ns-note"):
        expect(cards.first.locator(part)).to_contain_text(MARKUP)
    do.fill(page, "Search", "ZEBRA")
    expect(cards).to_have_count(2)
    expect(cards.first.locator("mark")).to_be_visible()
    assert page.locator("a[href=x]").count() == 0
    assert [url for url in visitor.requests if "p.png" in url] == []
    listed = csv.DictReader(io.StringIO(do.downloaded(page, "This list").decode("utf-8-sig")))
    assert [(row["id"], row["flags"]) for row in listed] == [("odd", "1"), ("twin", "0")]

    card(page, "twin").get_by_role("button", name="Pin").click()
    confirm(page)
    expect(card(page, "twin")).to_contain_text("Pick 1 · pinned")
    card(page, "odd").get_by_text("Select").click()
    expect(page.get_by_text("1 selected")).to_be_in_viewport()
    do.fill(page, "Search", "i499")
    card(page, "i499").get_by_text("Select").click()
    expect(page.get_by_text("2 selected")).to_be_visible()
    page.locator(".st-key-selection").get_by_role("button", name="Remove").click()
    confirm(page)
    expect(page.locator(".st-key-selection")).to_have_count(0)
    assert {item.id for item in items} - {item.id for item in study.items} == {"odd", "i499"}

    do.click_text(page, "Removed (1)")
    card(page, "i499").get_by_role("button", name="Put back").click()
    confirm(page)
    assert len(study.items) == 499


def test_results_say_where_items_stop_helping_and_why_one_was_left_out(researcher, store):
    study = rated_alone(store, k=4)
    left_out = next(item.id for item in LETTERS if item.id not in study.result().selected)
    page = researcher(f"/results?study={study.id}", **do.PHONE)
    expect(page.locator(".ns-verdict")).to_contain_text(views.snapshot(study._engine).verdict.claim)
    picks = page.get_by_label("What each pick adds", exact=True)
    expect(page.locator(".ns-adds")).to_have_text(
        ["Adds a great deal", "Adds a fair amount", "Adds a little"]
    )
    expect(picks).to_be_hidden()
    page.get_by_text("What each pick adds, in figures").click()
    expect(picks).to_be_visible()
    expect(picks.locator(".ns-gain strong")).to_have_text(["4.0", "2.0", "1.0", "0.0"])
    expect(picks.locator(".ns-enough + li")).to_contain_text("said “Nothing”")
    do.fill(page, "Find an item", left_out)
    expect(page.locator(".ns-item").first).to_have_attribute("data-item", left_out)
    expect(page.locator(".ns-item .ns-histogram").first).to_be_visible()
    assert not overflows(page)
    inspect = Inspector(page)
    inspect("results")
    assert [finding for finding in inspect.findings if "ns-" in finding] == []


def test_a_checks_sealed_ratings_are_downloaded_only_on_purpose(researcher, server, store):
    study = store.create_study("Letters", LETTERS, algorithm="draft-ctg", k=2, quota=20)
    answer(study, ["first"])
    page = researcher(f"/results?study={study.id}")
    assert b"first" in do.downloaded(page, re.compile("Ratings$"))
    do.settled(page)
    for name in (name for name in endless_crowd() for _ in range(21)):
        answer(study, [name])
        if views.standing(study._engine).sealed:
            break
    assert "Traceback" not in server.log.read_text()
    files = []
    page.on("download", files.append)
    page.get_by_role("button", name="Study archive").click()
    expect(page.get_by_text("Let me download the 1 sealed rating")).to_be_visible()
    wait_until(page, lambda: "A download was not made" in server.log.read_text())
    assert files == []
    assert "Traceback" not in server.log.read_text()

    page.reload()
    expect(page.locator(".ns-summary .ns-estimate")).to_have_count(2)
    expect(page.locator(".ns-certified, .ns-solid")).to_have_count(0)
    for name in ("Ratings", "Study archive"):
        expect(page.get_by_role("button", name=name).last).to_be_disabled()
    page.get_by_text("Let me download the 1 sealed rating").click()
    expect(page.get_by_role("button", name="Study archive")).to_be_enabled()


@pytest.mark.parametrize("kind", ["texts", "photos"])
def test_the_report_opens_with_its_verdict_and_whole_picks(browser, store, kind):
    shapes = itertools.cycle([(1024, 768), (576, 1024), (1024, 300)])
    items = [
        ns.Item(f"i{n}", f"{FILLER * (3 if n % 2 else 1)}End {n}.", (f"t{n}",))
        if kind == "texts"
        else ns.Item(
            f"i{n}", "", (f"t{n}",), Picture.from_bytes(do.png((n, 99, 99), next(shapes)), "image/png")
        )
        for n in range(14)
    ]
    study = store.create_study("Trip", items, k=10, quota=20, people=1)
    answer(study, ["Ada"] * 21)
    with browser.new_context(offline=True, viewport={"width": 1280, "height": 900}) as alone:
        page = alone.new_page()
        page.set_content(report_of(study._engine).decode())
        expect(page.locator(".ns-summary .ns-tile")).to_have_count(10)
        for part in (".ns-verdict", ".ns-summary" if kind == "photos" else ".ns-summary .ns-badge >> nth=0"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
        if kind == "texts":
            # Only an essay is folded.
            for tile in page.locator(".ns-summary .ns-tile").all():
                is_essay = len(tile.text_content()) > 2 * len(FILLER)
                assert ("End " in tile.inner_text()) != is_essay
            rest = page.locator(".ns-summary .ns-rest")
            expect(rest.first).to_be_hidden()
            page.get_by_text("Whole text").first.click()
            expect(rest.first).to_be_visible()
            page.emulate_media(media="print")
            expect(rest.last).to_be_visible()
        page.emulate_media(media="screen")
        page.set_viewport_size(do.PHONE["viewport"])
        assert not overflows(page)
