import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.chromium import NoChromiumError, launch_chromium
from tests.browser.skip_banner import NO_CHROMIUM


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
