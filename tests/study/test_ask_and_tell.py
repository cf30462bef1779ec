import itertools
import math

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms import references
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.objectives.base import MinusCost
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.results.codes import Code
from noisysub_core.results.tables import ratings_table
from tests.support import answer, codes_of, endless_crowd, tagged_items, threshold_greedy

ITEMS = tagged_items()
COVERAGE = Coverage(item.tags for item in ITEMS)
QUICK = {"ctg": {"k": 3, "epsilon": 0.3}, "cdg": {"cost": 0.3, "epsilon": 1.0}}


def ids(positions):
    return tuple(ITEMS[position].id for position in positions)


@pytest.fixture
def study(store):
    return store.create_study("Trip", ITEMS, algorithm="ctg", k=3)


def exported(study):
    return [(row["rater"], row["rating"]) for row in ratings_table(study._engine.record()).records()]


def test_asking_twice_gives_the_same_question(study):
    assert study.ask("a") == study.ask("a")
    assert study.ask("a").id != study.ask("b").id


def test_the_same_answer_again_changes_nothing_and_another_is_refused(study):
    question = study.ask("a")
    study.tell(question.id, 3)
    study.tell(question.id, 3)
    with pytest.raises(ns.NoisySubError, match="already rated 3"):
        study.tell(question.id, 2)
    assert study.result().ratings == 1
    assert exported(study) == [("a", 3)]


@pytest.mark.parametrize("rating", [5, -1, 2.5, math.nan, math.inf, "3", None, True, [3], 10**400])
def test_a_rating_off_the_scale_is_refused(study, rating):
    with pytest.raises(ns.NoisySubError, match="whole number from 0 to 4"):
        study.tell(study.ask("a").id, rating)
    assert study.result().ratings == 0


def test_numpy_numbers_are_accepted(study):
    study.tell(np.int64(study.ask("a").id), np.float64(2))
    assert exported(study) == [("a", 2)]


def test_unknown_questions_and_other_studies_questions_are_refused(store, study):
    foreign = store.create_study("Other", ITEMS, k=2).ask("a").id
    for question in (foreign, 999, -1, 10**30, "x", None):
        with pytest.raises(ns.NoisySubError, match="no question"):
            study.tell(question, 1)


@pytest.mark.parametrize("rater", ["", "  ", None, 7, "x" * 201, "\ud800"])
def test_a_bad_rater_name_is_refused(study, rater):
    with pytest.raises(ns.NoisySubError, match="rater's name"):
        study.ask(rater)


def test_zero_is_a_rating_and_a_skip_is_not(study):
    skipped = study.ask("a")
    study.skip(skipped.id)
    following = study.ask("a")
    study.tell(following.id, 0)
    assert following.item != skipped.item
    assert exported(study) == [("a", 0)]


def test_undo_hands_the_question_back_and_only_the_new_rating_counts(study):
    question = study.ask("a")
    study.tell(question.id, 4)
    study.ask("a")
    assert study.undo("a") == question == study.ask("a")
    assert study.result().ratings == 0
    with pytest.raises(ns.NoisySubError, match="no rating to undo"):
        study.undo("a")
    study.tell(question.id, 3)
    assert exported(study) == [("a", 3)]


def test_a_rating_that_a_decision_used_cannot_be_undone(store):
    study = store.create_study("Pair", ITEMS, algorithm="ctg", k=2, panel=2)
    answer(study, ["a", "a", "b"])
    with pytest.raises(ns.NoisySubError, match="decision has already used"):
        study.undo("b")
    # The decision was about the first item; a's last rating is of the second.
    assert study.undo("a").item == ITEMS[1].id


@pytest.mark.parametrize("algorithm", QUICK)
def test_a_crowd_never_asks_one_person_the_same_thing_twice(store, algorithm):
    study = store.create_study("Crowd", ITEMS, algorithm=algorithm, **QUICK[algorithm])
    asked = answer(study, (name for name in endless_crowd() for _ in range(3)))
    assert len({(rater, q.item, q.context) for rater, q in asked}) == len(asked) == study.result().ratings
    if algorithm == "cdg":
        assert len({(rater, q.item) for rater, q in asked}) == len(asked), "the two sides must be independent"
    assert study.ask("late") is None


def test_one_person_cannot_stand_in_for_a_crowd(study):
    assert len(answer(study, ["a"] * 20)) == len(ITEMS)
    assert study.ask("a") is None
    assert not study.result().done


def test_somebody_who_walks_away_does_not_stall_the_study(store):
    study = store.create_study("Crowd", ITEMS, algorithm="ctg", **QUICK["ctg"])
    for name in itertools.islice(endless_crowd(), 3000):
        study.ask(f"idle {name}")
        if not answer(study, [name]):
            break
    assert study.result().done


@pytest.mark.parametrize("panel", [1, 3])
def test_a_panel_with_exact_answers_gives_the_noise_free_choices(store, panel):
    def chosen(**settings):
        study = store.create_study("Panel", ITEMS, panel=panel, epsilon=0, **settings)
        asked = answer(study, itertools.islice(itertools.cycle("abcd"), 5000))
        assert {rater for rater, _ in asked} == set("abcd"[:panel])
        assert len({(rater, q.item, q.context) for rater, q in asked}) == len(asked)
        assert study.result().done
        return study.result().selected

    assert chosen(algorithm="ctg", k=3) == ids(threshold_greedy(COVERAGE, 3, 0.2))
    assert chosen(algorithm="cdg", cost=0.3) == ids(references.double_greedy(MinusCost(COVERAGE, 1.2)))
    greedy = [int(item[1:]) for item in chosen(algorithm="ctg", k=3, alpha=0)]
    for step, item in enumerate(greedy):
        assert COVERAGE.gain(tuple(greedy[:step]), item) == COVERAGE.gains(tuple(greedy[:step])).max()
    assert len(greedy) == 3


