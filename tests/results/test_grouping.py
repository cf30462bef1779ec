import random

import pytest

import noisysub_core as ns
from noisysub_core.results.grouping import SMALLEST_GROUP, comparable_columns, grouping_by


def items_with(**columns):
    rows = zip(*columns.values(), strict=True)
    return [
        ns.Item(f"r{n}", f"Text {n}", fields=dict(zip(columns, row, strict=True)))
        for n, row in enumerate(rows)
    ]


def sizes(cells, removed=()):
    return {group.label: group.size for group in grouping_by(items_with(c=cells), "c", removed).groups}


def test_ids_free_text_and_personal_columns_are_not_offered():
    rng, rows = random.Random(0), range(200)
    items = items_with(
        department=[rng.choice(["History", "Law"]) for _ in rows],
        question=[("What did you like the most?", "What should we change?")[n % 2] for n in rows],
        minutes=[f"{rng.uniform(1, 90):.2f}" for _ in rows],
        year=["2026"] * 200,
        row=[str(n + 1) for n in rows],
        student_id=[str(rng.randrange(10**7)) for _ in rows],
        code=[f"R_{n}x" for n in rows],
        more=["No" if n % 2 else f"I have point {n} to make as well." for n in rows],
        email=[f"tutor{n % 3}@example.org" for n in rows],
        surname=[rng.choice(["Smith", "Okafor"]) for _ in rows],
    )
    assert comparable_columns(items) == ["department", "question", "minutes"]
    with pytest.raises(ns.SettingsError, match='cannot be compared by "email"; choose from "department"'):
        grouping_by(items, "email")


def test_a_column_that_was_read_as_single_tags_is_offered():
    assert comparable_columns([ns.Item(str(n), "x", ("ab"[n % 2],)) for n in range(40)]) == ["tags"]
    assert comparable_columns([ns.Item(str(n), "x", ("ab"[n % 2], "c")) for n in range(40)]) == []


def test_spellings_are_one_group_and_blanks_another():
    assert sizes(["Law"] * 9 + [" law"] * 3 + ["Art"] * 10 + [""] * 11) == {
        "Art": 10,
        "Law": 12,
        "Not given": 11,
    }


def test_few_numbers_keep_their_order_and_many_go_in_bins():
    assert list(sizes(["10", "9", "9.0", "2"] * 10).values()) == [10, 20, 10]
    ages = [str(age) for age in range(20, 60)] * 3 + ["n/a"] * 10
    assert sizes(ages) == {"Up to 29": 30, "30 to 39": 30, "40 to 49": 30, "From 50": 30, "Not given": 10}
    days = [f"2026-03-{day:02} 10:{minute:02}" for day in range(1, 11) for minute in range(4)]
    assert sizes(days) == {"Up to 2026-03-05": 20, "From 2026-03-06": 20}


def test_a_small_group_cannot_be_found_by_subtraction():
    cells = ["Law"] * 40 + ["Art"] * 12 + ["Latin"] * 2
    assert sizes(cells) == {"Law": 40, "Art and others": 14}
    assert sizes([*cells, *[""] * 30]) == {"Art": 12, "Law": 40, "Not given and others": 32}
    assert sizes([*cells, *["Greek"] * 8]) == {"Art": 12, "Law": 40, "All other groups": 10}
    assert comparable_columns(items_with(c=["Law"] * 40 + ["Latin"] * 2)) == []


def test_removed_responses_do_not_make_a_group_large_enough():
    cells = ["Art"] * 10 + ["Law"] * 40 + ["Music"] * 20
    assert sizes(cells, removed=[0]) == {"Law": 40, "Music and others": 29}


def test_no_group_that_is_shown_is_small_and_together_they_are_everybody():
    rng, offered = random.Random(1), 0
    for _ in range(60):
        values = [rng.choice([f"g{n}", "a"]) for n in range(rng.randint(2, 30))]
        values = rng.choice([values, [str(n) for n in range(len(values))]])
        cells = rng.choices(
            ["", *values], [rng.random() ** 3 for _ in range(len(values) + 1)], k=rng.randint(15, 300)
        )
        if comparable_columns(items_with(c=cells)):
            offered += 1
            found = sizes(cells)
            assert min(found.values()) >= SMALLEST_GROUP
            assert (sum(found.values()), len(found) <= 12) == (len(cells), True)
    assert offered > 30
