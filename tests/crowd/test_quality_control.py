import itertools
import json

import pytest

import noisysub_core as ns
from noisysub_core.confidence.agreement import krippendorff_alpha
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.arrival import session_for
from noisysub_core.crowd.quality import quality_of
from noisysub_core.crowd.rater_session import Completion, Consent, Instructions, Practice, RaterSession
from noisysub_core.results import views
from noisysub_core.results.audit import audit
from noisysub_core.results.codes import Code
from noisysub_core.results.tables import TABLES, table_of
from noisysub_core.store.rows import Purpose, QuestionRow, decode_context
from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from tests.support import answer, codes_of, endless_crowd, tagged_items

ITEMS = tagged_items(40)


@pytest.fixture
def study(store):
    return store.create_study("Trip", ITEMS, k=3)


def with_protocol(study, **fields):
    controls.set_protocol(study._engine, Protocol(**fields))
    return study._engine


def work(session, count, rating):
    """Returns the questions answered."""
    tasks = []
    while len(tasks) < count and isinstance(task := session.screen().task, QuestionRow):
        session.rate(task.id, rating(task), 1.5)
        tasks.append(task)
    return tasks


def test_alpha_matches_krippendorffs_worked_example():
    """Krippendorff (2011), "Computing Krippendorff's Alpha-Reliability": 4 observers, 12 units, interval data."""
    observers = [
        "1 2 3 3 2 1 4 1 2 . . .",
        "1 2 3 3 2 2 4 1 2 5 . 3",
        ". 3 3 3 2 3 4 2 2 5 1 .",
        "1 2 3 3 2 4 4 1 2 5 1 .",
    ]
    units = [[int(v) for v in unit if v != "."] for unit in zip(*map(str.split, observers), strict=True)]
    assert krippendorff_alpha(units) == pytest.approx(0.849, abs=0.0005)


def test_when_everybody_gives_the_same_rating_the_figures_say_so(store):
    study = store.create_study("Trip", ITEMS[:3], k=1, panel=3, epsilon=0, alpha=0)
    assert "cannot be measured" in quality_of(study._engine.record()).agreement
    answer(study, "abc" * 5, rating=lambda *_: 2)
    quality = quality_of(study._engine.record())
    assert quality.alpha is None
    assert "same rating" in quality.agreement
    assert [person.offset for person in quality.raters] == [0, 0, 0]


def test_offsets_and_the_warning_about_a_few_people(store):
    study = store.create_study("Trip", ITEMS[:10], algorithm="ctg", k=2)
    for name, value in (("high", 4), ("low", 1), ("middle", 2)):
        answer(study, [name] * 10, rating=lambda *_, value=value: value)
    quality = quality_of(study._engine.record())
    assert [person.offset for person in quality.raters] == [2.5, -2, -0.5]
    assert "3 of the 3 raters gave 100%" in quality.concentration_warning
    answer(study, endless_crowd(), 60)
    assert quality_of(study._engine.record()).concentration_warning == ""


def test_the_path_runs_from_consent_to_the_code_and_cannot_be_jumped(study):
    own = Known("i1", ("i2",), 0, 1, "why")
    engine = with_protocol(
        study,
        consent="May we?",
        card_tutorial=True,
        examples=(own,),
        practice=(own,),
        quota=3,
        completion_code="a&b",
    )
    session = RaterSession(engine, "p")
    assert session.finish_instructions().task == session.practise(0, 2).task == Consent("May we?")
    assert quality_of(engine.record()).raters == [], "nobody is a rater before consent"
    instructions = session.consent().task
    assert isinstance(instructions, Instructions)
    assert len(instructions.examples) == 3
    session.finish_instructions()
    for number in range(4):
        assert session.practise(number, 1).task.answer == 1
        assert (
            not isinstance(again := session.practise(number, 3).task, Practice) or again.number == number + 1
        )
    assert len(work(session, 10, lambda _: 2)) == study.result().ratings == 3
    assert session.screen().task == Completion(
        "a&b", "https://app.prolific.com/submissions/complete?cc=a%26b", None
    )


@pytest.mark.parametrize(
    "stop",
    [
        lambda engine: engine.end(),
        lambda engine: controls.set_paused(engine, True),
        lambda engine: exclusion.exclude(engine, "p"),
        lambda engine: work(RaterSession(engine, "p"), 100, lambda _: 2),
    ],
)
def test_nobody_is_stranded_short_of_their_quota(study, stop):
    engine = with_protocol(study, quota=90, completion_code="C")
    session = RaterSession(engine, "p")
    work(session, 2, lambda _: 2)
    stop(engine)
    assert session.screen().task.code == "C"
    controls.set_paused(engine, False)
    assert session.screen().task.code == "C"


def test_checks_of_both_kinds_are_mixed_in_and_never_feed_an_interval(store):
    def run(check_value):
        study = store.create_study("Trip", ITEMS, k=3)
        engine = with_protocol(study, repeat_checks=True, checks=(Known("i1", ("i2",), 3, 4),), check_every=4)
        tasks = work(
            RaterSession(engine, "p"), 32, lambda task: check_value if task.purpose == Purpose.CHECK else 2
        )
        checks = [task for task in tasks if task.purpose == Purpose.CHECK]
        assert study.result().ratings == 32 - len(checks)
        with engine.reading() as (_, state):
            assert sum(state.algorithm._evidence.ratings_by_step) == 32 - len(checks)
        return checks, quality_of(engine.record()).raters[0].checks

    checks, record = run(check_value=0)
    repeats = [task for task in checks if task.item in decode_context(task.context)]
    assert 8 <= len(checks) <= 10
    assert 0 < len(repeats) < len(checks)
    assert record == (len(checks), len(checks) - len(repeats))


