"""What was left out of a collection and why: in full for the researcher, and as the counts that a study stores."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from ..wording import counted, some_of

#: What follows a count of rows, by the reason for which they were left out, in the order of the review.
REASONS = {
    "rejected": "rejected or removed by moderators",
    "tests": "marked as a test or preview",
    "spam": "marked as spam",
    "filter": "outside the filter",
    "blank": "with no text",
    "missing-codes": "with a missing-value code",
    "non-answers": "with a non-answer",
    "chosen": "set aside by the researcher",
}
#: The reasons that are rules of the reader, which `skip_rules` turns off.
ROW_RULES = ("rejected", "tests", "spam", "missing-codes", "non-answers")
#: Skipping these reads a table of data, whose rows are not people's answers, just as it is.
REVIEW_RULES = (*ROW_RULES, "contacts")
_LONGEST_FILTER = 400


class LeftOut(NamedTuple):
    """The rows that were left out for one reason."""

    reason: str
    rows: int
    #: A few of their texts, the commonest first.
    examples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Tally:
    """How a study's first items came from their file. It holds nothing that a respondent wrote."""

    #: How many items there were, before any was added or removed.
    items: int
    #: Counts, by reason.
    left_out: dict[str, int]
    #: The filter in words, or "".
    filter: str = ""
    #: How many columns of answers were taken together.
    questions: int = 1
    #: How many items had contact details masked.
    masked: int = 0

    @property
    def total(self) -> str:
        """How much was left out, such as "288 rows". With several questions, a row holds several answers."""
        return counted(sum(self.left_out.values()), "answer" if self.questions > 1 else "row")

    def reasons(self, *, names_filter: bool = True) -> str:
        """Return each count with its reason."""
        words = dict(REASONS)
        if names_filter and self.filter:
            words["filter"] += f" ({self.filter})"
        # Unlike `some_of`, this must name them all.
        *others, last = [f"{count:,} {words[reason]}" for reason, count in self.left_out.items()]
        return some_of([", ".join(others), last]) if others else last

    def without(self, removed: int) -> "Tally":
        """Return the tally for a copy of the study, which lacks the items that were removed from it."""
        if not removed:
            return self
        left_out = self.left_out | {"chosen": self.left_out.get("chosen", 0) + removed}
        return replace(self, items=max(0, self.items - removed), left_out=left_out)

    def to_json(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> "Tally":
        """Return a stored tally, or raise `ValueError` if it makes no sense, as one from an archive may not."""
        stored: Any = json.loads(text)
        tally = cls(**stored)
        counts = (tally.items, tally.questions, tally.masked, *tally.left_out.values())
        if not (
            all(type(count) is int and 0 <= count < 2**40 for count in counts)
            and tally.left_out.keys() <= REASONS.keys()
            and isinstance(tally.filter, str)
            and len(tally.filter.encode()) <= 4 * _LONGEST_FILTER
        ):
            raise ValueError("its tally of rows is not valid")
        return tally


def merged(groups: Iterable[LeftOut]) -> tuple[LeftOut, ...]:
    """Return one group for each reason that has any rows, in the order of `REASONS`."""
    found: dict[str, LeftOut] = {}
    for group in groups:
        known = found.get(group.reason, LeftOut(group.reason, 0))
        found[group.reason] = LeftOut(group.reason, known.rows + group.rows, known.examples or group.examples)
    return tuple(found[reason] for reason in REASONS if reason in found and found[reason].rows)


def brief_filter(words: str) -> str:
    return words if len(words) <= _LONGEST_FILTER else words[: _LONGEST_FILTER - 1] + "…"
