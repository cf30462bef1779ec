"""The ranges of whole studies keep their error rate, whatever the simulated raters and the researcher do."""

import pytest

from benchmarks.theme_ranges import CASES, Run
from tests.support import most_failures

RUNS, DELTA = 20, 0.1
#: Here Wilson's interval on the same ticks must fail, which shows that the test can.
TRAPS = ("long responses are skipped", "30 equal rare themes, listed")


@pytest.mark.parametrize("name", CASES)
def test_the_commonest_themes_range_seldom_misses(name):
    outcomes = [each for seed in range(RUNS) for each in Run(CASES[name], seed, 1, 15, DELTA).play()]
    assert len(outcomes) == RUNS
    assert sum(outcome.missed for outcome in outcomes) <= most_failures(RUNS, DELTA)
    assert min(outcome.width for outcome in outcomes) < 0.9, "a range from 0 to 1 never misses"
    if name in TRAPS:
        assert sum(outcome.textbook_missed for outcome in outcomes) > most_failures(RUNS, DELTA)
