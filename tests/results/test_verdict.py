"""A study claims what its ratings support and no more, and every caveat stays with it."""

import itertools
import re

import numpy as np
import pytest
from click.testing import CliRunner

import noisysub_core as ns
from benchmarks.careless_raters import Faults, hold_sittings_with_checks
from noisysub_core.algorithms.published.ctg import ConfThreshGreedy
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.cli import main
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.checks import starting_protocol
from noisysub_core.crowd.rater_session import RaterSession
from noisysub_core.display.card_content import content_of
from noisysub_core.exports import report_of
from noisysub_core.lab.benches.people_cases import meets_inequality
from noisysub_core.lab.sittings import hold_sittings, study_for
from noisysub_core.objectives.base import Modular
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.objectives.oracles import GaussianNoise
from noisysub_core.objectives.people import StandardCrowd
from noisysub_core.results import views
from noisysub_core.results.audit import audit, recomputed_verdict
from noisysub_core.results.codes import Code
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.verdict import verdict_of
from noisysub_core.study import controls
from tests.support import (
    answer,
    best_value,
    codes_of,
    endless_crowd,
    most_failures,
    new_tags,
    random_tags,
    run,
    tagged_items,
)

ITEMS = tagged_items(6)


def test_estimates_that_outlive_a_reopening_keep_the_epsilon_that_they_reached(store):
    study = store.create_study("Reopened", ITEMS, k=3)
    answer(study, endless_crowd(), 3)
    study.end()
    with study._engine.writing() as (db, state):
        # As an exclusion does when it changes the figures of only the last estimate.
        db.execute("UPDATE decisions SET holds = 0 WHERE id = ?", [state.decisions[-1].id])
        study._engine.rebuild()
    exclusion.reopen(study._engine)
    answer(study, (f"later {name}" for name in endless_crowd()))
    assert list(study.table("summary")["chosen_by"]) == ["estimate", "estimate", "ratings"]
    assert study.result().certified_epsilon > 0.3
    assert audit(study._engine).problems == []


@pytest.mark.parametrize("algorithm", ["ctg", "eps-ap"])
def test_a_large_alpha_gets_the_last_round_that_the_proof_needs(algorithm):
    oracle, rng = GaussianNoise(Modular([0.9, 0.1]), 0.3), np.random.default_rng(0)
    runs = [run(algorithm, oracle, rng, k=1, alpha=0.5, epsilon=0.04, delta=0.05) for _ in range(100)]
    assert sum(each.selected != (0,) for each in runs) <= most_failures(100, 0.05)


def test_a_stored_study_that_lacks_that_round_opens_and_claims_nothing(path, monkeypatch):
    def without_the_round(self, next_round=ConfThreshGreedy._next_round):
        self._calls_below_floor = 1
        next_round(self)

    with monkeypatch.context() as patch, ns.open_store(path) as store:
        patch.setattr(ConfThreshGreedy, "_next_round", without_the_round)
        study = store.create_study("Old", ITEMS[:2], algorithm="ctg", k=1, alpha=0.5, epsilon=0.2)
        answer(study, endless_crowd(), rating=lambda *_: 0 if study._engine._state.algorithm.stage else 4)
    with ns.open_store(path) as store:
        result = store.study(study.id).result()
        assert (result.done, result.selected, result.certified_epsilon) == (True, (), None)
        assert audit(store.study(study.id)._engine).problems == []


def test_an_exclusion_widens_the_epsilon_of_a_study_that_was_cut_short(store):
    widened = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        study = store.create_study("Cut short", ITEMS, cost=0.5, epsilon=0.6)
        answer(study, endless_crowd(), 45, lambda *_, rng=rng: int(rng.binomial(4, 0.75)))
        study.end()
        before = study.result().certified_epsilon
        exclusion.exclude(study._engine, f"person {seed}")
        after = study.result().certified_epsilon
        assert after == recomputed_verdict(study._engine).epsilon
        widened += after is not None and after > before
    assert widened


