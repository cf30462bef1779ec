"""What the stored ratings say against the assumptions of a guarantee. Each caveat is a sentence."""

import math
from collections.abc import Mapping, Sequence

from scipy.special import bdtrc

from ..algorithms.base import Algorithm
from ..algorithms.parts.auditing import Findings, findings_of
from ..algorithms.parts.certifying import sealed_raters
from ..crowd.check_records import Record, Records
from ..items.model import Item
from ..store import questions, raters, withdrawal
from ..store.database import Connection
from ..store.item_counts import rating_counts
from ..study.nouns import nouns_of
from ..study.settings import Settings
from ..study.state import State
from ..wording import counted
from .claims import allowance, error_an_item, heads, points, what_would_pass
from .codes import Code
from .spread import Spread

_MOST_NAMED = 5
_LONGEST_NAME = 40
#: An item gets a caveat once this many people have skipped it, and they are this share of those who were asked.
_FEWEST_SKIPS, _LEAST_SKIPPED = 3, 0.2
#: It is remarked on when this many checkers were cut short, and they are this share of them.
_FEWEST_CUT_SHORT, _LEAST_CUT_SHORT = 2, 0.1
#: A careful person is taken for one who ignores the summary at most this often,
_CAREFUL_MISTAKEN = 0.04
#: and the warning is given only when that would explain the count less often than this.
_FALSE_WARNING = 0.05
#: Ratings are narrow when they keep to this share of the scale, and the claim lets this share of that range go.
_NARROW, _MUCH_OF_IT = 0.6, 0.5
#: The caveats that name items, as they are put to an audience.
WITHOUT_ITEMS = {
    Code.OFTEN_SKIPPED: (
        "Raters often skip some items. If they skip in place of a low rating, such an item looks better than it is."
    ),
    Code.CONTRADICTIONS: (
        "Some items were rated higher against a larger summary than against a smaller one, which contradicts "
        "diminishing returns."
    ),
}


def _name(item: Item) -> str:
    text = " ".join(item.text.split())
    shown = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
    return f"“{shown}” ({item.id})" if text and text != item.id else f"“{item.id}”"


def _names(items: Sequence[Item], positions: Sequence[int]) -> str:
    others = len(positions) - _MOST_NAMED
    named = ", ".join(_name(items[u]) for u in positions[:_MOST_NAMED])
    return f"{named} and {others:,} more" if others > 0 else named


def _chance_of_at_least(count: int, trials: int, chance: float) -> float:
    return float(bdtrc(count - 1, trials, chance))


def ignoring_the_summary(records: Sequence[Records]) -> str:
    tested = [record.repeats for record in records if record.repeats.answered]
    ignoring = sum(record.shows_ignoring for record in tested)
    if not ignoring or _chance_of_at_least(ignoring, len(tested), _CAREFUL_MISTAKEN) > _FALSE_WARNING:
        return ""
    who = (
        "The one rater who was tested seems"
        if len(tested) == 1
        else f"{ignoring:,} of the {len(tested):,} raters who were tested seem"
    )
    return (
        f"{who} to ignore the summary, and gave credit to items that were already in it. So the picks may repeat "
        "each other, certified or not."
    )


def _flagged(records: Sequence[Records], settings: Settings) -> str:
    """Return the caveat about failed attention checks. Failed repeats have a caveat of their own."""
    others = (
        Record(r.every.answered - r.repeats.answered, r.every.failed - r.repeats.failed) for r in records
    )
    count = sum(record.flagged for record in others)
    answer = nouns_of(settings).answer
    return f"The {answer}s of {count:,} who failed attention checks still count." if count else ""


def _skipping(db: Connection, study: str, items: Sequence[Item]) -> str:
    skipped = questions.often_skipped(db, study, _FEWEST_SKIPS, _LEAST_SKIPPED)
    if not skipped:
        return ""
    return (
        f"Raters often skip {_names(items, skipped)}. If they skip in place of a low rating, such an item looks "
        "better than it is; if nobody can judge it, it can hold the study up."
    )


def _contradicting(settings: Settings, items: Sequence[Item], excesses: Mapping[int, float]) -> str:
    if not excesses:
        return ""
    worst_first = sorted(excesses, key=lambda item: (-excesses[item], item))
    size = f"up to {points(max(excesses.values()), settings)}" if settings.panel else "clearly"
    return (
        f"Some items were rated {size} higher against a larger summary than against a smaller one, which contradicts "
        f"diminishing returns: {_names(items, worst_first)}."
    )


def _taken_back(findings: Findings) -> str:
    if not findings.taken_back:
        return ""
    return (
        f"The certificate of {counted(findings.taken_back, 'pick')} is taken back. An earlier release counted checkers "
        "in the order in which they finished, which let fast raters sway the check, and in order of arrival their "
        "ratings do not prove as much. Reopening the study, under Raters, has new people check it again."
    )


