"""From Home, through the three jobs, to a study of themes."""

import re

import pytest
from playwright.sync_api import expect

from noisysub_core.study.controls import current_protocol
from tests.browser import actions as do
from tests.browser.reruns import SlowLine

pytestmark = pytest.mark.browser

SURVEY = "\n".join(
    ["Timestamp,Email,What should change?"]
    + [
        f"3/1/2026 9:10:00,p{n}@example.org,Room {n} is too cold in winter. Please heat it."
        for n in range(300)
    ]
).encode()
MARKUP = "<img src=/p.png> ![a](/p.png)"
JARGON = re.compile(r"[α-ω]|CTG|CDG|greedy|Draft, then check", re.IGNORECASE)


def created(store, before):
    return [store.study(study)._engine for study in set(store.studies()) - set(before)]


def job(page, title):
    return page.get_by_role("radio", name=title)


def test_an_export_goes_from_home_to_its_first_question_in_three_clicks_on_a_phone(researcher, store):
    before, page = store.studies(), researcher("/", **do.PHONE)
    expect(page.locator(".ns-theme")).to_have_count(4)
    expect(page.get_by_text("No real person said this")).to_be_visible()
    page.get_by_role("button", name="Find the themes").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_test_id("stFileUploaderDropzone").click()
    chooser.value.set_files({"name": "form.csv", "mimeType": "text/csv", "buffer": SURVEY})
    expect(page.locator(".ns-theme-preview")).to_contain_text("Room 0 is too cold")
    expect(page.get_by_text("A theme that a third mention will be known to within about ±")).to_be_visible()
    assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
    page.get_by_role("button", name="Create the study and start reading").dblclick()
    expect(page.locator(".rc[data-question] .rc-sentence").last).to_have_text("Please heat it.")
    (engine,) = created(store, before)
    assert engine.settings.seed != 0
    assert not current_protocol(engine).approve_names


def test_a_refused_press_loses_nothing_and_a_repeated_one_makes_one_study(researcher, visitor, store):
    before, page = store.studies(), researcher("/new")
    line = SlowLine(page)
    page.reload()
    do.upload(page, {"form.csv": SURVEY})
    do.click_text(page, "Start from a list of themes (optional)")
    pasted = page.get_by_label("Your list, one name a line", exact=True)
    pasted.fill(f"## Rooms\n- **Too cold** (40%)\n## Other\n- {MARKUP}")
    do.click_text(page, "Only count this list")
    expect(pasted).to_be_visible()
    expect(page.locator(".ns-theme-preview .rc-name")).to_have_text(["Too cold", MARKUP])
    do.click_text(page, "A few people")
    do.fill(page, "Name", " ")
    create = page.get_by_role("button", name="Create the study")
    create.click()
    expect(page.locator(".ns-error:visible")).to_contain_text("name")
    do.fill(page, "Name", "Heating")

    line.hold()
    for runs in (1, 2):
        create.press("Enter")
        line.wait_for_runs(runs)
    line.release()
    expect(page.get_by_role("heading", name="Heating")).to_be_visible()
    (engine,) = created(store, before)
    assert engine.settings.theme_plan.themes == (("Too cold", "Rooms"), (MARKUP, "Other"))
    assert (engine.settings.people, engine.settings.theme_plan.find) == (5, False)
    assert not [url for url in visitor.requests if url.endswith("p.png")]


def test_the_job_follows_the_collection_until_it_is_chosen_and_jargon_waits_under_advanced(researcher, store):
    before, page = store.studies(), researcher("/new")
    create = page.get_by_role("button", name="Create the study")
    for click, title in (
        ("Hotel reviews", "What do people say"),
        ("Ten picture cards", "Pick a varied few"),
        ("See how the algorithm decides", "See how the algorithm decides"),
    ):
        do.click_text(page, click)
        expect(job(page, title)).to_be_checked()
        expect(create).to_be_visible()
        assert not JARGON.findall(page.locator(".stMain").inner_text())
    page.reload()
    expect(job(page, "See how the algorithm decides")).to_be_checked()
    expect(page.get_by_role("link", name="Compare in the Lab")).to_be_visible()
    create.click()
    page.wait_for_url("**study=**")
    (engine,) = created(store, before)
    assert (engine.settings.algorithm, engine.settings.practice, len(engine.items)) == ("ctg", True, 10)

    page.get_by_role("link", name="Home").click()
    page.get_by_role("button", name="Set up a study").click()
    expect(job(page, "Pick a varied few")).to_be_checked()
    create.click()
    page.wait_for_url("**study=**")
    assert len(created(store, before)) == 2


def test_the_third_job_opens_the_demo_of_ratings(visitor):
    page = visitor("/")
    page.get_by_role("button", name="Watch it decide").click()
    do.ready(page)
    expect(page.locator(".ns-draft .ns-unrated")).to_have_count(3)
