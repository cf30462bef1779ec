"""The cases in which a range or a sentence about themes could claim too much."""

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Basis, Place
from noisysub_core.crowd.exclusion import exclude, reopen
from noisysub_core.crowd.withdrawal import withdraw
from noisysub_core.results.audit import audit
from noisysub_core.results.theme_views import themes_of
from noisysub_core.results.verdict import verdict_of
from noisysub_core.study import controls, theme_edits

ITEMS = [ns.Item(str(number), f"Response {number}.") for number in range(300)]


def counting(store, items=ITEMS, themes=("Even", "Never"), **settings):
    study = store.create_study("Count", items, algorithm="themes", themes=themes, find=False, **settings)
    study._engine.clock = lambda: 1e9
    return study


def let_leases_expire(study):
    later = study._engine.clock() + 1000
    study._engine.clock = lambda: later


def tick_if_even(study, question):
    is_even = question.kind == "match" and question.options and int(question.item) % 2 == 0
    study.answer(question.id, ticks=[1] if is_even else [])


def sit(study, *names, most=1000):
    for name in names:
        for _ in range(most):
            if not (question := study.ask(name)):
                break
            tick_if_even(study, question)


def share_of(study, number=1):
    assert audit(study._engine).problems == []
    return next(theme.share for theme in themes_of(study._engine).themes if theme.number == number)


def length_of(share):
    return share.basis, share.read + share.missing


def test_a_late_answer_to_a_draw_that_was_taken_over_does_not_shorten_a_planned_count(store):
    study = counting(store, people=2, quota=9)
    slow = study.ask("Ada")
    let_leases_expire(study)
    assert study.ask("Bo").item == slow.item
    tick_if_even(study, slow)
    sit(study, "Ada", "Bo")
    assert (length_of(share_of(study)), share_of(study).missing) == ((Basis.PLANNED, 18), 1)


def test_a_visitors_skips_do_not_lengthen_a_planned_count(store):
    study = counting(store, people=1, quota=29)
    study.skip(study.ask("visitor").id)
    sit(study, "Ada")
    assert length_of(share_of(study)) == (Basis.PLANNED, 27)


@pytest.mark.parametrize("leave_out", [exclude, withdraw])
def test_what_an_excluded_rater_skipped_leaves_with_the_rest_of_their_draws(store, leave_out):
    study = counting(store, people=3, quota=9)
    sit(study, "Ada", most=2)
    left = study.ask("Ada")
    let_leases_expire(study)
    assert study.ask("Bo").item == left.item
    sit(study, "Bo", most=4)
    leave_out(study._engine, "Ada")
    assert length_of(share_of(study)) == (Basis.ANYTIME, 3)


def test_only_one_set_of_sittings_earns_the_planned_ranges(store):
    study = counting(store, people=2, quota=9)
    sit(study, "Ada", "Bo")
    exclude(study._engine, "Bo")
    assert length_of(share_of(study)) == (Basis.PLANNED, 9)
    reopen(study._engine)
    sit(study, "Cy")
    assert study.result().done
    assert length_of(share_of(study)) == (Basis.ANYTIME, 18)


@pytest.mark.parametrize(("last", "basis"), [([], Basis.ANYTIME), (["Cy"], Basis.PLANNED)])
def test_somebody_excluded_before_the_end_must_be_replaced(store, last, basis):
    study = counting(store, people=2, quota=9)
    sit(study, "Ada")
    exclude(study._engine, "Ada")
    sit(study, "Bo", *last)
    study.end()
    assert share_of(study).basis is basis


@pytest.mark.parametrize("more", [{"people": 2}, {"quota": 20}])
@pytest.mark.parametrize(("answers", "basis"), [(0, Basis.PLANNED), (1, Basis.ANYTIME)])
def test_an_extension_gives_up_the_planned_ranges_once_it_has_an_answer(store, more, answers, basis):
    study = counting(store, people=1, quota=8)
    sit(study, "Ada")
    study.extend(**more)
    sit(study, "Ada", "Bo", most=answers)
    study.end()
    assert length_of(share_of(study)) == (basis, 8 + answers)


def test_a_sole_rater_may_correct_their_last_answer(store):
    study = counting(store, people=1, quota=9)
    sit(study, "Ada")
    study.answer(study.undo("Ada").id, ticks=[2])
    assert (share_of(study, 2).basis, share_of(study, 2).ticked) == (Basis.PLANNED, 1)


