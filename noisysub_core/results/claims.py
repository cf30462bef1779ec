"""The guarantees in plain words. docs/guarantees.md has the arguments, and `verdict` decides which applies."""

import math
from collections.abc import Sequence

from ..algorithms.traits import SizeGuarantee
from ..store.raters import HeadCount
from ..study.settings import Mode, Settings
from ..wording import counted, some_of

DIMINISHING = "An item never adds more to a larger summary than to a smaller one (diminishing returns)."
ADDITIVE = "A summary's worth is the sum of what its items add, in whatever order they are added."
UNMEASURED = "Raters judged each item against the summary, and not on its own. No question has tested this."
SAME_MEANING = "The wording that was corrected during the study means the same as it did before."
_CROWD = (
    "Ratings of one question are independent draws from the crowd whose opinion you want.",
    "Whether and when a rating arrives, or is skipped or undone, does not depend on its value.",
)
_SITTINGS = (
    "The people who checked the draft are independent draws from the crowd whose opinion you want, and none of "
    "them had rated before under another name.",
    "Who comes, leaves, skips, undoes or is excluded does not depend on their opinions.",
    "Having seen a sitting's earlier questions does not shift people's mean answer to its later ones.",
)
#: Past this share of the ε at which any choice at all would meet a claim, it is not worth making.
_NEARLY = 0.95


def about_raters(settings: Settings, drafts: bool) -> tuple[str, ...]:
    return _SITTINGS if drafts else _CROWD if settings.mode is Mode.CROWD else ()


def heads(count: HeadCount) -> str:
    """Such as "5 people and 1 program". Empty for nobody."""
    kinds = (
        (count.people, "person", "people"),
        (count.programs, "program", "programs"),
        (count.simulated, "simulated rater", "simulated raters"),
    )
    return some_of([counted(number, one, many) for number, one, many in kinds if number])


def about_programs(by_programs: int, ratings: int) -> str:
    share = "all" if by_programs >= ratings else f"{by_programs:,}"
    return f"Programs gave {share} of the {ratings:,} ratings, so this is not a statement about people's opinions."


def _certainty(settings: Settings) -> str:
    if settings.panel == 1:
        return "In this one rater's opinion"
    if settings.panel:
        return f"In the mean opinion of this panel of {settings.panel}"
    return f"With probability at least {100 * (1 - settings.delta):.10g}%"


def points(fraction: float, settings: Settings) -> str:
    shown = f"{fraction * settings.steps:.3g}"
    return f"{shown} rating point{'s' * (shown != '1')}"


def _less(fraction: float, settings: Settings) -> str:
    return f", less {points(fraction, settings)}" if fraction else ""


def says_nothing(settings: Settings, n: int, epsilon: float) -> bool:
    if settings.cost is None:
        return epsilon >= _NEARLY * (1 - (settings.alpha or 0)) / 2
    return epsilon >= _NEARLY * n * (1 - settings.cost) / 3


def about_picks(
    settings: Settings, epsilon: float, picks: str = "each pick", shortlisted: bool = False
) -> str:
    alpha, (low, high) = settings.alpha or 0.0, settings.scale
    where = " on the shortlist" * shortlisted
    if not (alpha or epsilon):
        return f"{_certainty(settings)}, {picks} was the best one left{where}: nothing else would have added more."
    share = f"{100 * (1 - alpha):.10g}% of" if alpha else "as much as"
    slack = f"{_less(2 * epsilon, settings)} on the scale from {low} to {high}" if epsilon else ""
    return (
        f"{_certainty(settings)}, {picks} was close to the best one left{where}: it added at least {share} what "
        f"any other item{' on it' * shortlisted} would have added{slack}."
    )


def about_reach(items: int, shortlist: int, removed: int, has_unrated: bool) -> str:
    """What a draft's certificate covers. `items` leaves out the removed ones."""
    if shortlist:
        covers = f"That covers a shortlist of {shortlist:,} items, and says nothing of the other {items - shortlist:,}."
    else:
        covers = f"That covers the whole collection{', even if unrated items deserve the top rating' * has_unrated}."
    gone = "The item that was removed is" if removed == 1 else f"The {removed:,} items that were removed are"
    return f"{covers} {gone} left out of the comparison." if removed else covers


def about_unrated(items: int, unrated: int) -> str:
    return f"Nobody has rated {unrated:,} of the {items:,} items."


def before_any_rating(has_hints: bool, has_pins: bool) -> str:
    basis = "a guess from the items' content" if has_hints else "a random choice"
    return f"Not yet rated: {'apart from what is pinned, ' * has_pins}the draft is {basis}."


def about_keeping(settings: Settings, n: int, epsilon: float) -> str:
    """Double greedy's X is twice the distance of an item's mean rating from the cost."""
    errors = (
        f", but for errors that average at most {points(1.5 * epsilon / n, settings)} an item"
        if epsilon
        else ""
    )
    return (
        f"{_certainty(settings)}, the items that were kept add at least their cost of "
        f"{points(settings.cost or 0, settings)} and the others do not{errors}."
    )


def about_value_after_costs(settings: Settings, epsilon: float) -> str:
    return (
        f"The summary's worth after costs is then at least a third of the best possible{_less(epsilon, settings)}. "
        "If keeping every item would be a net loss, a third of that loss comes off too."
    )


def about_value(
    promised: SizeGuarantee, settings: Settings, epsilon: float, shortlisted: bool = False
) -> str:
    """The worst case, which holds whatever the ratings were."""
    k = (settings.k or 0) - len(settings.start_with)
    share = math.floor(100 * (1 - 1 / math.e - promised.shortfall(settings.alpha or 0.0, epsilon)))
    loss = promised.loss(k, epsilon)
    if share / 100 * k <= loss:
        return (
            "At these settings the worst-case bound on the whole summary is empty: any summary would meet it."
        )
    on_average = ", on average over the algorithm's random choices," * promised.on_average
    opening = "In the worst case" if promised.holds_for_each_pick else _certainty(settings)
    where = " from the shortlist" * shortlisted
    if settings.start_with:
        return (
            f"{opening}, the other picks add to the pinned ones at least {share}% of what the best {k}{where} would"
            f"{_less(loss, settings)}. That bound is loose, and a random choice often meets it."
        )
    return (
        f"{opening}, the whole summary{on_average} is worth at least {share}% of the best "
        f"{'allowed' if settings.group_by else 'possible'} summary of {k}{where}{_less(loss, settings)}. "
        "That bound is loose, and a random summary often meets it."
    )


def supported_share(bounds: Sequence[tuple[float, float]], k: int) -> float:
    """At any step, the best summary is worth at most the picks so far plus κ times the best gain."""
    least = [max(0.0, lower) for lower, _ in bounds]
    ceilings = (sum(least[:step]) + k * min(1.0, most) for step, (_, most) in enumerate(bounds))
    return min(1.0, sum(least) / max(min(ceilings, default=k), 1e-9))


def about_supported_share(share: float, settings: Settings) -> str:
    if share < 0.01:
        return "The ratings support no bound on the whole summary."
    return (
        f"The same ratings show that the whole summary is worth at least {math.floor(100 * share + 1e-9)}% of the "
        f"best possible summary of {settings.k}."
    )
