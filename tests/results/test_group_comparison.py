"""How often a difference between groups is called, in real studies with simulated raters who differ."""

import random
from dataclasses import replace

import pytest
from scipy.stats import fisher_exact

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Basis
from noisysub_core.results.group_comparison import Call, Counts, against_the_rest, compare_groups, holm
from noisysub_core.results.grouping import groupings
from noisysub_core.results.handover import handover_of
from noisysub_core.results.review import review_of
from tests.theme_support import SIDES, sit, tagged

THEMES = {"teacher": 0.6, "pace": 0.4, "videos": 0.25, "price": 0.15}
#: Each rater's chance of ticking a theme that a response says, and one that it does not.
RATERS = {"strict": (0.5, 0.0), "careful": (0.95, 0.02), "lenient": (1.0, 0.35)}


def compared(study, *columns):
    handover = handover_of(review_of(study._engine))
    return [compare_groups(handover, grouping) for grouping in groupings(handover.review.items, columns)]


def calls(comparison):
    return {
        (row.theme.name, own.group.label, own.call)
        for row in comparison.themes
        for own in row.shares
        if own.call
    }


def counted(store, rng, fields, shares=lambda fields: THEMES, skips=lambda item: False, quota=40):
    """Return a finished study of these rows. A response's text is the names of the themes that it says."""
    items = [
        ns.Item(
            str(n),
            " ".join(["On:", *(name for name, share in shares(own).items() if rng.random() < share)]),
            fields=own,
        )
        for n, own in enumerate(fields)
    ]
    study = store.create_study(
        "Groups",
        items,
        algorithm="themes",
        themes=list(THEMES),
        find=False,
        people=3,
        quota=quota,
        seed=rng.randrange(10**6),
    )
    for rater, (hits, slips) in RATERS.items():
        while question := study.ask(rater):
            item = items[int(question.item)]
            if question.kind != "match":
                study.answer(question.id, ticks=[question.options[0].id])
            elif skips(item):
                study.skip(question.id)
            else:
                chances = {
                    option.id: hits if option.name in item.text else slips for option in question.options
                }
                study.answer(
                    question.id, ticks=[tick for tick, chance in chances.items() if rng.random() < chance]
                )
    return study


def idle_columns(rng, rows, count):
    """Return columns that have nothing to do with the texts: of two even groups, two uneven ones, or five."""
    shapes = [(1, 1), (4, 1), (5, 3, 2, 1, 1)]
    weights = {f"c{n}": shapes[n % 3] for n in range(count)}
    return [
        {name: rng.choices("ABCDE"[: len(own)], own)[0] for name, own in weights.items()} for _ in range(rows)
    ]


def test_without_unread_draws_the_test_is_fishers():
    for ticked, read, other_ticked, other_read in [
        (9, 12, 5, 30),
        (0, 7, 20, 40),
        (3, 9, 3, 9),
        (0, 0, 4, 9),
    ]:
        table = [[ticked, read - ticked], [other_ticked, other_read - other_ticked]]
        sides = [fisher_exact(table, alternative=side).pvalue for side in ("greater", "less")]
        p_value, _ = against_the_rest(Counts(ticked, read, 0), Counts(other_ticked, other_read, 0))
        assert p_value == pytest.approx(min(1, 2 * min(sides)))


def test_no_reading_of_the_unread_draws_gives_a_larger_p_value():
    p_value, call = against_the_rest(Counts(20, 25, 3), Counts(6, 30, 4))
    completed = [
        against_the_rest(Counts(20 + a, 28, 0), Counts(6 + b, 34, 0))[0] for a in range(4) for b in range(5)
    ]
    assert (p_value, call) == (pytest.approx(max(completed)), Call.HIGHER)


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_groups_that_do_not_differ_are_seldom_called_different(store):
    rng, comparisons = random.Random(0), []
    for _ in range(10):
        fields = idle_columns(rng, 600, 45)
        comparisons += compared(counted(store, rng, fields), *fields[0])
    # The same answers would often mislead without the correction.
    uncorrected = sum(
        any(
            against_the_rest(
                Counts(*own.share[:3]),
                Counts(*(a - b for a, b in zip(row.theme.share[:3], own.share[:3], strict=True))),
            )[0]
            <= 0.05
            for row in comparison.themes
            for own in row.shares
        )
        for comparison in comparisons
    )
    called = sum(bool(calls(comparison)) for comparison in comparisons)
    print(
        f"Of {len(comparisons)} columns, {called} were called different; without the correction, {uncorrected}."
    )
    assert called <= 0.05 * len(comparisons) < uncorrected


def test_nor_when_the_raters_find_the_themes_and_the_study_is_cut_short(store):
    rng, comparisons = random.Random(1), []
    for seed in range(4):
        responses, fields = tagged(400, seed), idle_columns(rng, 400, 45)
        items = [replace(item, fields=own) for item, own in zip(responses.items, fields, strict=True)]
        study = store.create_study(
            "Found", items, algorithm="themes", k=4, sides=SIDES, people=4, quota=40, seed=seed
        )
        for rater in "abc":
            sit(study, responses, rater, seed, sides=SIDES)
        study.ask("leaves without answering")
        comparisons += compared(study, *fields[0])
    called = sum(bool(calls(comparison)) for comparison in comparisons)
    print(f"Of {len(comparisons)} columns, {called} were called different.")
    assert all(len(comparison.themes) == 4 for comparison in comparisons)
    assert called <= 0.05 * len(comparisons)


def test_skips_that_hide_a_theme_in_one_group_make_no_difference(store):
    rng, misled = random.Random(2), 0
    for _ in range(4):
        study = counted(
            store,
            rng,
            idle_columns(rng, 600, 1),
            skips=lambda item: item.fields["c0"] == "A" and "teacher" in item.text,
            quota=60,
        )
        (comparison,) = compared(study, "c0")
        assert calls(comparison) == set()
        a, b = next(row.shares for row in comparison.themes if row.theme.name == "teacher")
        misled += against_the_rest(Counts(*a.share[:2], 0), Counts(*b.share[:2], 0))[0] <= 0.05 / len(THEMES)
    assert misled >= 2


def test_a_real_difference_is_found_and_the_groups_add_up(store):
    rng, found = random.Random(3), 0
    for _ in range(6):
        study = counted(
            store,
            rng,
            idle_columns(rng, 600, 1),
            shares=lambda own: THEMES | {"pace": 0.75 if own["c0"] == "A" else 0.1},
        )
        (comparison,) = compared(study, "c0")
        found += calls(comparison) >= {("pace", "A", Call.HIGHER), ("pace", "B", Call.LOWER)}
        assert comparison.comparisons == len(THEMES)
        for row in comparison.themes:
            assert (
                tuple(map(sum, zip(*(own.share[:3] for own in row.shares), strict=True)))
                == row.theme.share[:3]
            )
            assert all(own.share.lower <= own.share.estimate <= own.share.upper for own in row.shares)
    print(f"It was found in {found} of 6 studies.")
    assert found >= 5


def test_when_everything_was_read_a_groups_range_is_its_share(store):
    study = counted(store, random.Random(4), [{"c": "AB"[n % 2]} for n in range(30)])
    shares = [own.share for row in compared(study, "c")[0].themes for own in row.shares]
    assert len(shares) == 8
    assert {(share.basis, share.read, share.upper - share.lower) for share in shares} == {
        (Basis.CENSUS, 15, 0)
    }
