"""What the ratings say of each item, in words. Nothing here is a guarantee: only the verdict words one."""

from ..results.claims import heads, percent
from ..results.evidence import Average
from ..results.gains import REACH, GainSource
from ..results.left_out import Cause, Explanation, Mark, Overlap
from ..results.review import NOTHING, Footing, Pick, Review
from ..study.settings import Settings
from ..wording import counted, some_of
from .text import name_of

HEADLINES = {
    Cause.REMOVED: "Removed",
    Cause.UNRATED: "Nobody has rated it",
    Cause.UNDECIDED: "Still in the running",
    Cause.GROUP_FULL: "Its group is full",
    Cause.TOO_FEW: "Too few ratings to say",
    Cause.LOW_ALONE: "Rated low even alone",
    Cause.OVERLAP: "Seems to overlap with the summary",
    Cause.ADDS_LESS: "Adds less than the picks",
    Cause.ADDS_NOTHING: "Adds next to nothing",
    Cause.NOT_RATED_AGAIN: "Not rated against the later picks",
    Cause.CLOSE: "A close call",
    Cause.AHEAD: "Looks better than a pick",
}
#: benchmarks/result_ranges.py measures this.
_ROUGH = "Its rough range certifies nothing; with simulated raters it held about 9 times in 10."
_MOST_SUSPECTS = 3
#: A quarter of the scale apart, from the first above its foot.
_AMOUNTS = ("a little", "a fair amount", "a lot", "a great deal")
#: A range of more than this share of the scale is worth a warning in words.
_UNSURE = 0.5
ABOUT_READINGS = "These are readings of the ratings, and no part of the guarantee."


def in_figures(settings: Settings, fraction: float) -> str:
    return f"{settings.scale[0] + settings.steps * fraction:.{1 if settings.steps <= 20 else 0}f}"


def lowest_label(settings: Settings) -> str:
    return f"“{settings.labels[0]}”" if settings.labels[0].strip() else str(settings.scale[0])


def title_of(review: Review) -> str:
    if review.finished:
        return "The summary"
    return "The draft so far" if review.standing else "The summary so far"


def extent(review: Review) -> str:
    raters = heads(review.contributors)
    items = counted(review.item_count, "item")
    chosen = f"{len(review.summary):,} of {items}"
    if not review.finished and len(review.summary) < (review.settings.k or 0):
        chosen = f"{len(review.summary):,} of {counted(review.settings.k or 0, 'pick')} made among {items}"
    if review.ratings:
        sentences = [f"{chosen}, from {counted(review.ratings, 'rating')} by {raters}."]
    elif review.evidence.lost_ratings:
        sentences = [f"{chosen}. No rating counts."]
    else:
        return f"{chosen}. Nobody has rated." if review.finished else f"{chosen}. Nobody has rated yet."
    if review.rests_on_excluded:
        sentences.append("Some were chosen with the help of ratings that have since been excluded.")
    if not review.finished:
        sentences.append("The study is not finished, so this can change.")
    return " ".join(sentences)


def about_ranges(review: Review, source: GainSource) -> str:
    if source is GainSource.MODEL:
        return f"Estimate from a model of the ratings. {_ROUGH}"
    if source is GainSource.MEAN:
        return f"Mean rating. {_ROUGH}"
    if review.settings.panel == 1:
        return "The rating, and what it leaves possible beside the summary."
    if review.settings.panel:
        return "Mean rating, and the range in which the whole panel's mean must lie."
    rate = percent(review.settings.delta)
    if review.standing:
        return (
            f"Checkers' mean rating, with its interval. Each end, taken alone, is wrong in at most {rate} of studies, "
            "and the ends need not all hold at once."
        )
    return f"Mean rating, with the algorithm's interval, which misses the true mean in at most {rate} of studies."


def about_gains(review: Review) -> str:
    """Return what the figure beside each item of the collection measures."""
    if review.standing:
        return "Each figure is what the item adds to the rest of the summary."
    if review.settings.by_cost:
        return "Each figure is what the item adds, averaged between a short summary and a long one."
    return (
        "Each figure is what the item added when it was last rated, which may have been against a shorter "
        "summary than today's."
    )


def in_plain_words(pick: Pick) -> str:
    """Return what a pick adds to those before it, without a figure, or "" if that is not known."""
    if pick.gain is None or pick.adds_nothing:
        return ""
    amount = _AMOUNTS[min(max(round(4 * pick.gain.value), 1), 4) - 1]
    if pick.gain.upper - pick.gain.lower > _UNSURE:
        return f"Seems to add {amount}, on few ratings"
    return f"Adds {amount}" if pick.gain.source is GainSource.INTERVAL else f"Seems to add {amount}"


def about_pick(review: Review, pick: Pick) -> str:
    if pick.footing is Footing.PINNED:
        return "Pinned, and so not tested."
    if pick.gain is None:
        if review.evidence.sealed[pick.item]:
            return "Its ratings are still sealed."
        return "Nobody has rated it."
    if pick.adds_nothing and pick.lowest:
        how_many = "Its one rating" if pick.ratings == 1 else f"{pick.lowest:,} of {pick.ratings:,} ratings"
        return f"{how_many} here said {lowest_label(review.settings)}."
    if review.standing is None:
        return f"{counted(pick.ratings, 'rating')}."
    if pick.gain.source is GainSource.INTERVAL:
        return f"{counted(review.standing.steps[pick.rank - 1].ratings, 'rating')} in its check."
    return f"{counted(len(review.evidence.of(pick.item)), 'rating')} in all."


