"""In a crowd, one count of the open questions serves for a moment."""

import pytest

from noisysub_core.store import questions
from tests.support import tagged_items


@pytest.fixture
def counts(monkeypatch):
    made, count = [], questions.leased
    monkeypatch.setattr(questions, "leased", lambda *arguments: made.append(1) or count(*arguments))
    return made


def test_a_crowd_is_spread_over_the_items_and_held_to_the_budget(store, counts):
    study = store.create_study("Hall", tagged_items(300), k=5, quota=30, budget=250)
    study._engine.clock = lambda: 1e9
    study._engine.refresh()  # Building the state counts them too.
    counts.clear()
    asked = [study.ask(f"r{number}") for number in range(250)]
    assert len(counts) == 100 + 150 // 50
    assert len({question.item for question in asked}) > 200
    assert study.ask("one too many") is None
    study.skip(asked[0].id)
    assert study.ask("in the place of one who skipped") is not None
