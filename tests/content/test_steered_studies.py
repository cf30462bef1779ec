"""Studies that their content steers, with simulated raters who judge by tags."""

from dataclasses import replace

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.base import Answer, Kind, Slot
from noisysub_core.algorithms.content_features import ContentFeatures
from noisysub_core.errors import SettingsError
from noisysub_core.lab.benches.bursts import BURST, pictures_in_bursts
from noisysub_core.lab.benches.content_cases import ContentCase, run_once
from noisysub_core.lab.simulated_crowd import SimulatedPeople
from noisysub_core.results import views
from noisysub_core.results.audit import audit, exceeds, recomputed_verdict
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.verdict import verdict_of
from noisysub_core.store import content_features
from noisysub_core.study.settings import make_settings
from noisysub_core.study.state import new_algorithm
from tests.support import random_tags, tagged_items


def worded_items(n, seed=0, first=0):
    """Each text has a word for each of its tags, among others that mean nothing."""
    rng = np.random.default_rng(seed)
    return [
        ns.Item(f"i{i}", " ".join([*tags, *(f"w{word}" for word in rng.integers(300, size=3))]), tags)
        for i, tags in enumerate(random_tags(rng, n, universe=30), first)
    ]


def sit(study, people):
    crowd = SimulatedPeople(study._engine)
    crowd.count = views.snapshot(study._engine).simulated_raters
    return [given for _ in range(people) for given in crowd.hold_sitting()]


@pytest.fixture
def store():
    """Simulated people may not join a study on disk."""
    with ns.open_store(":memory:") as opened:
        yield opened


def drafting(store, items, **settings):
    return store.create_study("S", items, **{"k": 3, "quota": 20, **settings})


def test_a_draft_is_there_at_once_and_says_that_nobody_has_rated_it(store):
    items = worded_items(400)
    study = drafting(store, items)
    result, verdict = study.result(), verdict_of(study._engine)
    assert result.guarantee.startswith("Not yet rated: the draft is a guess from the items' content.")
    assert (verdict.is_guess, verdict.unrated) == (True, 400)
    assert [len(item.tags) for item in items if item.id in result.draft] == [4, 4, 4]
    assert "a random choice" in drafting(store, items, use_content=False).result().guarantee
    rated = {given.item for given in sit(study, 1)}
    assert not verdict_of(study._engine).is_guess
    assert f"Nobody has rated {400 - len(rated)} of the 400 items." in study.result().guarantee


def test_with_content_off_or_useless_the_questions_are_those_of_bare_items(store):
    worded = worded_items(200)
    bare = [replace(item, text="") for item in worded]
    numbered = [replace(item, text=f"Item {item.id}") for item in worded]
    asked = sit(drafting(store, bare), 2)
    assert sit(drafting(store, worded, use_content=False), 2) == asked == sit(drafting(store, numbered), 2)
    assert sit(drafting(store, worded), 2) != asked


def test_content_helps_where_it_tells_and_misleading_content_is_overruled():
    case = ContentCase(400, k=4, people=2, misled=True)
    runs = [run_once(case, worded_items(400, seed), seed) for seed in range(3)]
    mean = {name: np.mean([run[name] for run in runs]) for name in runs[0]}
    assert mean["quality"] > mean["without content"] + 0.03
    assert min(mean["shuffled"], mean["padded"]) > mean["random"] + 0.1


def test_a_score_that_points_the_wrong_way_is_turned_round(store):
    items = [
        ns.Item(item.id, tags=item.tags, fields={"s": str(-len(item.tags))}) for item in worded_items(600)
    ]
    study, sizes = drafting(store, items, content_columns=["s"]), {item.id: len(item.tags) for item in items}
    assert [sizes[item] for item in study.result().draft] == [1, 1, 1]
    sit(study, 3)
    standing = views.standing(study._engine)
    unrated = standing.counts == 0
    assert np.corrcoef(standing.estimates[unrated], np.array(list(sizes.values()))[unrated])[0, 1] > 0.9


def test_items_that_the_content_scorns_are_still_tried(store):
    items = [replace(item, text="", fields={"s": str(len(item.tags))}) for item in worded_items(1500)]
    asked = sit(drafting(store, items, content_columns=["s"]), 3)
    assert 3 <= sum(len(items[given.item].tags) <= 2 for given in asked) <= 15


def test_no_two_frames_of_a_burst_are_drafted(store):
    items = pictures_in_bursts(150, np.random.default_rng(1))
    study, bursts = drafting(store, items, k=6), {item.id: item.fields[BURST] for item in items}
    for _ in range(3):
        assert len({bursts[item] for item in study.result().draft}) == 6
        sit(study, 1)


def test_a_far_better_group_gets_a_second_place_only_once_raters_show_that_it_adds():
    groups = np.array([0, 0, 1, 2, 3, 4])
    given = ContentFeatures(np.array([[30.0], [30], [0], [0], [0], [0]]), np.ones(1), (), groups)
    items = tagged_items(6)
    machine = new_algorithm(make_settings(items, k=2, quota=9), items, lambda: given)
    for rater in range(3):
        assert sorted(groups[list(machine.draft)] == 0) == [False, True]
        machine.record(Answer(Slot(0, 1), 1.0, rater, (0,)))
        machine.record(Answer(Slot(0, 2 + rater), 0.0, rater, (0,)))
    assert set(machine.draft) == {0, 1}


