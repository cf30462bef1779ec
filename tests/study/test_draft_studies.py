"""Draft CTG through ask and tell, with simulated people who come once."""

import io
import itertools
import json
import zipfile

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.certifying import Phase
from noisysub_core.algorithms.references import greedy
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.quality import quality_of
from noisysub_core.crowd.rater_session import Completion, RaterSession
from noisysub_core.lab.sittings import hold_sittings, study_for
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.objectives.people import StandardCrowd
from noisysub_core.results import views
from noisysub_core.results.archive import write_archive
from noisysub_core.results.archive_reader import import_archive
from noisysub_core.results.audit import audit
from noisysub_core.results.codes import Code
from noisysub_core.study import controls
from noisysub_core.study.protocol import Protocol
from tests.support import codes_of, new_tags, random_tags, tagged_items

ITEMS = tagged_items(12)


def sit(study, name, most=1000, rating=new_tags):
    asked = []
    while len(asked) < most and (question := study.ask(name)):
        study.tell(question.id, rating(study, question))
        asked.append(question)
    return asked


def until(study, condition, prefix="person", **sitting):
    for number in range(200):
        if condition(views.standing(study._engine)):
            return number
        sit(study, f"{prefix} {number}", **sitting)
    pytest.fail("It never got there.")


def ready_study(store, **options):
    study = store.create_study("Draft", ITEMS, **{"k": 3, "quota": 12} | options)
    until(study, lambda standing: standing.phase is Phase.READY)
    return study


def finish(study, **sitting):
    return until(study, lambda standing: standing.phase is Phase.FINISHED, "checker", **sitting)


@pytest.mark.parametrize(
    ("options", "algorithm"),
    [
        ({"k": 3}, "lazy-ctg"),
        ({"k": 3, "quota": 30}, "draft-ctg"),
        ({"k": 3, "people": 5}, "draft-ctg"),
        ({"cost": 0.3, "quota": 30}, "lazy-cdg"),
    ],
)
def test_the_default_algorithm(store, options, algorithm):
    assert store.create_study("Default", ITEMS, **options).table("settings")["algorithm"][0] == algorithm


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"people": 0}, "people must be"),
        ({"quota": 2.5}, "quota"),
        ({"panel": 3, "quota": 5}, "A panel takes no quota"),
        ({"panel": 3, "algorithm": "draft-ctg"}, "not a panel"),
    ],
)
def test_bad_settings_name_their_cause(store, options, cause):
    with pytest.raises(ns.NoisySubError, match=cause):
        store.create_study("Bad", ITEMS, k=3, **options)
    assert store.studies() == {}


@pytest.mark.parametrize("answers", [0, 1, 7, 70, 110])
def test_stopping_at_any_moment_gives_the_draft(store, answers):
    study = store.create_study("Stop", ITEMS, k=3, quota=12, delta=0.001)
    for number in range(answers):
        sit(study, f"person {number // 12}", 1)
    draft = study.result().draft
    study.end()
    result = study.result()
    assert len(set(draft)) == 3
    assert (result.done, result.selected, result.draft, result.certified_epsilon) == (
        True,
        draft,
        draft,
        None,
    )
    assert audit(study._engine).problems == []


@pytest.mark.parametrize("algorithm", ["draft-ctg", "lazy-ctg", "ctg"])
def test_a_set_number_of_people_finish_it_and_nobody_else_is_asked(store, algorithm):
    study = store.create_study("Three", ITEMS, algorithm=algorithm, k=3, people=3, quota=8)
    assert len(sit(study, "a")) == len(sit(study, "b")) == 8
    assert study.people_needed() == 1
    sit(study, "c", 1)
    assert study.ask("d") is None
    sit(study, "c")
    result = study.result()
    assert (result.done, result.people, len(result.selected)) == (True, 3, 3)
    assert result.ratings <= 24
    assert audit(study._engine).problems == []


def test_people_who_run_out_of_questions_have_had_their_turn(store):
    study = store.create_study("Tiny", ITEMS[:3], k=2, people=2, quota=100)
    asked = [sit(study, name) for name in "ab"]
    assert study.result().done
    assert all(len({(q.item, frozenset(q.context)) for q in own}) == len(own) for own in asked)


def test_a_skip_uses_up_a_question_and_that_item_does_not_come_back(store):
    study = store.create_study("Skip", ITEMS, k=3, quota=20)
    skipped = study.ask("a")
    study.skip(skipped.id)
    asked = sit(study, "a")
    assert len(asked) == 19
    assert skipped.item not in {question.item for question in asked}


