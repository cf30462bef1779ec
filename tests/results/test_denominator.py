"""Every form of a result says which rows never reached the study, and none holds a masked detail."""

import io
import json
import zipfile

import pytest

import noisysub_core as ns
from noisysub_core.display.report import html_report
from noisysub_core.display.shared_page import shared_page
from noisysub_core.display.slides.deck import slide_deck
from noisysub_core.results.handover import handover_of
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.review import review_of
from noisysub_core.study.additions import additions_to

ROWS = [
    *({"Score": 2, "text": f"Bus {n} is late, says p{n}@example.org."} for n in range(12)),
    *[{"Score": 5, "text": "All is well on my route."}] * 3,
    *[{"Score": 1, "text": "n/a"}] * 2,
]
TOLD = "5 rows were left out: 3 outside the filter (Score is at most 3) and 2 with a non-answer."


def make(store, **settings):
    return store.create_study("Bus", ns.load_items(ROWS, where={"Score": "<=3"}, mask=True), k=1, **settings)


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "".join(archive.read(name).decode(errors="replace") for name in archive.namelist())


@pytest.mark.parametrize("settings", [{"algorithm": "themes"}, {"people": 5}])
def test_the_report_methods_slides_and_link_state_it(settings):
    study = make(ns.open_store(":memory:"), **settings)
    question = study.ask("simulated")
    if question.kind == "match":
        study.answer(question.id, offers=[ns.Offer(0, "Late")])
    review = review_of(study._engine)
    result, methods = handover_of(review), methods_paragraph(review, study._engine.record())
    report = html_report(result, purpose="", changes=[], methods="", today=0).decode()
    for words in (study.result().denominator, methods, report, unzipped(slide_deck(result, 0))):
        assert TOLD in words
        assert "masked in 12 texts" in words
        assert "@example" not in words
    link = shared_page(result).decode()
    assert "3 outside the filter and 2 with a non-answer" in link
    assert "Score is" not in link
    assert "@example" not in link


def test_it_outlives_an_archive_a_copy_and_new_items(tmp_path):
    store = ns.open_store(":memory:")
    study = make(store, people=5)
    study.save_archive(tmp_path / "bus.zip")
    assert store.import_study(tmp_path / "bus.zip").result().denominator == study.result().denominator
    assert not additions_to(study._engine, ns.load_items(ROWS, where={"Score": 2})).new
    study.remove_item("1")
    copy = store.study(store._catalog.duplicate(study._engine).id).result().denominator
    assert "11 items went into the study, and 6 rows" in copy
    assert "1 set aside by the researcher" in copy
    study.add_items([ns.Item("new", "More seats, please.")])
    assert "12 items went into the study before more items were added" in study.result().denominator


def test_an_archive_with_a_bad_tally_is_refused(tmp_path):
    store = ns.open_store(":memory:")
    make(store, people=5).save_archive(tmp_path / "bus.zip")
    with zipfile.ZipFile(tmp_path / "bus.zip") as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        manifest = json.loads(good.read("study.json"))
        manifest["tally"]["left_out"] = {"whim": -1}
        for name in good.namelist():
            bad.writestr(name, json.dumps(manifest) if name == "study.json" else good.read(name))
    with pytest.raises(ns.CollectionError, match="tally"):
        store.import_study(tmp_path / "bad.zip")


def test_a_filter_on_people_does_not_name_them_and_a_slice_claims_nothing():
    rows = [{"Email": f"p{n % 2}@example.org", "text": f"Bus {n} is late."} for n in range(8)]
    store, items = ns.open_store(":memory:"), ns.load_items(rows, where={"Email": "p0@example.org"})
    assert "(Email has chosen values)" in store.create_study("Bus", items, k=1, people=5).result().denominator
    assert store.create_study("Bus", items[:2], k=1, people=5).result().denominator == ""
