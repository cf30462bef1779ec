"""What a person does on the pages."""

import io

from PIL import Image
from playwright.sync_api import TimeoutError as PlaywrightTimeoutError
from playwright.sync_api import expect

from tests.browser import reruns

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True, "is_mobile": True}


def png(colour, size=(120, 90)):
    file = io.BytesIO()
    Image.new("RGB", size, colour).save(file, "PNG")
    return file.getvalue()


def point(page, value):
    return page.locator(f'.rc-point[data-value="{value}"]')


def ready(page):
    """Wait until the card takes an answer, and return its question's id."""
    expect(page.locator('.rc-point[aria-disabled="false"]').first).to_be_visible()
    return page.locator(".rc").get_attribute("data-question")


def shown_items(page):
    """The candidate's id, and the context's."""
    candidate = page.locator(".rc-candidate [data-item]").get_attribute("data-item")
    return candidate, page.locator(".rc-context [data-item]").evaluate_all(
        "all => all.map(n => n.dataset.item)"
    )


def rate(page, value):
    """Click a rating, and wait for its acknowledgement."""
    question = ready(page)
    point(page, value).click()
    expect(page.locator(".rc")).not_to_have_attribute("data-question", question)


def asking(page):
    """The card is drawn before its first content has come."""
    expect(page.locator(".rc[data-question]")).to_be_visible()
    expect(page.get_by_text("The server is not answering just now")).to_be_hidden()
    return bool(page.locator(".rc").get_attribute("data-question"))


def figure_value(page, caption):
    return page.locator(".ns-figures div").filter(has=page.get_by_text(caption, exact=True)).locator("dd")


def settled(page):
    """Wait until the server has answered the last change to a form."""
    page.wait_for_timeout(250)  # Some fields wait a moment before they send.
    reruns.wait_for_answer(page)
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")


def fill(page, label, text):
    box = page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")
    settled(page)


def open_menu(page, label):
    """A menu closes when the page scrolls, so the scrolling to it must be over first."""
    box = page.get_by_role("combobox", name=label)
    box.evaluate("box => box.scrollIntoView({block: 'center', behavior: 'instant'})")
    page.wait_for_timeout(400)
    box.click()
    page.wait_for_timeout(200)
    if box.get_attribute("aria-expanded") != "true":
        box.press("ArrowDown")


def choose(page, label, option):
    """A live page may be drawn again while the menu is open, which closes it."""
    for timeout in (5_000, 5_000, None):
        open_menu(page, label)
        try:
            page.get_by_role("option", name=option).first.click(timeout=timeout)
            break
        except PlaywrightTimeoutError:
            if timeout is None:
                raise
    settled(page)


def click_text(page, text):
    page.get_by_text(text, exact=True).click()
    settled(page)


def upload(page, files):
    click_text(page, "Upload my own")
    payloads = [
        {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()
    ]
    page.locator("input[type=file]").first.set_input_files(payloads)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()
