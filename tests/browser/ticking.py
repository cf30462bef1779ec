"""What a rater does on the card of a study of themes."""

from playwright.sync_api import expect


def ready(page):
    """Wait until the card takes an answer, and return its question's id."""
    expect(page.locator('.rc-send[aria-disabled="false"]')).to_be_visible()
    return page.locator(".rc").get_attribute("data-question")


def kind(page):
    return page.locator(".rc-ticking").get_attribute("data-kind")


def tick(page, *names):
    ready(page)
    for name in names:
        page.get_by_role("checkbox", name=name).click()


def ticked(page):
    return page.locator('.rc-option[aria-checked="true"] .rc-name').all_inner_texts()


def offer(page, sentence, name, side=None):
    ready(page)
    page.locator(".rc-sentence").nth(sentence).click()
    page.locator(".rc-naming input").fill(name)
    page.get_by_role("button", name=f"Add to {side}" if side else "Add", exact=True).click()
    expect(page.locator(".rc-naming")).to_be_hidden()


def send(page):
    """Send what is ticked, and wait for its acknowledgement."""
    question = ready(page)
    page.locator(".rc-send").click()
    expect(page.locator(".rc")).not_to_have_attribute("data-question", question)
