import pytest
from playwright.sync_api import expect

from tests.browser import actions as do

pytestmark = pytest.mark.browser


def test_a_transcript_is_read_as_speech_until_its_rule_is_skipped(researcher):
    page = researcher("/new")
    cue = "00:00:0{0}.000 --> 00:00:0{0}.900\n<v Ann Lee>Bus {0} is always late.</v>\n\n"
    do.upload(page, {"talk.vtt": ("WEBVTT\n\n" + "".join(map(cue.format, range(4)))).encode()})
    expect(page.locator(".ns-gallery")).to_contain_text("Bus 1 is always late.")
    expect(page.get_by_text('Kept out of the study: "speaker"')).to_be_visible()
    do.click_text(page, "More ways to read it")
    page.get_by_role("combobox", name="Rules to skip").click()
    page.get_by_role("option", name="transcripts").click()
    page.keyboard.press("Escape")
    expect(page.locator(".ns-gallery")).to_contain_text("WEBVTT")
