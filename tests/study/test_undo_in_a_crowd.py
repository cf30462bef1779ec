"""Draft CTG takes an undone answer out, and must be left just as a rebuild would leave it."""

import random

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.base import Probe, Slot
from noisysub_core.algorithms.draft_ctg.certificate.check import DRAFTING
from noisysub_core.crowd.rater_session import RaterSession
from noisysub_core.results.audit import audit
from noisysub_core.store import raters
from noisysub_core.store.rows import QuestionRow, decode_context
from noisysub_core.study.controls import set_protocol
from noisysub_core.study.protocol import Protocol
from noisysub_core.study.state import State
from tests.study.test_draft_studies import ready_study
from tests.support import new_tags, tagged_items


def essentials(state):
    algorithm = state.algorithm
    answers, stage = algorithm.answers, algorithm.stage
    check = algorithm.check_of(stage)
    assert answers.visible_count(stage) == len(answers.visible_rows(stage))
    return (
        (state.ratings, state.last_rating, answers.every, list(answers._rows_of.items())),
        (answers.sealed(stage), check and [test.reading() for test in check.tests.values()]),
        (list(algorithm.draft), algorithm.done or np.round(algorithm.outlook.draft.gaps, 9).tolist()),
    )


@pytest.mark.parametrize("seed", range(2))
def test_every_process_follows_undos_without_a_rebuild(path, store, seed):
    rng, items = random.Random(seed), tagged_items(12)
    engine = store.create_study("Trip", items, k=3, quota=10, seed=seed)._engine
    set_protocol(engine, Protocol(repeat_checks=True, check_every=6))
    present, undos, sealed_undos = [], 0, 0
    with ns.open_store(path) as elsewhere:
        follower = elsewhere.study(engine.id)._engine
        for step in range(400):
            present += [RaterSession(engine, f"r{step}")] * (len(present) < 4)
            screen = (session := rng.choice(present)).screen()
            if not isinstance(task := screen.task, QuestionRow):
                present.remove(session)
            elif screen.undoable and rng.random() < 0.3:
                undos, sealed_undos = undos + 1, sealed_undos + engine.state.algorithm.is_sealed(task.rater)
                session.undo(screen.undoable[0])
            else:
                new = set(items[task.item].tags).difference(
                    *(items[v].tags for v in decode_context(task.context))
                )
                session.rate(task.id, min(4, max(0, len(new) + rng.choice((-1, 0, 1)))), None)
            for own in (engine, follower)[: 1 + (step % 7 == 0)]:
                with own.reading() as (db, state):
                    assert essentials(state) == essentials(State.read(db, own.id, own.settings, own.items))
    assert sealed_undos > 5
    assert engine.state.head.epoch < undos / 4
    assert audit(engine).problems == []


def test_a_draft_answer_that_is_undone_as_a_check_begins_needs_no_rebuild(store):
    study = ready_study(store, quota=30)
    engine = study._engine
    with engine.writing() as (db, _):
        drafter = raters.insert(db, study.id, "drafter", engine.clock())
        held = engine.hand_out(drafter, Probe(Slot(0, 0, DRAFTING), ()))
    study.ask("checker")
    engine.tell(held.id, 4)
    assert engine.state.algorithm.is_frozen
    epoch = engine.state.head.epoch
    study.undo("drafter")
    assert engine.state.head.epoch == epoch

    while (question := study.ask("checker")) and not engine.state.algorithm.check_of(1).people:
        study.tell(question.id, new_tags(study, question))
    with engine.reading() as (db, state):
        assert state.algorithm.check_of(1).people == 1
        assert essentials(state) == essentials(State.read(db, study.id, engine.settings, study.items))
    assert audit(engine).problems == []
