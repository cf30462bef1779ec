"""Every way that a paid visit can end."""

import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.actions import _screen_after
from noisysub_core.crowd.arrival import NotAdmittedError, session_for
from noisysub_core.crowd.quality import quality_of
from noisysub_core.display.card_content import content_of
from noisysub_core.exports import exported
from noisysub_core.results.archive import write_archive
from noisysub_core.results.audit import audit
from noisysub_core.results.tables import TABLES, table_of
from noisysub_core.store import raters
from noisysub_core.store.rows import QuestionRow
from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from tests.crowd.tabs import Tab
from tests.support import tagged_items

ITEMS = tagged_items(20)
FIXTURES = Path(__file__).parents[1] / "fixtures"
CODES = {
    "completion_code": "CODE-DONE",
    "no_work_code": "CODE-LATE",
    "no_consent_code": "CODE-NO",
    "skipped_code": "CODE-SKIP",
}
#: They have one question open at a time, so a sitting ends with it.
ONE_QUESTION_EACH = ("cdg", "double-greedy")
pytestmark = pytest.mark.filterwarnings("ignore:.*has no epsilon")


def study_with(store, protocol, algorithm="draft-ctg", **settings):
    size = {"cost": 0.3} if ALGORITHMS[algorithm].by_cost else {"k": 3}
    study = store.create_study("Paid", ITEMS, algorithm=algorithm, **size, **settings)
    controls.set_protocol(study._engine, Protocol(**protocol))
    return study


def arrive(study, name):
    return session_for(study._engine, {"PROLIFIC_PID": name, "SESSION_ID": f"session-{name}"}, str)


def card(session):
    return content_of(session.screen())


def click(session, label, shown=None):
    """As the browser does: it sends back the button that it was given."""
    (button,) = (each for each in (shown or card(session))["buttons"] if each["label"].startswith(label))
    return content_of(_screen_after(session, button))


def work(session, clicks):
    """A digit is a rating and s is a skip."""
    for each in clicks:
        if isinstance(task := session.screen().task, QuestionRow):
            session.skip(task.id) if each == "s" else session.rate(task.id, int(each), 2.0)
    return session


def payments(study, pseudonyms=False):
    return {row["rater"]: row for row in table_of(study._engine, "payments", pseudonyms).records()}


def endings(study):
    return {name: (row["outcome"], row["code"]) for name, row in payments(study).items()}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_completion_code_is_not_for_a_late_arrival_or_for_skipping(store, algorithm):
    study = study_with(store, {"completion_code": "C"}, algorithm, quota=10)
    assert card(work(arrive(study, "skipper"), "s" * 10))["code"] == ""
    controls.set_paused(study._engine, True)
    assert card(arrive(study, "paused"))["code"] == ""
    study._engine.end()
    assert "return the submission" in card(arrive(study, "ended"))["body"]
    assert endings(study) == {
        "skipper": ("skipped most", None),
        "paused": ("no work", None),
        "ended": ("no work", None),
    }


@pytest.mark.parametrize("algorithm", ["draft-ctg", "lazy-cdg", "ctg"])
@pytest.mark.parametrize("where", ["settings", "protocol"])
def test_every_ending_has_its_outcome_and_its_code_again_on_reopening(store, algorithm, where):
    quotas = {"settings": {}, "protocol": {}} | {where: {"quota": 4}}
    study = study_with(
        store, CODES | {"consent": "May we?"} | quotas["protocol"], algorithm, **quotas["settings"]
    )
    engine = study._engine

    def join(name, clicks):
        click(session := arrive(study, name), "I agree")
        return work(session, clicks)

    join("all", "2222")
    click(arrive(study, "declines"), "I do not")
    card(arrive(study, "only looks"))
    join("leaves", "2")
    stopped = [join("short", "22"), join("skips", "2sss"), arrive(study, "late")]
    join("careless", "2")
    exclusion.exclude(engine, "careless")
    assert endings(study)["careless"] == ("excluded", None), "they have not seen a code yet"
    card(arrive(study, "careless"))
    controls.set_paused(engine, True)
    for session in stopped:
        card(session)
    expected = {
        "all": ("completed", "CODE-DONE"),
        "declines": ("no consent", "CODE-NO"),
        "short": ("cut short", "CODE-DONE"),
        "skips": ("skipped most", "CODE-SKIP"),
        "careless": ("excluded", "CODE-DONE"),
        "late": ("no work", "CODE-LATE"),
    }
    controls.set_paused(engine, False)
    controls.set_protocol(engine, Protocol(consent="May we?", completion_code="OTHER", quota=9))
    for name, (_, code) in expected.items():
        shown = card(arrive(study, name))
        assert (shown["code"], shown["link"].partition("cc=")[2]) == (code, code)
    assert endings(study) == expected | dict.fromkeys(("only looks", "leaves"), ("unfinished", None))
    assert audit(engine).problems == []


