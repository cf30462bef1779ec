"""The rater's pages and Home, as a keyboard, a screen reader and a small screen meet them."""

import sqlite3
from contextlib import closing

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from tests.browser import actions as do
from tests.support import answer, endless_crowd

pytestmark = pytest.mark.browser

LONG_TEXT = "\n\n".join(
    f"Paragraph {n}. The room was quiet and the breakfast was generous." for n in range(14)
)
LONG_ITEMS = [ns.Item(f"i{n}", LONG_TEXT, title=f"Review {n}", details={"Stars": "4"}) for n in range(8)]
FORMATTED = "# Terms\nRead **all** of [it](https://example.org).\n\n1. Type `U`\n\n> to undo."

# The rule on names and visible labels is experimental, and so off unless asked for.
EVERY_RULE = {"rules": {"label-content-name-mismatch": {"enabled": True}}}
COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}
HAS_OUR_STYLES = (
    "[...document.querySelectorAll('style')].some((style) => style.textContent.includes('.ns-notice'))"
)
SERIOUS_FINDINGS = """async (options) => {
  document.getAnimations().filter((a) => a instanceof CSSTransition).forEach((a) => a.finish());
  const { violations } = await axe.run({ ...options, resultTypes: ["violations"] });
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 120)} ${node.failureSummary}`));
}"""


class Inspector:
    """Runs axe-core on a page as it stands, in both themes. Only colours differ in the second."""

    def __init__(self, page):
        self.page, self.findings, self.themes = page, [], ["light", "dark"]
        page.add_init_script(AXE_SCRIPT)
        page.evaluate(AXE_SCRIPT)

    def __call__(self, state):
        for theme, options in zip(self.themes, (EVERY_RULE, COLOUR_RULES), strict=True):
            self.page.emulate_media(color_scheme=theme)
            # Streamlit changes its theme a moment later. Other pages change at once.
            for app in self.page.get_by_test_id("stApp").all():
                expect(app).to_have_css("color-scheme", theme)
            self.findings += [f"{state}, {theme}: {f}" for f in self.page.evaluate(SERIOUS_FINDINGS, options)]
        self.themes.reverse()


def press(page, label):
    page.get_by_role("button", name=label).click()


def message(page, title):
    expect(page.locator(".rc-message h2")).to_contain_text(title)
    expect(page.locator('.rc-message button[aria-disabled="true"]')).to_have_count(0)


@pytest.fixture
def study(store):
    """Long texts, and a summary that is long enough to scroll."""
    created = store.create_study("Reviews", LONG_ITEMS, algorithm="lazy-ctg", k=5, epsilon=0.45)
    with created._engine.database.write():
        crowd = endless_crowd()
        while not created.result().selected:
            answer(created, crowd, 3, lambda *_: 4)
    return created


def test_axe_finds_nothing_serious(visitor, server, store, study):
    known = (Known("i6", ("i7",), 0, 1, "It says the same."),)
    path = {"examples": known, "practice": known, "quota": 2, "completion_code": "C0DE"}
    texts = {"consent": f"{FORMATTED}\n\n{LONG_TEXT}", "instructions": FORMATTED, "purpose": "For guests"}
    controls.set_protocol(study._engine, Protocol(**texts, **path))
    page = visitor(f"{server.rater_path(study.id)}?PROLIFIC_PID=p", **do.PHONE)
    inspect = Inspector(page)
    for title, button in (
        ("Before you begin", "I do not agree"),
        ("You have not joined", "Read the consent form again"),
        (None, "I agree"),
        ("How to rate", "I understand"),
    ):
        if title:
            message(page, title)
            inspect(title)
        press(page, button)
    do.ready(page)
    inspect("practice")
    do.rate(page, 0)
    message(page, "That is right")
    inspect("feedback")
    press(page, "Start rating")
    do.rate(page, 3)
    do.ready(page)
    inspect("question")
    for button, shown in (
        ("Flag or comment", ".rc-note"),
        ("About", ".rc-about"),
        ("Expand the summary", ".rc[data-expanded=summary]"),
    ):
        press(page, button)
        expect(page.locator(shown).first).to_be_visible()
        inspect(button)
        page.keyboard.press("Escape")
    do.rate(page, 3)
    expect(page.locator(".rc-code")).to_be_visible()
    inspect("completion")

    study = store.create_study("Cards", BUNDLED["cards"].items(), k=4, quota=9, start_with=["card-01"])
    page.set_viewport_size({"width": 1280, "height": 1000})
    page.goto(server.url + server.rater_path(study.id))
    do.ready(page)
    inspect("first question, with the glimpse")
    page.locator(".rc-first img").first.click()
    press(page, "Zoom in")
    inspect("enlarged")
    press(page, "Close")
    study.pin(["card-02", "card-03", "card-04"])
    do.rate(page, 0)
    do.ready(page)
    expect(page.locator(".rc-gone img")).to_be_visible()
    inspect("changed summary")

    controls.set_protocol(study._engine, Protocol(card_tutorial=True))
    controls.set_paused(study._engine, True)
    page.goto(server.url + server.rater_path(study.id))
    message(page, "paused")
    inspect("paused")
    controls.set_paused(study._engine, False)
    message(page, "How to rate")
    inspect("examples with pictures")
    press(page, "I understand")
    do.ready(page)
    inspect("pictures")
    with closing(sqlite3.connect(server.database, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        do.point(page, 3).click()
        expect(page.get_by_text("Not saved")).to_be_visible()
        inspect("not saved")

    for address, text in (
        ("/rate?study=wrong", "does not lead to a study"),
        ("/r/wrong", "does not lead to a study"),
        ("/", "NoisySub builds on"),
    ):
        page.goto(server.url + address)
        expect(page.get_by_text(text)).to_be_visible()
        # Streamlit loads the code for HTML elements on demand, so the style sheet can come after the words.
        if not address.startswith("/r/"):
            page.wait_for_function(HAS_OUR_STYLES)
        inspect(address)
    assert not inspect.findings, "\n".join(inspect.findings)


def test_each_question_and_each_message_starts_at_its_top(visitor, server, study):
    controls.set_protocol(study._engine, Protocol(consent=LONG_TEXT, instructions=LONG_TEXT))
    page = visitor(server.rater_path(study.id), **do.PHONE | {"viewport": {"width": 375, "height": 480}})
    scrolled = "[...document.querySelectorAll('*')].filter((n) => n.scrollTop > 0).map((n) => n.className)"
    for title, button in (("Before you begin", "I agree"), ("How to rate", "I understand")):
        message(page, title)
        expect(page.locator(".rc-message h2")).to_be_in_viewport()
        press(page, button)
    do.ready(page)
    assert page.evaluate(scrolled) == []
    expect(page.locator(".rc-more:not([hidden])")).to_have_count(2)

    for region in (".rc-context", ".rc-candidate"):
        page.locator(region).first.focus()
        page.keyboard.press("End")
        page.wait_for_function(
            "n => n.scrollTop > 0 && n.scrollHeight - n.scrollTop - n.clientHeight < 2",
            arg=page.locator(region).first.element_handle(),
            timeout=10_000,
        )
    expect(page.locator(".rc-more:not([hidden])")).to_have_count(0)
    do.rate(page, 0)
    do.ready(page)
    assert page.locator(".rc-candidate").evaluate("n => n.scrollTop") == 0
    assert page.locator(".rc-given .rc-context").evaluate("n => n.scrollTop") == 0
    expect(page.locator(".rc-candidate")).to_be_in_viewport(ratio=0.99)
