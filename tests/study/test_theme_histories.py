"""Whatever happens to a study of themes, a process that opens it afresh agrees with the one that lived through it,
and it passes the audit, before and after a journey through an archive."""

import math
import random
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Role
from noisysub_core.algorithms.parts.visits import Visit
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.results.audit import audit
from noisysub_core.results.theme_views import themes_of
from noisysub_core.study import controls, theme_edits
from noisysub_core.study.changes import Change
from noisysub_core.study.editing import carry_out

PEOPLE, PROCESSES = st.sampled_from("abcd"), st.integers(0, 1)
NAMES = ("Too fast", "Far too fast", "Good teacher", "Dull", "Clear notes", "Costly")
#: Each takes the engine, two themes' numbers and a name.
EDITS = (
    lambda engine, one, other, name: theme_edits.add(engine, name),
    lambda engine, one, other, name: theme_edits.rename(engine, one, name, None),
    lambda engine, one, other, name: theme_edits.rename(engine, one, name, None, new_meaning=True),
    lambda engine, one, other, name: theme_edits.merge(engine, one, other),
    lambda engine, one, other, name: theme_edits.merge(engine, one, other, broader=True),
    lambda engine, one, other, name: theme_edits.split_off(engine, one),
    lambda engine, one, other, name: theme_edits.split(engine, one, (name, f"Not {name}")),
    lambda engine, one, other, name: theme_edits.set_role(engine, one, list(Role)[other % len(Role)]),
)
CHANGES = (
    Change(k=3),
    Change(k=2),
    Change(people=3),
    Change(people=math.inf, budget=math.inf),
    Change(quota=25),
    Change(budget=45),
    Change(question="And this?"),
)
STUDIES = {
    "planned": (60, {"k": 2, "people": 2, "quota": 12, "sides": ["For", "Against"]}),
    "alone": (40, {"k": 3, "people": 1, "quota": 14, "themes": ["Dull"]}),
    "tiny": (5, {"k": 2}),
    "above a share": (30, {"min_share": 0.3, "epsilon": 0.4, "themes": NAMES[2:], "find": False}),
}


def inner_state(study):
    with study._engine.reading() as (_, state):
        visits = () if state.finished else (Visit(), Visit(had=9))
        upcoming = [next(iter(state.algorithm.probes_for(visit, {})), None) for visit in visits]
        # An erasure cuts the stored times, which no page takes from the state.
        decisions = [row._replace(decided_at=0) for row in state.decisions]
        return study.result(), themes_of(study._engine), decisions, upcoming


class AnyHistory(RuleBasedStateMachine):
    def __init__(self, responses, options, seen):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name) / "studies.db"
        self.stores = [ns.open_store(self.path), ns.open_store(self.path)]
        items = [
            ns.Item(str(n), f"This is response {n}. It goes on for {n} more words.") for n in range(responses)
        ]
        self.id = self.stores[0].create_study("Any", items, algorithm="themes", **options).id
        self.sides = options.get("sides", [None])
        self.seen = seen
        self.now = 1e9
        self.asked = []
        # Hypothesis favours small numbers, which would make most answers empty.
        self.rng = random.Random(0)

    def study(self, process=0):
        study = self.stores[process].study(self.id)
        study._engine.clock = lambda: self.now
        return study

    def teardown(self):
        archive = self.path.with_name("study.zip")
        for pseudonyms in (True, False):
            self.study().save_archive(archive, pseudonyms=pseudonyms)
            imported = self.stores[0].import_study(archive)
            assert audit(imported._engine).problems == []
        assert themes_of(imported._engine) == themes_of(self.study()._engine)
        for store in self.stores:
            store.close()
        self.folder.cleanup()

    def next_question(self, person, process):
        if question := self.study(process).ask(person):
            self.asked.append(question)
        return question

    def reply(self, question, process):
        rng, offers = self.rng, []
        if question.kind == "match" and rng.random() < 0.3:
            offers = [ns.Offer(rng.randrange(2), rng.choice(NAMES), rng.choice(self.sides))]
        ticks = [option.id for option in question.options if rng.random() < 0.4]
        self.study(process).answer(question.id, ticks=ticks, offers=offers)

    @rule(person=PEOPLE, process=PROCESSES, waits=st.booleans())
    def ask(self, person, process, waits):
        self.next_question(person, process)
        self.now += 1000 * waits

    @rule(person=PEOPLE, process=PROCESSES, count=st.sampled_from([1, 4, 9, 14]))
    def answer(self, person, process, count):
        for _ in range(count):
            if question := self.next_question(person, process):
                self.reply(question, process)

    @rule(process=PROCESSES, skips=st.booleans())
    def answer_or_skip_an_old_question(self, process, skips):
        for question in self.rng.sample(self.asked, min(6, len(self.asked))):
            with suppress(ns.AnswerError, ns.NotFoundError):
                self.study(process).skip(question.id) if skips else self.reply(question, process)

    @rule(person=PEOPLE, process=PROCESSES)
    def skip(self, person, process):
        if question := self.next_question(person, process):
            self.study(process).skip(question.id)

    @rule(person=PEOPLE, process=PROCESSES)
    def undo(self, person, process):
        with suppress(ns.AnswerError):
            self.study(process).undo(person)
            self.seen.add("undo")

    @rule(edit=st.sampled_from(EDITS), process=PROCESSES)
    def edit_a_theme(self, edit, process):
        numbers = self.rng.randint(1, 4), self.rng.randint(1, 4)
        with suppress(ns.SettingsError, ns.NotFoundError):
            edit(self.study(process)._engine, *numbers, self.rng.choice(NAMES))
            self.seen.add("edit")

    @rule(
        person=PEOPLE, process=PROCESSES, act=st.sampled_from([exclusion.exclude, withdraw, controls.erase])
    )
    def exclude_or_forget(self, person, process, act):
        with suppress(ns.NotFoundError):
            act(self.study(process)._engine, person)
            self.seen.add("rater")

    @rule(change=st.sampled_from(CHANGES), process=PROCESSES)
    def change_the_study(self, change, process):
        with suppress(ns.SettingsError):
            carry_out(self.study(process)._engine, change)

    @rule(process=PROCESSES)
    def remove_a_response(self, process):
        if self.asked:
            with suppress(ns.NoisySubError):
                self.study(process).remove_item(self.rng.choice(self.asked).item)

    @rule(process=PROCESSES)
    def end_or_reopen(self, process):
        study = self.study(process)
        if exclusion.can_reopen(study._engine):
            exclusion.reopen(study._engine)
        elif len(self.asked) > 12:
            study.end()

    @invariant()
    def the_rebuilt_state_is_the_live_one(self):
        with ns.open_store(self.path) as fresh:
            rebuilt = fresh.study(self.id)
            assert inner_state(rebuilt) == inner_state(self.study(0)) == inner_state(self.study(1))
            assert audit(rebuilt._engine).problems == []
            for theme in themes_of(rebuilt._engine).themes:
                assert 0 <= theme.share.lower <= theme.share.estimate <= theme.share.upper <= 1
                assert len(set(theme.read)) == len(theme.read)


@pytest.mark.parametrize("name", STUDIES)
def test_the_rebuilt_state_always_equals_the_live_one(name):
    seen = set()
    quick = settings(
        max_examples=4,
        stateful_step_count=40,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    # Hypothesis draws on the constants in the source, so any edit can make one seed's histories dull.
    for number in range(5):
        run_state_machine_as_test(seed(number)(lambda: AnyHistory(*STUDIES[name], seen)), settings=quick)
        if len(seen) > 1:
            break
    assert len(seen) > 1, "the histories must be eventful"