def test_the_first_sentence_is_one_that_a_random_summary_fails_and_the_share_is_true():
    rng = np.random.default_rng(0)
    crowd = StandardCrowd(Coverage(random_tags(rng, 12, 30)))
    engine = study_for(crowd, algorithm="lazy-ctg", k=5)
    hold_sittings(engine, crowd, rng)
    verdict = verdict_of(engine)
    assert verdict.claim == (
        "The ratings certify that each pick is at most 1.6 rating points below the best item left, on the scale from "
        "0 to 4. The exact allowance is 0.8 rating points plus 20% of that item's mean rating: if the best item "
        "rates 3, a pick rated 1.6 would pass. The method certifies something false in at most 20% of studies. "
        "That is its error rate, and not the chance that this summary is wrong."
    )
    at_random = (tuple(rng.permutation(12)[:5].tolist()) for _ in range(200))
    assert sum(meets_inequality(crowd, chain, 0.2, 0.1) for chain in at_random) < 40
    assert 0.43 < verdict.share <= crowd.mean.value(verdict.certified) / best_value(crowd.mean, [5])
    assert f"at least {int(100 * verdict.share + 1e-9)}% of the best" in verdict.bound


@pytest.mark.parametrize(
    ("settings", "most", "example"),
    [
        ({"scale": (1, 7)}, "2.4 rating points", "rates 5, a pick rated 3 would"),
        (
            {"scale": (-2, 2), "alpha": 0.1, "epsilon": 0.05},
            "0.8 rating points",
            "rates 1, a pick rated 0.3 would",
        ),
        ({"epsilon": 0.35}, "3.6 rating points", "rates 3, any pick would"),
    ],
)
def test_the_shortfall_is_in_the_studys_own_points(store, settings, most, example):
    promise = verdict_of(store.create_study("Points", ITEMS, k=2, **settings)._engine).promise
    assert f"at most {most} below" in promise
    assert example in promise


@pytest.mark.parametrize("algorithm", [name for name, entry in ALGORITHMS.items() if not entry.trusting])
def test_every_algorithm_gives_delta_as_an_error_rate(store, algorithm):
    size = {"cost": 0.3} if ALGORITHMS[algorithm].by_cost else {"k": 2}
    study = store.create_study("Rate", ITEMS, algorithm=algorithm, delta=0.05, **size)
    if ALGORITHMS[algorithm].certifies:
        answer(study, endless_crowd())
    assert "at most 5% of studies. That is its error rate" in study.result().guarantee
    assert not re.search("probability|close to the best", study.result().guarantee)


def tones_of(study):
    return re.findall(r'ns-notice ns-(\w+)"', report_of(study._engine).decode())


def test_only_a_whole_certificate_is_green_and_the_methods_state_it(store):
    study = store.create_study("Whole", ITEMS, k=2, quota=6)
    answer(study, (name for name in endless_crowd() for _ in range(6)))
    now = views.snapshot(study._engine)
    assert (now.verdict.codes, tones_of(study)) == ((Code.CERTIFIED,), ["good"])
    assert now.verdict.promise
    assert now.verdict.promise in methods_paragraph(now, study._engine.record())
    assert "Each end, taken alone, is wrong in at most 20%" in report_of(study._engine).decode()


def test_a_partly_certified_study_that_was_ended_says_both_and_is_not_green(store):
    worth = {"a": 4, "b": 2, "c": 2, "d": 1, "e": 1}
    study = store.create_study("Part", map(ns.Item, worth), k=3, quota=6)
    people = (name for name in endless_crowd() for _ in range(6))
    while not verdict_of(study._engine).certified:
        answer(study, people, 1, lambda _, question: worth[question.item])
    study.end()
    now = views.snapshot(study._engine)
    assert (now.verdict.codes, tones_of(study)) == ((Code.PARTLY_CERTIFIED, Code.ENDED_EARLY), ["info"])
    assert study.result().guarantee.startswith(
        f"The study was ended early. Only {len(now.verdict.certified)} of the 3"
    )
    assert "ended early" in methods_paragraph(now, study._engine.record())