def test_it_reopens_and_is_imported_as_it_was_through_every_change(tmp_path, monkeypatch):
    path, items = tmp_path / "s.db", worded_items(1200)
    with ns.open_store(path) as store:
        study = store.create_study("S", items, k=3, quota=20)
        changes = [
            lambda: study.remove_item(study.result().draft[0]),
            lambda: study.add_items(worded_items(50, seed=1, first=1200)),
            lambda: study.pin(["i7"]),
            lambda: study.extend(k=4),
        ]
        for number, change in enumerate(changes):
            for _ in range(17):
                question = study.ask(f"person {number}")
                study.tell(question.id, len(question.item) % 3 + question.id % 2)
            change()
            with monkeypatch.context() as patch, ns.open_store(path) as other:
                patch.delattr("noisysub_core.study.stored_features.features_of")
                assert other.study(study.id).result() == study.result()
        study.save_archive(tmp_path / "s.zip")
        assert store.import_study(tmp_path / "s.zip").result() == study.result()
        assert audit(study._engine).problems == []
        store._catalog.delete(study.id)
        store._catalog.purge(study.id)
        assert store._catalog.database.read_aside(content_features.get, study.id) is None


def test_an_added_item_is_judged_by_its_content_too(store):
    study = drafting(store, tagged_items(5))
    assert not views.snapshot(study._engine).is_steered
    study.add_items([*worded_items(30, first=5), ns.Item("long", " ".join(f"t{tag}" for tag in range(30)))])
    assert study.result().draft[0] == "long"


def test_a_study_that_continues_as_a_draft_takes_up_its_content(store):
    study = store.create_study("S", worded_items(30), k=3)
    assert not views.snapshot(study._engine).is_steered
    study.continue_as_draft()
    assert views.snapshot(study._engine).is_steered


def certified_study(store, monkeypatch, n=400, **settings):
    monkeypatch.setattr("noisysub_core.algorithms.draft_ctg.steering.tuning.MOST_FOR_AN_ITEM", 0.3)
    study = drafting(store, worded_items(n), k=2, **settings)
    sit(study, 60)
    assert study.result().certified_epsilon == 0.1
    return study


def test_a_large_collection_is_certified_on_a_shortlist_and_says_so(store, monkeypatch):
    study = certified_study(store, monkeypatch)
    engine, text = study._engine, study.result().guarantee
    verdict, now = verdict_of(engine), views.snapshot(engine)
    assert {row.item for row in now.decisions if row.kind == Kind.SHORTLIST} >= set(verdict.shortlist)
    assert "a shortlist of 56 items, and nothing is claimed of the other 344" in text
    assert "the best item left on the shortlist" in text
    assert "summary of 2 from the shortlist" in text
    assert f"Nobody has rated {400 - study.table('ratings')['item'].nunique()} of the 400" in text
    assert "shortlist of 56" in methods_paragraph(now, engine.record())
    assert audit(engine).problems == []
    supported = recomputed_verdict(engine)
    assert exceeds(replace(verdict, shortlist=()), supported)
    assert exceeds(replace(verdict, shortlist=tuple(range(400))), supported)
    assert exceeds(replace(verdict, unrated=verdict.unrated - 1), supported)

    study.remove_item(engine.items[min(set(verdict.shortlist) - set(verdict.certified))].id)
    study.extend(k=3)
    sit(study, 80)
    text = study.result().guarantee
    assert len(verdict_of(engine).certified) == 3
    assert set(verdict_of(engine).shortlist) < set(verdict.shortlist)
    assert "shortlist of 55" in text
    assert "The item that was removed is left out" in text
    assert audit(engine).problems == []


def test_without_content_a_certificate_covers_the_whole_collection(store, monkeypatch):
    study = certified_study(store, monkeypatch, n=310, use_content=False)
    assert "the whole collection, allowing that an unrated item" in study.result().guarantee
    assert verdict_of(study._engine).shortlist == ()


def test_hints_enter_no_test(store, monkeypatch):
    """With the hints gone, every stored figure is still what the ratings make it."""
    engine = certified_study(store, monkeypatch)._engine
    before = verdict_of(engine)
    with engine.writing() as (db, _):
        content_features.put(db, engine.id, None)
        engine.rebuild()
    assert not views.snapshot(engine).is_steered
    assert verdict_of(engine) == before
    assert audit(engine).problems == []


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"use_content": "no"}, "True or False"),
        ({"content_columns": "stars"}, "a list of column names"),
        ({"content_columns": [3]}, "must be text"),
        ({"content_columns": ["tags"], "use_content": False}, "would go unused"),
        ({"content_columns": ["tags"], "algorithm": "ctg"}, "draft-ctg does"),
        ({"content_columns": ["stars"]}, 'no column "stars"'),
    ],
)
def test_wrong_settings_are_refused_and_nothing_is_stored(store, settings, message):
    with pytest.raises(SettingsError, match=message):
        store.create_study("S", tagged_items(), k=2, **settings)
    assert store.studies() == {}
