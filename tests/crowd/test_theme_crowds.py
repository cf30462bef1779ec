"""A crowd's path through a study of themes, by the calls that the card makes."""

import json
from dataclasses import replace

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Basis, Role
from noisysub_core.crowd.checks import starting_protocol
from noisysub_core.crowd.payments import arrivals_of
from noisysub_core.crowd.quality import quality_of
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.exports import report_of
from noisysub_core.results.audit import audit
from noisysub_core.results.tables import TABLES
from noisysub_core.results.theme_views import themes_of
from noisysub_core.study import controls, theme_edits
from noisysub_core.study.protocol import Known, Protocol
from tests.crowd.tabs import Tab
from tests.theme_support import SIDES, tagged

ITEMS = tagged(200).items
LISTED = ["teacher", "examples", "videos", "pace", "price"]
PAID = Protocol(completion_code="DONE", failed_checks_code="FAILED", instructed_checks=True)
TYPED = "Zebulon Quigley waffles"


def new_study(store, protocol=None, **settings):
    settings = {"k": 2, "people": 2, "quota": 12, "seed": 1} | settings
    study = store.create_study("Course", ITEMS, algorithm="themes", **settings)
    controls.set_protocol(study._engine, protocol or Protocol())
    return study


def is_check(tab):
    return "attention check" in tab.shown.get("response", {}).get("text", "")


def named_in(tab):
    """The options that a careful reader would tick."""
    text = tab.shown.get("response", {}).get("text", "")
    return [option["id"] for option in tab.shown["options"] if option["name"] in text]


def sit(tab, ticks=named_in, seconds=20.0):
    """Answer every question, and return what each showed."""
    seen = []
    while tab.is_asked:
        seen.append(tab.shown)
        assert not tab.answer(ticks(tab), seconds)["notice"]
    return seen


def names(tab):
    return [option["name"] for option in tab.shown["options"]]


@pytest.mark.parametrize("sides", [None, ["For", "Against"]])
def test_consent_and_the_tutorial_come_before_any_draw(store, sides):
    study = new_study(store, Protocol(consent="Agree?", card_tutorial=True), sides=sides)
    tab = Tab(study, "Ada")
    assert "Tick every theme" in json.dumps(tab.click("I agree")["formatted"])
    tab.click("I understand")
    assert (tab.shown["kind"], bool(tab.shown["sides"])) == ("match", bool(sides))
    assert "is not the id" in tab.answer([99])["notice"]
    assert tab.answer([2, 3, 4])["title"] == "Not quite"
    tab.click("Next practice")
    offer = {"sentence": 1, "name": TYPED, "side": "Complaint" if sides else None}
    assert tab.answer([1], offers=[offer])["title"] == "That is right"
    assert TYPED not in study._engine.record().raters[0].practice
    assert not study._engine.state.themes.rows
    tab.click("Start")
    assert (tab.shown["question"], tab.shown["rated"]) == (1, "You have answered 0 of 12")


def test_a_study_that_only_counts_teaches_the_mark_for_something_else(store):
    tab = Tab(new_study(store, Protocol(card_tutorial=True), k=None, themes=LISTED, find=False), "Ada")
    assert "tap that sentence" not in json.dumps(tab.shown)
    tab.click("I understand")
    assert tab.answer([2, 4, 5])["title"] == "That is right"
    assert tab.click("Next practice")["finding"] is False
    assert tab.answer([1], more=True)["title"] == "That is right"


def test_the_suggested_protocol_suits_who_answers_and_for_how_long(store):
    def suggested(**settings):
        return starting_protocol(new_study(store, **settings)._engine.settings)

    assert suggested(people=5, quota=40) == Protocol(card_tutorial=True, instructed_checks=True)
    assert suggested(people=50, quota=10) == Protocol(card_tutorial=True)
    assert suggested(people=1, quota=80) == Protocol()
    with pytest.raises(ns.NoisySubError, match="takes none"):
        new_study(store, Protocol(checks=(Known(ITEMS[0].id, (), 0, 0),)))


@pytest.mark.parametrize("seed", range(4))
def test_checks_leave_the_draws_and_the_spare_places_alone(store, seed):
    def sitting(protocol):
        study = new_study(store, protocol, people=1, quota=20, themes=LISTED, seed=seed)
        seen = sit(Tab(study, "Ada"))
        chosen = themes_of(study._engine).chosen
        assert {(theme.share.basis, theme.share.missing) for theme in chosen} == {(Basis.PLANNED, 0)}
        assert audit(study._engine).problems == []
        return [shown["response"]["id"] if "response" in shown else None for shown in seen]

    plain, checked = sitting(Protocol()), sitting(Protocol(instructed_checks=True))
    places = [place for place, item in enumerate(checked) if item == ""]
    assert len(places) == 2
    assert not {0, 9, 19} & set(places)
    drawn = list(filter(None, checked))
    assert drawn == list(filter(None, plain))[: len(drawn)]


def test_a_check_never_takes_the_place_of_a_draw_that_is_out(store):
    study = new_study(store, themes=LISTED)
    tab = Tab(study, "Ada")
    for _ in range(7):
        tab.answer()
    held = tab.shown["question"]
    controls.set_protocol(study._engine, Protocol(instructed_checks=True))
    assert tab.reload()["question"] == held
    tab.answer()
    assert is_check(tab)


def test_a_check_outlasts_a_reload_and_a_slip_can_be_undone(store):
    study = new_study(store, PAID, themes=LISTED)
    tab = Tab(study, "Ada")
    while not is_check(tab):
        tab.answer(named_in(tab))
    check = tab.shown["question"]
    assert (tab.reload()["question"], names(tab)) == (check, LISTED)
    tab.answer()
    assert tab.undo()["question"] == check
    sit(tab)
    assert (tab.shown["code"], arrivals_of(study._engine.record())[0].instructed_checks) == ("DONE", (2, 0))
    assert themes_of(study._engine).read == 10