def test_a_study_whose_budget_ran_out_says_so_and_is_not_green(store):
    study = store.create_study("Spent", ITEMS, k=2, quota=6, budget=16)
    answer(study, endless_crowd())
    assert codes_of(study) == (Code.ESTIMATES_ONLY, Code.ENDED_EARLY)
    assert "its budget ran out" in study.result().guarantee
    assert tones_of(study) == ["info"]


@pytest.mark.parametrize("value", [0, 4])
@pytest.mark.parametrize(
    "settings",
    [{"k": 2, "quota": 6}, {"k": 2}, {"cost": 0.3}, {"k": 2, "algorithm": "ctg", "epsilon": 0.3}],
    ids=str,
)
def test_ratings_that_are_all_the_same_are_never_green(store, settings, value):
    study = store.create_study("Flat", ITEMS, **settings)
    answer(study, (name for name in endless_crowd() for _ in range(6)), rating=lambda *_: value)
    assert codes_of(study) == (Code.CERTIFIED, Code.NO_ITEMS_APART)
    assert f"every rating is {value}" in study.result().warnings[0]
    assert tones_of(study)[:2] == ["warning", "info"]


@pytest.mark.parametrize("settings", [{"k": 2}, {"cost": 0.3}], ids=str)
def test_a_certificate_of_random_ratings_is_not_green(store, settings):
    rng, study = np.random.default_rng(0), store.create_study("Random", ITEMS, **settings)
    answer(study, endless_crowd(), rating=lambda *_: int(rng.integers(5)))
    assert codes_of(study) == (Code.CERTIFIED, Code.NO_ITEMS_APART)


