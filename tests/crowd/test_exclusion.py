"""After an exclusion, with no further step, a study's summary is one that the remaining ratings give."""

import itertools

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.certifying import Phase
from noisysub_core.crowd import exclusion
from noisysub_core.display.result_sentences import extent
from noisysub_core.errors import SettingsError
from noisysub_core.results import views
from noisysub_core.results.audit import audit
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.review import review_of
from noisysub_core.results.verdict import verdict_of
from noisysub_core.store import decisions, raters, ratings
from noisysub_core.study.controls import named_rater
from noisysub_core.study.replay import reassessed, still_holds
from tests.support import answer, endless_crowd

WORTH = {"a": 3, "b": 3, "c": 2, "d": 2, "e": 2, "f": 2}
ITEMS = [ns.Item(name) for name in WORTH]


def careful(_, question):
    return WORTH[question.item]


def contrary(_, question):
    return 4 if question.item in "ef" else 0


def sit(study, name, rating=careful, most=60):
    answer(study, [name] * most, rating=rating)


def sit_until(study, is_there):
    for number in range(200):
        if is_there():
            return
        sit(study, f"newcomer {study.result().ratings} {number}")
    pytest.fail("It never got there.")


def is_checking(study):
    return views.standing(study._engine).phase is Phase.CHECKING


@pytest.fixture(autouse=True)
def every_study_passes_the_audit_here_and_from_its_archive(store, tmp_path):
    yield
    for study in map(store.study, store.studies()):
        study.save_archive(tmp_path / "study.zip")
        with ns.open_store(":memory:") as other:
            copy = other.import_study(tmp_path / "study.zip")
            assert audit(study._engine).problems == audit(copy._engine).problems == []
            assert copy.result() == study.result()


def finished_pair(store, **settings):
    study = store.create_study("Pair", ITEMS, **settings)
    for _ in range(200):
        answer(study, ["Ada"], rating=careful)
        answer(study, ["Mal"], rating=contrary)
    assert study.result().done
    return study


@pytest.mark.parametrize(
    "settings",
    [
        {"k": 2, "people": 2, "quota": 12},
        {"k": 2, "panel": 2},
        {"k": 2, "panel": 2, "algorithm": "ctg"},
        {"k": 2, "panel": 2, "algorithm": "exp-greedy"},
        {"cost": 0.6, "panel": 2, "epsilon": 0},
    ],
    ids=str,
)
def test_a_finished_study_drops_an_excluded_raters_picks_and_stays_finished(store, settings):
    study = finished_pair(store, **settings)
    assert set(study.result().selected) == {"e", "f"}
    exclusion.exclude(study._engine, "Mal")
    result = study.result()
    assert "a" in result.selected or "b" in result.selected
    assert not {"e", "f"} & set(result.selected)
    assert list(study.table("summary")["item"]) == list(result.selected)
    assert views.snapshot(study._engine).status == "done"
    assert study.ask("Newcomer") is None


def test_the_study_can_then_be_reopened_for_somebody_to_take_the_seat(store):
    study = finished_pair(store, k=2, people=2, quota=12)
    with pytest.raises(SettingsError, match="nothing to reopen"):
        exclusion.reopen(study._engine)
    exclusion.exclude(study._engine, "Mal")
    shown = study.result().selected
    exclusion.reopen(study._engine)
    assert (study.result().done, study.result().draft) == (False, shown)
    sit(study, "Bo")
    assert study.result().done
    assert not exclusion.can_reopen(study._engine)


def exclude_as_format_2_did(engine, name):
    """It marked the decisions that no longer held, and made none of them again."""
    with engine.writing() as (db, state):
        rater = named_rater(engine, name).id
        raters.update(db, rater, excluded_at=engine.clock(), seated=False)
        ratings.exclude(db, rater, decisions.latest_id(db, engine.id))
        counted = [rating for rating in ratings.everything(db, engine.id) if rating.use == "counted"]
        for row, again in reassessed(engine.settings, engine.items, state.decisions, counted):
            decisions.set_holds(db, row.id, still_holds(row, again))
        engine.rebuild()


