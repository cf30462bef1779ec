"""A researcher watches and edits a study of themes while simulated raters answer."""

import pytest
from playwright.sync_api import expect

from noisysub_core.algorithms.parts.themes import Place
from noisysub_core.results.audit import audit
from noisysub_core.results.theme_views import themes_of
from noisysub_core.store.rows import Naming
from noisysub_core.study.controls import OWN_NAME
from tests.browser import actions as do
from tests.browser.test_text_stays_text import MARKUP, check_inert
from tests.theme_support import SIDES, sit, tagged

pytestmark = pytest.mark.browser

RESPONSES = tagged()
ARABIC = "المحاضرات سريعة جدا"


def offer(study, name, side=None):
    question = study.ask("stranger")
    answer = {"ticks": [], "offers": [{"sentence": 0, "name": name, "side": side}]}
    study._engine.answer(question.id, answer, naming=Naming.WAITING)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_names_are_approved_and_merged_while_answers_arrive_and_stay_text(store, server, visitor, researcher):
    sides = [MARKUP, "Complaint"]
    study = store.create_study(
        "Course", RESPONSES.items, algorithm="themes", k=2, sides=sides, people=2, quota=30
    )
    offer(study, MARKUP, MARKUP)
    offer(study, "Too fsat", MARKUP)
    projector = researcher(f"/projector?study={study.id}")
    expect(projector.locator(".ns-offers")).to_contain_text("I am student")
    assert projector.get_by_text("Too fsat").count() == 0
    projector.close()

    page = researcher(f"/overview?study={study.id}")
    page.get_by_role("link", name="Approve 1 name on the raters' list").click()
    box = page.get_by_label("Name of theme 2")
    box.fill(ARABIC)
    offer(study, "Rude words", MARKUP)
    expect(page.get_by_role("button", name="1 new offer")).to_be_visible()
    expect(box).to_be_focused()
    expect(box).to_have_value(ARABIC)
    page.get_by_role("button", name="Approve all 2 shown").dblclick()
    news = page.locator(".st-key-edit-news")
    expect(news).to_contain_text("Approved 2 names")
    assert [theme.name for theme in themes_of(study._engine).to_approve] == ["Rude words"]

    page.get_by_text("On the list (").click()
    press(page.locator(".st-key-theme-2"), "Merge")
    do.open_menu(page, "Merge it into")
    offer(study, "Yet another", MARKUP)
    expect(page.locator(".st-key-update")).to_contain_text("1 new offer")
    page.get_by_role("option", name=MARKUP).click()
    press(page, "Merge them")
    expect(news).to_contain_text("Merged.")
    assert [theme.name for theme in themes_of(study._engine).placed(Place.FOLDED)] == [ARABIC]

    press(page.locator(".st-key-theme-1"), "Rename")
    page.get_by_label("Name", exact=True).fill(f"{MARKUP}!")
    press(page, "Rename it")
    expect(news).to_contain_text(f"{MARKUP}!")
    check_inert(page, visitor)
    page.get_by_role("link", name="Overview").click()
    expect(page.locator(".ns-offers")).to_contain_text(f"{MARKUP}!")
    check_inert(page, visitor)
    assert audit(study._engine).problems == []


def test_the_projector_needs_no_scrolling(store, server, researcher):
    page = researcher("/studies", viewport={"width": 1024, "height": 768})
    for k, sides in ((8, None), (8, SIDES), (20, None), (8, [*SIDES, "Wish", "Question"])):
        names = [(f"{ARABIC} {n} {'long ' * (n % 9)}", sides and sides[n % len(sides)]) for n in range(k + 6)]
        study = store.create_study(
            "Hall", RESPONSES.items, algorithm="themes", k=k, sides=sides, themes=names
        )
        sit(study, RESPONSES, "simulated", most=6, sides=sides or ())
        page.goto(f"{server.url}/projector?study={study.id}")
        last_line = page.get_by_text("Say something unlisted")
        for width, height in ((1024, 768), (1280, 720)):
            page.set_viewport_size({"width": width, "height": height})
            expect(last_line).to_be_in_viewport(ratio=1)


def test_somebody_alone_edits_on_a_phone_across_a_restart_and_reads_on(store, server, researcher):
    study = store.create_study(
        "Mine",
        RESPONSES.items,
        algorithm="themes",
        themes=["teacher", "videos"],
        find=False,
        people=1,
        quota=12,
    )
    page = researcher(f"/solo?study={study.id}", **do.PHONE)
    page.get_by_role("link", name="Edit themes").click()
    expect(page.locator(".st-key-theme-1")).to_be_visible()
    sit(study, RESPONSES, OWN_NAME)
    server.restart()
    expect(page.get_by_text("The server has restarted")).to_be_visible(timeout=90_000)
    press(page.locator(".st-key-theme-1"), "Set aside")
    press(page.get_by_role("dialog"), "Set aside")
    expect(page.locator(".st-key-theme-1")).to_contain_text("set aside")
    assert page.evaluate(
        "[...document.querySelectorAll('.stMain')].every(n => n.scrollWidth <= n.clientWidth)"
    )

    page.goto(f"{server.url}/overview?study={study.id}")
    page.get_by_role("button", name="Read 30 more").click()
    expect(page.get_by_role("dialog")).to_contain_text("wider kind")
    press(page, "Make the change")
    expect(page.locator(".rc")).to_contain_text("I am student")
