import csv
import io
import json
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do

pytestmark = pytest.mark.browser

#: What the person at the browser sees in each picture.
THINGS = {"red": set("ab"), "green": set("abcd"), "blue": set("cde"), "yellow": set("fgh")}


def zipped_pictures():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for number, colour in enumerate(THINGS):
            archive.writestr(f"holiday/{number} {colour}.png", do.png(colour))
    return file.getvalue()


def things_in(item):
    return next(things for colour, things in THINGS.items() if colour in item)


def rate_truthfully(page):
    do.ready(page)
    assert page.locator(".rc-candidate img").evaluate("image => image.naturalWidth") == 120
    candidate, context = do.shown_items(page)
    do.rate(page, len(things_in(candidate).difference(*map(things_in, context))))


@pytest.mark.parametrize(
    ("algorithm", "summary"), [("CTG", ["green", "yellow"]), ("CDG", ["green", "yellow"])]
)
def test_a_study_is_uploaded_rated_and_watched_across_a_restart(
    server, researcher, visitor, algorithm, summary
):
    owner = researcher("/new?job=varied")
    do.upload(owner, {"holiday.zip": zipped_pictures()})
    expect(owner.get_by_text("4 items, 4 with a picture")).to_be_visible()
    if algorithm == "CDG":
        do.click_text(owner, "Every item that adds enough")
    else:
        do.fill(owner, "Items in the summary", "2")
    do.click_text(owner, "Advanced")
    do.choose(owner, "Algorithm", f"{algorithm}, as published")
    do.click_text(owner, "Just me")
    owner.get_by_role("button", name="Create the study").click()
    owner.get_by_role("link", name="Back to the study").click()
    do.click_text(owner, "Rate on another device")
    link = owner.locator("code", has_text="invite=").inner_text()
    expect(do.figure_value(owner, "Ratings")).to_have_text("0")

    rater = visitor(link)
    for _ in range(3):
        rate_truthfully(rater)
    expect(do.figure_value(owner, "Ratings")).to_have_text("3")
    # A browser never asks again for a script that the restart has cut off.
    expect(owner.locator(".js-plotly-plot").first).to_be_visible()
    expect(owner.get_by_role("combobox", name="Open a past decision")).to_be_visible()
    server.restart()
    given = 3
    while do.asking(rater):
        rate_truthfully(rater)
        given += 1
    expect(rater.get_by_text("The study is finished")).to_be_visible()
    expect(do.figure_value(owner, "Ratings")).to_have_text(str(given))
    expect(owner.locator(".ns-about")).to_contain_text("Kept “3 yellow")

    do.choose(owner, "Open a past decision", "1. ")
    expect(owner.locator(".ns-about")).to_contain_text("Passed over “0 red")
    expect(owner.locator(".js-plotly-plot").first).to_contain_text("passed over")

    owner.get_by_role("button", name="see the results").click()
    expect(owner.get_by_text("In this one rater's opinion")).to_be_visible()
    chosen = list(csv.DictReader(io.StringIO(do.downloaded(owner, "Summary").decode("utf-8-sig"))))
    assert [things_in(row["item"]) for row in chosen] == [THINGS[colour] for colour in summary]
    do.click_text(owner, "JSON")
    assert len(json.loads(do.downloaded(owner, "Ratings"))) == given


def test_bad_files_and_settings_get_one_sentence_and_store_nothing(researcher, store):
    before = store.studies()
    page = researcher("/new?job=varied")
    page.get_by_text("Advanced", exact=True).click()
    do.fill(page, "δ, the error rate", "1.5")
    expect(page.locator(".ns-error")).to_have_text(
        "delta must be a number that is above 0 and below 1, not 1.5."
    )
    expect(page.get_by_role("button", name="Create the study")).to_have_count(0)
    do.upload(page, {"photos.zip": b"PK\x03\x04 cut short"})
    expect(page.locator(".ns-error")).to_contain_text("photos.zip")
    expect(page.get_by_test_id("stException")).to_have_count(0)
    assert store.studies() == before