def _cut_short(findings: Findings) -> str:
    if findings.cut_short < max(_FEWEST_CUT_SHORT, _LEAST_CUT_SHORT * findings.checkers):
        return ""
    return (
        f"{findings.cut_short:,} of {findings.checkers:,} checkers were so much slower than the rest that they were "
        "taken to have left, and only part of their answers were tested. If slow raters judge differently, the "
        "certificate speaks for the faster ones."
    )


def _exclusions(db: Connection, study: str, settings: Settings) -> str:
    excluded = heads(raters.excluded_with_ratings(db, study))
    if not excluded or settings.panel:
        return ""
    return (
        f"The ratings of {excluded} were excluded. The stated error rate "
        "holds only if that did not depend on their opinions, or on how the study was going."
    )


def _withdrawals(db: Connection, study: str) -> str:
    people, deleted = withdrawal.tally(db, study)
    if not deleted:
        return ""
    return (
        f"{counted(people, 'rater')} withdrew consent, and their ratings were deleted. The result is that of the "
        "others, and assumes that withdrawing did not depend on anybody's opinions."
    )


def out_of_reach(settings: Settings, algorithm: Algorithm) -> str:
    needed = findings_of(algorithm).fewest_ratings
    if needed <= (settings.most_ratings or math.inf):
        return ""
    return (
        f"The guarantee cannot be reached: {settings.algorithm} needs more than {needed:,} ratings, and this study "
        f"allows {settings.most_ratings:,}."
    )


def _spread_of(db: Connection, study: str, state: State) -> Spread | None:
    """Return the spread of the ratings, leaving out sealed answers and removed items.

    It is None while the study runs, since it reads every rating.
    """
    if not state.finished:
        return None
    algorithm, absent = state.algorithm, set(state.algorithm.problem.absent)
    sealed = sealed_raters(algorithm)
    counts = [row for row in rating_counts(db, study) if row[0] not in sealed and row[1] not in absent]
    return Spread(counts) if counts else None


def _no_items_apart(spread: Spread) -> str:
    if not spread.tells_no_items_apart():
        return ""
    why, cause = "their means differ no more than chance could make them", "the ratings may be too few, "
    if spread.only_value is not None:
        why, cause = f"every rating is {spread.only_value}", ""
    return (
        f"The ratings tell no items apart: {why}. So they do not show this summary to be better than any other. "
        f"The items may be alike, {cause}or raters may have misread the question or answered without looking."
    )


def _narrow(spread: Spread, settings: Settings, n: int, epsilon: float) -> str:
    low, high = spread.range_in_use()
    used = (high - low) / settings.steps
    if settings.by_cost:
        loses_force = epsilon > 0
        effect = f"errors may still average {points(error_an_item(n, epsilon), settings)} an item"
    else:
        let_go = allowance(settings, epsilon, settings.fraction(high))
        loses_force = let_go > 0 and let_go >= _MUCH_OF_IT * used
        effect = what_would_pass(settings, epsilon, high)
    if used > _NARROW or not loses_force:
        return ""
    where = f"are {low}" if low == high else f"lie from {low} to {high}"
    return (
        f"Raters used little of the scale from {settings.scale[0]} to {settings.scale[1]}: nearly all ratings {where}. "
        f"So the claim says less than it seems to: {effect}."
    )


def about_raters(
    db: Connection, study: str, settings: Settings, records: Sequence[Records]
) -> dict[Code, str]:
    """Return the caveats that any kind of study can have: who failed checks, was excluded, or withdrew."""
    found = {
        Code.FLAGGED_RATERS: _flagged(records, settings),
        Code.EXCLUSIONS: _exclusions(db, study, settings),
        Code.WITHDRAWALS: _withdrawals(db, study),
    }
    return {code: sentence for code, sentence in found.items() if sentence}


def caveats_of(
    db: Connection,
    study: str,
    settings: Settings,
    items: Sequence[Item],
    state: State,
    records: Sequence[Records],
    claimed_epsilon: float | None,
) -> dict[Code, str]:
    """Return the caveats that apply, the gravest first. `claimed_epsilon` is None if nothing is claimed."""
    alike = narrow = ""
    if spread := _spread_of(db, study, state):
        alike = _no_items_apart(spread)
        if claimed_epsilon is not None and not alike:
            narrow = _narrow(spread, settings, len(items), claimed_epsilon)
    findings = findings_of(state.algorithm)
    found = {
        Code.TAKEN_BACK: _taken_back(findings),
        Code.NO_ITEMS_APART: alike,
        Code.IGNORING_THE_SUMMARY: ignoring_the_summary(records),
        Code.CONTRADICTIONS: _contradicting(settings, items, findings.contradictions),
        Code.NARROW_RATINGS: narrow,
        Code.SLOW_CHECKERS_CUT_SHORT: _cut_short(findings),
        Code.OFTEN_SKIPPED: _skipping(db, study, items),
        **about_raters(db, study, settings, records),
        Code.OUT_OF_REACH: out_of_reach(settings, state.algorithm),
    }
    return {code: sentence for code, sentence in found.items() if sentence}
