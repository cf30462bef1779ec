"""The rating: how much does one item add to a summary? Its answer is a point of the study's scale."""

from typing import Any

from ..algorithms.base import AGAINST_B, side_of
from .base import LARGEST_CONTEXT, Posed, QuestionKind, ShowItem


class Rate(QuestionKind):
    def content(self, question: Posed, show: ShowItem) -> dict[str, Any]:
        probe, items, settings, _ = question
        size = len(probe.context)
        against_all = settings.by_cost and side_of(probe.slot.side) == AGAINST_B
        if size == 0:
            heading, hint = "The summary so far", "It is empty, so judge this one on its own."
        elif against_all:
            heading = f"All the others ({size:,})"
            hint = "Suppose all of these were kept. Count only what none of them has."
        else:
            heading, hint = f"The summary so far ({size:,})", "Count only what the summary does not have yet."
        if size > LARGEST_CONTEXT:
            hint += f" The first {LARGEST_CONTEXT} are shown."
        points = enumerate(settings.labels, settings.scale[0])
        return {
            "prompt": settings.question,
            "heading": heading,
            "againstAll": against_all,
            "hint": hint,
            "context": [show(items[position]) for position in probe.context[:LARGEST_CONTEXT]],
            "candidate": show(question.item),
            "points": [{"value": value, "label": label} for value, label in points],
        }

    def checked(self, question: Posed, answer: object) -> int:
        return question.settings.point(answer)
