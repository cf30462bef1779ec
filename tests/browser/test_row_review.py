"""A messy export goes through the review of rows, and its result says what was left out."""

import pytest
from playwright.sync_api import expect

from tests.browser import actions as do
from tests.items.test_row_review import table

pytestmark = pytest.mark.browser

LIKED, WANTED = "What do you like about the buses?", "What should change?"
MARKUP = "<img src=/p.png> **Ayr**"
EXPORT = table(
    ["Status", "ResponseId", "Town", "Score", LIKED, WANTED],
    ["Survey Preview", "R_p", "Oban", 1, f"Testing {MARKUP} only.", "ignore this row please"],
    ["Spam", "R_s", "Oban", 1, "Win a prize on my page today.", ""],
    ["Complete", "R_e", "Oban", 2, "Kind drivers. Write to ann@example.org or ring 07700 900456.", "-99"],
    ["Complete", "R_n", "Oban", 2, "The seats are soft. My name is Ann Poe.", "none"],
    *(["Complete", f"R_x{n}", "Oban", 3, "N/A", "-"] for n in range(3)),
    *(
        [
            "Complete",
            f"R_{n}",
            (MARKUP, "Oban")[n % 2],
            n % 5 + 1,
            f"Route {n} is on time.",
            f"Run route {n} later.",
        ]
        for n in range(40)
    ),
)


def uploaded(researcher, **options):
    page = researcher("/new", **options)
    do.upload(page, {"export.csv": EXPORT})
    do.choose(page, "Text column", LIKED)
    expect(page.get_by_text("In the study: 42. Left out: 5 rows.")).to_be_visible()
    return page


def add(page, label, option):
    do.choose(page, label, option)
    page.keyboard.press("Escape")
    do.settled(page)


def test_rows_are_put_back_filtered_and_masked_and_results_tell_of_it(researcher, store):
    before, page = store.studies(), uploaded(researcher)
    expect(page.get_by_text(": 07700 900456")).to_be_visible()
    expect(page.get_by_text(f'Such as "Testing {MARKUP} only."')).to_be_visible()
    for total in (45, 42):
        do.click_text(page, "Put back 3 rows with a non-answer")
        expect(page.get_by_text(f"In the study: {total}.")).to_be_visible()
    add(page, "More questions", WANTED)
    add(page, "Filter by", "Score")
    do.fill(page, "Up to", "0")
    expect(page.locator(".ns-error:visible")).to_contain_text("No answer is left by the filter")
    do.fill(page, "Up to", "3")
    do.click_text(page, "Leave out the items that may give a name or an address")
    expect(page.get_by_text("In the study: 49. Left out: 45 answers.")).to_be_visible()
    page.get_by_role("button", name="Create the study").click()
    expect(page.locator(".rc[data-question]")).to_be_visible()
    (study,) = map(store.study, set(store.studies()) - set(before))
    assert study.items[0].text == "Kind drivers. Write to [e-mail address] or ring [phone number]."
    assert not any(detail in repr(study.items) for detail in ("ann@", "900456", "Poe"))
    page = researcher(f"/results?study={study.id}")
    expect(page.get_by_text("32 outside the filter (Score is at most 3)").first).to_be_visible()


def test_the_review_fits_a_phone(researcher):
    page = uploaded(researcher, **do.PHONE)
    add(page, "Filter by", "Town")
    add(page, "Keep these values", "Oban")
    do.click_text(page, "Leave those items out")
    expect(page.get_by_text("In the study: 21. Left out: 26 rows.")).to_be_visible()
    assert page.locator(".stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
