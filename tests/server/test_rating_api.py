"""The documented routes, on the real server."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest

import noisysub_core as ns
from noisysub_core.crowd.arrival import session_for, visitor_name
from noisysub_core.exports import report_of
from noisysub_core.results.audit import audit
from noisysub_core.results.tables import TABLES, ratings_table
from noisysub_core.server.calls import CALLS
from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from tests.confined_server import fetch
from tests.server_process import server_without_tracebacks
from tests.support import tagged_items

MANUAL = (Path(__file__).parents[2] / "docs" / "http.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with server_without_tracebacks(tmp_path_factory.mktemp("api")) as running:
        yield running


@pytest.fixture
def store(server):
    with ns.open_store(server.database) as opened:
        yield opened


def new_study(store, protocol=None, **settings):
    study = store.create_study("Trip", tagged_items(12), **{"k": 3} | settings)
    controls.set_protocol(study._engine, protocol or Protocol())
    return study


def post(server, token, call, body):
    response = fetch(server, f"/api/v1/studies/{token}/{call}", method="POST", body=body)
    assert response.headers["content-type"] == "application/json"
    return response.status, json.loads(response.body)


def caller(server, study, **always):
    def call(name, expected=200, **fields):
        status, reply = post(server, study.token, name, json.dumps(always | fields))
        assert status == expected, reply
        return reply

    return call


def stored(server):
    with closing(sqlite3.connect(server.database)) as connection:
        return list(connection.iterdump())


def example(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]


def run(server, study, *command):
    environment = os.environ | {"SERVER": server.url, "TOKEN": study.token, "no_proxy": "*"}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is needed")
def test_the_curl_example_rates_and_its_reply_has_the_documented_fields(server, store):
    study = new_study(store, quota=30)
    ask, tell = example("sh").splitlines()
    question = json.loads(run(server, study, "sh", "-c", ask))["question"]["id"]
    reply = json.loads(
        run(server, study, "sh", "-c", tell.replace('"question": 1', f'"question": {question}'))
    )
    documented = json.loads(example("json"))
    assert (reply.keys(), reply["question"].keys()) == (documented.keys(), documented["question"].keys())
    assert reply["rated"] == study.result().ratings == 1
    assert [call for call in CALLS if f"| `{call}` |" not in MANUAL] == []


def test_the_manuals_program_rates_and_does_not_pass_for_a_person(server, store):
    study = new_study(store, quota=8, people=1)
    assert "done" in run(server, study, sys.executable, "-c", example("python"))
    result = study.result()
    assert (result.done, result.ratings, result.people) == (True, 8, 0)
    assert result.guarantee.startswith("Programs gave all")


def test_a_program_among_people_is_marked_in_every_table_and_claim(server, store):
    study = new_study(store, quota=4, people=2)
    for name in ("person", "software"):
        call = caller(server, study, rater=name)
        reply = call("ask")
        while question := reply["question"]:
            # Declared once, and late.
            is_declaring = name == "software" and reply["rated"] == 2
            reply = call("tell", question=question["id"], rating=2, program=is_declaring)
    result, marked = study.result(), set()
    assert (result.done, result.people) == (True, 1)
    for text in (result.guarantee, report_of(study._engine).decode()):
        assert "Programs gave 4 of the 8 ratings" in text
    for name in TABLES:
        for row in study.table(name).to_dict("records"):
            if rater := row.get("rater", row.get("worker")):
                assert row["program"] == (rater == "software"), name
                marked.add(name)
    assert marked >= {"ratings", "raters", "crowd-kit", "payments"}


def test_ask_and_tell_alone_finish_a_study_for_raters_who_come_at_once(server, store):
    study = new_study(store, quota=10, people=8)

    def sit(name):
        call = caller(server, study, rater=name)
        reply = call("ask")
        while question := reply["question"]:
            reply = call("tell", question=question["id"], rating=len(question["item"]))
        return reply

    with ThreadPoolExecutor(8) as pool:
        endings = list(pool.map(sit, "abcdefgh"))
    assert {(ending["reason"], ending["rated"]) for ending in endings} == {("done", 10)}
    assert caller(server, study)("ask", rater="late")["finished"]
    assert (study.result().ratings, audit(study._engine).problems) == (80, [])


def test_a_repeat_is_harmless_and_skip_and_undo_work(server, store):
    study = new_study(store, quota=30)
    call = caller(server, study, rater="a")
    first = call("ask")["question"]
    assert call("ask")["question"] == first
    after = call("tell", question=first["id"], rating=3, seconds=1.5)
    assert call("tell", question=first["id"], rating=3) == after
    assert [(row["rating"], row["seconds"]) for row in ratings_table(study._engine.record()).records()] == [
        (3, 1.5)
    ]
    assert (
        call("undo", question=first["id"])["question"]
        == call("undo", question=first["id"])["question"]
        == first
    )
    assert call("skip", question=first["id"])["question"]["id"] != first["id"]
    assert study.result().ratings == 0


def test_consent_instructions_practice_checks_and_the_code_come_as_on_the_page(server, store):
    known = (Known("i0", ("i1",), 3, 4, "Nearly all new."),)
    protocol = Protocol(
        "May we?", "Be fair.", examples=known, practice=known, completion_code="C0DE", instructed_checks=True
    )
    study = new_study(store, protocol, quota=8)
    call = caller(server, study, rater="a")
    form = call("ask")
    assert (form["question"], form["reason"], form["consent"]["text"]) == (None, "consent", "May we?")
    assert call("begin")["reason"] == call("practise", number=0, rating=1)["reason"] == "consent"
    call("consent", 409, version="another", agree=True)
    lesson = call("consent", version=form["consent"]["version"], agree=True)["instructions"]
    assert (lesson["text"], lesson["examples"][0]["good_ratings"]) == ("Be fair.", [3, 4])
    practice = call("begin")["practice"]
    assert "good_ratings" not in practice
    reply, prompts = call("practise", number=practice["number"], rating=1), []
    assert reply["feedback"]["explanation"] == "Nearly all new."
    while question := reply["question"]:
        prompts.append(question["prompt"])
        told = re.search(r"choose (\d)", question["prompt"])
        reply = call("tell", question=question["id"], rating=int(told[1]) if told else 2)
    assert (len(prompts), sum("To show that you are reading" in prompt for prompt in prompts)) == (8, 2)
    assert (reply["reason"], reply["code"]) == ("done", "C0DE")
    declined = call("consent", rater="b", version=form["consent"]["version"], agree=False)
    assert (declined["reason"], "code" in declined) == ("done", False)


def test_a_paused_study_says_to_wait(server, store):
    study = new_study(store)
    controls.set_paused(study._engine, True)
    assert caller(server, study)("ask", rater="a")["reason"] == "wait"


def test_bad_calls_get_one_sentence_and_store_nothing(server, store):
    study, other = new_study(store, quota=30), new_study(store)
    call = caller(server, study, rater="a")
    answered = call("ask")["question"]["id"]
    held = call("tell", question=answered, rating=1)["question"]["id"]
    tell = {"rater": "a", "question": held, "rating": 2, "program": True}
    before = stored(server)
    cases = [
        (404, "wrong", "tell", tell),
        (404, other.token, "tell", tell),
        (404, study.token, "rate", tell),
        (404, study.token, "tell", tell | {"rater": "b"}),
        (404, study.token, "tell", tell | {"question": 10**30}),
        (409, study.token, "tell", tell | {"question": answered}),
        (413, study.token, "tell", tell | {"rater": "a" * 20_000}),
        (403, study.token, "ask", {"invite": "\ud800"}),
        (400, study.token, "ask", {"rater": "b", "programme": True}),
        *((400, study.token, "tell", tell | {"rating": bad}) for bad in (5, -1, 2.5, "2", True, None, 1e999)),
        *((400, study.token, "tell", tell | {"seconds": bad}) for bad in (-1, float("nan"), 10**400)),
        *((400, study.token, "ask", {"rater": bad}) for bad in ("", " ", "a" * 201, "a\nb", "\ud800", 7, [])),
        *(
            (400, study.token, "tell", body)
            for body in ({}, [], {"rater": "a"}, b"", b"{", b"\xff", b"[" * 9000)
        ),
    ]
    for expected, token, name, body in cases:
        status, reply = post(server, token, name, body if isinstance(body, bytes) else json.dumps(body))
        assert (status, list(reply), reply["error"][-1]) == (expected, ["error"], "."), (body, reply)
    assert post(server, study.token, "ask", iter([b" " * 10_000] * 2))[0] == 413
    assert fetch(server, f"/api/v1/studies/{study.token}/ask").status == 405
    assert stored(server) == before


def test_an_anonymous_or_invited_rater_cannot_be_posed_as(server, store):
    study = new_study(store)
    engine, call = study._engine, caller(server, study)
    name = visitor_name(engine.id, "a browser's cookie")
    question = session_for(engine, {}, lambda: name).screen().task.id
    for typed in (name, f" {name} "):
        call("tell", 403, rater=typed, question=question, rating=4)
        with pytest.raises(ns.NotFoundError, match="anonymous"):
            session_for(engine, {"PROLIFIC_PID": typed}, str)
    controls.invite(engine, ["Ann", "Bob"])
    invitation = controls.invitations(engine)["Ann"]
    for fields in (
        {"rater": "Ann"},
        {"rater": "Eve"},
        {"invite": "guess"},
        {"rater": "Bob", "invite": invitation},
    ):
        call("ask", 403, **fields)
    assert call("ask", invite=invitation)["question"]
    controls.set_protocol(engine, Protocol())
    call("ask", 403, rater="Ann")


def test_rating_goes_on_when_the_clerks_process_dies_and_it_ends_with_the_server(server, store):
    call = caller(server, study := new_study(store), rater="a")
    question = call("ask")["question"]
    (rating_worker,) = psutil.Process(server.process.pid).children()
    rating_worker.kill()
    assert post(server, study.token, "ask", '{"rater": "a"}')[0] in (200, 503)
    assert call("tell", question=question["id"], rating=1)["rated"] == 1
    (rating_worker,) = psutil.Process(server.process.pid).children()
    server.restart()
    deadline = time.monotonic() + 30
    with suppress(psutil.NoSuchProcess):
        while rating_worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline, "The rating worker outlived its server."
            time.sleep(0.05)


def test_the_cards_own_route_refuses_as_the_page_does_and_stores_nothing(server, store):
    study = new_study(store, quota=30)

    def send(token=study.token, **fields):
        body = json.dumps({"link": {}, "visitor": "a", "action": {"kind": "poll"}} | fields)
        response = fetch(server, f"/api/_card/{token}", method="POST", body=body)
        return response.status, json.loads(response.body)

    rate = {"kind": "rate", "question": send()[1]["question"], "value": 3}
    send(visitor="b")
    before = stored(server)
    assert "somebody else" in send(visitor="b", action=rate)[1]["notice"]
    for odd in ({"value": "3"}, {"value": 9}, {"question": 10**30}):
        assert send(action=rate | odd)[1]["notice"]
    assert send(action={"kind": 7, "seconds": 10**400})[1]["question"] == rate["question"]
    assert send("wrong", action=rate)[0] == 404
    assert send(link={"invite": "guess"}, action=rate)[0] == 403
    for bad in ({"link": []}, {"link": {"PROLIFIC_PID": 7}}, {"visitor": None}, {"action": "rate"}):
        assert send(**bad)[0] == 400
    for nested in ({"value": [3]}, {"kind": ["rate"]}, {"kind": json.loads("[" * 800 + "]" * 800)}):
        assert send(action=rate | nested)[0] == 400
    assert stored(server) == before
    assert (send(action=rate)[1]["notice"], study.result().ratings) == ("", 1)
    assert send(link={"PROLIFIC_PID": "w1", "\ud800": "\ud800"})[0] == 200
    assert {"?": "?"} in list(study.table("raters")["link_parameters"])