def test_a_careless_rater_is_excluded_and_a_careful_one_is_not(study):
    engine = with_protocol(study, repeat_checks=True, exclude_flagged=True, quota=30, completion_code="C")
    careful = work(
        RaterSession(engine, "careful"), 99, lambda task: 0 if task.purpose == Purpose.CHECK else 2
    )
    careless = work(RaterSession(engine, "careless"), 99, lambda _: 3)
    assert len(careless) < 15
    assert len(careful) == 30
    assert [p.counted > 0 for p in quality_of(engine.record()).raters] == [True, False]


@pytest.mark.parametrize("settings", [{"k": 3}, {"cost": 0.3}, {"algorithm": "ctg", "k": 2, "epsilon": 0.4}])
def test_exclusion_marks_what_no_longer_holds_and_reopening_redoes_it_and_keeps_the_history(store, settings):
    study = store.create_study("Trip", ITEMS[:6], **settings)
    engine, crowd = study._engine, endless_crowd()
    while not views.snapshot(engine).choices:
        answer(study, crowd, 1)
    kept = len(views.snapshot(engine).decisions)
    answer(study, itertools.chain.from_iterable(("bad", person) for person in crowd))
    before, count = views.snapshot(engine).decisions, study.result().ratings

    exclusion.exclude(engine, "bad")
    holds = [decision.holds for decision in views.snapshot(engine).decisions]
    assert all(holds[:kept])
    assert not all(holds)
    assert study.result().ratings < count
    assert codes_of(study)[0] is Code.NEEDS_EXCLUDED_RATINGS

    exclusion.reopen(engine)
    assert views.snapshot(engine).decisions == before[: holds.index(0)]
    assert study.ask("bad") is None
    answer(study, crowd)
    assert study.result().certified_epsilon is not None
    assert sum(row["superseded_at"] is not None for row in table_of(engine, "decisions").records()) == len(
        before
    ) - holds.index(0)
    assert audit(engine).problems == []


def test_excluded_ratings_were_paid_for_so_they_still_count_against_the_budget(store):
    study = store.create_study("Trip", ITEMS, k=2, budget=20)
    answer(study, ["bad"] * 8)
    exclusion.exclude(study._engine, "bad")
    assert len(answer(study, endless_crowd())) <= 12


def test_an_excluded_panel_members_seat_goes_to_somebody_else(store):
    study = store.create_study("Trip", ITEMS[:5], k=2, panel=2)
    answer(study, "abab")
    exclusion.exclude(study._engine, "b")
    answer(study, "abc" * 50)
    assert study.result().done


def test_invitations_close_the_common_link(study):
    engine = study._engine
    assert session_for(engine, {"PROLIFIC_PID": "{{%PROLIFIC_PID%}}"}, lambda: "cookie").name == "cookie"
    controls.invite(engine, ["first", "second"])
    assert session_for(engine, {"invite": controls.invitations(engine)["second"]}, str).name == "second"
    for parameters in ({}, {"PROLIFIC_PID": "first"}, {"invite": "guess"}):
        with pytest.raises(ns.NoisySubError, match="personal link"):
            session_for(engine, parameters, str)


def test_pseudonyms_and_erasure_leave_no_trace_of_a_person(path, study):
    engine = with_protocol(study, consent="May we?")
    session = session_for(engine, {"PROLIFIC_PID": "PERSON-5f3a", "SESSION_ID": "SESSION-77c1"}, str)
    session.consent()
    work(session, 5, lambda _: 2)

    def exported(pseudonyms):
        return json.dumps([table_of(engine, name, pseudonyms) for name in TABLES])

    assert all(
        secret in exported(False) and secret not in exported(True)
        for secret in ("PERSON-5f3a", "SESSION-77c1")
    )
    controls.erase(engine, "PERSON-5f3a")
    on_disk = b"".join(file.read_bytes() for file in path.parent.iterdir())
    assert b"PERSON-5f3a" not in on_disk
    assert b"SESSION-77c1" not in on_disk
    assert study.result().ratings == 5


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"completion_url": "javascript:alert(1)"}, "https://"),
        ({"id_parameter": "study"}, "already uses"),
        ({"checks": (Known("nothing", (), 0, 1),)}, "not in the collection"),
        ({"practice": (Known("i1", (), 0, 9),)}, "from 0 to 4"),
        ({"quota": 0}, "quota"),
    ],
)
def test_a_bad_protocol_is_refused_and_changes_nothing(study, fields, cause):
    with pytest.raises(ns.NoisySubError, match=cause):
        with_protocol(study, consent="changed", **fields)
    assert controls.current_protocol(study._engine) == Protocol()


def test_a_duplicate_starts_afresh_and_outlives_the_original(store, study):
    with_protocol(study, quota=7)
    answer(study, "abc")
    copy = store._catalog.duplicate(study._engine)
    store._catalog.delete(study.id)
    assert store.studies() == {copy.id: "Trip (copy)"}
    assert (controls.current_protocol(copy).quota, store.study(copy.id).result().ratings) == (7, 0)
    assert copy.token != study._engine.token
    with pytest.raises(ns.NoisySubError, match="deleted"):
        study.ask("a")
