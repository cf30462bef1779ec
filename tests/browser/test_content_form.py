"""New study and Overview with more items than the people can see."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import actions as do

pytestmark = pytest.mark.browser

SWITCH = "Let the content say where to look"


def answers(count):
    rng = np.random.default_rng(0)
    texts = (
        " ".join(f"word{word}" for word in rng.integers(400, size=rng.integers(4, 30))) for _ in range(count)
    )
    return "\n".join(["text,votes", *(f"{text},{rng.integers(50)}" for text in texts)]).encode()


def test_thousands_of_answers_get_an_honest_forecast_and_a_draft_that_is_not_yet_rated(researcher, store):
    page = researcher("/new?job=varied")
    do.upload(page, {"answers.csv": answers(2000)})
    expect(page.get_by_text(SWITCH)).to_be_visible()
    do.fill(page, "How many people?", "20")
    expect(page.get_by_text("Most items will go unrated")).to_contain_text("a shortlist of 65")
    expect(page.get_by_text("Not advised")).to_have_count(0)

    do.click_text(page, SWITCH)
    expect(page.get_by_text("cannot cover 2,000 items even once")).to_be_visible()
    do.click_text(page, SWITCH)
    do.choose(page, "Your own scores", "votes")
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Create the study").click()

    expect(page.get_by_text("a guess from the items' content").first).to_be_visible()
    expect(page.locator(".ns-draft .ns-unrated")).to_have_count(5)
    settings = store.study(next(iter(store.studies())))._engine.settings
    assert (settings.use_content, settings.content_columns) == (True, ("votes",))
