"""The result as it is handed over: the study's own, with the researcher's last edit applied.

Results, the report, the summary table, the slides and the read-only link are all drawn from this one value. Show its
`verdict`, and never the review's, since an edit can cost a certificate.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from ..algorithms.parts.themes import Place
from ..items.model import Item
from ..study.last_edit import Excerpt
from .review import Footing, Pick, Review
from .theme_views import ThemeView
from .verdict import Departure, Verdict, on_edited_picks, on_edited_themes


@dataclass(frozen=True, kw_only=True)
class Entry:
    #: A pick's position in the collection, or a theme's number.
    key: int
    #: Its place in the edited order, from 1. It is 0 for a theme that was set aside.
    rank: int
    #: As edited: word for word, with its cuts marked. It is empty if there is none.
    quote: str
    excerpt: Excerpt | None
    #: The researcher swapped it in, and the study did not choose it.
    by_researcher: bool

    @property
    def is_trimmed(self) -> bool:
        return self.excerpt is not None and self.excerpt.is_trimmed


@dataclass(frozen=True, kw_only=True)
class PickEntry(Entry):
    #: Its text is the quote, so it can be drawn like any other item.
    item: Item
    #: With the edited rank and footing. It has no gain once it, or anything before it, has been edited.
    pick: Pick

    @property
    def is_certified(self) -> bool:
        return self.pick.footing is Footing.CERTIFIED


@dataclass(frozen=True, kw_only=True)
class ThemeEntry(Entry):
    #: Its `quote_text` is the quote. Its share and range are its own, whoever chose it.
    theme: ThemeView


@dataclass(frozen=True, kw_only=True)
class Handover:
    #: The study's own result, and all that it rests on.
    review: Review
    #: The researcher's heading, or else the study's name.
    heading: str
    verdict: Verdict
    #: A study of ratings has only picks. A study of themes has only themes, by side, and those set aside.
    picks: tuple[PickEntry, ...] = ()
    themes: tuple[ThemeEntry, ...] = ()
    aside: tuple[ThemeEntry, ...] = ()

    @property
    def entries(self) -> tuple[PickEntry, ...] | tuple[ThemeEntry, ...]:
        return self.picks or self.themes

    def as_view(self) -> Review:
        """Return the review with the edited verdict, for whatever words a view's verdict."""
        return (
            self.review if self.verdict is self.review.verdict else replace(self.review, verdict=self.verdict)
        )


def _lineup(
    own: Iterable[int], review: Review, may_stay: Callable[[int], bool], sides: Mapping[int, int]
) -> list[int]:
    """Return the keys after the swaps and in the researcher's order. The study may have gone on since the edit."""
    keys, swaps = list(own), [(out, into) for out, into in review.edit.swaps if may_stay(into)]
    placed = {into for _, into in swaps}
    for out, into in swaps:
        if into in keys:
            # The study has come to the same choice.
            keys = [key for key in keys if key != out]
        elif out in keys:
            keys[keys.index(out)] = into
        elif others := [key for key in keys if key not in placed and sides.get(key) == sides.get(into)]:
            keys[keys.index(others[-1])] = into
        else:
            keys.append(into)
    # Where a swap has lapsed, the study's own choice returns to the place that it had.
    returned = {into: out for out, into in review.edit.swaps if not may_stay(into)}
    place = {returned.get(key, key): number for number, key in enumerate(review.edit.order)}
    return sorted(keys, key=lambda key: (sides.get(key, 0), place.get(key, len(place))))


def _pick_entry(review: Review, key: int, place: int, intact: int) -> PickEntry:
    item, own = review.items[key], review.picks.get(key)
    excerpt = review.edit.quotes.get(key) or (Excerpt.whole(key, 0, len(item.text)) if item.text else None)
    quote = excerpt.words(review.items) if excerpt else ""
    if own and place < intact:
        pick = own
    else:
        footing = own.footing if own else Footing.SWAPPED_IN
        footing = Footing.UNCERTIFIED if footing is Footing.CERTIFIED else footing
        pick = Pick(key, place + 1, footing, None, 0, 0, False)
    return PickEntry(
        key=key,
        rank=place + 1,
        quote=quote,
        excerpt=excerpt,
        by_researcher=own is None,
        item=replace(item, text=quote),
        pick=pick,
    )


