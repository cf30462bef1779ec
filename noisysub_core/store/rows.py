"""Stored facts, as plain values. docs/data-format.md describes each column."""

import json
from enum import StrEnum
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple


class Status(StrEnum):
    OPEN = "open"
    PAUSED = "paused"
    DONE = "done"
    #: Stopped by the researcher or by the budget, and completed from estimates.
    ENDED = "ended"


class Hidden(StrEnum):
    """Why a study that is in the file cannot be listed, opened or rated."""

    #: It is being created or imported, a piece at a time.
    ARRIVING = "arriving"
    #: It can still be restored.
    DELETED = "deleted"
    PURGING = "purging"


class Purpose(StrEnum):
    RATING = "rating"
    CHECK = "check"


class QuestionState(StrEnum):
    OPEN = "open"
    #: Its lease was given up, but an answer is still welcome.
    RELEASED = "released"
    SKIPPED = "skipped"
    ANSWERED = "answered"
    #: Its answer does not count: the history that it belongs to was reopened, or the answer was surplus.
    VOID = "void"
    #: Its response was put to somebody afresh, since it was unanswered. An answer is still welcome.
    PASSED_ON = "passed on"


class Naming(StrEnum):
    """Who may see a theme's name."""

    #: Only the researcher, and whoever typed it.
    WAITING = "waiting"
    #: Everybody, although the researcher has not looked at it.
    TRUSTED = "trusted"
    #: Everybody. The researcher wrote it or took it over, so it outlasts the erasure of a rater.
    APPROVED = "approved"


class Use(StrEnum):
    COUNTED = "counted"
    UNDONE = "undone"
    #: Kept as the rater's work, but a repeat, over the budget or from outside the panel.
    SURPLUS = "surplus"
    CHECK = "check"
    EXCLUDED = "excluded"
    SUPERSEDED = "superseded"


class Outcome(StrEnum):
    """How a person's visit ended."""

    COMPLETED = "completed"
    #: The study paused, ended or ran out of questions after their first answer.
    CUT_SHORT = "cut short"
    #: It did so before their first answer, or was full.
    NO_WORK = "no work"
    NO_CONSENT = "no consent"
    SKIPPED = "skipped most"
    EXCLUDED = "excluded"
    UNFINISHED = "unfinished"
    FAILED_CHECKS = "failed checks"
    WITHDREW = "withdrew"


#: Marks an attention check that tells the rater what to answer. No algorithm has this stage.
INSTRUCTED_STAGE = -2
#: The kind of question whose answer is one point of the scale, stored as `value`.
RATE = "rate"


class StudyRow(NamedTuple):
    id: str
    name: str
    token: str
    created_at: float
    status: str
    settings: str
    protocol: str
    #: What was left out of its items' file, as JSON.
    tally: str | None = None


class Head(NamedTuple):
    """Enough to tell whether a cached state is current."""

    status: str
    #: Grows with every change to the evidence or the status.
    revision: int
    #: Grows when evidence is taken away, which a cache cannot follow by reading what is new.
    epoch: int


class RaterRow(NamedTuple):
    id: int
    name: str
    joined_at: float
    simulated: int
    seated: int
    invitation: str | None
    arrival: str
    consented_at: float | None
    consent_text: str | None
    instructed_at: float | None
    practice: str
    finished_at: float | None
    excluded_at: float | None
    erased: int
    #: The questions that they offered to answer beyond the quota.
    extra: int = 0
    #: As of the last screen that the card showed them, if it has shown any.
    outcome: str | None = None
    #: The code that they were given for a crowd platform.
    code: str | None = None
    #: It declared that it is software, and not a person.
    program: int = 0
    #: They had begun on the common link when it was closed, so it still admits them.
    kept_on: int = 0
    #: None unless they withdrew their consent. Then it is how many of their deleted ratings had counted.
    withdrawn_ratings: int | None = None


