"""Somebody who withdraws their consent leaves no rating behind, and the study goes on without them."""

import io
import itertools
import json
import struct
import zipfile

import numpy as np
import pytest

from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.crowd import exclusion
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.exports import exported
from noisysub_core.results import views
from noisysub_core.results.archive import write_archive
from noisysub_core.results.audit import audit
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.tables import TABLES
from noisysub_core.store import questions
from noisysub_core.study import controls
from noisysub_core.study.protocol import Protocol
from noisysub_core.study.replay import has_same_figures, reassessed
from tests.crowd.tabs import Tab
from tests.support import answer, endless_crowd, new_tags, tagged_items

pytestmark = [pytest.mark.usefixtures("careless_sqlite"), pytest.mark.filterwarnings("ignore::UserWarning")]


def reimported(store, study):
    write_archive(study._engine, file := io.BytesIO(), pseudonyms=True)
    return store.import_study(file)


def noisy(seed):
    rng = np.random.default_rng(seed)
    return lambda study, question: rng.binomial(4, 0.1 + 0.2 * new_tags(study, question))


def in_sittings(crowd, length=4):
    return (name for name in crowd for _ in range(length))


def test_their_ratings_leave_the_rows_and_the_bytes_and_the_study_says_so(path, store):
    study = store.create_study("Trip", tagged_items(20), k=3, scale=(900, 1000), quota=5, budget=12)
    engine = study._engine
    controls.set_protocol(engine, Protocol(card_tutorial=True, completion_code="C"))
    tabs = {name: Tab(study, name, SESSION_ID=f"session of {name}") for name in ("PID-secret", "stays")}
    for tab, value in zip(tabs.values(), (987, 912), strict=True):
        tab.click("I understand")
        while "practice" in tab.shown:
            tab.rate(value)
            tab.send(kind="next")
        for _ in range(3):
            tab.rate(value)
        tab.undo()
        tab.send(kind="note", question=tab.shown["question"], item=tab.shown["candidate"]["id"], text="")

    def copies(value):
        """A stored rating is its value followed by its seconds. A practice answer is in a list."""
        stored = b"".join(file.read_bytes() for file in path.parent.iterdir() if "-shm" not in file.name)
        return stored.count(struct.pack(">hb", value, 2)), stored.count(f"[{value},".encode())

    assert all(copies(987))
    withdraw(engine, "PID-secret")
    history, asked = engine.record(), engine.read_aside(questions.everything)
    assert {row.rater for row in (*history.ratings, *asked, *history.notes)} == {history.raters[1].id}
    assert all(copies(912))
    assert copies(987) == (0, 0)
    assert all(b"-secret" not in file.read_bytes() for file in path.parent.iterdir())

    assert "so have your ratings" in tabs["PID-secret"].rate(987)["body"]
    assert list(study.table("payments")["outcome"]) == ["withdrew", "unfinished"]
    for each in (study, reimported(store, study)):
        assert "1 rater withdrew consent" in each.result().guarantee
        assert (
            methods_paragraph(views.snapshot(each._engine), each._engine.record()).count("withdrew consent")
            == 1
        )
        with each._engine.reading() as (_, state):
            assert state.budget_left == 8, "their ratings were paid for"


@pytest.mark.parametrize("when", ["running", "finished", "reopened"])
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_study_goes_on_archives_and_passes_the_audit(store, algorithm, when):
    chosen, rating = ALGORITHMS[algorithm], noisy(0)
    size = {"cost": 0.3} if chosen.by_cost else {"k": 2}
    size |= {"quota": 4} if chosen.certifies else {} if chosen.trusting else {"epsilon": 0.6}
    study = store.create_study("Trip", tagged_items(4), algorithm=algorithm, **size)
    engine, crowd = study._engine, in_sittings(itertools.islice(endless_crowd(), 400))
    with engine.database.write():
        asked = answer(study, crowd, 30 if when == "running" else 300, rating)
    if when != "running":
        study.end()
    leavers = dict.fromkeys([asked[0][0], asked[len(asked) // 2][0], asked[-1][0]])
    if when == "reopened":
        exclusion.exclude(engine, asked[0][0])
        if exclusion.can_reopen(engine):
            exclusion.reopen(engine)
        answer(study, crowd, 10, rating)
    for name in leavers:
        withdraw(engine, name)
        assert audit(engine).problems == []
    for each in (reimported(store, study), study):
        assert list(each.table("payments")["outcome"]).count("withdrew") == len(leavers)
        assert all(exported(each._engine, what, "json", False) for what in (*TABLES, "report"))
        if exclusion.can_reopen(each._engine):
            exclusion.reopen(each._engine)
        with each._engine.database.write():
            assert each.result().done or answer(each, in_sittings(f"new {n}" for n in range(20)), 40, rating)
        each.end()
        assert audit(each._engine).problems == []


@pytest.mark.parametrize("settings", [{"k": 2}, {"cost": 0.3}, {"k": 2, "quota": 4}])
def test_no_decision_keeps_a_figure_that_their_ratings_could_be_worked_out_from(store, settings):
    study = store.create_study("Trip", tagged_items(4), epsilon=0.3, **settings)
    engine = study._engine
    with engine.database.write():
        asked = answer(study, in_sittings(endless_crowd()), rating=noisy(1))
    with_means = {row.id for row in engine.record().decisions if row.mean is not None}
    withdraw(engine, asked[-1][0])
    record = engine.record()
    assert any(row.redacted and row.id in with_means for row in record.decisions)
    for row, again in reassessed(engine.settings, engine.items, record.current_decisions, record.counted):
        assert row.mean is None or has_same_figures(row, again)
    assert {row.mean for row in record.decisions if row.redacted and row.superseded_at} <= {None}


def test_the_audit_excuses_no_decision_unless_somebody_withdrew(store):
    study = store.create_study("Trip", tagged_items(4), k=2, panel=2)
    answer(study, "ab" * 20)
    write_archive(study._engine, honest := io.BytesIO())
    with zipfile.ZipFile(honest) as old, zipfile.ZipFile(forged := io.BytesIO(), "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "decisions.jsonl":
                data = "\n".join(json.dumps(json.loads(line) | {"redacted": 1}) for line in data.splitlines())
            new.writestr(name, data)
    assert "nobody withdrew" in audit(store.import_study(forged)._engine).problems[0]


def test_a_withdrawal_reaches_a_deleted_study(store):
    kept, deleted = (store.create_study(name, tagged_items(4), k=2, panel=2) for name in ("Kept", "Deleted"))
    for study in (kept, deleted):
        answer(study, ["leaves", "stays"] * 20)
    store._catalog.delete(deleted.id)
    withdraw(kept._engine, "leaves")
    store._catalog.undelete(deleted.id)
    restored = store.study(deleted.id)
    assert set(restored.table("ratings")["rater"]) == {"stays"}
    assert audit(restored._engine).problems == []