@pytest.mark.parametrize("algorithm", ONE_QUESTION_EACH)
def test_running_out_of_questions_still_earns_the_completion_code(store, algorithm):
    study = study_with(store, CODES, algorithm, quota=4)
    work(arrive(study, "a"), "2222")
    assert endings(study) == {"a": ("cut short", "CODE-DONE")}


def test_an_arrival_takes_no_seat_and_is_not_a_rater(store):
    study = study_with(store, CODES | {"consent": "May we?"}, quota=3, people=2)
    click(arrive(study, "declines"), "I do not")
    card(arrive(study, "only looks"))
    assert (study.people_needed(), study.result().people, len(study.table("raters"))) == (2, 0, 0)
    sessions = [arrive(study, name) for name in "ab"]
    for session in sessions:
        click(session, "I agree")
        work(session, "2")
    assert card(arrive(study, "too many"))["code"] == "CODE-LATE"
    work(sessions[0], "22")
    assert not study.result().done
    work(sessions[1], "22")
    assert (study.result().done, study.result().people) == (True, 2)


def test_somebody_at_the_consent_form_is_not_counted_on_to_answer(store):
    study = study_with(store, CODES | {"consent": "May we?"}, "lazy-ctg")
    needed = study.people_needed()
    card(arrive(study, "only looks"))
    assert study.people_needed() == needed > 0


def test_more_questions_are_offered_only_where_nobody_is_paid(store):
    paid, unpaid = (work(arrive(study_with(store, each, quota=2), "a"), "22") for each in (CODES, {}))
    assert "buttons" not in card(paid)
    assert paid.do_more().task.code == "CODE-DONE"
    assert "question" in click(unpaid, "Rate 15 more")


def doing_more(study, name):
    """Earlier releases offered more questions to paid raters too, and some are stored as having accepted."""
    with study._engine.writing() as (db, _):
        raters.update(db, controls.named_rater(study._engine, name).id, extra=15)


@pytest.mark.parametrize(
    ("protocol", "code", "aside"),
    [(CODES, "CODE-DONE", "You may stop at any time: your completion code is CODE-DONE"), ({}, None, "")],
)
def test_doing_more_never_undoes_a_completion(store, protocol, code, aside):
    study = study_with(store, protocol, quota=3)
    session = work(arrive(study, "keen"), "222")
    doing_more(study, "keen")
    session.undo(session.screen().undoable[0])
    assert card(work(arrive(study, "keen"), "ss"))["aside"] == aside
    assert endings(study) == {"keen": ("completed", code)}
    work(session, "s" * 20)
    exclusion.exclude(study._engine, "keen")
    assert card(session)["code"] == (code or "")
    assert endings(study) == {"keen": ("completed", code)}
    assert payments(study)["keen"]["excluded"]


def test_a_consent_form_added_later_does_not_hide_a_code(store):
    session = work(arrive(study := study_with(store, CODES, quota=2), "a"), "22")
    doing_more(study, "a")
    controls.set_protocol(study._engine, Protocol(consent="May we?", **CODES))
    assert card(session)["code"] == "CODE-DONE"


