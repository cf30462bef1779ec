"""Ends a run with a banner when browser tests were skipped for want of Chromium.

It is a plugin, named in pyproject.toml, because a parallel run prints its summary from a process that
never loads this folder's conftest.py.
"""

import pytest

NO_CHROMIUM = "No Chromium: "


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_terminal_summary(terminalreporter):
    # Yielding first puts the banner below pytest's own summaries.
    result = yield
    messages = [report.longrepr[-1] for report in terminalreporter.stats.get("skipped", [])]
    causes = [message[message.index(NO_CHROMIUM) :] for message in messages if NO_CHROMIUM in message]
    if causes:
        terminalreporter.write_sep("!", f"BROWSER TESTS SKIPPED: {len(causes)}", red=True, bold=True)
        terminalreporter.write_line(f"{causes[0]}. The app was not tested in a browser.", red=True)
        terminalreporter.write_line("Install Chromium, or set NOISYSUB_CHROMIUM to the path of Chrome.")
        terminalreporter.write_sep("!", red=True, bold=True)
    return result
