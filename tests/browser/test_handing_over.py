"""From a survey export to a deck, and a last edit with a read-only link."""

import io
import re

import pptx
import pytest
from playwright.sync_api import expect

from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results.records import changes_of
from tests.browser import actions as do
from tests.browser import ticking
from tests.edit_support import keys, picks_study, shown, themes_study

pytestmark = pytest.mark.browser

POINTS = {"Cold rooms": "The rooms are too cold.", "Slow wifi": "The wifi is far too slow."}
SAID = [list(POINTS.values()), [POINTS["Cold rooms"]], [POINTS["Slow wifi"]], [POINTS["Cold rooms"]]]
SURVEY = "\n".join(
    ["Timestamp,Email Address,Department,What should change?"]
    + [
        f"3/1/2026 9:{n % 60:02}:00,p{n}@example.org,{'History' if n % 2 else 'Law'},"
        f"I have been here for {n + 2} weeks. {' '.join(SAID[n % 4])}"
        for n in range(120)
    ]
).encode()
COUNT_CLICKS = (
    "addEventListener('pointerdown', () => sessionStorage.clicks = +(sessionStorage.clicks ?? 0) + 1, true)"
)
MARKUP = "<img src=/p.png> ![a](/p.png)"


def read_one(page):
    """Answer the question on the card, as a simulated reader who makes no mistake."""
    ticking.ready(page)
    if ticking.kind(page) == "match":
        sentences = [each.strip() for each in page.locator(".rc-sentence").all_inner_texts()]
        listed = page.locator(".rc-option .rc-name").all_inner_texts()
        for name, sentence in POINTS.items():
            if sentence in sentences and name in listed:
                ticking.tick(page, name)
            elif sentence in sentences:
                ticking.offer(page, sentences.index(sentence), name)
    question = ticking.ready(page)
    page.locator(".rc-send").click()
    expect(page.locator(f'.rc[data-question="{question}"]')).to_have_count(0)


def test_a_survey_export_becomes_a_deck_with_under_ten_clicks_before_the_first_question(researcher, store):
    before, page = set(store.studies()), researcher("/")
    page.add_init_script(COUNT_CLICKS)
    page.reload()
    page.get_by_role("button", name="Find the themes").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_test_id("stFileUploaderDropzone").click()
    chooser.value.set_files({"name": "Staff survey.csv", "mimeType": "text/csv", "buffer": SURVEY})
    expect(page.locator(".ns-theme-preview")).to_contain_text("I have been here")
    page.get_by_label("Minutes", exact=True).click()
    do.fill(page, "Minutes", "4")
    page.get_by_role("button", name="Create the study and start reading").click()
    ticking.ready(page)
    assert 4 <= int(page.evaluate("sessionStorage.clicks")) < 10

    (study,) = map(store.study, set(store.studies()) - before)
    while not study.result().done:
        read_one(page)
    do.choose(page, "Compare by", "Department")
    expect(page.locator(".ns-groups")).to_be_visible()
    deck = pptx.Presentation(io.BytesIO(do.downloaded(page, "Slides")))

    (chart, *_) = (shape.chart for slide in deck.slides for shape in slide.shapes if shape.has_chart)
    shares = dict(zip(chart.plots[0].categories, chart.plots[0].series[0].values, strict=True))
    assert shares == pytest.approx({theme.name: theme.share for theme in study.result().themes})
    assert set(shares) == set(POINTS)
    words = " ".join(text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()"))
    assert all(each in words for each in (*POINTS.values(), "History", "judgement of 1 person"))
    assert "example.org" not in words


def press(page, label, place=0):
    page.get_by_role("button", name=label, exact=True).nth(place).click()
    do.settled(page)


def test_an_edit_reaches_a_link_that_can_be_withdrawn(researcher, visitor, store):
    study = themes_study(store)
    first, second, *rest = keys(shown(study))
    page = researcher(f"/results?study={study.id}")
    page.get_by_role("button", name="Edit").click()
    page.get_by_label("Heading").fill(MARKUP)
    page.get_by_role("button", name="Later").first.dblclick()
    do.settled(page)
    assert keys(shown(study)) == [second, first, *rest]

    page.reload()
    press(page, "Quote")
    words = page.get_by_role("dialog").locator("textarea")
    words.fill("my own words")
    press(page, "Save the quote")
    expect(page.get_by_role("alert")).to_contain_text("word for word")
    do.choose(page, "A sentence", "I am student")
    expect(words).to_have_value(re.compile("I am student"))
    words.fill("I am of this year.")
    press(page, "Save the quote")
    expect(page.get_by_text("I am […] of this year.")).to_be_visible()
    press(page, "Swap", 1)
    press(page, "Put this in")
    expect(page.get_by_text("researcher's choice")).to_be_visible()
    assert len(changes_of(study._engine)) == 4

    press(page, "Done")
    page.get_by_role("button", name="Read-only link").click()
    press(page, "Make a link")
    guest = visitor(page.get_by_test_id("stCode").locator("code").inner_text(), **do.PHONE)
    expect(guest.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(guest.locator(".ns-theme").first).to_contain_text("I am […] of this year.")
    assert guest.evaluate("document.documentElement.scrollWidth") == 375
    press(page, "Withdraw the link")
    assert guest.reload().status == 404
    assert not [url for url in visitor.requests if url.endswith("p.png")]


def test_on_a_phone_a_swap_costs_the_certificate_and_going_back_restores_it(researcher, store):
    study = picks_study(store, BUNDLED["few-cards"].items())
    page = researcher(f"/results?study={study.id}&edit=1", **do.PHONE)
    certified = page.locator(".ns-tile.ns-certified")
    expect(certified).to_have_count(3)
    press(page, "Swap", 1)
    press(page, "Put this in")
    expect(certified).to_have_count(1)
    expect(page.get_by_text("3 · not certified as edited")).to_be_visible()
    assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    page.get_by_role("button", name="Start again").click()
    press(page, "Go back to the study's own result")
    expect(certified).to_have_count(3)
