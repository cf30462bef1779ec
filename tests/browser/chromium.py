"""Finds a Chromium for the browser tests. Run as a module, it downloads Playwright's when there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import sync_playwright

SETTING = "NOISYSUB_CHROMIUM"
# The shell draws the same pages without a window around them, for a quarter less processor time.
COMMANDS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")

# It leads to loopback, but the browser trusts it no more than a laptop's address on a room's network.
ROOM_HOST = "laptop.test"

# The tests talk to loopback only, and on a closed network Chromium's own calls home pile up.
QUIET_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)


class NoChromiumError(Exception):
    """There is no Chromium that starts."""


def find_chromium(playwright):
    if chosen := os.environ.get(SETTING):
        # Falling back would hide a typing mistake behind some other browser.
        if found := shutil.which(chosen):
            return found
        raise NoChromiumError(f"{SETTING} is {chosen!r}, which is not a program")
    for command in COMMANDS:
        if found := shutil.which(command):
            return found
    if Path(playwright.chromium.executable_path).is_file():
        return playwright.chromium.executable_path
    raise NoChromiumError("none is on PATH, and Playwright has not downloaded its own")


def launch_chromium(playwright):
    executable = find_chromium(playwright)
    flags = [*QUIET_FLAGS, "--no-proxy-server", f"--host-resolver-rules=MAP {ROOM_HOST} 127.0.0.1"]
    try:
        return playwright.chromium.launch(executable_path=executable, args=flags)
    except PlaywrightError as error:
        raise NoChromiumError(f"{executable} did not start ({error.message.splitlines()[0]})") from error


def download_if_missing(playwright):
    """Never fails: without a browser the other tests are still worth running."""
    try:
        find_chromium(playwright)
    except NoChromiumError:
        if os.environ.get(SETTING):
            return
        print("No Chromium found. Downloading Playwright's for the browser tests.", flush=True)
        try:
            subprocess.run(
                [sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"],
                # Limits silence on the line, so a closed network fails soon and a slow one still finishes.
                env={"PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT": "5000", **os.environ},
                stderr=subprocess.DEVNULL,
                timeout=600,
                check=True,
            )
        except subprocess.SubprocessError:
            print("The download failed. Going on without a browser.", flush=True)


if __name__ == "__main__":
    with sync_playwright() as driver:
        download_if_missing(driver)