def test_undo_gives_the_question_back_even_at_the_end_of_a_sitting(store):
    study = store.create_study("Undo", ITEMS, k=3, quota=5)
    asked = sit(study, "a")
    assert study.undo("a") == asked[-1]
    assert sit(study, "a") == asked[-1:]
    assert study.result().ratings == 5


def test_an_excluded_person_frees_their_seat_and_leaves_no_trace_in_the_draft(store):
    study = store.create_study("Excluded", ITEMS, k=3, people=2, quota=12)
    before = study.result().draft
    sit(study, "contrary", rating=lambda study, question: 4 - new_tags(study, question))
    exclusion.exclude(study._engine, "contrary")
    assert (study.result().draft, study.people_needed()) == (before, 2)


def test_somebody_who_wants_to_can_do_more(store):
    study = store.create_study("More", ITEMS, k=3, quota=4)
    sit(study, "keen")
    session = RaterSession(study._engine, "keen")
    offered = session.screen().task.on_offer
    screen = session.do_more()
    while not isinstance(screen.task, Completion):
        screen = session.rate(screen.task.id, 2, None)
    assert screen.rated == screen.quota == 4 + offered > 4


@pytest.mark.parametrize("at_once", [1, 5])
def test_five_people_get_a_good_summary_in_runs_that_are_little_to_read(at_once):
    qualities, sittings = [], []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        crowd = StandardCrowd(Coverage(random_tags(rng, 30, 40)))
        engine = study_for(crowd, k=5, people=5)
        sittings += hold_sittings(engine, crowd, rng, at_once)
        value = crowd.objective.value
        qualities.append(value(views.snapshot(engine).selected) / value(greedy(crowd.objective, 5)))
    assert np.mean(qualities) > 0.88
    assert {len(sitting.contexts) for sitting in sittings} == {30}
    assert max(sitting.fresh_starts for sitting in sittings) <= 3


def test_no_item_comes_twice_running(store):
    asked = sit(store.create_study("Runs", ITEMS, k=3, quota=40), "a")
    assert len(asked) == 40
    assert all(one.item != other.item for one, other in itertools.pairwise(asked))


def test_it_goes_on_until_it_is_certified_and_a_checkers_context_only_grows(store):
    study = ready_study(store)
    asked = sit(study, "first checker", 4)
    assert all(set(one.context) <= set(other.context) for one, other in itertools.pairwise(asked))
    assert (codes_of(study)[0], study.result().done) == (Code.ESTIMATES_ONLY, False)
    finish(study)
    result = study.result()
    assert result.certified_epsilon == 0.1
    assert codes_of(study)[0] is Code.CERTIFIED
    assert Code.ENDED_EARLY not in codes_of(study)
    assert set(study.table("summary")["chosen_by"]) == {"ratings"}
    assert audit(study._engine).problems == []


def test_those_who_shaped_the_draft_never_enter_its_check(store):
    study = store.create_study("Drafters", ITEMS, algorithm="draft-ctg", k=3)
    drafters = until(study, lambda standing: standing.phase is Phase.READY, most=12)
    study.ask("newcomer")
    assert all(sit(study, f"person {number}", 12) for number in range(drafters))
    standing = views.standing(study._engine)
    assert (standing.phase, standing.checkers, standing.sealed) == (Phase.CHECKING, 0, 0)


def test_sealed_answers_change_nothing_that_anybody_is_asked_or_shown(store):
    def course(value):
        study = ready_study(store, quota=30)
        asked = [sit(study, name, 1, lambda *_: value)[0] for name in "abc" * 2]
        standing = views.standing(study._engine)
        assert standing.sealed == 3
        return [(question.item, question.context) for question in asked], repr(standing), study.result()

    assert course(0) == course(4)


def test_a_checker_has_no_offset_and_moves_nobody_elses_until_they_are_unsealed(store):
    def offsets(study):
        return {person.rater.name: person.offset for person in quality_of(study._engine.record()).raters}

    study = ready_study(store, quota=30)
    sit(study, "first", 30)
    before = offsets(study)
    sit(study, "second", 3, lambda *_: 0)
    assert offsets(study) == before | {"second": None}
    sit(study, "second", 27, lambda *_: 0)
    assert offsets(study)["second"] < 0 < offsets(study)["first"]


