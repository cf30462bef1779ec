import re

from noisysub_core.ui.learn import diminishing_returns, one_interval, pseudocode, random_few
from tests.ui.pages import opened


def words(page):
    return " ".join(re.sub("<[^>]*>", "", part.proto.body) for part in page.get("html"))


def test_one_thing_and_one_card_are_singular():
    page = opened(diminishing_returns.lesson)
    page.button(key="add 1").click().run()
    assert "shows 1 thing. 1 of the other cards now adds less than it did" in words(page)


def test_lesson_2_does_not_promise_the_limit_that_some_samples_never_reach():
    page = opened(one_interval.lesson)
    page.slider[0].set_value(0.5)
    page.slider[2].set_value(0.05)
    page.slider[3].set_value(0.3).run()
    assert "State (a)" in words(page) or "State (b)" in words(page)
    assert "runs to its limit" not in words(page)


def test_double_greedys_steps_give_gains_before_the_cost_and_agree_with_their_outcome():
    steps = pseudocode._steps("CDG")
    tests = [(step, steps[number + 1]) for number, step in enumerate(steps) if step.line == 3]
    assert len(tests) == 10
    for test, outcome in tests:
        cost, gains = map(float, re.findall(r"-?\d+\.\d\d", test.text))
        assert (cost, 0 <= gains <= 8) == (2.8, True)
        assert (gains >= cost) == (outcome.item in outcome.kept)


def figures(page):
    pairs = re.findall(r"<dt>(.*?)</dt><dd>([\d.]+)", "".join(part.proto.body for part in page.get("html")))
    return [float(value) for _, value in pairs]


def test_lesson_7_misses_by_as_much_in_either_pile_and_by_half_with_four_times_the_reading():
    page = opened(random_few.lesson)
    small, large = figures(page)[:2]
    assert abs(small - large) < 0.4
    page.select_slider[0].set_value(25).run()
    assert 1.8 < figures(page)[1] / large < 2.2


def test_lesson_7_flatters_the_winner_and_only_the_studys_own_range_allows_for_it():
    page = opened(random_few.lesson)
    page.slider[0].set_value(30).run()
    winner, textbook, own = figures(page)[2:]
    assert winner > 40
    assert textbook < 70
    assert own >= 95
    page.slider[0].set_value(1).run()
    winner, textbook, own = figures(page)[2:]
    assert winner == 30
    assert min(textbook, own) >= 95