def test_a_stale_tab_cannot_undo_after_the_code(store):
    session = work(arrive(study := study_with(store, CODES, quota=3), "a"), "22")
    last = session.screen().task.id
    session.rate(last, 2, None)
    assert session.undo(last).task.code == "CODE-DONE"
    assert payments(study)["a"]["answers"] == 3


def test_a_skipper_is_warned_first_and_half_is_not_most(store):
    study = study_with(store, CODES, quota=4)
    session = arrive(study, "a")
    assert card(session)["aside"] == ""
    assert "may not get the completion code" in card(work(session, "s"))["aside"]
    assert card(work(session, "s22"))["code"] == "CODE-DONE"


def test_without_a_code_somebody_turned_away_may_still_begin(store):
    study = study_with(store, {"completion_code": "C", "consent": "May we?", "quota": 1})
    controls.set_paused(study._engine, True)
    card(session := arrive(study, "a"))
    controls.set_paused(study._engine, False)
    declined = click(session, "I do not")
    assert "only your id" in declined["body"]
    assert (endings(study), payments(study)["a"]["link_parameters"]) == ({"a": ("no consent", None)}, {})
    click(session, "I agree", click(session, "Read the consent", declined))
    work(session, "2")
    assert endings(study) == {"a": ("completed", "C")}


def test_an_unpaid_stranger_who_declines_leaves_nothing(store):
    study = study_with(store, {"consent": "May we?"})
    assert "Nothing about you" in click(session_for(study._engine, {}, lambda: "cookie"), "I do not")["body"]
    assert payments(study) == {}


def test_a_panel_member_gets_the_code_only_after_working_and_can_go_on(store):
    study = store.create_study("Panel", ITEMS[:4], k=2, panel=2)
    controls.set_protocol(study._engine, Protocol(**CODES))
    controls.invite(study._engine, ["a", "b", "never came"])
    links = controls.invitations(study._engine)
    a, b = (session_for(study._engine, {"invite": links[name]}, str) for name in "ab")
    controls.set_paused(study._engine, True)
    assert "code" not in card(a)
    controls.set_paused(study._engine, False)
    assert card(work(a, "2" * 10))["code"] == "CODE-DONE"
    while not study.result().done:
        work(b, "2"), work(a, "2")
    card(b)
    assert endings(study) == dict.fromkeys("ab", ("completed", "CODE-DONE"))


def test_an_address_that_completes_by_itself_is_only_for_those_who_completed(store):
    study = study_with(store, CODES | {"completion_url": "https://example.org/done/123", "quota": 1})
    assert card(work(arrive(study, "a"), "2"))["link"] == "https://example.org/done/123"
    study._engine.end()
    assert card(arrive(study, "late"))["link"] == ""


@pytest.mark.parametrize("codes", [{"no_work_code": "A"}, {"completion_code": "A", "no_consent_code": "A"}])
def test_codes_that_would_pay_the_wrong_people_are_refused(store, codes):
    with pytest.raises(ns.NoisySubError, match="completion code"):
        study_with(store, codes)


def test_no_code_is_published_and_erasure_reaches_those_who_declined(store, path):
    study = study_with(store, CODES | {"consent": "May we?"}, quota=2)
    engine = study._engine
    click(arrive(study, "PERSON-declines"), "I do not")
    click(session := arrive(study, "=PERSON-works"), "I agree")
    work(session, "22")
    assert b'"\'=PERSON-works"' in exported(engine, "payments", "csv", False)

    write_archive(engine, published := io.BytesIO(), pseudonyms=True)
    with zipfile.ZipFile(published) as archive:
        files = [archive.read(name) for name in archive.namelist()]
    files += [exported(engine, what, "json", True) for what in (*TABLES, "report")]
    assert [file for file in files if b"CODE-" in file or b"PERSON-" in file] == []
    assert b"CODE-" not in exported(engine, "settings", "json", False)
    assert payments(study, pseudonyms=True)["rater-0001"]["joined_at"] is None
    assert list(study.table("raters", pseudonyms=True)["rater"]) == ["rater-0002"]
    assert endings(store.import_study(published)) == {"rater-0002": ("completed", None)}

    controls.erase(engine, "PERSON-declines")
    assert b"PERSON-declines" not in b"".join(file.read_bytes() for file in path.parent.iterdir())
    write_archive(engine, whole := io.BytesIO())
    assert payments(store.import_study(whole)) == payments(study)
    assert list(study.table("payments")["outcome"]) == ["no consent", "completed"]