@pytest.mark.parametrize("settings", [{"people": 2, "quota": 12}, {"panel": 2}], ids=str)
def test_a_stored_study_that_kept_an_excluded_raters_picks_says_so(store, settings):
    study = finished_pair(store, k=2, **settings)
    engine = study._engine
    exclude_as_format_2_did(engine, "Mal")
    assert audit(engine).problems == []
    assert verdict_of(engine).withdrawn
    assert "chosen with the help of" in extent(review_of(engine))
    assert "chosen with the help of" in methods_paragraph(views.snapshot(engine), engine.record())
    exclusion.reopen(engine)
    assert not {"e", "f"} & set(study.result().draft)


def test_every_page_counts_the_same_people(store):
    study = finished_pair(store, k=2, people=2, quota=12)
    exclusion.exclude(study._engine, "Mal")
    now = views.snapshot(study._engine)
    assert now.people == study.result().people == 1
    assert "12 ratings by 1 person" in extent(review_of(study._engine))
    assert "12 ratings by 1 person" in methods_paragraph(now, study._engine.record())


def test_a_running_study_goes_back_to_a_choice_that_the_others_overturn(store):
    study = store.create_study("Running", ITEMS, k=3, panel=2)
    while not study.result().selected:
        answer(study, ["Ada"], rating=careful)
        answer(study, ["Mal"], rating=contrary)
    exclusion.exclude(study._engine, "Mal")
    assert (study.result().done, study.result().selected) == (False, ())
    assert study.result().draft[0] in "ab"


@pytest.mark.parametrize(
    "settings",
    [{"k": 2}, {"k": 2, "algorithm": "ctg", "epsilon": 0.3}, {"cost": 0.6, "epsilon": 0.4}],
    ids=str,
)
def test_choices_that_the_others_agree_with_cost_no_rating(store, settings):
    study = store.create_study("Agreed", ITEMS, **settings)
    answer(study, itertools.chain.from_iterable(("Bo", name) for name in endless_crowd()), rating=careful)
    before = study.result().selected
    exclusion.exclude(study._engine, "Bo")
    assert study.result().selected == before
    assert "superseded" not in set(study.table("ratings").use)
    assert verdict_of(study._engine).withdrawn
    assert "ratings that have since been excluded" in extent(review_of(study._engine))


@pytest.mark.parametrize("ending", [None, "by hand", "by its budget"])
def test_a_chain_that_an_excluded_drafter_shaped_is_drafted_again(store, ending):
    study = store.create_study("Frozen", ITEMS, k=2, quota=12)
    sit(study, "Ada")
    drafters = []
    while views.standing(study._engine).phase is Phase.DRAFTING:
        drafters.append(f"Mal {len(drafters)}")
        sit(study, drafters[-1], contrary)
    study.ask("Checker")
    assert is_checking(study)
    assert set(study.result().draft) == {"e", "f"}
    if ending == "by hand":
        study.end()
    elif ending:
        study.extend(budget=study.result().ratings)
    for name in drafters:
        exclusion.exclude(study._engine, name)
    assert (study.result().done, set(study.result().draft)) == (bool(ending), {"a", "b"})
    assert "superseded" not in set(study.table("ratings").use)


def test_excluding_checkers_keeps_the_chain_and_its_check_can_go_on(store):
    study = store.create_study("Checked", ITEMS, k=2, quota=12)
    sit_until(study, lambda: study.result().done)
    before, names = study.result().selected, list(study.table("ratings").rater.unique())
    while study.result().certified_epsilon:
        exclusion.exclude(study._engine, names.pop())
    assert (study.result().done, study.result().selected) == (True, before)
    assert len(verdict_of(study._engine).certified) < 2
    exclusion.reopen(study._engine)
    sit_until(study, lambda: study.result().done)
    assert (study.result().certified_epsilon, views.standing(study._engine).attempts) == (0.1, 1)
