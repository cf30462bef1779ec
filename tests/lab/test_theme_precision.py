"""The forecast for a study of themes, against studies that simulated raters finish."""

from statistics import fmean, median

import pytest

import noisysub_core as ns
from noisysub_core.lab.forecasts.theme_precision import expected_precision, questions_for_census, theme_pace
from noisysub_core.study.settings import make_settings
from tests.theme_support import SIDES, sit, tagged

LIST = {"themes": ["teacher", "examples", "videos"], "find": False}


def problem_of(items, **options):
    return make_settings(items, algorithm="themes", **options).problem(items)


def finished(responses, seed, people, stop_at=10**6, **options):
    """Return the themes of a simulated study, by what each stands for."""
    with ns.open_store(":memory:") as store:
        study = store.create_study(
            "S", responses.items, algorithm="themes", people=people, seed=seed, **options
        )
        for person in range(people):
            sit(study, responses, f"p{person}", seed, stop_at, options.get("sides", ()))
        return {responses.meaning(theme.name): theme for theme in reversed(study.result().themes)}


def margin(theme):
    return (theme.upper - theme.lower) / 2


@pytest.mark.parametrize(
    "options",
    [
        {"k": 8, "people": 1, "quota": 80},
        {"k": 6, "people": 5, "quota": 40, "sides": SIDES},
        {"min_share": 0.1, "people": 8, "quota": 20},
        {"people": 2, "quota": 50, "delta": 0.01, **LIST},
    ],
)
def test_the_forecast_margin_is_near_that_of_simulated_studies(options):
    responses = tagged(600)
    problem = problem_of(responses.items, **options)
    studies = [finished(responses, seed, **options) for seed in range(9)]
    for tag in ("examples", "videos"):
        themes = [study[tag] for study in studies if tag in study]
        expected = expected_precision(problem, fmean(theme.share for theme in themes))
        assert not expected.is_census
        assert expected.margin == pytest.approx(median(map(margin, themes)), rel=0.2)


def test_the_margin_of_a_study_that_stops_early_is_forecast_too():
    responses, options = tagged(600), {"k": 5, "people": 1, "quota": 120}
    themes = [finished(responses, seed, stop_at=119, **options)["examples"] for seed in range(4)]
    expected = expected_precision(
        problem_of(responses.items, **options), fmean(each.share for each in themes)
    )
    assert expected.unplanned_margin == pytest.approx(median(map(margin, themes)), rel=0.15)
    assert expected.unplanned_margin > 1.2 * expected.margin


@pytest.mark.parametrize("options", [{"k": 4, "people": 1}, {"k": 4, "people": 3}, {"people": 2, **LIST}])
def test_the_least_quota_that_is_forecast_to_give_a_census_gives_one(options):
    responses = tagged(50)
    problems = (problem_of(responses.items, quota=quota, **options) for quota in range(1, 200))
    problem = next(each for each in problems if expected_precision(each, 1 / 3).is_census)
    assert 50 <= questions_for_census(problem) <= problem.budget < 120
    for seed in range(3):
        themes = finished(responses, seed, quota=problem.quota, **options)
        assert [(themes[tag].read, margin(themes[tag])) for tag in ("teacher", "examples")] == [(50, 0)] * 2


def test_one_question_buys_nothing_and_more_buy_more():
    items = tagged(3000).items
    margins = [
        expected_precision(problem_of(items, k=8, people=1, quota=quota), 1 / 3).margin
        for quota in (1, 30, 100, 300, 1000)
    ]
    assert margins[0] == 0.5
    assert margins == sorted(set(margins), reverse=True)


def test_longer_texts_longer_lists_and_naming_each_take_time():
    def seconds(words, **options):
        items = [ns.Item(str(number), "word " * words) for number in range(30)]
        return theme_pace(items, problem_of(items, **options)).seconds_a_rating

    assert seconds(250, k=8) - seconds(10, k=8) == pytest.approx(60)
    assert seconds(10, k=20) > seconds(10, k=8)
    fourteen = [f"Theme {number}" for number in range(14)]
    assert seconds(10, k=8) > seconds(10, themes=fourteen, find=False) > seconds(10, **LIST)