def test_with_nothing_listed_a_check_asks_for_the_mark(store):
    study = new_study(store, PAID)
    tab = Tab(study, "Ada")
    while tab.is_asked:
        tab.answer(more=is_check(tab) and "Says something else" in tab.shown["response"]["text"])
    assert arrivals_of(study._engine.record())[0].instructed_checks == (2, 0)


def test_careless_raters_fail_the_checks_and_show_in_the_figures(store, tmp_path):
    study = new_study(store, PAID, themes=LISTED, people=4, quota=16)
    ways = {
        "careful": (named_in, 20.0),
        "never": (lambda tab: [], 20.0),
        "always": (lambda tab: [option["id"] for option in tab.shown["options"]], 20.0),
        "hasty": (named_in, 0.4),
    }
    ends = {}
    for name, way in ways.items():
        sit(tab := Tab(study, name), *way)
        ends[name] = tab.shown
    assert [end["code"] for end in ends.values()] == ["DONE", "FAILED", "FAILED", "DONE"]
    assert "rating" not in json.dumps(ends)
    study.save_archive(tmp_path / "study.zip")
    for each in (study, store.import_study(tmp_path / "study.zip")):
        people = quality_of(each._engine.record()).raters
        assert [(person.checks.flagged, person.habits.warnings) for person in people] == [
            (False, ()),
            (True, ("never ticks",)),
            (True, ("ticks nearly everything",)),
            (False, ("too fast to have read",)),
        ]
        assert audit(each._engine).problems == []
    assert b"answers of 2 who failed attention checks" in report_of(study._engine)
    assert {"raters", "payments"} <= {name for name in TABLES if len(study.table(name))}


def test_a_flagged_rater_is_excluded_with_their_draws(store):
    study = new_study(store, replace(PAID, exclude_flagged=True), themes=LISTED, quota=40)
    tab = Tab(study, "never")
    assert len(sit(tab, lambda tab: [])) <= 31
    assert (tab.shown["code"], themes_of(study._engine).read) == ("FAILED", 0)


def test_an_invited_rater_may_answer_more_than_their_quota(store):
    study = new_study(store, Protocol(invitation_only=True), themes=LISTED)
    controls.invite(study._engine, ["Ada"])
    tab = Tab(study, invite=controls.invitations(study._engine)["Ada"])
    assert len(sit(tab)) == 12
    tab.click("Answer 15 more")
    assert len(sit(tab)) == 15


@pytest.mark.parametrize("approve_names", [True, False])
def test_who_sees_a_typed_name(store, approve_names):
    study = new_study(store, Protocol(approve_names=approve_names))
    ada = Tab(study, "Ada")
    sentence = ada.shown["sentences"][0]
    ada.answer(offers=[{"sentence": 0, "name": TYPED}])
    bo = Tab(study, "Bo")
    assert (names(ada), names(bo)) == ([TYPED], [sentence if approve_names else TYPED])
    assert (TYPED in json.dumps(bo.shown)) is not approve_names


def test_the_researchers_names_need_no_approval_but_a_namesakes_do(store):
    study = new_study(store)
    name = controls.reserve_own_name(study._engine)
    Tab(study, invite=controls.invitations(study._engine)[name]).answer(
        offers=[{"sentence": 0, "name": TYPED}]
    )
    assert names(Tab(study, "Bo")) == [TYPED]
    study = new_study(store)
    Tab(study, controls.OWN_NAME).answer(offers=[{"sentence": 0, "name": TYPED}])
    assert TYPED not in json.dumps(Tab(study, "Bo").shown)


def test_a_repeated_answer_counts_once_and_a_refused_one_not_at_all(store):
    study = new_study(store, sides=SIDES)
    tab = Tab(study, "Ada")
    question, offer = tab.shown["question"], {"sentence": 0, "name": "Too fast", "side": "Complaint"}
    assert "blank" in tab.answer(offers=[offer | {"name": " "}])["notice"]
    assert tab.shown["question"] == question
    for _ in range(2):
        assert not tab.send(kind="answer", question=question, answer={"offers": [offer]})["notice"]
    assert (tab.shown["rated"], names(tab)) == ("You have answered 1 of 12", ["Too fast"])
    item = tab.shown["response"]["id"]
    assert not tab.send(kind="note", question=tab.shown["question"], item=item, text="Rude")["notice"]


@pytest.mark.parametrize("remove", [controls.erase, withdraw])
def test_erasure_takes_typed_names_out_of_the_file_unless_they_were_approved(store, path, remove):
    study = new_study(store, Protocol(approve_names=False), quota=20)
    engine, ada = study._engine, Tab(study, "Ada")
    for name in ("Clear teacher", f"{TYPED} 2", f"{TYPED} 3", f"{TYPED} 4", f"{TYPED} 5"):
        ada.answer(offers=[{"sentence": 0, "name": name}])
    ada.undo()
    theme_edits.approve(engine, [1])
    theme_edits.set_role(engine, 2, Role.ASIDE)
    theme_edits.merge(engine, 3, 1)
    bo = Tab(study, "Bo")
    assert f"{TYPED} 4" in names(bo)
    remove(engine, "Ada")
    assert TYPED not in json.dumps(bo.poll())
    assert "Clear teacher" in names(bo)
    assert [file.name for file in path.parent.iterdir() if TYPED.encode() in file.read_bytes()] == []
    assert " answers" in ada.poll()["body"]
    sit(bo)
    assert audit(engine).problems == []
