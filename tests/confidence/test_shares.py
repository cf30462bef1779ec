"""The error rates of the intervals for a share. Where the chance of a miss can be worked out exactly, it is."""

from functools import reduce

import numpy as np
import pytest
from scipy.stats import binom, hypergeom

from noisysub_core.algorithms.themes.ranges import allotment
from noisysub_core.confidence.shares import anytime_interval, planned_interval
from tests.support import most_failures


def misses(interval, draws, share, error):
    """For each number of ticks, whether the interval misses."""
    ends = np.array([interval(ticks, 0, draws, error) for ticks in range(draws + 1)])
    return (share < ends[:, 0]) | (share > ends[:, 1])


def chance_of_ever_missing(interval, share, error, looks, responses=None):
    """Draw with replacement, or without it from so many responses, and look after every draw."""
    alive = np.ones(1)
    for done in range(looks):
        ticks = np.arange(done + 1)
        chance = np.clip((share * responses - ticks) / (responses - done), 0, 1) if responses else share
        alive = np.append(alive * (1 - chance), 0) + np.append(0, alive * chance)
        alive[misses(interval, done + 1, share, error)] = 0
    return 1 - alive.sum()


@pytest.mark.parametrize("error", [0.01, 0.05, 0.5, 0.79])
def test_a_planned_interval_holds_for_raters_who_differ(error):
    rng = np.random.default_rng(0)
    for _ in range(150):
        counts, shares = rng.integers(1, 12, 3), rng.beta(0.4, 0.8, 3)
        chances = reduce(
            np.convolve, (binom.pmf(range(n + 1), n, p) for n, p in zip(counts, shares, strict=True))
        )
        draws = int(counts.sum())
        assert chances[misses(planned_interval, draws, counts @ shares / draws, error)].sum() <= error


@pytest.mark.parametrize("responses", [41, 60, 1000])
def test_a_planned_interval_holds_without_replacement(responses):
    for having in range(0, responses + 1, 1 + responses // 50):
        chances = hypergeom.pmf(range(41), responses, having, 40)
        assert chances[misses(planned_interval, 40, having / responses, 0.05)].sum() <= 0.05


@pytest.mark.parametrize("responses", [None, 100, 1000])
@pytest.mark.parametrize("share", [0.03, 0.3, 0.5])
def test_only_an_anytime_interval_survives_a_look_after_every_draw(share, responses):
    assert chance_of_ever_missing(anytime_interval, share, 0.1, 80, responses) <= 0.1
    if share > 0.1:
        assert chance_of_ever_missing(planned_interval, share, 0.1, 80, responses) > 0.1


def test_an_anytime_interval_holds_when_the_next_rater_is_chosen_by_the_count_so_far():
    rng, runs, failures = np.random.default_rng(0), 400, 0
    for _ in range(runs):
        ticks, expected = 0, 0.0
        for draws in range(1, 81):
            chance = 0.5 if ticks >= expected else 0.05
            ticks, expected = ticks + int(rng.random() < chance), expected + chance
            lower, upper = anytime_interval(ticks, 0, draws, 0.1)
            if not lower <= expected / draws <= upper:
                failures += 1
                break
    assert failures <= most_failures(runs, 0.1)


@pytest.mark.parametrize("interval", [anytime_interval, planned_interval])
def test_an_interval_with_unread_draws_contains_every_interval_that_reading_them_could_give(interval):
    for ticks in range(16):
        lower, upper = interval(ticks, 5, 20, 0.05)
        for more in range(6):
            whole = interval(ticks + more, 0, 20, 0.05)
            assert lower <= whole.lower <= whole.upper <= upper


@pytest.mark.parametrize("expected", [1, 12, 80])
def test_the_allotments_of_any_number_of_themes_add_up_to_one(expected):
    assert 0.999 < sum(allotment(turn, expected) for turn in range(1, 20_000)) <= 1