@pytest.mark.parametrize(
    ("lowest", "example"), [(0, "rates 2, a pick rated 0.8"), (2, "rates 4, a pick rated 2.4")]
)
def test_raters_who_use_half_the_scale_are_remarked_on(store, lowest, example):
    study = store.create_study("Half", ITEMS, k=2)
    answer(study, endless_crowd(), rating=lambda study, question: lowest + new_tags(study, question) // 2)
    assert codes_of(study) == (Code.CERTIFIED, Code.NARROW_RATINGS)
    assert example in study.result().warnings[0]


def test_half_the_scale_is_remarked_on_with_a_cost_too(store):
    study = store.create_study("Half", ITEMS, cost=0.3)
    answer(study, endless_crowd(), rating=lambda study, question: new_tags(study, question) // 2)
    assert codes_of(study) == (Code.CERTIFIED, Code.NARROW_RATINGS)


@pytest.mark.parametrize(
    ("epsilon", "expected"),
    [(0.25, "bound on the whole summary is empty"), (0.45, "too wide to guarantee anything")],
)
def test_an_empty_bound_is_called_empty(store, epsilon, expected):
    study = store.create_study("Wide", ITEMS, k=2, epsilon=epsilon)
    answer(study, endless_crowd())
    assert expected in study.result().guarantee


def warns_of_ignoring(algorithm, faults, seed):
    rng = np.random.default_rng(seed)
    crowd = StandardCrowd(Coverage(random_tags(rng, 12, 30)))
    size = {"cost": 0.3} if algorithm == "lazy-cdg" else {"k": 4}
    engine = study_for(crowd, algorithm=algorithm, people=10, quota=12, **size)
    controls.set_protocol(engine, starting_protocol(engine.settings))
    hold_sittings_with_checks(engine, crowd, faults, rng)
    return Code.IGNORING_THE_SUMMARY in verdict_of(engine).codes


@pytest.mark.parametrize("algorithm", ["draft-ctg", "lazy-ctg", "lazy-cdg"])
def test_raters_who_ignore_the_summary_are_noticed_and_careful_ones_are_not(algorithm):
    assert all(warns_of_ignoring(algorithm, Faults(ignoring=1), seed) for seed in range(3))
    assert not any(warns_of_ignoring(algorithm, Faults(), seed) for seed in range(3))


@pytest.mark.parametrize(("value", "is_reminded"), [(4, True), (0, False)])
def test_somebody_who_credits_a_repeat_is_told_at_once_and_early(store, value, is_reminded):
    engine = store.create_study("Reminder", tagged_items(12), k=4, quota=30)._engine
    controls.set_protocol(engine, starting_protocol(engine.settings))
    session = RaterSession(engine, "a")
    while (screen := session.screen()).task.purpose != "check":
        assert not content_of(screen)["aside"]
        session.rate(screen.task.id, 4, None)
    assert screen.rated < 8
    assert (
        "already in the summary" in content_of(session.rate(screen.task.id, value, None))["aside"]
    ) == is_reminded


def test_it_says_when_ignoring_the_summary_was_never_tested(store):
    study = store.create_study("Untested", ITEMS, k=2)
    assert "No question has tested this" in verdict_of(study._engine).assumptions[-1]


@pytest.mark.parametrize("algorithm", ["draft-ctg", "lazy-ctg"])
def test_a_caveat_stays_with_the_finished_result_wherever_it_goes(store, algorithm, tmp_path):
    items = [ns.Item("shy", "<b>Hard to judge</b>", ("a", "b", "c", "d")), *ITEMS]
    study, turns = store.create_study("Skipped", items, algorithm=algorithm, k=2, quota=6), itertools.count()
    for name in (name for name in endless_crowd() for _ in range(6)):
        if study.result().done:
            break
        if question := study.ask(name):
            if question.item == "shy" and next(turns) % 5 < 2:
                study.skip(question.id)
            else:
                study.tell(question.id, new_tags(study, question))
    (caveat,) = study.result().warnings
    study.save_archive(tmp_path / "study.zip")
    assert "“<b>Hard to judge</b>” (shy)" in caveat
    assert caveat in study.result().guarantee
    assert list(study.table("settings")["doubts"]) == [[caveat]] == list(study.table("summary")["doubts"])[:1]
    assert "In doubt: Raters often skip “&lt;b&gt;Hard" in report_of(study._engine).decode()
    assert caveat in CliRunner().invoke(main, ["check", str(tmp_path / "study.zip")]).output


def test_a_panels_small_inconsistency_widens_epsilon_and_names_the_items(store):
    study = store.create_study("Panel", ITEMS[:3], k=2, panel=3, epsilon=0, alpha=0)
    answer(study, "abc" * 30, rating=lambda _, question: 4 if question.context else 3)
    result = study.result()
    assert result.certified_epsilon == pytest.approx(0.25 / 2)
    assert codes_of(study)[0] is Code.WEAKENED
    assert "up to 1 rating point higher" in result.warnings[-1]
    assert f"({result.selected[1]})" in result.warnings[-1]
    assert audit(study._engine).problems == []


@pytest.mark.parametrize("algorithm", ["ctg", "ctg2", "eps-ap", "cctg"])
def test_a_budget_that_cannot_reach_the_guarantee_is_said_at_set_up(store, algorithm):
    with pytest.warns(UserWarning, match="cannot be reached"):
        study = store.create_study("Hopeless", ITEMS, algorithm=algorithm, k=2, budget=600)
    assert study.result().guarantee.startswith("If it is done before its ratings run out")
    assert codes_of(study) == (Code.PROSPECTIVE, Code.OUT_OF_REACH)


def test_a_result_says_what_its_probability_assumes_of_exclusions(store):
    study = store.create_study("Excluded", ITEMS, k=2)
    answer(study, endless_crowd(), 30)
    exclusion.exclude(study._engine, "person 0")
    assert "holds only if that did not depend on their opinions" in study.result().warnings[0]
