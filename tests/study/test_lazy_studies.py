import itertools

import numpy as np
import pytest

import noisysub_core as ns
from noisysub_core.algorithms import references
from noisysub_core.objectives.base import MinusCost
from noisysub_core.objectives.coverage import Coverage
from noisysub_core.results import boards, views
from noisysub_core.results.codes import Code
from tests.support import answer, codes_of, endless_crowd, most_failures, new_tags, tagged_items

ITEMS = tagged_items(12)
COVERAGE = Coverage(item.tags for item in ITEMS)
SIZES = {"lazy-ctg": {"k": 4}, "lazy-cdg": {"cost": 0.3}}


def positions(ids):
    return tuple(int(item[1:]) for item in ids)


def noisy(rng):
    return lambda study, question: rng.binomial(4, 0.1 + 0.2 * new_tags(study, question))


def test_the_lazy_forms_are_the_defaults(store):
    for algorithm, size in SIZES.items():
        assert store.create_study("Trip", ITEMS, **size)._engine.settings.algorithm == algorithm


@pytest.mark.parametrize("algorithm", SIZES)
def test_thirty_people_at_once_get_different_questions(store, algorithm):
    study = store.create_study("Trip", tagged_items(40), **SIZES[algorithm])
    questions = [study.ask(f"person {number}") for number in range(30)]
    assert len({(question.item, question.context) for question in questions}) >= 29


@pytest.mark.parametrize("algorithm", SIZES)
def test_a_returning_crowd_finishes_without_any_repeat(store, algorithm):
    study = store.create_study("Trip", ITEMS, **SIZES[algorithm])
    people = itertools.islice(itertools.cycle(map(str, range(400))), 20_000)
    asked = answer(study, people, rating=noisy(np.random.default_rng(0)))
    assert study.result().done
    assert study.result().certified_epsilon == study._engine.settings.epsilon
    assert len({(rater, q.item, q.context) for rater, q in asked}) == len(asked)


def test_the_engine_never_reads_tags(store):
    tagged = store.create_study("Tagged", ITEMS, k=3)

    def questions(study):
        asked = answer(study, endless_crowd(), rating=lambda _, question: new_tags(tagged, question))
        return [(question.item, question.context) for _, question in asked]

    assert questions(tagged) == questions(
        store.create_study("Bare", [ns.Item(item.id) for item in ITEMS], k=3)
    )


def test_a_late_answer_is_kept_under_the_summary_seen_and_bounds_only_from_above(store):
    study = store.create_study("Trip", ITEMS, k=3)
    study._engine.clock = lambda: 1e9
    slow = [study.ask(f"slow {number}") for number in range(150)]
    crowd = endless_crowd()
    while not study.result().selected:
        answer(study, crowd, 1)
    before, count = study._engine.state.algorithm.board(), study.result().ratings
    item = max({q.item for q in slow} - set(study.result().selected), key=[q.item for q in slow].count)
    late = [question for question in slow if question.item == item]
    for question in late:
        study.tell(question.id, 1)
    after, (position,) = study._engine.state.algorithm.board(), positions([item])
    assert study.result().ratings == count + len(late)
    assert after.upper[position] < before.upper[position]
    assert after.lower[position] == 0


@pytest.mark.parametrize("algorithm", SIZES)
def test_people_who_walk_away_cost_the_others_little(store, algorithm):
    def cost(idlers):
        study = store.create_study("Trip", ITEMS, **SIZES[algorithm])
        study._engine.clock = lambda: 1e9  # The worst case: no lease, and no count of them, ever gets old.
        for number in range(idlers):
            study.ask(f"idler {number}")
        return len(answer(study, endless_crowd(), 2000))

    assert cost(idlers=150) < cost(idlers=0) + 30


def test_an_expired_lease_frees_its_share_of_the_budget_which_is_still_never_exceeded(store):
    study = store.create_study("Trip", ITEMS, k=2, budget=3)
    abandoned = [study.ask(name) for name in "abc"]
    assert study.ask("d") is None
    study._engine.clock = lambda: 1e12
    assert len(answer(study, "defg")) == 3
    study.tell(abandoned[0].id, 2)
    assert study.result().ratings == 3


@pytest.mark.parametrize("algorithm", ["lazy-ctg", "ctg"])
@pytest.mark.parametrize("budget", [1, 25, 90])
def test_a_budget_always_gives_a_full_summary_and_says_what_it_certifies(store, algorithm, budget):
    study = store.create_study("Trip", ITEMS, algorithm=algorithm, k=5, budget=budget)
    answer(study, endless_crowd(), rating=noisy(np.random.default_rng(0)))
    result = study.result()
    assert result.ratings <= budget
    assert len(set(result.selected)) == 5
    if algorithm == "ctg":
        assert result.certified_epsilon is None
    else:
        assert 0.1 < result.certified_epsilon <= 0.4
        assert f"ε = {result.certified_epsilon:.3g}" in result.guarantee


@pytest.mark.parametrize("algorithm", SIZES)
def test_a_stalled_study_says_how_many_people_it_needs_and_can_be_ended(path, store, algorithm):
    study = store.create_study("Trip", ITEMS, **SIZES[algorithm])
    answer(study, "abc")
    assert study.people_needed() == 0
    answer(study, "abc" * 40)
    assert [study.ask(name) for name in "abc"] == [None] * 3
    assert 5 <= study.people_needed() <= 200
    study.end()
    with ns.open_store(path) as fresh:
        result = fresh.study(study.id).result()
    assert result == study.result()
    assert result.done
    assert result.selected
    assert result.certified_epsilon > study._engine.settings.epsilon


