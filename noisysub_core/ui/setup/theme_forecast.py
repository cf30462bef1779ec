"""On New study: what the planned reading buys, in plain words."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from ...algorithms.problem import Problem
from ...crowd.checks import starting_protocol
from ...items.model import Item
from ...items.reading_time import ReadingPace
from ...lab.forecasts.theme_precision import expected_precision, names_listed, questions_for_census
from ...study.settings import Settings
from ...wording import counted
from ..widgets.text import figures_row, notice, paragraph

_COMMON, _RARE = 1 / 3, 1 / 10
#: Beyond this margin, "a third" cannot be told from "a tenth" or "a half".
_TOO_WIDE = 0.22
#: With fewer questions for each name on the list, many of the names are never offered or tried.
_QUESTIONS_TO_FIND_A_NAME = 3
_CHECKS_A_SITTING = 2


def _points(margin: float) -> str:
    return f"±{counted(max(1, round(100 * margin)), 'point')}"


def _problem_at(quota: int, settings: Settings, items: Sequence[Item]) -> Problem:
    """Return the problem with this quota, less the places that attention checks would take."""
    checks = _CHECKS_A_SITTING if starting_protocol(replace(settings, quota=quota)).instructed_checks else 0
    return replace(settings, quota=quota - checks).problem(items)


def _is_census(problem: Problem) -> bool:
    return expected_precision(problem, _COMMON).is_census


def show_theme_forecast(settings: Settings, items: Sequence[Item], pace: ReadingPace) -> None:
    assert settings.people
    assert settings.quota
    people, quota, n = settings.people, settings.quota, len(items)
    problem = _problem_at(quota, settings, items)
    expected = expected_precision(problem, _COMMON)
    each, whose = (" each", "your readers'") if people > 1 else ("", "your own")
    figures_row(
        {
            f"Questions{each}": f"{'Up to ' if expected.is_census else ''}{quota:,}",
            "Responses read": f"All {n:,}" if expected.read == n else f"{expected.read:,} of {n:,}",
            "Margin on a third": "None" if expected.is_census else _points(expected.margin),
        }
    )
    if expected.is_census:
        minutes = math.ceil(pace.seconds_for(min(quota, questions_for_census(problem))) / 60)
        sooner = f" That should take about {counted(minutes, 'minute')}." if people == 1 else ""
        notice(
            f"There is time to read every response, so each share will be a full count, with no margin for "
            f"chance.{sooner} The study ends when all have been read.",
            "good",
        )
        paragraph(f"The counts are in {whose} judgement. A skipped response leaves a small range.", "quiet")
        return

    rare = expected_precision(problem, _RARE)
    notice(
        f"A theme that a third mention will be known to within about {_points(expected.margin)}, and one that a "
        f"tenth mention to within about {_points(rare.margin)}."
    )
    is_too_few_to_find = (
        problem.theme_task.find and people * quota < _QUESTIONS_TO_FIND_A_NAME * names_listed(problem)
    )
    if is_too_few_to_find or expected.margin > _TOO_WIDE:
        harm = "miss common themes" if is_too_few_to_find else "say little about how common a theme is"
        notice(
            f"With {counted(people * quota, 'question')} it may {harm}. Allow more time or people.", "warning"
        )
    doubled = _problem_at(2 * quota, settings, items)
    if (more := expected_precision(doubled, _COMMON)).is_census:
        quotas = range(quota, 2 * quota + 1)
        enough = quotas[bisect_left(quotas, True, key=lambda q: _is_census(_problem_at(q, settings, items)))]
        minutes = math.ceil(pace.seconds_for(enough) / 60)
        paragraph(
            f"With {counted(minutes, 'minute')}{each}, every response would be counted, leaving no margin."
        )
    else:
        paragraph(
            f"Twice the reading would narrow {_points(expected.margin)} to about {_points(more.margin)}."
        )
    paragraph(
        f"These are {100 * (1 - settings.delta):g}% ranges for the share of all {n:,} responses, in {whose} "
        "judgement. Identical responses each count. Skips widen the ranges, and a theme that is found late gets a "
        "wider one. You can stop early or go on longer, but the ranges must then allow for that choice: about "
        f"{_points(expected.unplanned_margin)} for the same number of answers."
        + (
            " The same holds if somebody does not finish. A short tutorial comes on top of the minutes."
            if people > 1
            else ""
        ),
        "quiet",
    )
