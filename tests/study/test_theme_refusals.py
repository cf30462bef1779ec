"""Bad settings and bad answers about themes get one sentence, and change nothing."""

import math
import re

import numpy as np
import pytest

import noisysub_core as ns

ITEMS = [ns.Item(str(number), f"Response {number} begins. Then it ends.") for number in range(30)]
SIDES = ["For", "Against"]


def is_one_sentence(error):
    message = str(error.value)
    return message.endswith(".") and len(message) < 200 and not re.search(r"\n|\. [A-Z]", message)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "needs k"),
        ({"k": 2, "min_share": 0.1}, "not both"),
        *(({"k": k}, "number of themes") for k in (0, 21, 1.5, True, "2")),
        *(({"min_share": share}, "min_share") for share in (0, 1, 10, -0.1, math.nan, "0.1")),
        ({"k": 1, "sides": SIDES}, "from 2 to"),
        ({"k": 2, "sides": ["For"]}, "two to 4 sides"),
        ({"k": 2, "sides": "For"}, "must be a list"),
        ({"k": 2, "sides": ["For", "for"]}, "listed twice"),
        ({"k": 2, "sides": ["For", " "]}, "blank"),
        ({"k": 2, "themes": "Dull"}, "must be a list"),
        ({"k": 2, "themes": ["Dull", "dull"]}, "listed twice"),
        ({"k": 2, "themes": [3]}, "must be text"),
        ({"k": 2, "themes": ["x" * 81]}, "at most 80"),
        ({"k": 2, "themes": [("Dull", "For")]}, "no sides"),
        ({"k": 2, "themes": [f"Theme {number}" for number in range(31)]}, "at most 30"),
        ({"find": False}, "nothing to count"),
        ({"k": 2, "find": False, "themes": ["Dull"]}, "from 1 to 1"),
        ({"k": 2, "find": "no"}, "True or False"),
        ({"k": 2, "delta": 1}, "delta"),
        ({"k": 2, "epsilon": 0}, "epsilon"),
        *(({"k": 2, name: value}, name) for name, value in (("panel", 3), ("cost", 0.1), ("alpha", 0.1))),
        ({"k": 2, "algorithm": "lazy-ctg", "sides": SIDES}, "takes no sides"),
    ],
)
def test_a_bad_setting_stores_nothing(settings, cause):
    store = ns.open_store(":memory:")
    with pytest.raises(ns.SettingsError, match=cause) as error:
        store.create_study("Bad", ITEMS, **{"algorithm": "themes"} | settings)
    assert is_one_sentence(error)
    assert store.studies() == {}


@pytest.fixture
def study():
    store = ns.open_store(":memory:")
    return store.create_study(
        "Any", ITEMS, algorithm="themes", k=2, sides=SIDES, themes=[("Dull", "Against")]
    )


def rows_written(study):
    return study._engine.database.rows_written


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        *(({"ticks": [tick]}, "not the id") for tick in (2, 0, True, 1.0, "1", None, [1])),
        *(({"ticks": ticks}, "must be a list") for ticks in (1, "1", None, {1: True})),
        *(({"offers": offers}, "must be a list") for offers in (ns.Offer(0, "New", "For"), "New", None)),
        ({"offers": ["New"]}, "An offer has"),
        ({"offers": [ns.Offer(0, f"New {number}", "For") for number in range(3)]}, "at most 2"),
        *(({"offers": [ns.Offer(place, "New", "For")]}, "from 0 to 1") for place in (2, -1, True, "0", 0.0)),
        *(({"offers": [ns.Offer(0, "New", side)]}, "one of the sides") for side in (None, "for", ["For"])),
        *(
            ({"offers": [ns.Offer(0, name, "For")]}, "name")
            for name in ("", "\u200b", "x" * 81, None, "\ud800")
        ),
    ],
)
def test_a_bad_answer_changes_nothing(study, answer, cause):
    question = study.ask("Ada")
    before = rows_written(study)
    with pytest.raises(ns.AnswerError, match=cause) as error:
        study.answer(question.id, **{"ticks": [1]} | answer)
    assert is_one_sentence(error)
    assert (rows_written(study), study.ask("Ada")) == (before, question)


def test_the_same_answer_again_is_harmless_and_another_is_refused(study):
    question, offers = study.ask("Ada"), [ns.Offer(1, "New", "For")]
    study.answer(question.id, ticks=[1], offers=offers)
    before = rows_written(study), study.result()
    study.answer(question.id, ticks=np.array([1, 1]), offers=iter(offers))
    for other in (
        {"ticks": [1]},
        {"offers": offers},
        {"ticks": [1], "offers": [ns.Offer(1, "Newer", "For")]},
    ):
        with pytest.raises(ns.AnswerError, match="undo that first"):
            study.answer(question.id, **other)
    assert (rows_written(study), study.result()) == before


def test_tell_and_answer_refuse_each_others_questions(study):
    with pytest.raises(ns.AnswerError, match="takes no rating"):
        study.tell(study.ask("Ada").id, 1)
    rated = ns.open_store(":memory:").create_study("Rated", ITEMS, k=1)
    with pytest.raises(ns.AnswerError, match="needs a rating") as error:
        rated.answer(rated.ask("Ada").id, ticks=[1])
    assert is_one_sentence(error)
    assert study.result().ratings == rated.result().ratings == 0


def test_a_study_that_only_counts_lists_no_offer():
    store = ns.open_store(":memory:")
    study = store.create_study("Count", ITEMS, algorithm="themes", themes=["Dull"], find=False)
    study.answer(study.ask("Ada").id, offers=[ns.Offer(0, "New")])
    assert [option.name for option in study.ask("Ada").options] == ["Dull"]
    assert "in 1 of 1 response" in study.result().guarantee