def test_failing_attention_checks_changes_no_question_of_a_checker(store):
    def course(value):
        study = ready_study(store)
        controls.set_protocol(study._engine, Protocol(repeat_checks=True, check_every=4))
        session, asked = RaterSession(study._engine, "checker"), []
        while not asked or views.standing(study._engine).sealed:
            task = session.screen().task
            asked.append((task.purpose, task.side, task.context))
            session.rate(task.id, value, None)
        return [purpose for purpose, *_ in asked]

    assert course(0).count("check") == course(4).count("check") > 0


@pytest.mark.parametrize("value", [0, 2])
def test_somebody_who_rates_everything_alike_still_gets_a_whole_sitting(store, value):
    assert (
        len(sit(store.create_study("Alike", ITEMS[:10], k=3, quota=25), "a", rating=lambda *_: value)) == 25
    )


@pytest.mark.parametrize("answers", [1, 3])
def test_checkers_who_all_leave_early_still_certify_it(store, answers):
    study = ready_study(store, quota=30)
    finish(study, most=answers)
    assert study.result().certified_epsilon == 0.1
    assert audit(study._engine).problems == []


def test_it_says_why_when_it_cannot_be_certified(store):
    study = store.create_study("Fickle", ITEMS[:4], k=1, quota=4)

    def against_whatever_leads(study, question):
        is_checking = views.standing(study._engine).phase is Phase.CHECKING
        return 4 * (question.item not in study.result().draft) if is_checking else 2

    finish(study, rating=against_whatever_leads)
    result = study.result()
    assert (len(result.selected), result.certified_epsilon) == (1, None)
    assert result.warnings[-1].startswith("It cannot be certified: 5 checks were given up")
    assert audit(study._engine).problems == []


def test_excluding_checkers_withdraws_the_certificate_until_it_is_earned_again(store):
    study = ready_study(store)
    for number in range(finish(study) - 1):
        exclusion.exclude(study._engine, f"checker {number}")
    assert study.result().certified_epsilon is None
    assert not any(step.certified for step in views.standing(study._engine).steps)
    assert set(study.table("summary")["chosen_by"]) == {"estimate"}
    exclusion.reopen(study._engine)
    until(study, lambda standing: standing.phase is Phase.FINISHED, "replacement")
    assert study.result().certified_epsilon == 0.1
    assert audit(study._engine).problems == []


def lower_the_checkers_ratings(tables):
    checking = {question["id"] for question in tables["questions"] if question["side"]}
    for rating in tables["ratings"]:
        rating["value"] *= rating["question"] not in checking


def pass_drafters_off_as_checkers(tables):
    checkers = [decision["rater"] for decision in tables["decisions"] if decision["kind"] == "unseal"]
    for row in (*tables["questions"], *tables["ratings"]):
        if row["rater"] == tables["raters"][0]["id"]:
            row["rater"] = checkers[0]


def drop_some_of_a_checkers_answers(tables):
    next(decision for decision in tables["decisions"] if decision["kind"] == "unseal")["samples"] -= 1


def freeze_the_chain_after_seeing_a_checker(tables):
    unsealing = next(decision for decision in tables["decisions"] if decision["kind"] == "unseal")
    for decision in tables["decisions"][:3]:
        decision["last_rating"] = unsealing["last_rating"]


def hide_decisions_from_the_audit(tables):
    tables["decisions"][-1]["stood_until"] = tables["decisions"][0]["id"]


def show_another_context(tables):
    next(question for question in tables["questions"] if question["side"] == 3 and question["context"])[
        "context"
    ] = "11"


@pytest.mark.parametrize(
    "forge",
    [
        lower_the_checkers_ratings,
        pass_drafters_off_as_checkers,
        drop_some_of_a_checkers_answers,
        show_another_context,
        freeze_the_chain_after_seeing_a_checker,
        hide_decisions_from_the_audit,
    ],
)
def test_the_audit_notices_a_forged_certificate(store, forge):
    study = ready_study(store)
    finish(study)
    honest, forged = io.BytesIO(), io.BytesIO()
    write_archive(study._engine, honest)
    with zipfile.ZipFile(honest) as source, zipfile.ZipFile(forged, "w") as target:
        names = ("raters", "questions", "ratings", "decisions")
        tables = {name: list(map(json.loads, source.read(f"{name}.jsonl").splitlines())) for name in names}
        forge(tables)
        for name in source.namelist():
            rows = tables.get(name.removesuffix(".jsonl"))
            target.writestr(name, "\n".join(map(json.dumps, rows)) if rows else source.read(name))
    assert audit(import_archive(store._catalog, honest)).problems == []
    assert audit(import_archive(store._catalog, forged)).problems