@pytest.mark.parametrize(("algorithm", "panel"), [("lazy-ctg", None), ("lazy-ctg", 2), ("lazy-cdg", None)])
def test_ratings_that_grow_with_the_summary_withdraw_the_guarantee_or_widen_a_panels(store, algorithm, panel):
    study = store.create_study("Trip", ITEMS, panel=panel, **SIZES[algorithm])
    people = itertools.islice(itertools.cycle("aabb"), 5000) if panel else endless_crowd()
    answer(study, people, rating=lambda _, question: 4 if question.context else 1)
    assert codes_of(study)[0] is (Code.WEAKENED if panel else Code.ASSUMPTION_BROKEN)
    assert Code.CONTRADICTIONS in codes_of(study)
    assert study.result().certified_epsilon == (pytest.approx(0.2) if panel else None)


@pytest.mark.parametrize("panel", [1, 3])
def test_a_panel_with_no_slack_is_exactly_greedy(store, panel):
    def chosen(**settings):
        study = store.create_study("Panel", ITEMS, panel=panel, epsilon=0, **settings)
        asked = answer(study, itertools.islice(itertools.cycle("aaaabbc"), 5000))
        assert study.result().certified_epsilon == 0
        assert len({(rater, q.item, q.context) for rater, q in asked}) == len(asked)
        return positions(study.result().selected)

    assert list(chosen(cost=0.3)) == references.double_greedy(MinusCost(COVERAGE, 1.2))
    greedy = chosen(k=12, alpha=0)
    assert [COVERAGE.gain(greedy[:i], u) for i, u in enumerate(greedy)] == [
        COVERAGE.gains(greedy[:i]).max() for i in range(12)
    ]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("algorithm", SIZES)
def test_a_panel_that_answers_at_random_and_out_of_step_still_finishes(store, algorithm, seed):
    rng = np.random.default_rng(seed)
    study = store.create_study("Panel", ITEMS[:7], panel=3, epsilon=0, **SIZES[algorithm])
    answer(study, rng.choice(list("aaaabbc"), 1500).tolist(), rating=lambda *_: rng.integers(5))
    assert study.result().done


def test_slips_that_are_undone_do_not_break_the_guarantee():
    def fails(seed):
        rng = np.random.default_rng(seed)
        study = ns.open_store(":memory:").create_study("Trip", ITEMS[:6], k=2)
        for person in endless_crowd():
            if not (question := study.ask(person)):
                break
            study.tell(question.id, noisy(rng)(study, question))
            if rng.random() < 0.2 and not views.snapshot(study._engine).finished:
                try:
                    study.tell(study.undo(person).id, noisy(rng)(study, question))
                except ns.NoisySubError as refusal:
                    assert "already used" in str(refusal)  # noqa: PT017
        chosen, missed = positions(study.result().selected), False
        for step, decision in enumerate(views.snapshot(study._engine).decisions):
            gains = 0.1 + 0.2 * COVERAGE.gains(chosen[:step])[:6]
            missed |= not decision.lower <= gains[decision.item] <= decision.upper
            missed |= gains[decision.item] < 0.8 * gains.max() - 0.2
        return missed

    assert sum(map(fails, range(20))) <= most_failures(20, 0.2)


@pytest.mark.parametrize("algorithm", SIZES)
def test_past_decisions_and_boards_are_redrawn_as_they_were(store, algorithm):
    study = store.create_study("Trip", ITEMS, **SIZES[algorithm])
    rng, engine, crowd = np.random.default_rng(1), study._engine, endless_crowd()
    while not study.result().done:
        questions = [study.ask(person) for person in itertools.islice(crowd, 6)]
        for question in filter(None, questions):
            study.tell(question.id, noisy(rng)(study, question))
    for decision in views.snapshot(engine).decisions:
        trace = views.comparison(engine, decision).trace
        assert len(trace.values) == decision.samples
        assert trace.lower[-1] == pytest.approx(views.in_points(engine.settings, decision.lower))
    replay = boards.past_boards(engine.record())
    assert (replay[0].ratings, replay[0].decided) == (0, {})
    upper = views.in_points(engine.settings, engine.state.algorithm.board().upper)
    undecided = [item for item in range(len(upper)) if item not in replay[-1].decided]
    np.testing.assert_allclose(replay[-1].upper[undecided], upper[undecided])
    for decision in engine.state.decisions:
        assert replay[-1].upper[decision.item] == pytest.approx(
            views.in_points(engine.settings, decision.upper)
        )


def test_a_small_cost_still_drops_what_adds_nothing(store):
    study = store.create_study("Trip", ITEMS, cost=0.05)
    answer(study, endless_crowd(), rating=lambda *_: 0)
    assert study.result().selected == ()


def test_a_contradiction_among_early_ratings_is_still_there_after_reopening(path, store):
    study = store.create_study("Trip", ITEMS[:3], cost=0.5, panel=1, epsilon=0)
    for _ in range(2):
        study.skip(study.ask("a").id)
    answer(study, "aa", rating=lambda _, question: 4 if question.context else 0)
    answer(study, "a" * 10, rating=lambda *_: 4)
    with ns.open_store(path) as fresh:
        assert "contradicts diminishing returns: “item 1”" in fresh.study(study.id).result().guarantee


def test_an_item_that_everybody_skips_is_pointed_out(store):
    study = store.create_study("Trip", ITEMS, k=3)
    assert study.result().warnings == ()
    for person in itertools.islice(endless_crowd(), 6):
        while question := study.ask(person):
            study.skip(question.id) if question.item == "i0" else study.tell(question.id, 1)
    assert study.result().warnings[0].startswith("Raters often skip “item 0” (i0).")
