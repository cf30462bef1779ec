"""A study of themes from start to finish, through the public interface."""

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Basis, Role
from noisysub_core.crowd.exclusion import exclude
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.results.audit import audit
from noisysub_core.results.theme_views import themes_of
from noisysub_core.study import theme_edits
from tests.theme_support import SIDES, sit, tagged


def finished(store, responses, people=3, quota=40, **settings):
    study = store.create_study(
        "Course", responses.items, algorithm="themes", people=people, quota=quota, **settings
    )
    for number in range(people):
        sit(study, responses, f"simulated {number}", sides=settings.get("sides", ()))
    assert study.result().done
    return study


def meanings(study, responses):
    return [responses.meaning(theme.name) for theme in study.result().themes]


def test_each_side_gets_its_commonest_themes(store):
    responses = tagged()
    study = finished(store, responses, k=4, sides=SIDES)
    assert set(meanings(study, responses)) == {"teacher", "examples", "-pace", "-price"}
    for theme in study.result().themes:
        assert theme.lower < theme.ticked / theme.read == theme.share < theme.upper
        assert theme.quote in study.items[int(theme.item)].text
    assert {theme.share.basis for theme in themes_of(study._engine).chosen} == {Basis.PLANNED}
    assert audit(study._engine).problems == []


def test_min_share_finds_every_theme_above_it_and_stops_by_itself(store):
    responses = tagged(2000)
    study = store.create_study("Course", responses.items, algorithm="themes", min_share=0.23, epsilon=0.08)
    asked = sit(study, responses, "simulated")
    assert study.result().done
    assert len(asked) < 1000
    assert meanings(study, responses) == ["teacher", "examples"]
    assert audit(study._engine).problems == []


def test_reading_every_response_is_a_census(store):
    responses = tagged(30)
    study = store.create_study(
        "Course", responses.items, algorithm="themes", themes=["teacher", "-pace"], find=False
    )
    asked = [question.item for question in sit(study, responses, "simulated") if question.kind == "match"]
    assert sorted(asked) == sorted(item.id for item in responses.items)
    assert study.result().done
    assert [(t.read, t.lower, t.upper) for t in study.result().themes] == [
        (30, t.share, t.share) for t in study.result().themes
    ]


def test_another_process_and_an_archive_give_the_same_themes(store, path, tmp_path):
    responses = tagged()
    study = store.create_study("Course", responses.items, algorithm="themes", k=3, people=2, quota=40)
    sit(study, responses, "simulated 0", most=30)
    study.undo("simulated 0")
    study.skip(study.ask("simulated 0").id)
    study.save_archive(tmp_path / "study.zip")
    with ns.open_store(path) as other:
        assert other.study(study.id).result() == study.result()
    imported = store.import_study(tmp_path / "study.zip")
    assert imported.result() == study.result()
    for name in ("simulated 0", "simulated 1"):
        sit(imported, responses, name)
    assert imported.result().done
    assert audit(imported._engine).problems == []


def test_a_finished_study_can_be_extended(store):
    responses = tagged()
    study = finished(store, responses, people=2, k=2)
    before = study.result().themes[0].read
    study.extend(people=3)
    assert not study.result().done
    sit(study, responses, "simulated 2")
    assert study.result().done
    assert study.result().themes[0].read > before + 30
    assert {theme.share.basis for theme in themes_of(study._engine).chosen} == {Basis.ANYTIME}
    assert audit(study._engine).problems == []


@pytest.mark.parametrize("leave_out", [exclude, withdraw])
def test_leaving_a_rater_out_takes_their_draws_away(store, leave_out):
    responses = tagged()
    study = finished(store, responses, k=2)
    before = themes_of(study._engine)
    leave_out(study._engine, "simulated 2")
    after = themes_of(study._engine)
    assert study.result().done
    assert (after.chosen[0].number, after.chosen[0].share.missing) == (before.chosen[0].number, 0)
    assert after.read < before.read - 30
    assert audit(study._engine).problems == []


def test_a_theme_that_is_set_aside_gives_up_its_place(store):
    responses = tagged()
    study = finished(store, responses, k=1)
    theme_edits.set_role(study._engine, study.result().themes[0].id, Role.ASIDE)
    assert study.result().done
    assert meanings(study, responses) == ["examples"]
    assert audit(study._engine).problems == []
