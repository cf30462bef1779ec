"""The card of a study of themes, by touch and by keyboard."""

import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Role
from noisysub_core.study import controls, theme_edits
from noisysub_core.study.protocol import Protocol
from tests.browser import ticking as do
from tests.browser.test_accessibility import Inspector
from tests.theme_support import SIDES, tagged

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}
CARD_ROUTE = "**/api/_card/*"
ITEMS = [
    ns.Item(f"r{n}", f"Student {n} liked the teacher. It was too fast.\nThe forum slept.") for n in range(99)
]
LISTED = [("Clear teacher", "Praise"), ("Too fast", "Complaint")]
MARKUP = "<img src=/x.png> **bold**"


def new_study(store, items=ITEMS, **settings):
    settings = {"k": 8, "sides": SIDES, "themes": LISTED, "people": 2, "quota": 40} | settings
    return store.create_study("Course", items, algorithm="themes", **settings)


def answers(study):
    return [rating.given for rating in study._engine.record().counted]


def press(page, *keys):
    do.ready(page)
    for key in keys:
        page.keyboard.press(key)


def test_a_phone_shows_a_long_response_and_fourteen_names_together(visitor, store):
    listed = [(f"A name of five words{n}", SIDES[n > 8]) for n in range(14)]
    items = [ns.Item(f"r{n}", "الدورة ممتازة. هل السعر مناسب؟ " * 60 + "x" * 300) for n in range(20)]
    page = visitor(f"/r/{new_study(store, items, themes=listed).token}", **PHONE)
    do.ready(page)
    expect(page.locator(".rc-option")).to_have_count(14)
    for part in page.locator(".rc-option, .rc-subject, .rc-send, .rc-actions").all():
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.locator(".rc-subject").bounding_box()["height"] > 120
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    expect(page.locator(".rc-response")).to_have_css("direction", "rtl")
    expect(page.locator(".rc-reading .rc-more span")).to_be_visible()


@pytest.mark.parametrize("path", ["/r/", "/rate?study="])
def test_a_sitting_by_keyboard(visitor, store, path):
    study = new_study(store, themes=None)
    page = visitor(path + study.token)
    expect(page.get_by_text("No themes yet")).to_be_visible()
    press(page, "n", "ArrowDown")
    page.keyboard.type("runs 2 fast")  # R, U, N, S and 2 are all shortcuts elsewhere.
    for key in ("Enter", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".rc-chip")).to_contain_text("runs 2 fast (Complaint)")
    press(page, "Enter")
    expect(page.locator(".rc-option")).to_contain_text("runs 2 fast")
    expect(page.locator(".rc-fresh")).to_have_count(1)
    press(page, "1", "Enter")
    expect(page.get_by_text("You have answered 2 of")).to_be_visible()
    page.get_by_role("button", name="Skip").click()  # Enter must then answer, and not skip again.
    expect(page.get_by_text("Skipped")).to_be_visible()
    press(page, "Enter")
    expect(page.get_by_text("You have answered 3 of")).to_be_visible()
    assert [(each["ticks"], each["offers"]) for each in answers(study)] == [
        ([], [{"sentence": 1, "side": "Complaint"}]),
        ([1], []),
        ([], []),
    ]


def test_ticks_and_typing_outlast_a_reload_a_refusal_a_restart_and_an_undo(visitor, server, store):
    study = new_study(store)
    page = visitor(f"/r/{study.token}", **PHONE)
    do.tick(page, "Clear teacher")
    do.offer(page, 2, "Quiet forum", "Complaint")
    do.ready(page)
    page.locator(".rc-sentence").first.tap()
    page.keyboard.type("too FAST")
    page.reload()
    expect(page.locator(".rc-naming input")).to_have_value("too FAST")
    page.get_by_role("button", name="Tick it").tap()

    def is_all_there():
        do.ready(page)
        assert do.ticked(page) == ["Clear teacher", "Too fast"]
        expect(page.locator(".rc-chip")).to_contain_text(["Quiet forum"])

    def spoil(route):
        route.continue_(post_data=route.request.post_data.replace('"Complaint"', '"Neither"'))

    is_all_there()
    page.route(CARD_ROUTE, spoil, times=1)
    page.locator(".rc-send").tap()
    expect(page.locator(".rc-status")).to_contain_text("An offer needs one of the sides")
    is_all_there()
    server.kill()
    page.locator(".rc-send").tap()
    server.start()
    expect(page.get_by_text("You have answered 1 of")).to_be_visible()
    assert do.ticked(page) == []
    page.reload()
    press(page, "u")
    expect(page.get_by_text("You have answered 0 of")).to_be_visible()
    is_all_there()