def about_length(review: Review) -> str:
    """Return a sentence on where more items stop helping."""
    picks, useful = list(review.picks.values()), review.useful_picks
    if review.settings.by_cost:
        cost = in_figures(review.settings, review.settings.cost or 0)
        return (
            f"The ratings set the length: an item was kept if it seemed to add more than its cost of {cost}."
        )
    if not useful:
        return "By the ratings, no pick adds much."
    if useful < len(picks):
        rest = "the last pick adds" if useful == len(picks) - 1 else f"the last {len(picks) - useful} add"
        return f"More items stop helping after pick {useful}: by the ratings, {rest} next to nothing."
    if (last := picks[-1].gain) is None:
        return ""
    adds = f"The last pick adds about {in_figures(review.settings, last.value)}"
    if last.value - REACH * last.error <= NOTHING:
        return f"{adds}. The ratings cannot tell whether more items would help."
    return f"{adds}, so the ratings show no point yet at which more items stop helping."


def _mean(review: Review, average: Average) -> str:
    return f"{in_figures(review.settings, average.value)} ({counted(average.ratings, 'rating')})"


def _named(review: Review, pick: int) -> str:
    return f"pick {review.picks[pick].rank}, “{name_of(review.items[pick], 40)}”"


def _against(review: Review, item: int, mark: Mark) -> str:
    adds, bar = (in_figures(review.settings, value) for value in (review.gains[item].value, mark.value))
    if mark.item is None:
        return f"It adds about {adds}, against a cost of {bar}."
    return f"It adds about {adds}; by the same measure pick {review.picks[mark.item].rank}, the weakest, adds {bar}."


def _overlap(review: Review, overlap: Overlap) -> tuple[str, str]:
    ranks = some_of([review.picks[pick].rank for pick in overlap.picks])
    is_single = len(overlap.picks) == 1
    what = _named(review, overlap.picks[0]) + "," if is_single else f"picks {ranks}"
    apart = "Alone" if overlap.was_alone else "Otherwise"
    if is_single and not overlap.or_others:
        return f"Seems to overlap with pick {ranks}", (
            f"With {what} in view it was rated {_mean(review, overlap.beside)}. {apart} it was rated "
            f"{_mean(review, overlap.apart)}."
        )
    before = "alone" if overlap.was_alone else "beside some items"
    others = " and other items shown" if overlap.or_others else ""
    suspects = f"The fall goes with {what}{others}; the ratings cannot tell which of them it repeats."
    if len(overlap.picks) > _MOST_SUSPECTS:
        suspects = "The ratings cannot tell which one it repeats."
    return "Seems to overlap with other items" if overlap.or_others else HEADLINES[Cause.OVERLAP], (
        f"It was rated {_mean(review, overlap.apart)} {before}, but {_mean(review, overlap.beside)} beside others. "
        f"{suspects}"
    )


def _unrated(review: Review, item: int) -> str:
    if sealed := review.evidence.sealed[item]:
        return f"It has {counted(sealed, 'sealed rating')}, which no figure here uses."
    if skips := review.skips.get(item):
        return f"It was skipped {counted(skips, 'time')}, and no rating of it counts."
    return "No rating of it counts, so being left out says nothing of its worth."


def _compared(review: Review, item: int, reading: Explanation, mark: Mark) -> str:
    against = _against(review, item, mark)
    match reading.cause:
        case Cause.LOW_ALONE if reading.alone:
            rival = "the cost" if mark.item is None else "what even the weakest pick adds"
            bar = in_figures(review.settings, mark.value)
            return f"With no summary beside it, it was rated {_mean(review, reading.alone)}: under {rival}, {bar}."
        case Cause.ADDS_LESS if reading.alone:
            return f"{against} Alone it was rated {_mean(review, reading.alone)}."
        case Cause.ADDS_LESS:
            return f"{against} It may be weak, or may repeat a pick."
        case Cause.NOT_RATED_AGAIN:
            shown = len(review.evidence.latest(item)[0].shown)
            beside = f"beside {counted(shown, 'pick')}" if shown else "alone"
            return (
                f"It was last rated {beside}, where it added about "
                f"{in_figures(review.settings, review.gains[item].value)}. It may add less to the whole summary."
            )
        case Cause.ADDS_NOTHING:
            return against
        case Cause.CLOSE:
            return f"{against} The ratings do not separate the two."
        case Cause.AHEAD:
            return f"{against} A pick may fall short of the best item, and later ratings do not undo it."
    return f"{against} With {counted(len(review.evidence.of(item)), 'rating')}, that could be well off."


def about_left_out(review: Review, item: int, reading: Explanation) -> tuple[str, str]:
    """Return a headline for why an item was left out, and the ratings behind it."""
    headline = HEADLINES[reading.cause]
    match reading.cause:
        case Cause.REMOVED:
            return headline, "It is no longer shown or chosen. Its ratings are kept."
        case Cause.UNRATED:
            is_sealed = review.evidence.sealed[item]
            return "Its ratings are sealed" if is_sealed else headline, _unrated(review, item)
        case Cause.UNDECIDED:
            ratings = counted(len(review.evidence.latest(item)), "rating")
            return headline, f"The study may yet choose it. Its figure rests on {ratings}."
        case Cause.GROUP_FULL:
            return headline, f"The summary may hold only {review.settings.per_group} from its group."
        case Cause.OVERLAP if reading.overlap:
            return _overlap(review, reading.overlap)
    if reading.mark is None:
        return "Nothing to compare it with", "No pick has been rated."
    if reading.mark.item is None:
        by_cost = {Cause.ADDS_LESS: "Adds less than its cost", Cause.AHEAD: "Looks worth its cost"}
        headline = by_cost.get(reading.cause, headline)
    return headline, _compared(review, item, reading, reading.mark)
