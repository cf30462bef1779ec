"""The first draft of a small collection that is mostly one answer."""

import pytest

import noisysub_core as ns

ANSWERS = [
    "The night bus is always late.",
    "We need more seats.",
    "Tickets cost too much.",
    "Drivers are kind.",
]


@pytest.mark.parametrize("copies", [2, 3, 6, 40])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_first_draft_has_no_answer_twice(copies, k):
    items = ns.load_items(ANSWERS[:1] * copies + ANSWERS[1:k])
    draft = ns.open_store(":memory:").create_study("Buses", items, k=k, people=5).result().draft
    assert sorted(item.text for item in items if item.id in draft) == sorted(ANSWERS[:k])
