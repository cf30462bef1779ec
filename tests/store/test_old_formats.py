"""What was stored in any released format opens whole, passes the audit, and goes on."""

import json
import shutil
from pathlib import Path

import pytest

import noisysub_core as ns
from noisysub_core.results.audit import audit
from noisysub_core.results.tables import table_of
from noisysub_core.store.schema import FORMAT_VERSION
from tests.support import answer, endless_crowd

FIXTURES = Path(__file__).parents[1] / "fixtures"
VERSIONS = range(1, FORMAT_VERSION + 1)


def check(study, expected):
    """A later release may add columns and parts of the raters' path, and reword sentences, but loses nothing."""
    for name, (columns, rows) in expected.items():
        found = json.loads(json.dumps(table_of(study._engine, name).records()))
        if name == "settings":
            found[0]["protocol"] = {
                key: found[0]["protocol"][key] for key in rows[0][columns.index("protocol")]
            }
        kept = [column for column in columns if column not in ("guarantee", "doubts")]
        assert [[record[c] for c in kept] for record in found] == [
            [row[columns.index(c)] for c in kept] for row in rows
        ]
    assert study.name == "themes" or all(item.picture.read().startswith(b"<svg") for item in study.items)
    assert audit(study._engine).problems == []
    assert study.result().done or answer(study, endless_crowd(), 3)


@pytest.mark.parametrize("version", VERSIONS)
def test_a_database(version, path):
    shutil.copy(FIXTURES / f"format-{version}.db", path)
    expected = json.loads((FIXTURES / f"format-{version}.json").read_text())
    with ns.open_store(path) as store:
        assert list(store.studies()) == list(expected)
        for study_id, tables in expected.items():
            check(store.study(study_id), tables)


@pytest.mark.parametrize("version", VERSIONS)
def test_an_archive(version, store):
    study = store.import_study(FIXTURES / f"format-{version}.zip")
    check(study, json.loads((FIXTURES / f"format-{version}.json").read_text())[study.id])
