import asyncio
import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from noisysub_core.crowd.quality import quality_of
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results.tables import ratings_table
from noisysub_core.study import controls
from noisysub_core.study.protocol import Protocol
from tests.browser import actions as do
from tests.socket_client import Page
from tests.support import answer, endless_crowd, tagged_items

pytestmark = pytest.mark.browser


@pytest.fixture
def study(store):
    return store.create_study("Cards", BUNDLED["cards"].items(), k=3)


@pytest.fixture
def arrive(visitor, server, study):
    def open_link(name, **protocol):
        if protocol:
            controls.set_protocol(study._engine, Protocol(**protocol))
        return visitor(f"{server.rater_path(study.id)}?PROLIFIC_PID={name}&SESSION_ID=s-{name}")

    return open_link


@contextmanager
def writes_held_up(server):
    with closing(sqlite3.connect(server.database, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def press_first_button(page, label):
    expect(page.get_by_role("button", name=label)).to_be_enabled()
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name=label)).to_be_focused()
    page.keyboard.press("Enter")


def test_a_platform_rater_goes_from_consent_to_the_code_by_keyboard_across_a_restart(
    server, researcher, arrive, study
):
    owner = researcher(f"/raters?study={study.id}&setup=1")
    owner.get_by_label("Answers for each rater", exact=True).fill("2")
    owner.get_by_label("Completion code", exact=True).fill("C0DE")
    owner.get_by_role("button", name="Save the raters' path").click()
    expect(owner.get_by_text("Saved", exact=True)).to_be_visible()

    page = arrive("p1")
    page.get_by_role("button", name="I do not agree").click()
    expect(page.get_by_text("We have stored only your id")).to_be_visible()
    assert quality_of(study._engine.record()).raters == []
    press_first_button(page, "Read the consent form again")
    press_first_button(page, "I agree to take part")
    expect(page.locator(".rc-example")).to_have_count(2)
    server.restart()
    page.reload()
    press_first_button(page, "I understand")
    for key, verdict, button in (
        ("4", "That is right", "Next"),
        ("3", "Not quite", "Next"),
        ("1", "That is right", "Start rating"),
    ):
        do.ready(page)
        assert page.locator(".rc img:not([alt]), .rc img[alt='']").count() == 0
        page.keyboard.press(key)
        expect(page.get_by_text(verdict)).to_be_visible()
        press_first_button(page, button)
    for count in range(2):
        expect(page.get_by_text(f"You have rated {count} of 2")).to_be_visible()
        do.ready(page)
        page.keyboard.press("0")
    for view in (page, arrive("p1")):
        expect(view.locator(".rc-code")).to_have_text("C0DE")
        expect(view.get_by_role("link", name="Finish")).to_have_attribute(
            "href", "https://app.prolific.com/submissions/complete?cc=C0DE"
        )

    owner.goto(f"{server.url}/results?study={study.id}")
    do.click_text(owner, "JSON")
    (rater,), ratings = (json.loads(do.downloaded(owner, table)) for table in ("Raters", "Ratings"))
    assert (rater["rater"], rater["link_parameters"], rater["answers"]) == ("p1", {"SESSION_ID": "s-p1"}, 2)
    assert "You may stop at any time" in rater["consent_text"]
    assert rater["consented_at"] < ratings[0]["rated_at"]


def test_consent_is_to_the_text_on_screen_and_the_researcher_sees_whom_to_pay(researcher, arrive, study):
    codes = {"completion_code": "C0DE", "no_work_code": "LATE", "quota": 1}
    page = arrive("p1", consent="May we?", **codes)
    expect(page.get_by_text("May we?")).to_be_visible()
    controls.set_protocol(study._engine, Protocol(consent="Edited", **codes))
    page.get_by_role("button", name="I agree").click()
    do.rate(page, 2)
    study._engine.end()
    expect(arrive("p2").locator(".rc-code")).to_have_text("LATE")
    assert list(study.table("raters")["consent_text"]) == ["May we?"]
    owner = researcher(f"/raters?study={study.id}")
    do.click_text(owner, "Whom to pay")
    expect(owner.locator("code")).to_have_text(["p1", "p2"])


def test_a_rater_who_withdraws_does_not_come_back_by_their_open_page(researcher, arrive, study):
    page = arrive("p1", completion_code="C0DE")
    do.rate(page, 2)
    owner = researcher(f"/raters?study={study.id}")
    do.choose(owner, "Rater", "p1")
    owner.get_by_role("button", name="They withdrew consent").click()
    owner.get_by_text("I understand that this cannot be undone").click()
    owner.get_by_role("button", name="Delete their ratings").click()
    expect(owner.get_by_text("without the excluded raters")).to_be_visible()
    page.evaluate("window.dispatchEvent(new Event('focus'))")
    expect(page.get_by_text("Your personal data has been erased")).to_be_visible()
    expect(page.get_by_text("has just changed the study")).to_have_count(0)
    page.reload()
    expect(page.get_by_text("Your personal data has been erased")).to_be_visible()
    assert (list(study.table("payments")["outcome"]), len(study.table("ratings"))) == (["withdrew"], 0)


def test_the_code_appears_only_after_the_last_write(server, arrive, study):
    page = arrive("p", quota=1, completion_code="C0DE")
    do.ready(page)
    with writes_held_up(server):
        do.point(page, 3).click()
        expect(page.get_by_text("Not saved yet")).to_be_visible()
        assert "C0DE" not in page.content()
    expect(page.locator(".rc-code")).to_have_text("C0DE")
    assert [row["rating"] for row in ratings_table(study._engine.record()).records()] == [3]


