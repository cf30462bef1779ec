"""How long reading for themes takes, and how narrow a range that buys."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...algorithms.problem import Problem
from ...algorithms.themes import tuning
from ...algorithms.themes.asking import SPARE_EVERY
from ...algorithms.themes.contest import finding_answers, list_length
from ...algorithms.themes.ranges import anytime_error, planned_error
from ...confidence.sequence import Interval
from ...confidence.shares import anytime_interval, planned_interval
from ...items.model import Item
from ...items.reading_time import ReadingPace, pace_of

# These four are rules of thumb, not measurements.
#: A name is read once at the start of a sitting, and then glanced at for each response.
_SECONDS_TO_LEARN_A_NAME = 2.0
_SECONDS_TO_CHECK_A_NAME = 0.4
#: Choosing a sentence and typing a name for it, which happens at this share of a sitting's questions.
_SECONDS_TO_NAME = 12.0
_NAMING_SHARE = 0.25


class Precision(NamedTuple):
    """What to expect for a theme with a given share."""

    #: Half the width of its range, as a share of the responses.
    margin: float
    #: The same, if the study is stopped or extended by choice after as many answers.
    unplanned_margin: float
    #: How many different responses are read.
    read: int
    #: Every response is read against the final list, so no share is left to chance.
    is_census: bool


def names_listed(problem: Problem) -> int:
    """Return how many names a rater has to go through."""
    task = problem.theme_task
    return max(list_length(problem), task.given + tuning.RIVALS) if task.find else task.given


def theme_pace(items: Sequence[Item], problem: Problem) -> ReadingPace:
    """Return how long a sitting takes: reading each response, going through the list, and naming new themes.

    `theme_pace(items, settings.problem(items)).seconds_for(quota)` is one person's time.
    """
    names = names_listed(problem)
    naming = _NAMING_SHARE * _SECONDS_TO_NAME if problem.theme_task.find else 0.0
    each = pace_of(items, summary_size=0).seconds_a_rating + names * _SECONDS_TO_CHECK_A_NAME + naming
    return ReadingPace(each, names * _SECONDS_TO_LEARN_A_NAME)


def _regular_share(problem: Problem) -> float:
    """Return the share of a sitting's questions that are sure to draw a response."""
    quota = problem.quota or SPARE_EVERY
    return 1 - (quota // SPARE_EVERY) / quota


def _finding(problem: Problem) -> int:
    """Return how many responses are read before the list settles."""
    return min(problem.n, finding_answers(problem)) if problem.theme_task.find else 0


def questions_for_census(problem: Problem) -> int:
    """Return how many questions it takes to read every response, and again those read before the list settled."""
    return math.ceil((problem.n + _finding(problem)) / _regular_share(problem))


def _margin(interval: Interval) -> float:
    return (interval.upper - interval.lower) / 2


def expected_precision(problem: Problem, share: float) -> Precision:
    """Return what the problem's questions buy for a theme with this share, if all of them are answered.

    Just short of a census it errs on the wide side, since a theme that is offered early then gets a full count.
    """
    assert problem.budget, "Without a number of questions there is nothing to forecast."
    task = problem.theme_task
    if problem.budget >= questions_for_census(problem):
        return Precision(0.0, 0.0, problem.n, is_census=True)
    read = min(problem.n, round(problem.budget * _regular_share(problem)))
    # A theme is on the list once somebody has met it and offered it, which is at about its second mention.
    unlisted = min(read, round(2 / share)) if task.find else 0
    listed = read - unlisted
    margin = unplanned = _margin(
        anytime_interval(round(share * listed), 0, listed, anytime_error(problem, 1))
    )
    if task.is_planned:
        # Its planned count starts after its trial if it clearly leads, and otherwise late in the finding.
        late = tuning.LATE * _finding(problem)
        counted = max(0, read - round((min(late, unlisted + tuning.TRIAL_ANSWERS) + late) / 2))
        planned = planned_interval(round(share * counted), 0, counted, planned_error(problem, 1))
        margin = min(margin, _margin(planned))
    return Precision(margin, unplanned, read, is_census=False)
