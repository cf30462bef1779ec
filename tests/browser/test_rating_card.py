"""The ways in which rating tools are known to lose or double people's work."""

import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results import views
from noisysub_core.results.tables import ratings_table
from tests.browser import actions as do
from tests.support import answer, endless_crowd, tagged_items

pytestmark = pytest.mark.browser


@pytest.fixture
def study(store):
    return store.create_study("Trip", tagged_items(20), algorithm="ctg", k=3)


@pytest.fixture
def page(visitor, server, study):
    opened = visitor(server.rater_path(study.id))
    do.ready(opened)
    return opened


def stored(study):
    return [row["rating"] for row in ratings_table(study._engine.record()).records()]


# Timed inside the page. A second click that a stalled machine holds back is no double click, and is not made.
DOUBLE_CLICK = """(button, gap) => {
    const start = performance.now();
    button.click();
    setTimeout(() => performance.now() - start < 390 && button.click(), gap);
}"""


def test_a_double_click_or_a_held_key_gives_one_rating(page, study):
    box = do.point(page, 3).bounding_box()
    for gap in (0, 120, 300):
        question = do.ready(page)
        do.point(page, 3).evaluate(DOUBLE_CLICK, gap)
        expect(page.locator(".rc")).not_to_have_attribute("data-question", question)
    do.ready(page)
    page.mouse.dblclick(box["x"] + 10, box["y"] + 10)
    expect(page.get_by_text("You have rated 4")).to_be_visible()
    for held, count in (("2", 5), ("Enter", 6)):
        do.ready(page)
        for _ in range(30):
            page.keyboard.down(held)
            page.wait_for_timeout(35)
        page.keyboard.up(held)
        expect(page.get_by_text(f"You have rated {count}")).to_be_visible()
    assert stored(study) == [3, 3, 3, 3, 2, 3]


def test_a_reload_or_a_new_tab_is_the_same_person_at_the_same_question(page, study):
    do.rate(page, 2)
    question = do.ready(page)
    page.reload()
    tab = page.context.new_page()
    tab.goto(page.url)
    for view in (page, tab):
        assert do.ready(view) == question
        expect(view.get_by_text("You have rated 1")).to_be_visible()


def test_one_person_in_two_tabs_is_never_stuck_or_counted_twice(page, study):
    tab = page.context.new_page()
    tab.goto(page.url)
    assert do.ready(tab) == do.ready(page)
    do.rate(page, 1)
    do.rate(tab, 4)
    expect(tab.get_by_text("You have answered that one already")).to_be_visible()
    do.rate(tab, 2)
    do.rate(page, 2)
    do.rate(page, 0)
    assert stored(study) == [1, 2, 0]


def test_after_an_undo_only_the_new_rating_is_in_the_count_interval_and_export(page, study):
    question = do.ready(page)
    do.rate(page, 4)
    page.get_by_role("button", name="Undo my 4").click()
    expect(page.locator(".rc")).to_have_attribute("data-question", question)
    do.rate(page, 3)
    expect(page.get_by_text("You have rated 1")).to_be_visible()
    now = views.snapshot(study._engine)
    assert views.comparison(study._engine, now.focus).trace.values.tolist() == stored(study) == [3]
    assert now.ratings == 1


def test_zero_is_stored_and_a_skip_is_not(page, study):
    page.keyboard.press("s")
    expect(page.get_by_text("Skipped")).to_be_visible()
    do.ready(page)
    page.keyboard.press("0")
    expect(page.get_by_text("Saved: 0")).to_be_visible()
    assert stored(study) == [0]


def test_a_click_while_the_server_is_away_is_saved_once_when_it_returns(page, study, server):
    for value in range(5):
        do.rate(page, value)
    do.ready(page)
    server.kill()
    page.keyboard.press("2")
    expect(page.get_by_text("Not saved yet")).to_be_visible()
    server.start()
    expect(page.get_by_text("You have rated 6")).to_be_visible()
    page.reload()
    expect(page.get_by_text("You have rated 6")).to_be_visible()
    assert stored(study) == [0, 1, 2, 3, 4, 2]


def test_with_nothing_to_ask_it_says_why_and_resumes_by_itself(store, visitor, server):
    study = store.create_study("Trip", tagged_items(3), algorithm="cdg", cost=0.3, epsilon=0.5)
    page = visitor(server.rater_path(study.id))
    do.rate(page, 2)
    expect(page.get_by_text("Waiting for other people")).to_be_visible()
    crowd = endless_crowd()
    while not views.snapshot(study._engine).decisions:
        answer(study, crowd, 1)
    do.ready(page)
    assert do.shown_items(page)[0] == "i1"
    for secret in ("threshold", "interval", "the bar", "Watch"):
        assert secret not in page.locator("body").inner_text()


def test_on_a_phone_the_buttons_stay_in_view_beside_a_context_of_40(store, visitor, server):
    cards = BUNDLED["cards"].items()
    items = [ns.Item(f"c{i}", cards[i % 36].text, picture=cards[i % 36].picture) for i in range(41)]
    study = store.create_study("Many", items, algorithm="cdg", cost=0.3, panel=1)
    page = visitor(server.rater_path(study.id), **do.PHONE)
    do.rate(page, 2)
    expect(page.get_by_text("All the others (40)")).to_be_visible()
    for part in (".rc-candidate", ".rc-points", ".rc-actions"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    do.point(page, 0).tap()
    expect(page.get_by_text("You have rated 2")).to_be_visible()