def test_what_comes_after_the_end_does_not_fail_the_audit(store):
    study = counting(store, people=1, quota=9)
    left = []
    for _ in range(2):
        left.append(study.ask("Ada"))
        let_leases_expire(study)
    study.skip((skipped := study.ask("Ada")).id)
    sit(study, "Ada")
    before = share_of(study)
    with pytest.raises(ns.AnswerError, match="was skipped, and the study has finished"):
        study.answer(skipped.id)
    study.skip(left[0].id)
    assert share_of(study) == before
    tick_if_even(study, left[1])
    assert share_of(study).read == before.read + 1


def test_a_theme_just_below_min_share_is_left_out_only_once_it_is_shown_to_be_below(store):
    items = [ns.Item(str(number), "A response.") for number in range(2000)]
    study = counting(store, items, themes=["Nearly"], min_share=0.12, epsilon=0.1)
    answers = 0
    while question := study.ask("Ada"):
        answers += question.kind == "match"
        study.answer(question.id, ticks=[1] if question.kind == "match" and answers % 9 == 0 else [])
    assert (study.result().done, study.result().themes) == (True, ())
    assert share_of(study).upper < 0.22
    assert "drawn at random" in study.result().guarantee


def test_a_rival_that_ties_keeps_the_choice_unsettled(store):
    study = counting(store, k=1, people=1, quota=9)
    while question := study.ask("Ada"):
        study.answer(question.id, ticks=[1, 2] if int(question.item) % 2 else [])
    assert "not settled: 1 of the 1 chosen might not belong, and 1 other" in study.result().guarantee


def test_a_clear_choice_is_said_to_be_so(store):
    study = counting(store, k=1, people=1, quota=60)
    sit(study, "Ada")
    assert "no other listed theme beats a chosen one by more than 10 points" in study.result().guarantee


def test_the_level_is_not_claimed_for_fewer_themes_than_places(store):
    study = store.create_study("Find", ITEMS, algorithm="themes", k=8, themes=["Even"], people=1, quota=9)
    sit(study, "Ada")
    assert "at most 0.4 ranges" in study.result().guarantee
    assert "95%" not in study.result().guarantee


def test_a_program_is_one_of_the_raters_whose_judgement_it_is(store):
    study = counting(store)
    tick_if_even(study, study.ask("model", program=True))
    assert "in the judgement of this one rater" in study.result().guarantee


def test_removing_a_response_is_named_as_an_assumption(store):
    study = counting(store, people=1, quota=9)
    first = study.ask("Ada")
    sit(study, "Ada")
    study.remove_item(first.item)
    assert length_of(share_of(study)) == (Basis.PLANNED, 8)
    assert any("like those that were kept" in each for each in verdict_of(study._engine).assumptions)


def test_erasing_a_rater_does_not_give_a_broader_theme_its_old_count(store, path):
    study = counting(store, themes=["Even"])
    sit(study, "Ada", most=5)
    study._engine.clock = lambda: 1e9
    theme_edits.add(study._engine, "Odd")
    sit(study, "Ada", most=2)
    theme_edits.merge(study._engine, 2, into=1, broader=True)
    controls.erase(study._engine, "Ada")
    with ns.open_store(path) as fresh:
        assert share_of(fresh.study(study.id)).read == 2


def test_a_small_collection_that_is_read_again_says_how_much_is_unlisted(store):
    study = store.create_study("Small", ITEMS[:6], algorithm="themes", k=1)
    sit(study, "Ada", most=5)
    study.answer(study.ask("Ada").id, offers=[ns.Offer(0, "Even")])
    sit(study, "Ada")
    view = themes_of(study._engine)
    assert (study.result().done, view.themes[0].place) == (True, Place.CHOSEN)
    assert view.themes[0].share == (3, 6, 0, 0.5, 0.5, Basis.CENSUS)
    assert view.unlisted == (0, 6, 0, 0.0, 0.0, Basis.CENSUS)


def test_identical_responses_each_count(store):
    items = [ns.Item(str(2 * number), "Good.") for number in range(9)] + [ns.Item("1", "Bad.")]
    study = counting(store, items)
    sit(study, "Ada")
    assert share_of(study) == (9, 10, 0, 0.9, 0.9, Basis.CENSUS)