def test_a_format_1_rater_who_finished_keeps_the_code_that_they_were_shown(path):
    shutil.copy(FIXTURES / "format-1.db", path)
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("UPDATE raters SET finished_at = 1 WHERE name = 'simulated latecomer'")
    with zipfile.ZipFile(FIXTURES / "format-1.zip") as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "raters.jsonl":
                *others, last = data.splitlines()
                data = b"\n".join([*others, json.dumps(json.loads(last) | {"finished_at": 1}).encode()])
            new.writestr(name, data)
    with ns.open_store(path) as store:
        stored = next(store.study(each) for each, name in store.studies().items() if name == "Café 图")
        for study in (stored, store.import_study(file)):
            found = endings(study)
            assert found["simulated latecomer"] == ("no work", "C")
            assert found["simulated excluded"] == ("excluded", "C")
            assert found["simulated 0"] == ("unfinished", None)
            assert card(arrive(study, "simulated latecomer"))["code"] == "C"


@pytest.mark.parametrize("edited", ["We also sell your data.", ""])
def test_the_consent_text_stored_is_the_one_that_they_saw(store, edited):
    study = study_with(store, {"consent": "May we?"})
    reading = card(session := arrive(study, "a"))
    controls.set_protocol(study._engine, Protocol(consent=edited))
    card(session)  # The page is redrawn while their click is on its way.
    click(session, "I agree", reading)
    assert list(study.table("raters")["consent_text"]) == ["May we?"]


def test_consent_to_a_text_that_the_server_cannot_vouch_for_is_asked_again(store):
    study = study_with(store, {"consent": "May we?"})
    (agree, _) = card(arrive(study, "a"))["buttons"]
    controls.set_protocol(study._engine, Protocol(consent="Edited"))
    restarted = arrive(study, "a")
    card(restarted)
    for action in (agree, {"kind": "consent"}, {"kind": "consent", "version": "Mine", "text": "Mine"}):
        with pytest.raises(ns.NoisySubError, match="read it again"):
            _screen_after(restarted, action)
    assert quality_of(study._engine.record()).raters == []
    click(arrive(study, "a"), "I agree", card(restarted))
    assert list(study.table("raters")["consent_text"]) == ["Edited"]


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name not in ONE_QUESTION_EACH])
def test_instructed_checks_say_what_to_choose_and_are_counted_apart(store, algorithm):
    protocol = CODES | {"instructed_checks": True, "repeat_checks": True, "check_every": 5}
    study = study_with(store, protocol, algorithm, quota=10)
    for name in ("reads", "does not read"):
        session, told = arrive(study, name), []
        while "question" in (shown := card(session)):
            _, is_check, rest = shown["candidate"]["text"].partition("choose ")
            told += [int(rest[0])] if is_check else []
            value = (told[-1] + (name != "reads")) % 5 if is_check else 4
            session.rate(shown["question"], value, None)
        assert len(set(told)) == len(told) == 2
    found = [
        (r["instructed_checks"], r["instructed_checks_failed"], r["code"]) for r in payments(study).values()
    ]
    assert found == [(2, 0, "CODE-DONE"), (2, 2, None)]
    people = quality_of(study._engine.record()).raters
    assert study.result().ratings == sum(person.answers - person.checks.answered for person in people)
    write_archive(study._engine, file := io.BytesIO())
    assert audit(store.import_study(file)._engine).problems == []


