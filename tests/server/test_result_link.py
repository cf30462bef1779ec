"""The read-only link, on a server with a public address that has a path."""

import asyncio
import base64
import http.client
import re
import zipfile
from dataclasses import replace

import pytest
from starlette.requests import Request

import noisysub_core as ns
from noisysub_core.algorithms.theme_task import Passage
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results import result_edits as edits
from noisysub_core.results.codes import Code
from noisysub_core.server import result_page
from noisysub_core.study.result_link import make_link, token_of, withdraw_link
from tests.edit_support import edit, keys, picks_study, shown, themes_study, withhold_name, wordy_items
from tests.server_process import Server
from tests.socket_client import run_async
from tests.support import answer, endless_crowd
from tests.theme_support import tagged

BASE = "/lab/sub"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    database = tmp_path_factory.mktemp("link") / "studies.db"
    with Server(database, "--public-url", f"https://rate.example.org{BASE}") as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def store(server):
    with ns.open_store(server.database) as opened:
        yield opened


def get(server, path):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    try:
        connection.request("GET", BASE + path)
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers
    finally:
        connection.close()


def page_of(server, study):
    status, page, _ = get(server, f"/result/{make_link(study._engine)}")
    assert status == 200
    return page


def test_the_page_shows_the_edited_themes_and_nothing_private(server, store):
    responses = tagged(200)
    responses.items = [
        replace(item, fields={"team": "Payroll"}, details={"age": "Sixty"}) for item in responses.items
    ]
    study = themes_study(store, responses=responses)
    engine = study._engine
    edit(study, edits.set_heading, "<script>alert(1)</script>")
    withhold_name(study, keys(shown(study))[0])
    status, page, headers = get(server, f"/result/{make_link(engine)}/")
    assert status == 200
    assert "&lt;script&gt;alert(1)" in page
    assert all(entry.quote in page for entry in shown(study).themes)
    for private in (
        "Unseen",
        "simulated 0",
        "Payroll",
        "Sixty",
        "student number",
        study.token,
        study.id,
        server.key,
    ):
        assert private not in page
    assert not re.search(r"<(script|a|form|link|iframe)\b", page)
    assert headers["referrer-policy"] == "no-referrer"
    assert "noindex" in headers["x-robots-tag"]
    assert "default-src 'none'" in headers["content-security-policy"]
    assert (headers["cache-control"], headers["set-cookie"]) == ("no-store", None)


def test_the_page_follows_an_edit_and_names_no_other_item_id_or_column(server, store):
    items = [replace(item, id=f"staff-{item.id}", details={"team": "Payroll"}) for item in wordy_items()]
    study = store.create_study("Picks", items, k=3, epsilon=0.2)
    for number in range(30):
        study.skip(study.ask(f"skipper {number}").id)
    answer(study, endless_crowd())
    result = shown(study)
    assert Code.OFTEN_SKIPPED in result.verdict.codes
    assert "staff-" in result.verdict.text
    first = result.picks[0]
    assert first.quote in page_of(server, study)
    edit(study, edits.set_quote, first.key, Passage(first.key, 0, len(first.quote)), "The pace")
    page = page_of(server, study)
    assert "The pace […]" in page
    assert "Raters often skip" in page
    assert page.count("unhelpful") == 2
    assert "staff-" not in page
    assert "Payroll" not in page


def test_the_page_holds_just_the_results_own_pictures(server, store):
    study = picks_study(store, BUNDLED["few-cards"].items())
    sources = re.findall(r'src="([^"]*)"', page_of(server, study))
    embedded = [base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")) for source in sources]
    assert embedded == [entry.item.picture.read() for entry in shown(study).picks]


def test_the_secret_opens_nothing_else_and_no_other_secret_opens_the_page(server, store):
    study = picks_study(store)
    token = make_link(study._engine)
    assert make_link(study._engine) == token
    others = [
        f"/r/{token}",
        f"/result/{study.token}",
        f"/result/{study.id}",
        "/result/",
        f"/result/{token}/x",
        "/result/%00",
    ]
    assert {get(server, path)[0] for path in others} == {404}


def test_a_link_is_dead_for_good_once_it_is_withdrawn_or_its_study_is_deleted(server, store):
    study = picks_study(store)
    first = make_link(study._engine)
    assert get(server, f"/result/{first}")[0] == 200
    withdraw_link(study._engine)
    second = make_link(study._engine)
    assert [get(server, f"/result/{token}")[0] for token in (first, second)] == [404, 200]
    store._catalog.delete(study.id)
    assert get(server, f"/result/{second}")[0] == 404
    store._catalog.undelete(study.id)
    assert get(server, f"/result/{second}")[0] == 404


def test_no_archive_or_copy_has_the_link(store, tmp_path):
    study = picks_study(store)
    token = make_link(study._engine)
    study.save_archive(tmp_path / "a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert not any(token.encode() in archive.read(name) for name in archive.namelist())
    assert token_of(store.import_study(tmp_path / "a.zip")._engine) is None
    assert token_of(store._catalog.duplicate(study._engine)) is None


def test_a_crowd_of_visitors_costs_one_drawing_of_the_page(store, monkeypatch):
    drawn = []
    monkeypatch.setattr(result_page, "shared_page", lambda result: drawn.append(result) or b"page")
    route = result_page.result_route(store._catalog)
    scope = {"type": "http", "headers": [], "path_params": {"token": make_link(picks_study(store)._engine)}}

    async def crowd():
        return await asyncio.gather(*(route.endpoint(Request(scope)) for _ in range(100)))

    assert {response.body for response in run_async(crowd())} == {b"page"}
    assert len(drawn) == 1
