"""An archive of themes that somebody has altered is refused or fails the check. An honest one passes."""

import json
import sqlite3
import zipfile
from contextlib import closing

import pytest
from click.testing import CliRunner

import noisysub_core as ns
from noisysub_core.cli import main
from noisysub_core.results.audit import audit
from tests.theme_support import SIDES, sit, tagged

RESPONSES = tagged(200)


def files_of(study, path):
    """Return the archive's files by their names' stems, with rows and the JSON inside them decoded."""
    study.save_archive(path)
    with zipfile.ZipFile(path) as archive:
        files = {"study": json.loads(archive.read("study.json"))}
        for name in set(archive.namelist()) - {"study.json"}:
            files[name.removesuffix(".jsonl")] = [
                json.loads(line) for line in archive.read(name).splitlines()
            ]
    for table, column in (("questions", "payload"), ("ratings", "answer")):
        for row in files[table]:
            row[column] = json.loads(row[column])
    return json.dumps(files)


def zipped(files, path):
    for table, column in (("questions", "payload"), ("ratings", "answer")):
        for row in files[table]:
            row[column] = json.dumps(row[column])
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("study.json", json.dumps(files.pop("study")))
        for table, rows in files.items():
            archive.writestr(f"{table}.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
    return path


def finished(store):
    study = store.create_study(
        "Course", RESPONSES.items, algorithm="themes", k=2, sides=SIDES, people=2, quota=40
    )
    for name in ("simulated 0", "simulated 1"):
        sit(study, RESPONSES, name, sides=SIDES)
    return study


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    return files_of(finished(ns.open_store(":memory:")), tmp_path_factory.mktemp("themes") / "study.zip")


def regular(files):
    return [row for row in files["questions"] if row["payload"].get("counted")]


def last(files):
    return regular(files)[-1]


def rating_of(files, question):
    return next(row for row in files["ratings"] if row["question"] == question["id"])


def first_choice(files):
    return files["decisions"][0]


def flip_a_tick(files):
    answer = rating_of(files, last(files))["answer"]
    answer["ticks"] = sorted(set(answer["ticks"]) ^ {first_choice(files)["theme"]})


def delete(files, question):
    files["ratings"].remove(rating := rating_of(files, question))
    files["questions"].remove(question)
    for theme in files["themes"]:
        theme["rating"] = None if theme["rating"] == rating["id"] else theme["rating"]


def swap_two_draws(files):
    one, other = (row["payload"] for row in regular(files)[-2:])
    one["draw"], other["draw"] = other["draw"], one["draw"]


def plan(files):
    return files["study"]["settings"]["theme_plan"]


def chosen_row(files):
    return files["themes"][first_choice(files)["theme"] - 1]


FORGERIES = {
    "a tick": (flip_a_tick, "does not follow from the answers"),
    "a share": (lambda f: first_choice(f).update(mean=0.99), "does not follow"),
    "a range": (lambda f: first_choice(f).update(lower=first_choice(f)["lower"] + 1e-4), "does not follow"),
    "no range": (lambda f: first_choice(f).update(upper=None), "does not follow"),
    "a count": (lambda f: first_choice(f).update(samples=500), "does not follow"),
    "a list": (
        lambda f: regular(f)[-2]["payload"]["counted"].remove(first_choice(f)["theme"]),
        "does not follow",
    ),
    "the error rate": (lambda f: f["study"]["settings"].update(delta=0.01), "does not follow"),
    "the order": (swap_two_draws, "not the ones that the study's seed draws"),
    "the seed": (lambda f: f["study"]["settings"].update(seed=1), "not the ones that the study's seed draws"),
    "an early draw": (lambda f: delete(f, f["questions"][2]), "missing from its questions"),
    "an answer": (lambda f: rating_of(f, last(f)).update(use="surplus"), "questions that were answered"),
    "an exclusion": (lambda f: rating_of(f, last(f)).update(use="excluded"), "not those of the excluded"),
    "the draws": (lambda f: f["decisions"][-1].update(samples=3), "closed after 3 draws"),
    "the people": (lambda f: plan(f).update(sittings=[1, 40]), "did not run as planned"),
    "the quota": (lambda f: plan(f).update(sittings=[2, 30]), "did not run as planned"),
    "a repeat": (lambda f: f["decisions"][1].update(theme=first_choice(f)["theme"]), "do not allow"),
    "a removed theme": (lambda f: chosen_row(f).update(role="removed"), "do not allow"),
    "no end": (lambda f: f["decisions"].pop(), "status does not match"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_the_check_fails_an_altered_archive(honest, tmp_path, name):
    (alter, problem), files = FORGERIES[name], json.loads(honest)
    alter(files)
    outcome = CliRunner().invoke(main, ["check", str(zipped(files, tmp_path / "study.zip"))])
    assert (outcome.exit_code, problem in outcome.output) == (1, True), outcome.output


def test_the_check_passes_an_honest_archive_and_gives_its_themes(honest, tmp_path):
    files = json.loads(honest)
    name, read = chosen_row(files)["name"], first_choice(files)["samples"]
    outcome = CliRunner().invoke(main, ["check", str(zipped(files, tmp_path / "study.zip"))])
    assert outcome.exit_code == 0, outcome.output
    assert any(name in line and f"of {read} read" in line for line in outcome.output.splitlines())


def in_payload(**values):
    return lambda files: last(files)["payload"].update(values)


def in_theme(**values):
    return lambda files: files["themes"][0].update(values)


def in_plan(**values):
    return lambda files: plan(files).update(values)


def in_a_quote_question(files):
    payload = next(row["payload"] for row in files["questions"] if row["kind"] == "quote")
    payload["quotes"][0][2] = 10**6


def merge_in_a_circle(files):
    files["themes"][0]["merged_into"], files["themes"][1]["merged_into"] = 2, 1


DAMAGE = [
    *(in_payload(draw=draw) for draw in (10**12, 10**7, -1, 2.0, "3", True, None)),
    *(in_payload(themes=themes) for themes in ([9999], [1, 1], "12", None)),
    *(in_payload(counted=counted) for counted in ([9999], 1, [[1]])),
    *(in_payload(sentences=spans) for spans in ([[0, 10**6]], [[-3, 2]], [[None, None]])),
    in_payload(finding="<b>"),
    in_payload(again=[]),
    lambda files: last(files).update(payload=[]),
    lambda files: last(files).update(kind="rate"),
    in_a_quote_question,
    *(in_theme(name=name) for name in ("x" * 81, "two\nlines", "\u202ereversed", "\ud800")),
    *(in_theme(**{column: "other"}) for column in ("side", "role", "naming")),
    *(in_theme(**{column: 10**6}) for column in ("number", "rater", "rating", "item", "stop", "merged_into")),
    in_theme(item=-1),
    in_theme(edition=0),
    in_theme(merged_into=1),
    in_theme(merged_into=2, merged_at=10**10),
    in_theme(merged_into=2, merged_at=1.5),
    merge_in_a_circle,
    lambda files: files["themes"].pop(0),
    lambda files: files.pop("themes"),
    *(in_plan(places=places) for places in (0, 10**6, "2", None)),
    *(in_plan(sittings=sittings) for sittings in ([2], [0, 40], [2, 41], ["2", "40"])),
    in_plan(find="yes"),
    in_plan(min_share=0.1),
    in_plan(sides=["Praise"]),
    lambda files: files["study"]["settings"].update(theme_plan=None),
    lambda files: files["study"]["settings"].update(algorithm="draft-ctg"),
    *(lambda files, theme=theme: first_choice(files).update(theme=theme) for theme in (0, 9999, None)),
    lambda files: first_choice(files).update(kind="reject"),
    lambda files: files["decisions"][-1].update(theme=1),
    lambda files: rating_of(files, last(files))["answer"].update(ticks=[9999]),
]


@pytest.mark.parametrize("damage", DAMAGE, ids=map(str, range(len(DAMAGE))))
def test_a_damaged_archive_is_refused_whole(honest, tmp_path, damage):
    files, store = json.loads(honest), ns.open_store(":memory:")
    damage(files)
    with pytest.raises(ns.CollectionError, match="is not a usable study archive"):
        store.import_study(zipped(files, tmp_path / "study.zip"))
    assert store.studies() == {}


def test_a_backup_has_the_themes(store, path, tmp_path):
    study, copy = finished(store), tmp_path / "copy.db"
    outcome = CliRunner().invoke(main, ["backup", str(copy), "--db", str(path)])
    assert outcome.exit_code == 0, outcome.output
    with ns.open_store(copy) as restored:
        assert restored.study(study.id).result() == study.result()
        assert audit(restored.study(study.id)._engine).problems == []


def test_purging_a_study_removes_its_themes_from_the_file(store, path):
    study = finished(store)
    name = study.result().themes[0].name.encode()
    store._catalog.delete(study.id)
    store._catalog.purge(study.id)
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("SELECT count(*) FROM themes").fetchone() == (0,)
    assert not any(name in file.read_bytes() for file in path.parent.glob(f"{path.name}*"))
