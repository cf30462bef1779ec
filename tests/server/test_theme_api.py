"""The documented routes for a study of themes, on the real server."""

import sys

import pytest

import noisysub_core as ns
from noisysub_core.study import controls
from noisysub_core.study.protocol import Protocol
from tests.server.test_rating_api import MANUAL, caller, run
from tests.server_process import server_without_tracebacks
from tests.support import tagged_items
from tests.theme_support import SIDES, tagged

ON_THEMES = MANUAL.partition("## A study of themes")[2]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with server_without_tracebacks(tmp_path_factory.mktemp("api")) as running:
        yield running


@pytest.fixture
def store(server):
    with ns.open_store(server.database) as opened:
        yield opened


def new_study(store, **settings):
    return store.create_study("Course", tagged(200).items, algorithm="themes", k=2, **settings)


def test_the_manuals_program_counts_a_list(server, store):
    study = new_study(store, themes=["teacher", "examples", "forum"], find=False, people=1, quota=40)
    program = ON_THEMES.partition("```python\n")[2].partition("```")[0]
    assert "done" in run(server, study, sys.executable, "-c", program)
    assert [theme.name for theme in study.result().themes] == ["teacher", "examples"]


def test_answer_undo_and_skip(server, store):
    call = caller(server, new_study(store, sides=SIDES), rater="r1")
    first = call("ask")["question"]
    assert [field for field in first if f"`{field}`" not in ON_THEMES] == []
    assert (first["kind"], first["options"], " ".join(first["sentences"])) == ("match", [], first["text"])
    offers = [{"sentence": 0, "name": "Too fast", "side": "Complaint"}]
    reply = call("answer", question=first["id"], ticks=[], offers=offers)
    assert reply == call("answer", question=first["id"], ticks=[], offers=offers)
    assert [option["name"] for option in reply["question"]["options"]] == ["Too fast"]
    assert "undo that first" in call("answer", 409, question=first["id"], more=True)["error"]
    assert call("undo", question=first["id"])["question"] == first
    after = call("skip", question=first["id"])
    assert (after["rated"], after["question"]["item"]) == (0, reply["question"]["item"])


def test_a_bad_answer_gets_one_sentence_and_stores_nothing(server, store):
    call = caller(server, new_study(store, sides=SIDES), rater="r1")
    before, offer = call("ask"), {"sentence": 0, "name": "Too fast", "side": "Complaint"}
    for fields, cause in (
        ({"ticks": [7]}, "7 is not the id"),
        ({"ticks": [[]]}, "is not the id"),
        ({"ticks": 7}, "must be a list"),
        ({"tick": [1]}, "has no field 'tick'"),
        ({"offers": [offer] * 3}, "at most 2"),
        ({"offers": [offer | {"sentence": 99}]}, "not 99"),
        ({"offers": [offer | {"side": "Other"}]}, "one of the sides"),
        ({"offers": [offer | {"name": 5}]}, "name"),
        ({"offers": [offer | {"name": "x" * 81}]}, "80"),
    ):
        assert cause in call("answer", 400, question=before["question"]["id"], **fields)["error"]
    assert "no ratings" in call("tell", 400, question=before["question"]["id"], rating=1)["error"]
    call("answer", 404, rater="r2", question=before["question"]["id"])
    assert call("ask") == before


def test_a_study_of_ratings_takes_no_ticks(server, store):
    call = caller(server, store.create_study("Trip", tagged_items(12), k=3), rater="r1")
    question = call("ask")["question"]
    assert "kind" not in question
    assert "no ticks" in call("answer", 400, question=question["id"], ticks=[])["error"]
    assert "no ticks" in call("practise", 400, number=0, ticks=[])["error"]


def test_a_program_takes_the_tutorial_and_the_checks(server, store):
    study = new_study(store, themes=["teacher", "forum"], people=1, quota=8)
    controls.set_protocol(
        study._engine, Protocol(card_tutorial=True, instructed_checks=True, completion_code="C")
    )
    call = caller(server, study, rater="r1")
    lesson = call("ask")["instructions"]
    assert ("Tick every theme" in lesson["text"], lesson["examples"][0]["good_ticks"]) == (True, [1, 2])
    assert call("begin")["practice"]["kind"] == "match"
    assert call("practise", number=0, ticks=[2])["feedback"]["good_ticks"] == [2, 4, 5]
    reply, checks = call("practise", number=1, ticks=[1], more=True), 0
    while question := reply["question"]:
        checks += question["item"] is None
        ticks = [option["id"] for option in question["options"] if option["name"] in question["text"]]
        reply = call("answer", question=question["id"], ticks=ticks)
    assert (checks, reply["code"]) == (2, "C")