def test_a_write_that_fails_says_not_saved_and_a_retry_counts_once(server, arrive, study):
    page = arrive("p")
    question = do.ready(page)
    with closing(sqlite3.connect(server.database, isolation_level=None)) as other:
        other.execute(
            "CREATE TRIGGER full BEFORE INSERT ON ratings BEGIN SELECT RAISE(ABORT, 'disk is full'); END"
        )
        do.point(page, 2).click()
        try:
            expect(page.get_by_text("Not saved yet")).to_be_visible()
            assert (page.locator(".rc").get_attribute("data-question"), study.result().ratings) == (
                question,
                0,
            )
        finally:
            other.execute("DROP TRIGGER full")
    expect(page.get_by_text("Saved: 2")).to_be_visible()
    assert study.result().ratings == 1


def test_a_click_made_offline_is_saved_once(arrive, study):
    page = arrive("p")
    for value in range(5):
        do.rate(page, value)
    do.ready(page)
    page.context.set_offline(True)
    do.point(page, 2).click()
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("You have rated 6")).to_be_visible()
    page.reload()
    expect(page.get_by_text("You have rated 6")).to_be_visible()
    assert study.result().ratings == 6


def test_when_the_study_finishes_everybody_short_of_their_quota_gets_the_code(arrive, study):
    pages = [arrive("p1", quota=50, completion_code="C0DE"), arrive("p2")]
    for page in pages:
        do.rate(page, 2)
    answer(study, endless_crowd())
    do.rate(pages[0], 1)
    pages[1].reload()
    for page in pages:
        expect(page.locator(".rc-code")).to_have_text("C0DE")


def test_a_failed_check_is_one_failure_however_often_the_page_is_reloaded(arrive, study):
    page = arrive("p", repeat_checks=True, check_every=3)
    while True:
        question = do.ready(page)
        candidate, context = do.shown_items(page)
        if candidate in context:
            break
        do.rate(page, 2)
    page.reload()
    assert do.ready(page) == question
    do.rate(page, 4)
    for _ in range(3):
        page.reload()
        do.ready(page)
    assert quality_of(study._engine.record()).raters[0].checks == (1, 1)


def test_twenty_raters_with_the_live_page_open_lose_nothing(server, researcher, store):
    study = store.create_study("Busy", tagged_items(200), k=20, epsilon=0.02)
    watching, path = researcher(f"/watch?study={study.id}"), server.streamlit_rater_path(study.id)
    expect(do.figure_value(watching, "Ratings")).to_have_text("0")

    async def rater(number):
        async with Page(server, f"{path}&PROLIFIC_PID=p{number}") as page:
            return sum([await page.rate((number + count) % 5) for count in range(50)])

    async def crowd():
        return await asyncio.gather(*map(rater, range(20)))

    with ThreadPoolExecutor(1) as thread:
        assert sum(thread.submit(asyncio.run, crowd()).result()) == study.result().ratings == 1000
    expect(do.figure_value(watching, "Ratings")).to_have_text("1,000")


def test_a_researcher_excludes_reopens_erases_and_invites(researcher, visitor, store, server):
    name = "![x](/p.png) **b** <a href=x>"
    study = store.create_study("Panel", tagged_items(4), k=2, panel=2)
    answer(study, [name, "other"] * 30, rating=lambda *_: 2)
    page = researcher(f"/raters?study={study.id}")
    expect(page.get_by_text("Every rater gave the same rating")).to_be_visible()
    do.choose(page, "Rater", name)
    page.get_by_role("button", name="Exclude", exact=True).click()
    page.get_by_role("button", name="Exclude this rater").click()
    expect(page.get_by_text("no longer hold")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Reopen from the first").click()
    expect(page.get_by_text("no longer hold")).to_have_count(0)
    do.settled(page)
    assert not study.result().done
    page.get_by_role("button", name="Erase personal data").click()
    page.get_by_role("button", name="Erase it for good").click()
    do.settled(page)
    assert quality_of(study._engine.record()).raters[0].rater.name.startswith("erased-")

    page.keyboard.press("Escape")
    do.click_text(page, "Invitations")
    page.get_by_label("Names, one a line").fill(name)
    page.get_by_role("button", name="Make their links").click()
    expect(page.get_by_text(name, exact=True)).to_be_visible()
    do.rate(visitor(page.locator("code", has_text="invite=").inner_text()), 3)
    assert ratings_table(study._engine.record()).records()[-1]["rater"] == name
    expect(visitor(server.rater_path(study.id)).get_by_text("by invitation")).to_be_visible()
    assert [url for url in visitor.requests if "p.png" in url] == []


def test_settings_pauses_resumes_duplicates_and_deletes(researcher, arrive, store, study):
    rater = arrive("p")
    do.ready(rater)
    page = researcher(f"/settings?study={study.id}&section=Manage")
    page.get_by_role("button", name="Pause").click()
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    do.rate(rater, 2)
    expect(rater.get_by_text("The study is paused")).to_be_visible()
    page.get_by_role("button", name="Resume").click()
    do.ready(rater)
    page.get_by_role("button", name="Duplicate").click()
    page.get_by_role("link", name="Open the copy").click()
    expect(page.locator("h1")).to_have_text("Cards (copy)")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Cards")
    page.get_by_role("button", name="Delete").click()
    do.click_text(page, "I want to delete this study")
    page.get_by_role("button", name="Delete it").click()
    expect(page.get_by_text("You can restore it until")).to_be_visible()
    page.get_by_role("link", name="See all studies").click()
    expect(page.locator(".ns-study h3").first).to_have_text("Cards (copy)")
    assert study.id not in store.studies()
    do.point(rater, 1).click()
    expect(rater.get_by_text("This study has been deleted")).to_be_visible()
