"""How each rater did, and how well they agree."""

import statistics
from collections import defaultdict
from dataclasses import dataclass

from ..confidence.agreement import krippendorff_alpha
from ..store.rows import RATE, RaterRow, RatingRow, Use
from ..study.nouns import nouns_of
from ..study.record import StudyRecord
from ..study.settings import Mode
from .check_records import Record, record_from
from .theme_habits import Habits, habits_of

_FEWEST_RATINGS_TO_WARN = 20


@dataclass(frozen=True)
class RaterQuality:
    rater: RaterRow
    answers: int
    counted: int
    median_seconds: float | None
    checks: Record
    #: In points of the scale: how far above the others they rate the same questions, on average.
    offset: float | None
    #: A checker whose ratings may not be looked at yet. They are in no offset, and not in alpha.
    is_sealed: bool
    #: None unless they have ticked themes.
    habits: Habits | None


@dataclass(frozen=True)
class Quality:
    raters: list[RaterQuality]
    alpha: float | None
    #: What alpha says, or why there is none.
    agreement: str
    concentration_warning: str


def _question(rating: RatingRow) -> tuple[int, str]:
    return rating.item, rating.context


def _quality_of(
    record: StudyRecord, rater: RaterRow, own: list[RatingRow], units: dict[tuple[int, str], dict[int, int]]
) -> RaterQuality:
    is_sealed = rater.id in record.sealed
    totals = {key: sum(units[key].values()) for key in {_question(rating) for rating in own} if key in units}
    offsets = []
    for rating in own:
        unit = units.get(_question(rating), {})
        if rating.kind == RATE and rating.use != Use.CHECK and (others := len(unit) - (rater.id in unit)):
            offsets.append(rating.value - (totals[_question(rating)] - unit.get(rater.id, 0)) / others)
    seconds = [rating.seconds for rating in own if rating.seconds is not None]
    return RaterQuality(
        rater,
        len(own),
        sum(rating.use == Use.COUNTED for rating in own),
        statistics.median(seconds) if seconds else None,
        record_from(rating for rating in own if rating.use == Use.CHECK),
        statistics.fmean(offsets) if offsets and not is_sealed else None,
        is_sealed,
        habits_of(own, record.items, is_person=not (rater.program or rater.simulated)),
    )


def _agreement(alpha: float | None, units: list[list[int]]) -> str:
    if not any(len(unit) > 1 for unit in units):
        return "No question has been answered by two people yet, so agreement cannot be measured."
    if alpha is None:
        return "Every rater gave the same rating to every shared question. With no variation, alpha is undefined."
    return (
        f"Krippendorff's alpha is {alpha:.2f}, where 1 is perfect agreement and 0 is chance. A low value "
        "is normal here: the study asks most about close cases, and its intervals allow for disagreement."
    )


def _concentration(counts: list[int], noun: str) -> str:
    """Return a warning if a few raters gave most of the ratings, since a crowd should speak for many people."""
    few = max(3, len(counts) // 10)
    top = sorted(counts, reverse=True)[:few]
    if sum(counts) < _FEWEST_RATINGS_TO_WARN or 2 * sum(top) <= sum(counts):
        return ""
    return (
        f"{len(top)} of the {len(counts)} raters gave {sum(top) / sum(counts):.0%} of the {noun}s, so the result "
        "leans on their taste. A quota spreads the work."
    )


def quality_of(record: StudyRecord) -> Quality:
    settings, sealed = record.settings, record.sealed
    given = [rating for rating in record.ratings if rating.use != Use.UNDONE]
    by_rater = defaultdict(list)
    units: defaultdict[tuple[int, str], dict[int, int]] = defaultdict(dict)
    for rating in given:
        by_rater[rating.rater].append(rating)
        if rating.kind == RATE and rating.use == Use.COUNTED and rating.rater not in sealed:
            units[_question(rating)].setdefault(rating.rater, rating.value)
    each = [_quality_of(record, rater, by_rater[rater.id], units) for rater in record.participants]
    values = [list(unit.values()) for unit in units.values()]
    alpha = krippendorff_alpha(values)
    counts = [person.counted for person in each if person.counted]
    warning = (
        _concentration(counts, nouns_of(settings).answer)
        if settings.mode is Mode.CROWD and not settings.quota
        else ""
    )
    return Quality(each, alpha, _agreement(alpha, values), warning)