def _of_picks(review: Review, heading: str) -> Handover:
    edit, own = review.edit, review.summary
    keys = _lineup(own, review, lambda item: item not in review.removed, {})
    trimmed = {key for key in keys if key in edit.quotes and edit.quotes[key].is_trimmed}
    kept = [key for key in keys if key in review.picks]
    departure = Departure(
        swapped_in=len(keys) - len(kept),
        taken_out=len(own) - len(kept),
        is_reordered=any(
            key in review.picks and review.picks[key].rank != n for n, key in enumerate(keys, 1)
        ),
        trimmed=len(trimmed),
    )
    # A pick was rated whole, against the whole of those before it. So the first edit breaks the chain.
    pairs = enumerate(zip(keys, own, strict=False))
    intact = next((n for n, (key, was) in pairs if key != was or key in trimmed), min(len(keys), len(own)))
    if review.settings.by_cost and any(departure):
        # Double greedy's claim is about the set as a whole.
        intact = 0
    picks = tuple(_pick_entry(review, key, place, intact) for place, key in enumerate(keys))
    certified = [entry.key for entry in picks if entry.is_certified]
    verdict = on_edited_picks(review.verdict, departure, certified, review.settings, review.ratings)
    return Handover(review=review, heading=heading, verdict=verdict, picks=picks)


def can_stand_in(theme: ThemeView) -> bool:
    """Return whether a theme has a count of its own, so that the researcher may show it."""
    is_counted = theme.place in (Place.LISTED, Place.DROPPED) and theme.share.read > 0
    return is_counted or theme.place is Place.CHOSEN


def _theme_entry(review: Review, theme: ThemeView, rank: int) -> ThemeEntry:
    excerpt = Excerpt.whole(*theme.quote) if theme.quote else None
    chosen = review.edit.quotes.get(theme.number)
    # A chosen quote lapses when its response is removed, or no longer counts for the theme.
    is_of_theme = chosen and (chosen.item in theme.ticked or (excerpt and chosen.item == excerpt.item))
    if chosen and is_of_theme and chosen.item not in review.removed:
        excerpt = chosen
    if excerpt and excerpt.item in review.removed:
        excerpt = None
    quote = excerpt.words(review.items) if excerpt else ""
    if excerpt and excerpt is chosen:
        # A sentence that stands in for a name must not bring back what the researcher cut or replaced.
        if theme.name == theme.quote_text:
            theme = replace(theme, name=quote, public_name=quote)
        elif theme.awaits_approval:
            theme = replace(theme, public_name=quote)
    return ThemeEntry(
        key=theme.number,
        rank=rank,
        quote=quote,
        excerpt=excerpt,
        by_researcher=theme.place not in (Place.CHOSEN, Place.ASIDE),
        theme=replace(theme, quote_text=quote),
    )


def _of_themes(review: Review, heading: str) -> Handover:
    assert review.themes is not None
    view, side_order = review.themes, [None, *review.settings.sides]
    themes = {theme.number: theme for theme in view.themes}
    keys = _lineup(
        [theme.number for theme in view.chosen],
        review,
        lambda number: number in themes and can_stand_in(themes[number]),
        {number: side_order.index(theme.side) for number, theme in themes.items()},
    )
    entries = tuple(_theme_entry(review, themes[key], rank) for rank, key in enumerate(keys, 1))
    swapped_in = sum(entry.by_researcher for entry in entries)
    # Neither the order nor the quotes of themes are any part of the claim.
    departure = Departure(swapped_in, taken_out=len(view.chosen) - len(entries) + swapped_in)
    return Handover(
        review=review,
        heading=heading,
        verdict=on_edited_themes(review.verdict, departure),
        themes=entries,
        aside=tuple(_theme_entry(review, theme, 0) for theme in view.placed(Place.ASIDE)),
    )


def handover_of(review: Review) -> Handover:
    """Return the result as the researcher has edited it. This is quick."""
    heading = review.edit.heading or review.name
    return _of_themes(review, heading) if review.themes else _of_picks(review, heading)
