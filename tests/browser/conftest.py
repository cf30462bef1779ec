import os

import pytest
from playwright.sync_api import expect, sync_playwright

import noisysub_core as ns
from tests.browser import reruns
from tests.browser.chromium import ROOM_HOST, NoChromiumError, launch_chromium
from tests.browser.skip_banner import NO_CHROMIUM
from tests.server_process import server_without_tracebacks


@pytest.fixture(scope="session")
def browser():
    """Headless Chromium. Where there is none a test is skipped, or under CI fails."""
    with sync_playwright() as playwright:
        try:
            chromium = launch_chromium(playwright)
        except NoChromiumError as error:
            if os.environ.get("CI"):
                pytest.fail(f"{NO_CHROMIUM}{error}. CI may not skip browser tests.", pytrace=False)
            pytest.skip(f"{NO_CHROMIUM}{error}")
        yield chromium
        chromium.close()


OWN_ADDRESSES = ("http://127.0.0.1:", "https://127.0.0.1:", f"http://{ROOM_HOST}:", "data:", "blob:")
PATIENCE_MS = 30_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with server_without_tracebacks(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def store(server):
    """The served database, opened from this process."""
    with ns.open_store(server.database) as opened:
        yield opened


@pytest.fixture
def visitor(browser, server):
    """Opens a page in a browser profile of its own. Afterwards, no page may have asked for another site."""
    contexts, requests, errors = [], [], []

    def open_page(path, **options):
        context = browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | options)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", lambda request: requests.append(request.url))
        context.on("weberror", lambda error: errors.append(str(error.error)))
        context.on("page", reruns.follow)
        contexts.append(context)
        page = context.new_page()
        page.goto(path if path.startswith("http") else server.url + path)
        return page

    open_page.requests = requests
    yield open_page
    for context in contexts:
        context.close()
    assert [url for url in requests if not url.startswith(OWN_ADDRESSES)] == []
    assert errors == []


@pytest.fixture
def researcher(visitor, server):
    """Opens a page with the key."""
    return lambda path, **options: visitor(f"{path}{'&' if '?' in path else '?'}key={server.key}", **options)
