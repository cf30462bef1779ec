"""Checks that were stored in format 2, which took checkers in the order in which they finished.

Fast raters could sway that order. Such a check's decisions are replayed as they were made, but a pick stays
certified only if it also passes with the checkers in order of arrival.
"""

from .check import Check
from .line import Place
from .sealing import Answers


def without_a_place(answers: Answers, stage: int) -> list[int]:
    """Return the sealed checkers who were asked before places were given on arrival."""
    sealed, placed = answers.sealed(stage), answers.lines[stage].open
    return [rater for rater in sealed if rater not in placed] if answers.may_lack_places else []


def _by_arrival(answers: Answers, stage: int) -> list[Place]:
    """Order the checkers by their answers, and where sittings overlapped, by their ids, which date from arrival."""
    at_work = [Place(rater, None, unsealed=answers.count_of(rater)) for rater in answers.sealed(stage)]
    spans = [
        (rows[0], rows[-1], place)
        for place in (*answers.lines[stage].places, *at_work)
        if (rows := answers.rows_in_check(stage, place.rater)[: place.unsealed])
    ]
    ranked, group, group_ends = [], 0, -1
    for first, last, place in sorted(spans, key=lambda span: span[0]):
        group, group_ends = group + (first > group_ends), max(group_ends, last)
        ranked.append((group, place.rater, place))
    return [place for *_, place in sorted(ranked, key=lambda each: each[:2])]


def _is_out_of_order(answers: Answers, stage: int) -> bool:
    by_arrival = _by_arrival(answers, stage)
    as_stored = [place for place in answers.lines[stage].places if answers.rows_in_check(stage, place.rater)]
    return by_arrival[: len(as_stored)] != as_stored


def rearranged(check: Check, answers: Answers, stage: int) -> Check | None:
    """Work the check out again in order of arrival. Return None if that is the order that it had."""
    if not _is_out_of_order(answers, stage):
        return None
    again = check.afresh()
    again.admit(
        (answers.sitting_of(stage, place) for place in _by_arrival(answers, stage)), answers.before(stage)
    )
    return again


def must_stop(answers: Answers, stage: int) -> bool:
    """Return whether an open check has been swayed by speed, or would be if its sittings were cut off now."""
    if answers.lines[stage].has_plans:
        return False
    return len(answers.sealed(stage)) > 1 or _is_out_of_order(answers, stage)
