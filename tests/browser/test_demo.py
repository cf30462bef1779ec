import re

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do

pytestmark = pytest.mark.browser


def answer(page, says, ticks=(), offer=None):
    """Answer for the response that has the words `says`."""
    expect(page.locator(".rc-response")).to_contain_text(says)
    page.wait_for_timeout(600)  # The card ignores a click that comes too soon after the last.
    for name in ticks:
        page.locator(".rc-option", has_text=name).click()
    if offer:
        page.locator(".rc-sentence").first.click()
        page.locator(".rc-naming input").fill(offer[0])
        page.wait_for_timeout(600)
        page.locator(".rc-naming button", has_text=offer[1]).click()
        page.wait_for_timeout(600)
    page.locator(".rc-send").dblclick()


def test_on_a_phone_the_visitor_names_themes_and_simulated_raters_count_them(visitor, store):
    page = visitor("/", **do.PHONE)
    page.get_by_role("button", name="Start the demo").click()
    news, kind, late = page.locator(".st-key-demo-themes .ns-notice"), "Kind <b>drivers</b>", "Often late"
    expect(news).to_contain_text("model-written")
    answer(page, "Staff are brilliant", offer=(kind, "Praise"))
    answer(page, "Late again", offer=(late, "Complaint"))
    answer(page, "Slow to arrive", [kind, late])
    expect(news).to_contain_text("You have read 3 of your 7")
    page.reload()
    expect(news).to_contain_text(f"“{late}” has most ticks: 1 of 1")
    expect(page.locator(".rc-send")).to_be_in_viewport(ratio=0.99)
    answer(page, "The regulars", [kind])
    expect(news).to_contain_text(f"“{kind}” has most ticks: 2 of 3")
    answer(page, "Twice a day")
    answer(page, "given up", [late])
    answer(page, "Unreliable", [late])

    page.get_by_role("button", name="Let them read the rest").dblclick()
    expect(page.get_by_text("A simulated rater read")).to_be_attached()
    slide = page.locator(".ns-demo-slide")
    expect(slide).to_contain_text("read by you (7 answers) and 5 simulated raters", timeout=90_000)
    expect(slide.locator(".ns-theme:has(.ns-theme-badge) bdi")).to_have_text([kind, late])
    expect(slide.locator("blockquote")).to_have_count(6)
    expect(slide.locator(".ns-share-words", has_text="of 200 read").first).not_to_contain_text("range")
    assert not re.search("[α-ω]", page.locator("body").inner_text())
    assert store.studies() == {}

    page.get_by_role("link", name="Why you need not read them all").click()
    page.get_by_role("slider", name="Themes to choose from").press("Home")
    expect(page.get_by_text("With one theme there is no choice")).to_be_visible()


def test_themes_can_be_watched_without_answering_and_each_browser_has_its_own(visitor):
    page = visitor("/demo")
    expect(page.locator(".rc-response")).to_be_visible()
    page.get_by_role("button", name="Play the simulated crowd").dblclick(delay=120)
    expect(page.locator(".ns-theme").nth(3)).to_be_visible()
    page.get_by_role("button", name="Pause").click()
    expect(page.locator(".rc-option").first).to_be_visible()
    expect(visitor("/demo").get_by_text("Themes will appear here")).to_be_visible()
    page.get_by_role("button", name="Start again").click()
    expect(page.get_by_text("Themes will appear here")).to_be_visible()

    page.get_by_role("radio", name="Double greedy").click()
    expect(page.locator(".ns-about")).to_contain_text("rating pair")
    page.reload()
    expect(page.locator(".ns-about")).to_contain_text("rating pair")


def test_the_visitor_changes_a_draft_and_simulated_people_certify_it(visitor, store):
    page = visitor("/demo")
    page.get_by_role("radio", name="Draft, then check").click()
    news = page.locator(".st-key-demo-headline .ns-notice")
    expect(news).to_contain_text("blind guess")
    expect(page.locator(".ns-draft .ns-unrated")).to_have_count(3)
    for _ in range(10):
        do.rate(page, 0)
        do.settled(page)
        if "You changed the draft" in news.inner_text():
            break
    expect(page.locator(".ns-draft .ns-flag").first).to_have_text("new")

    # Stepping is quicker than play, which waits for its audience.
    one_person = page.get_by_role("button", name="One person")
    one_person.click()
    expect(page.locator(".ns-people")).to_contain_text("Drafted by you and 1 simulated")
    for people in range(3, 200):
        one_person.click()
        expect(page.locator(".ns-person")).to_have_count(people)
        if "Certified with" in news.inner_text():
            break
    expect(news).to_contain_text(f"{people} people: you and {people - 1} simulated people")
    expect(page.locator(".ns-draft .ns-certified")).to_have_count(3)
    expect(page.get_by_role("table")).to_contain_text("CTG as published")
    assert not re.search("[α-ω]", page.locator("body").inner_text())
    assert store.studies() == {}

    page.get_by_role("link", name="Why it works").click()
    expect(page.get_by_text("A draft's own ratings flatter it")).to_be_visible()


def test_the_published_algorithms_can_be_rated_stepped_played_and_paused(visitor, store):
    page = visitor("/demo")
    page.get_by_role("radio", name="Threshold greedy").click()
    sentence = page.locator(".ns-about")
    expect(sentence).to_contain_text("no rating yet")
    do.rate(page, 2)
    expect(sentence).to_contain_text("after 1 rating:")
    page.get_by_role("button", name="One rating").click()
    expect(sentence).to_contain_text("after 2 ratings")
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

    page.get_by_role("radio", name="Double greedy").click()
    expect(sentence).to_contain_text("rating pair")
    for _ in range(10):
        before = sentence.inner_text()
        page.get_by_role("button", name="Next decision").click()
        expect(sentence).not_to_have_text(before)
    expect(page.get_by_text("Finished: the summary")).to_be_visible()
    assert store.studies() == {}


@pytest.mark.parametrize("method", ["Threshold greedy", "Double greedy"])
def test_a_phone_shows_each_click_and_what_it_did_on_one_screen(visitor, method):
    page = visitor("/demo", **do.PHONE)
    page.get_by_role("radio", name=method).click()
    sentence, chart = page.locator(".ns-about"), page.locator(".js-plotly-plot")
    expect(chart).to_contain_text("so far: 0 of")
    do.ready(page)
    do.point(page, 2).evaluate("button => button.scrollIntoView({block: 'end'})")
    place = do.point(page, 2).bounding_box()
    for _ in range(3):
        words, dots = sentence.inner_text(), page.locator(".cartesianlayer").inner_html()
        do.rate(page, 2)
        expect(sentence).not_to_have_text(words)
        expect(page.locator(".cartesianlayer")).not_to_have_js_property("innerHTML", dots)
        for part in (sentence, chart, do.point(page, 2)):
            expect(part).to_be_in_viewport(ratio=0.95)
        assert do.point(page, 2).bounding_box() == place
    for tile in page.locator(".rc-context img").all():
        expect(tile).to_be_in_viewport(ratio=0.95)
    expect(page.locator(".rc-context img")).to_have_count(9 if method == "Double greedy" else 0)
