"""What the stored facts say against the assumptions of a guarantee. Each doubt is a sentence."""

import math
from collections.abc import Mapping, Sequence

from scipy.special import bdtrc

from ..algorithms.base import Algorithm
from ..algorithms.parts.auditing import findings_of
from ..crowd.check_records import Record, Records
from ..items.model import Item
from ..store import questions, raters
from ..store.database import Connection
from ..study.settings import Settings
from ..study.state import State
from .claims import heads, points

_MOST_NAMED = 5
_LONGEST_NAME = 40
#: An item is in doubt once this many people have skipped it, and they are this share of those who were asked.
_FEWEST_SKIPS, _LEAST_SKIPPED = 3, 0.2
#: A careful person is taken for one who ignores the summary at most this often,
_CAREFUL_MISTAKEN = 0.04
#: and the warning is given only when that would explain the count less often than this.
_FALSE_WARNING = 0.05


def _name(item: Item) -> str:
    text = " ".join(item.text.split())
    shown = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
    return f"“{shown}” ({item.id})" if text and text != item.id else f"“{item.id}”"


def _names(items: Sequence[Item], positions: Sequence[int]) -> str:
    others = len(positions) - _MOST_NAMED
    return ", ".join(_name(items[u]) for u in positions[:_MOST_NAMED]) + f" and {others:,} more" * (
        others > 0
    )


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


def _flagged(records: Sequence[Records]) -> str:
    """Those who fail only by crediting repeats have a doubt of their own."""
    others = (
        Record(r.every.answered - r.repeats.answered, r.every.failed - r.repeats.failed) for r in records
    )
    count = sum(record.flagged for record in others)
    return f"The ratings of {count:,} who failed attention checks still count." if count else ""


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


def _exclusions(db: Connection, study: str, settings: Settings) -> str:
    excluded = heads(raters.excluded_with_ratings(db, study))
    if not excluded or settings.panel:
        return ""
    return (
        f"The ratings of {excluded} were excluded. The stated probability "
        "holds only if that did not depend on their opinions, or on how the study was going."
    )


def out_of_reach(settings: Settings, algorithm: Algorithm) -> str:
    needed = findings_of(algorithm).fewest_ratings
    if needed <= (settings.most_ratings or math.inf):
        return ""
    return (
        f"The guarantee cannot be reached: {settings.algorithm} needs more than {needed:,} ratings, and this study "
        f"allows {settings.most_ratings:,}."
    )


def doubts_of(
    db: Connection,
    study: str,
    settings: Settings,
    items: Sequence[Item],
    state: State,
    records: Sequence[Records],
) -> tuple[str, ...]:
    """The gravest first."""
    found = (
        ignoring_the_summary(records),
        _contradicting(settings, items, findings_of(state.algorithm).contradictions),
        _skipping(db, study, items),
        _flagged(records),
        _exclusions(db, study, settings),
        out_of_reach(settings, state.algorithm),
    )
    return tuple(filter(None, found))
