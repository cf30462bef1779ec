"""Draft CTG with dozens of people at work together."""

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.draft_ctg.steering import pacing
from noisysub_core.algorithms.draft_ctg.steering.model import GainModel
from noisysub_core.algorithms.draft_ctg.steering.terms import distinct
from noisysub_core.algorithms.parts.certifying import Phase
from noisysub_core.display.draft_sentences import needs_news, still_needed
from noisysub_core.results import views
from noisysub_core.results.audit import audit
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.study.state import State
from tests.study.test_draft_studies import ready_study
from tests.support import new_tags, tagged_items


def answer_in_step(study, people, rounds):
    """Each holds a question while all the others answer."""
    held = {name: study.ask(name) for name in people}
    for _ in range(rounds):
        for name, question in held.items():
            if question:
                study.tell(question.id, new_tags(study, question))
                held[name] = study.ask(name)


def names(count):
    return [f"student {number}" for number in range(count)]


def unheard_checkers(engine):
    taking_part = views.snapshot(engine).participation
    return len(taking_part.checkers) - taking_part.tested


def test_a_class_that_checks_together_is_not_taken_for_people_who_leave_after_one_answer(path, store):
    study = ready_study(store)
    answer_in_step(study, names(40), rounds=2)
    with ns.open_store(path) as elsewhere:
        for engine in (study._engine, elsewhere.study(study.id)._engine):
            taking_part = views.snapshot(engine).participation
            assert (taking_part.sitting, len(taking_part.checkers)) == (12, 40)
    assert len(study._engine.state.algorithm.answers.sealed(1)) == 40
    view = views.snapshot(study._engine)
    assert still_needed(view) == {"People to go, roughly": "0"}
    assert "should be enough" in needs_news(view)[0]

    answer_in_step(study, names(40), rounds=10)
    assert [step.certified for step in views.standing(study._engine).steps] == [True] * 3
    unheard = unheard_checkers(study._engine)
    methods = methods_paragraph(views.snapshot(study._engine), study._engine.record())
    assert f"checked by {40 - unheard} more" in methods
    assert f"Another {unheard} began" in methods
    assert audit(study._engine).problems == []


def test_ending_a_study_hears_the_checkers_whose_sittings_it_cuts_short(store):
    study = ready_study(store, quota=30)
    while not all(study.ask(name).context for name in names(40)):
        answer_in_step(study, names(40), rounds=1)
    engine, draft = study._engine, study.result().draft
    assert (unheard_checkers(engine), study.result().selected) == (40, ())
    study.end()
    assert (unheard_checkers(engine), study.result().selected) == (0, draft)
    assert views.snapshot(engine).verdict.certified
    assert audit(engine).problems == []


def test_a_check_is_not_given_up_while_most_of_its_checkers_are_sealed(store, monkeypatch):
    monkeypatch.setattr(pacing, "is_failing", lambda *_: True)
    study = ready_study(store, epsilon=0.01, alpha=0.02)
    answer_in_step(study, names(40), rounds=12)
    kinds = [decision.kind for decision in study._engine.state.decisions]
    assert kinds[: kinds.index("withdraw")].count("unseal") == 20
    assert views.standing(study._engine).phase is not Phase.CHECKING


@pytest.mark.parametrize(("people", "fewest", "most"), [(4, 100, 120), (16, 30, 70), (80, 1, 29)])
def test_a_crowd_is_steered_by_fewer_fits_and_the_draft_is_exact_all_the_same(
    store, monkeypatch, people, fewest, most
):
    study, fits, fit = store.create_study("Hall", tagged_items(40), k=5, quota=121), [], GainModel.fit
    monkeypatch.setattr(GainModel, "fit", lambda model, rows: fits.append(len(rows)) or fit(model, rows))
    answer_in_step(study, names(people), rounds=480 // people)
    assert fewest <= len([size for size in fits if size > 256]) <= most
    study.undo("student 0")
    with study._engine.reading() as (db, state):
        afresh = State.read(db, study.id, study._engine.settings, study.items)
        assert np.array_equal(state.algorithm.outlook.draft.gaps, afresh.algorithm.outlook.draft.gaps)


@pytest.mark.parametrize(("count", "bound"), [(0, 5), (200, 50), (20, 10**9)])
def test_distinct_labels_are_numpys(count, bound):
    labels = np.random.default_rng(0).integers(0, bound, count)
    for found, expected in zip(distinct(labels), np.unique(labels, return_inverse=True), strict=True):
        assert np.array_equal(found, expected)