def test_a_double_click_counts_once_and_a_third_theme_is_refused(visitor, store):
    study = new_study(store)
    page = visitor(f"/r/{study.token}")
    do.offer(page, 0, "Kind teacher", "Praise")
    do.offer(page, 2, "Quiet forum", "Complaint")
    press(page, "n")
    expect(page.locator(".rc-status")).to_contain_text("Two new themes are the most")
    page.get_by_role("button", name="Remove Kind teacher").click()
    do.ready(page)
    page.get_by_role("checkbox", name="Too fast").dblclick()
    page.locator(".rc-send").dblclick()
    expect(page.get_by_text("You have answered 1 of")).to_be_visible()
    do.ready(page)
    assert answers(study) == [{"ticks": [2], "offers": [{"sentence": 2, "side": "Complaint"}], "more": False}]


def test_a_sentence_stands_in_until_its_name_is_approved_and_both_stay_text(visitor, store):
    study = new_study(store, [ns.Item(f"r{n}", f"It said {MARKUP}") for n in range(30)])
    ada, bo = visitor(f"/r/{study.token}"), visitor("/health")
    do.offer(ada, 0, MARKUP, "Praise")
    do.send(ada)
    bo.goto(ada.url)
    do.tick(bo, f"“It said {MARKUP}”")
    theme_edits.approve(study._engine, [3])
    bo.evaluate("window.dispatchEvent(new Event('focus'))")
    expect(bo.locator('[aria-checked="true"] .rc-name')).to_have_text(MARKUP)
    assert bo.locator(".rc img").count() == 0
    bo.get_by_role("button", name="Flag or comment").click()
    bo.get_by_role("button", name="Send").click()
    expect(bo.get_by_text("Flag sent")).to_be_visible()
    assert do.ticked(bo) == [MARKUP]


def test_every_screen_passes_axe(visitor, store):
    listed = [("teacher", "Praise"), ("pace", "Complaint")]
    study = new_study(store, tagged(200).items, k=2, themes=listed, people=1, quota=20, find=False, seed=1)
    controls.set_protocol(study._engine, Protocol(card_tutorial=True))
    page = visitor(f"/r/{study.token}", **PHONE)
    inspect = Inspector(page)
    expect(page.get_by_text("Tick every theme")).to_be_visible()
    inspect("the instructions")
    page.get_by_role("button", name="I understand").click()
    do.tick(page, "Friendly staff")
    page.get_by_role("button", name="Says something else").click()
    page.get_by_role("button", name="Examples").click()
    expect(page.get_by_text("We waited half an hour.")).to_be_visible()
    inspect("practice")
    do.send(page)
    expect(page.get_by_text("Not quite")).to_be_visible()
    inspect("feedback")
    page.goto(page.url.replace(study.token, new_study(store).token))
    do.offer(page, 0, "Kind teacher", "Praise")
    do.ready(page)
    inspect("an offer")
    page.locator(".rc-sentence").last.tap()
    page.keyboard.type("Forum")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Say which way it goes")).to_be_visible()
    inspect("naming")
    assert inspect.findings == []


def test_one_quote_is_chosen(visitor, store):
    study = new_study(store, k=1, sides=None, themes=["Clear teacher"], find=False, people=1)
    while (question := study.ask("Ada")).kind == "match":
        study.answer(question.id, ticks=[1])
    page = visitor(f"/r/{study.token}?PROLIFIC_PID=Ada")
    press(page, "1", "2")
    expect(page.locator(".rc-theme")).to_have_text("Clear teacher")
    assert do.ticked(page) == [f"“{question.options[1].quote}”"]
    do.send(page)
    assert answers(study)[-1] == {"ticks": [1]}


def test_the_card_says_when_a_theme_that_the_rater_used_is_off_the_list(visitor, store):
    study = new_study(store)
    page = visitor(f"/r/{study.token}", **PHONE)
    do.tick(page, "Clear teacher")
    do.offer(page, 2, "Quiet forum", "Complaint")
    do.send(page)
    expect(page.locator(".rc-option")).to_have_count(3)
    expect(page.get_by_text("Off the list")).to_have_count(0)
    for number in (1, 2):
        theme_edits.set_role(study._engine, number, Role.REMOVED)
    do.send(page)
    expect(page.get_by_text("Off the list: “Clear teacher”. If a response says it, add it")).to_be_visible()
    do.send(page)
    expect(page.get_by_text("Says something that is not listed?")).to_be_visible()
