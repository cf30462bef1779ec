"""Whatever happens to a study, a process that opens it afresh agrees with the one that lived through it,
and it claims no more than the audit finds."""

import math
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import noisysub_core as ns
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.errors import AnswerError, NotFoundError, SettingsError
from noisysub_core.results.audit import audit, exceeds, recomputed_verdict
from noisysub_core.results.tables import ratings_table
from noisysub_core.results.verdict import verdict_of
from noisysub_core.store import questions
from noisysub_core.study import controls
from noisysub_core.study.changes import Change
from noisysub_core.study.editing import carry_out
from tests.support import tagged_items

PEOPLE = st.sampled_from("abcde")
CHANGES = st.sampled_from(
    [
        Change(remove=["i0"]),
        Change(add=[ns.Item("new")]),
        Change(pins=["i1"]),
        Change(pins=[]),
        Change(k=3),
        Change(k=1),
        Change(people=math.inf, budget=math.inf),
        Change(people=4),
        Change(budget=40),
        Change(question="And this?"),
        Change(as_draft=True, k=3, add=[ns.Item("new")]),
    ]
)
#: Margins so wide that a few ratings make a decision.
STUDIES = {
    "draft-ctg crowd": {"k": 1, "quota": 12, "epsilon": 0.3, "delta": 0.9},
    "draft-ctg people": {"k": 2, "quota": 4, "people": 3},
    "draft-ctg content": {"k": 2, "quota": 6, "epsilon": 0.3, "delta": 0.9, "content_columns": ["tags"]},
    "lazy-ctg crowd": {"k": 3, "epsilon": 0.35, "delta": 0.9},
    "lazy-ctg panel": {"k": 3, "panel": 2},
    "lazy-ctg alone": {"k": 3, "panel": 1},
    "lazy-ctg budget": {"k": 3, "budget": 25},
    "lazy-cdg crowd": {"cost": 0.4, "epsilon": 1.0, "delta": 0.9},
    "lazy-cdg budget": {"cost": 0.4, "epsilon": 0.6, "delta": 0.9, "budget": 20},
    "lazy-cdg panel": {"cost": 0.4, "panel": 2, "epsilon": 0},
    "ctg crowd": {"algorithm": "ctg", "k": 2, "epsilon": 0.95, "delta": 0.9},
    "ctg panel": {"algorithm": "ctg", "k": 3, "panel": 2},
    "cdg crowd": {"algorithm": "cdg", "cost": 0.4, "epsilon": 1.6},
    "cdg panel": {"algorithm": "cdg", "cost": 0.4, "panel": 2},
    "exp-greedy panel": {"algorithm": "exp-greedy-k", "k": 2, "panel": 2},
}


def inner_state(study):
    with study._engine.reading() as (_, state):
        algorithm = state.algorithm
        board = algorithm.board()
        waiting = (
            None if state.finished else (algorithm.focus(), list(algorithm.probes({})), algorithm.decide())
        )
        return study.result(), state.decisions, state.budget_left, waiting, board and repr(board)


class AnyHistory(RuleBasedStateMachine):
    def __init__(self, options, seen):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name) / "studies.db"
        self.stores = [ns.open_store(self.path)]
        self.id = self.stores[0].create_study("Any", tagged_items(4), **options).id
        self.seen = seen
        self.now = 1e9
        self.asked = []
        self.standing = {}

    def teardown(self):
        assert audit(self.study()._engine).problems == []
        for store in self.stores:
            store.close()
        self.folder.cleanup()

    def study(self, process=0):
        study = self.stores[process % len(self.stores)].study(self.id)
        study._engine.clock = lambda: self.now
        return study

    @initialize()
    def start_a_second_process(self):
        self.stores.append(ns.open_store(self.path))

    @rule(person=PEOPLE, process=st.integers(0, 1))
    def ask(self, person, process):
        if question := self.study(process).ask(person):
            self.asked.append(question)

    @rule(which=st.integers(0, 50), value=st.integers(0, 4), process=st.integers(0, 1))
    def tell_any_question_however_old(self, which, value, process):
        if self.asked:
            question = self.asked[-1 - which % len(self.asked)]
            with suppress(AnswerError):
                self.study(process).tell(question.id, value)
                assert self.standing.setdefault(question.id, value) == value

    @rule(
        answers=st.lists(st.tuples(PEOPLE, st.integers(0, 4)), min_size=3, max_size=8),
        process=st.integers(0, 1),
    )
    def several_people_answer(self, answers, process):
        for person, value in answers:
            if question := self.study(process).ask(person):
                self.study(process).tell(question.id, value)
                self.standing[question.id] = value

    @rule(person=PEOPLE)
    def skip(self, person):
        if question := self.study().ask(person):
            self.study().skip(question.id)

    @rule(person=PEOPLE, process=st.integers(0, 1))
    def undo(self, person, process):
        with suppress(AnswerError):
            del self.standing[self.study(process).undo(person).id]
            self.seen.add("undo")

    @rule()
    def leases_expire(self):
        self.now += 1000

    @rule(person=st.sampled_from("ab"), process=st.integers(0, 1))
    def exclude(self, person, process):
        with suppress(NotFoundError):
            exclusion.exclude(self.study(process)._engine, person)

    @rule(person=st.sampled_from("bc"), process=st.integers(0, 1))
    def withdraw_consent(self, person, process):
        engine = self.study(process)._engine
        theirs = {
            row["question"] for row in ratings_table(engine.record()).records() if row["rater"] == person
        }
        with suppress(NotFoundError):
            withdraw(engine, person)
        self.standing = {
            question: value for question, value in self.standing.items() if question not in theirs
        }
        remaining = {question.id for question in engine.read_aside(questions.everything)}
        self.asked = [question for question in self.asked if question.id in remaining]

    @rule()
    def reopen_the_study(self):
        with suppress(SettingsError):
            exclusion.reopen(self.study()._engine)
            self.seen.add("reopen")

    @rule(change=CHANGES, process=st.integers(0, 1))
    def change_the_study(self, change, process):
        with suppress(ns.NoisySubError):
            carry_out(self.study(process)._engine, change)

    @precondition(lambda self: len(self.standing) > 12)
    @rule(process=st.integers(0, 1))
    def end(self, process):
        self.study(process).end()

    @invariant()
    def the_claim_never_exceeds_what_the_audit_recomputes(self):
        engine = self.study()._engine
        assert not exceeds(verdict_of(engine), recomputed_verdict(engine))

    @rule()
    def pause_and_resume(self):
        controls.set_paused(self.study()._engine, True)
        assert self.study(1).ask("e") is None
        controls.set_paused(self.study(1)._engine, False)

    @rule()
    def reopen_the_file(self):
        self.stores[1].close()
        self.stores[1] = ns.open_store(self.path)

    @invariant()
    def the_rebuilt_state_is_the_live_one(self):
        with ns.open_store(self.path) as fresh:
            rebuilt = fresh.study(self.id)
            assert inner_state(rebuilt) == inner_state(self.study(0)) == inner_state(self.study(1))
            assert {
                row["question"]: row["rating"] for row in ratings_table(rebuilt._engine.record()).records()
            } == self.standing


@pytest.mark.parametrize("name", STUDIES)
def test_the_rebuilt_state_always_equals_the_live_one(name):
    seen = set()
    quick = settings(
        max_examples=8,
        stateful_step_count=40,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    # Hypothesis draws on the constants in the source, so any edit can make one seed's histories dull.
    for number in range(5):
        run_state_machine_as_test(seed(number)(lambda: AnyHistory(STUDIES[name], seen)), settings=quick)
        if seen:
            break
    assert seen, "the histories must be eventful"
