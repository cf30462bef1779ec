import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results.tables import decisions_table
from noisysub_core.store import database
from noisysub_core.store.rows import decode_context, encode_context
from noisysub_core.store.schema import FORMAT_VERSION
from tests.support import answer, endless_crowd, new_tags, tagged_items

ITEMS = tagged_items(5)


def sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_a_new_file_has_wal_and_a_format_version(tmp_path):
    path = tmp_path / "new folder" / "studies.db"
    ns.open_store(path).close()
    assert sql(path, "PRAGMA journal_mode") == [("wal",)]
    assert sql(path, "PRAGMA user_version") == [(FORMAT_VERSION,)]


def test_one_copied_file_holds_the_whole_study_with_its_pictures(path, tmp_path):
    cards = BUNDLED["few-cards"].items()
    with ns.open_store(path) as store:
        study = store.create_study("Cards", cards, k=2)
        answer(study, "ab")
    shutil.copy(path, tmp_path / "copy.db")
    with ns.open_store(tmp_path / "copy.db") as copy:
        reopened = copy.study(study.id)
        assert reopened.items == cards
        assert [item.picture.read() for item in reopened.items] == [card.picture.read() for card in cards]
        assert reopened.result().ratings == 2


def test_a_newer_database_is_refused_by_name_and_untouched(path):
    ns.open_store(path).close()
    sql(path, f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    before = path.read_bytes()
    with pytest.raises(
        ns.NoisySubError, match=rf"studies\.db is from a newer release.*format {FORMAT_VERSION + 1}"
    ):
        ns.open_store(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: sql(path, "CREATE TABLE notes (text)"), "another program's"),
        (lambda path: path.write_text("id,text\n" * 50), "not a database"),
    ],
)
def test_other_files_are_refused_and_untouched(path, spoil, cause):
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(ns.NoisySubError, match=cause):
        ns.open_store(path)
    assert path.read_bytes() == before


def test_an_acknowledged_rating_survives_a_kill(path, store):
    study = store.create_study("Trip", ITEMS, k=2)
    script = (
        "import sys, noisysub_core as ns; study = ns.open_store(sys.argv[1]).study(sys.argv[2]);"
        "study.tell(study.ask('a').id, 3); print('saved', flush=True); input()"
    )
    command = [sys.executable, "-c", script, path, study.id]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "saved\n"
        process.kill()
    assert study.result().ratings == 1


@pytest.mark.filterwarnings("ignore:.*has no epsilon")
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_reopening_all_along_changes_no_question_and_no_decision(path, store, algorithm):
    size = {"cost": 0.3, "epsilon": 0.6} if ALGORITHMS[algorithm].by_cost else {"k": 2, "epsilon": 0.45}

    def history(reopen_every):
        rng = np.random.default_rng(0)
        study = store.create_study("Trip", ITEMS, algorithm=algorithm, budget=700, **size)
        crowd, asked = endless_crowd(), []
        while not study.result().done:
            with ns.open_store(path) as fresh:
                noisy = lambda study, question: rng.binomial(4, 0.1 + 0.2 * new_tags(study, question))  # noqa: E731
                asked += answer(fresh.study(study.id), crowd, reopen_every, noisy)
        decided = [row[:-2] for row in decisions_table(study._engine.record()).rows]
        return [(q.item, q.context) for _, q in asked], decided, study.result()

    assert history(reopen_every=7) == history(reopen_every=10**6)


def test_threads_on_separate_connections_lose_nothing(path, store):
    study = store.create_study("Trip", tagged_items(30), algorithm="ctg", k=5)

    def rate(name):
        with ns.open_store(path) as own:
            return len(answer(own.study(study.id), [name] * 25))

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(rate, "abcdefgh")) == study.result().ratings == 200


def test_a_locked_database_is_a_clear_refusal_and_a_retry_works(path, monkeypatch):
    monkeypatch.setattr(database, "WAIT_SECONDS", 0.05)
    with ns.open_store(path) as store, closing(sqlite3.connect(path, isolation_level=None)) as other:
        study = store.create_study("Trip", ITEMS, k=2)
        question = study.ask("a")
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(ns.NoisySubError, match="nothing was saved: database is locked"):
            study.tell(question.id, 3)
        other.execute("ROLLBACK")
        assert study.result().ratings == 0
        study.tell(question.id, 3)
        assert study.result().ratings == 1


def test_a_full_disk_is_never_acknowledged_and_the_study_goes_on_afterwards(path, store):
    study = store.create_study("Trip", ITEMS, algorithm="ctg", k=2)
    questions = [study.ask(f"person {number}") for number in range(300)]
    connection = study._engine.database._shared
    connection.execute("PRAGMA max_page_count = 1")
    acknowledged = 0
    with pytest.raises(ns.NoisySubError, match="nothing was saved: database or disk is full"):  # noqa: PT012
        for question in questions:
            study.tell(question.id, 2)
            acknowledged += 1
    assert study.result().ratings == acknowledged == sql(path, "SELECT count(*) FROM ratings")[0][0]
    connection.execute("PRAGMA max_page_count = 100000")
    study.tell(questions[acknowledged].id, 2)
    assert study.result().ratings == acknowledged + 1


@pytest.mark.parametrize("context", [(), (0,), (7, 2, 3, 4, 0), (3, 2, 1), tuple(range(5, 900))])
def test_a_context_keeps_its_order_when_stored(context):
    assert decode_context(encode_context(context)) == context
    assert len(encode_context(context)) < 12