def test_a_skipped_question_returns_to_a_panel_member_last(store):
    study = store.create_study("Alone", ITEMS, algorithm="ctg", k=2, panel=1)
    first = study.ask("a")
    study.skip(first.id)
    assert answer(study, ["a"] * len(ITEMS))[-1][1].item == first.item


def test_a_seat_is_freed_when_a_newcomer_leaves_without_rating(store):
    study = store.create_study("Alone", ITEMS, algorithm="ctg", k=2, panel=1)
    abandoned = study.ask("passer-by")
    assert study.ask("owner") is None
    study._engine.clock = lambda: 1e12
    assert answer(study, ["owner"])
    study.tell(abandoned.id, 4)
    assert study.result().ratings == 1


@pytest.mark.parametrize("algorithm", QUICK)
def test_one_person_can_finish_a_practice_study_and_nothing_is_guaranteed(store, algorithm):
    study = store.create_study("Alone", ITEMS, algorithm=algorithm, practice=True, **QUICK[algorithm])
    answer(study, itertools.repeat("a", 5000))
    result = study.result()
    assert result.done
    assert result.selected
    assert result.certified_epsilon is None
    assert codes_of(study)[0] is Code.PRACTICE


def test_when_all_is_rated_lowest_the_summary_is_empty(store):
    study = store.create_study("Dull", ITEMS, algorithm="ctg", k=2, panel=1, scale=(1, 7))
    answer(study, ["a"] * 20, rating=lambda *_: 1)
    assert (study.result().done, study.result().selected) == (True, ())


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"algorithm": "magic", "k": 2}, "no algorithm 'magic'"),
        ({}, "needs k"),
        ({"k": 9}, "from 1 to 8"),
        ({"k": 2.5}, "whole number"),
        ({"k": 2, "epsilon": 0}, "epsilon"),
        ({"k": 2, "epsilon": 1.5}, "fraction of the scale"),
        ({"k": 2, "epsilon": math.nan}, "epsilon"),
        ({"k": 2, "delta": 1}, "delta"),
        ({"k": 2, "alpha": 0}, "alpha"),
        ({"k": 2, "cost": 0.3}, "takes no cost"),
        ({"algorithm": "cdg"}, "needs cost"),
        ({"algorithm": "cdg", "cost": 0.3, "k": 2}, "takes no k"),
        ({"algorithm": "cdg", "cost": 0.3, "alpha": 0.2}, "takes no alpha"),
        ({"algorithm": "cdg", "cost": 2}, "fraction of the scale"),
        ({"k": 2, "scale": (4, 0)}, "highest rating"),
        ({"k": 2, "scale": 5}, "scale must be"),
        ({"k": 2, "labels": ["no", "yes"]}, "5 texts"),
        ({"k": 2, "panel": 0}, "panel"),
        ({"k": 2, "panel": 2, "practice": True}, "not both"),
        ({"k": 2, "budget": 0}, "budget"),
        ({"k": 2, "question": " "}, "blank"),
        ({"k": 2, "seed": -1}, "seed"),
    ],
)
def test_bad_settings_name_their_cause_and_store_nothing(store, settings, cause):
    with pytest.raises(ns.NoisySubError, match=cause):
        store.create_study("Trip", ITEMS, **settings)
    assert store.studies() == {}


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        ([], "no items"),
        (ITEMS[:1] * 2, "Two items"),
        (["a"], "load_items"),
        ([ns.Item(7)], "must be text"),
        ("a.csv", "sequence"),
    ],
)
def test_bad_items_are_refused(store, items, cause):
    with pytest.raises(ns.NoisySubError, match=cause):
        store.create_study("Trip", items, k=1)
    assert store.studies() == {}


def test_a_panel_with_a_tiny_alpha_skips_the_rounds_that_would_change_nothing(store):
    study = store.create_study("Alone", ITEMS[:3], algorithm="ctg", k=2, panel=1, epsilon=0, alpha=1e-8)
    answer(study, "a" * 9, rating=lambda _, question: 4 if question.item == "i0" else 1)
    assert study.result().selected == ("i0", "i1")


def test_undoing_ones_only_rating_gives_up_the_seat(store):
    study = store.create_study("Alone", ITEMS, k=2, panel=1)
    answer(study, "a", rating=lambda *_: 1)
    study.undo("a")
    study._engine.clock = lambda: 1e12
    assert study.ask("b")


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "cctg"])
@pytest.mark.parametrize("n", [1, 2, 8])
def test_one_person_alone_can_finish_with_any_algorithm(store, algorithm, n):
    alone = {"people": 1} if ALGORITHMS[algorithm].certifies else {"panel": 1}
    size = {"cost": 0.3} if ALGORITHMS[algorithm].by_cost else {"k": min(n, 3)}
    study = store.create_study("Alone", ITEMS[:n], algorithm=algorithm, **alone, **size)
    answer(study, "a" * 60)
    assert study.result().done
    assert study.result().selected