@pytest.mark.parametrize("scale", [(0, 4), (0, 1)])
def test_holding_to_one_button_fails_both_instructed_checks(store, scale):
    study = study_with(store, CODES | {"instructed_checks": True}, quota=8, scale=scale)
    for number in range(10):
        Tab(study, f"p{number}").finish(number % (scale[1] + 1))
    assert [row["instructed_checks_failed"] for row in payments(study).values()] == [2] * 10


@pytest.mark.parametrize("dodge", ["undo", "reword"])
def test_a_check_that_was_shown_and_not_answered_comes_again(store, dodge):
    protocol = CODES | {"instructed_checks": True, "checks": (Known("i1", (), 0, 0),), "check_every": 99}
    study = study_with(store, protocol, quota=16)
    tab, dodged = Tab(study, "a"), set()
    while tab.is_asked:
        with study._engine.reading():
            question = study._engine.question(tab.shown["question"])
        if question.purpose != "check" or question.stage in dodged:
            tab.rate(tab.told_to_choose or 0)
            continue
        dodged.add(question.stage)
        if dodge == "undo":
            tab.undo()
        else:
            study.reword(question=f"How much, {question.id}?")
            tab.poll()
    assert len(dodged) == 2
    assert payments(study)["a"]["instructed_checks"] == 2
    assert quality_of(study._engine.record()).raters[0].checks == (3, 0)


@pytest.mark.parametrize("code", ["CODE-FAIL", ""])
def test_failing_both_instructed_checks_does_not_earn_the_completion_code(store, code):
    study = study_with(store, CODES | {"instructed_checks": True, "failed_checks_code": code}, quota=8)
    shown = Tab(study, "careless").finish(4)
    assert (shown["code"], shown["link"].partition("cc=")[2]) == (code, code)
    assert "attention checks" in shown["body"]
    tab, slips = Tab(study, "slips once"), [1, 0]
    while tab.is_asked:
        tab.rate(2 if tab.told_to_choose is None else (tab.told_to_choose + slips.pop(0)) % 5)
    assert endings(study) == {
        "careless": ("failed checks", code or None),
        "slips once": ("completed", "CODE-DONE"),
    }


def test_a_waiting_panel_member_who_failed_both_is_not_given_the_completion_code(store):
    study = store.create_study("Panel", tagged_items(40), algorithm="ctg", k=2, panel=2)
    controls.set_protocol(study._engine, Protocol(instructed_checks=True, failed_checks_code="F", **CODES))
    shown = Tab(study, "careless").finish(4)
    assert (shown["title"], shown["code"]) == ("Waiting for other people", "F")


@pytest.mark.parametrize("link", [{}, {"PROLIFIC_PID": "{{%PROLIFIC_PID%}}"}])
def test_a_paid_study_turns_away_a_visitor_without_an_id(store, link):
    study = study_with(store, {}, quota=2)
    begun = Tab(study, browser="began before it was paid")
    controls.set_protocol(study._engine, Protocol(**CODES))
    with pytest.raises(NotAdmittedError, match="PROLIFIC_PID"):
        Tab(study, **link)
    assert begun.finish(2)["code"] == "CODE-DONE"
    assert len(payments(study)) == 1
    controls.set_protocol(study._engine, Protocol(id_parameter="", **CODES))
    assert Tab(study, **link).is_asked


def test_payments_have_the_link_that_somebody_worked_under(store):
    study = study_with(store, CODES, quota=2)
    returned = Tab(study, "a", assignmentId="returned")
    worked = Tab(study, "a", assignmentId="worked")
    worked.rate(2)
    returned.reload()
    assert payments(study)["a"]["link_parameters"] == {"assignmentId": "worked"}
    last = worked.shown["question"]
    worked.rate(2)
    Tab(study, "a", assignmentId="later").send(kind="rate", question=last, value=2)
    assert payments(study)["a"]["link_parameters"] == {"assignmentId": "worked"}