class QuestionRow(NamedTuple):
    id: int
    rater: int
    purpose: str
    stage: int
    item: int
    side: int
    context: str
    state: str
    asked_at: float
    expires_at: float
    pass_low: int | None
    pass_high: int | None
    kind: str = RATE
    #: JSON: what else a question of another kind shows.
    payload: str | None = None


class RatingRow(NamedTuple):
    """An answer of any kind, with the question that it answered."""

    id: int
    rater: int
    question: int
    #: The rating. It is 0, and means nothing, unless `kind` is `RATE`.
    value: int
    seconds: float | None
    rated_at: float
    use: str
    counted_until: int | None
    #: JSON: the answer to a question of another kind.
    answer: str | None
    #: JSON: the texts that the rater typed into that answer, until they are erased.
    typed: str | None
    stage: int
    item: int
    side: int
    context: str
    pass_low: int | None
    pass_high: int | None
    kind: str
    payload: str | None

    @property
    def given(self) -> Any:
        """The answer, from whichever column holds it."""
        return self.value if self.kind == RATE else decode_json(self.answer)


class CheckRow(NamedTuple):
    """As much of an answered attention check as it takes to judge it."""

    stage: int
    item: int
    context: str
    value: int
    #: JSON, in a study of themes. `pass_low` is then what the check said to tick.
    answer: str | None
    pass_low: int
    pass_high: int


class DecisionRow(NamedTuple):
    id: int
    kind: str
    reason: str
    stage: int
    item: int
    samples: int
    mean: float | None
    lower: float | None
    upper: float | None
    threshold: float | None
    last_rating: int
    decided_at: float
    holds: int = 1
    stood_until: int | None = None
    superseded_at: float | None = None
    rater: int | None = None
    #: JSON: the questions that were chosen for a checker who joined.
    plan: str | None = None
    #: It came after ratings that have since been deleted, so it cannot be worked out again as it was made.
    redacted: int = 0
    #: The number of the theme that it chose.
    theme: int | None = None


class ThemeRow(NamedTuple):
    """`algorithms/parts/themes.py` explains `role` and the last three."""

    id: int
    #: Its place in its study, from 1. Questions, answers and decisions name it by this.
    number: int
    edition: int
    name: str
    side: str | None
    naming: str
    role: str
    made_at: float
    #: Who offered it, in which answer, and with which characters of which response. None for the researcher's own.
    rater: int | None = None
    rating: int | None = None
    item: int | None = None
    start: int = 0
    stop: int = 0
    merged_into: int | None = None
    merged_at: int | None = None
    apart: int = 0


class ChangeRow(NamedTuple):
    id: int
    description: str
    #: JSON: each text for raters that it replaced, by name.
    former_wording: str
    #: Questions up to this one were asked before it.
    last_question: int
    made_at: float
    #: JSON: for an edit of the result, the whole edit that is in force from then on.
    edit: str | None = None


class NoteRow(NamedTuple):
    """A rater's flag on an item, or with no item, their comment on the study."""

    id: int
    rater: int
    item: int | None
    text: str
    made_at: float


@lru_cache(maxsize=64)
def encode_context(positions: tuple[int, ...]) -> str:
    """Return positions as text, with runs shortened: "7,2,10-59". Double greedy's B is mostly one long run."""
    parts = []
    for _, run in groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (position for _, position in run)
        parts.append(f"{first}-{rest[-1]}" if rest else str(first))
    return ",".join(parts)


@lru_cache(maxsize=256)
def decode_context(text: str) -> tuple[int, ...]:
    positions: list[int] = []
    for part in filter(None, text.split(",")):
        first, _, last = part.partition("-")
        positions.extend(range(int(first), int(last or first) + 1))
    return tuple(positions)


def encode_json(value: object) -> str | None:
    """Return a value as JSON that is the same text for equal values, or None for None."""
    if value is None:
        return None
    return json.dumps(value, ensure_ascii=False, allow_nan=False, sort_keys=True, separators=(",", ":"))


def decode_json(text: str | None) -> Any:
    return None if text is None else json.loads(text)
