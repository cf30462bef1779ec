"""A live page's timer goes on ticking until the browser hears that the server has begun another page."""

import asyncio
from contextlib import suppress

from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequests

import noisysub_core as ns
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.launch import streamlit_patches
from tests.server_process import server_without_tracebacks
from tests.socket_client import Page, ends_a_run, run_async
from tests.support import answer


async def pages_begun_after_a_late_tick(server, study):
    async with Page(server, f"/overview?study={study.id}", with_key=True) as page:
        tick, click = page.request(page.timer_fragment), page.request()
        (button,) = (e.button for e in page.elements if e.button.label.endswith("see the results"))
        click.rerun_script.widget_states.widgets.add(id=button.id, trigger_value=True)
        await page.send(click)
        while (await page.receive()).new_session.page_script_hash in ("", tick.rerun_script.page_script_hash):
            pass
        await page.send(tick)
        while not ends_a_run(message := await page.receive()):
            pass
        assert message.script_finished == message.FINISHED_SUCCESSFULLY
        begun = []
        with suppress(TimeoutError):
            async with asyncio.timeout(1):
                while True:
                    begun.append((await page.receive()).new_session.page_script_hash)
        return list(filter(None, begun))


def test_a_late_tick_does_not_blank_the_next_page(tmp_path):
    with server_without_tracebacks(tmp_path) as server, ns.open_store(server.database) as store:
        study = store.create_study("Cards", BUNDLED["few-cards"].items(), k=3)
        answer(study, ["ana"] * 20)
        study.end()
        assert run_async(pages_begun_after_a_late_tick(server, study)) == []


def test_a_tick_does_not_turn_back_a_change_of_page_that_has_yet_to_begin(monkeypatch):
    monkeypatch.setattr(ScriptRequests, "_request_rerun_locked", ScriptRequests._request_rerun_locked)
    streamlit_patches._protect_a_change_of_page()
    requests = ScriptRequests()
    requests.request_rerun(RerunData(page_script_hash="results"))
    assert requests.request_rerun(RerunData(page_script_hash="overview", fragment_id="panel"))
    assert requests.on_scriptrunner_ready().rerun_data.page_script_hash == "results"
    requests.request_rerun(RerunData(page_script_hash="results", fragment_id="downloads"))
    assert requests.on_scriptrunner_ready().rerun_data.fragment_id_queue == ["downloads"]
