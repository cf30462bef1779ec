"""The slides of a study of ratings: the picks, and what each adds."""

from collections.abc import Sequence

from ...items.for_raters import body_of
from ...results.handover import Handover, PickEntry
from ...results.review import Footing
from ...results.views import StudyView
from ..result_sentences import about_ranges, in_figures, title_of
from ..summary_html import badge_of
from ..text import name_of
from .cards import Card, add_cards
from .chart import MOST_BARS, Axis, Range, Series, add_chart
from .pictures import Figure, add_pictures
from .template import ACCENTS, DEEP, Deck, evenly, numbered
from .text import QUIET, Paragraph

#: Double greedy can keep thousands.
_MOST_PICKS = 60


def _badge(result: Handover, entry: PickEntry) -> str:
    """Return the pick's number, and its footing unless that is the same for all, which the last slide tells of."""
    is_alike = len({each.pick.footing for each in result.picks}) == 1
    if is_alike and entry.pick.footing is not Footing.SWAPPED_IN:
        return str(entry.rank)
    return badge_of(result.review, entry.pick)


def _caption(entry: PickEntry) -> str:
    """Return a picture's own words. A file's name or a web address is of no use to an audience."""
    item = entry.item
    is_address = item.text.startswith(("http://", "https://")) and " " not in item.text
    return name_of(item, 300) if item.title or not (item.text in item.id or is_address) else ""


def _figure(result: Handover, entry: PickEntry) -> Figure:
    assert entry.item.picture is not None
    badge, caption = _badge(result, entry), _caption(entry)
    alternative = (
        f"Pick {entry.rank}: {caption or ', '.join(entry.item.tags) or 'a picture without a caption'}"
    )
    if badge.isdigit():
        return Figure(entry.item.picture, alternative, f"{badge}. {caption}" if caption else badge)
    return Figure(entry.item.picture, alternative, caption, badge)


def _card(result: Handover, entry: PickEntry) -> Card:
    above = [Paragraph(_badge(result, entry), 0.72, colour=QUIET)]
    if entry.item.title:
        above.append(Paragraph(entry.item.title, 1.05, True, DEEP))
    return Card(above, body_of(entry.item))


def _scale_axis(view: StudyView) -> Axis:
    low, high = view.settings.scale
    return Axis(low, high, max(1, (high - low) // 10), "0.0" if view.settings.steps <= 20 else "0")


def _add_gains(deck: Deck, title: str, result: Handover, entries: Sequence[PickEntry], footer: str) -> None:
    review, settings = result.review, result.review.settings
    rows = [(entry, entry.pick.gain) for entry in entries if entry.pick.gain]
    names = [
        f"{entry.rank}. {name_of(entry.item, 42)}"
        if _caption(entry) or not entry.item.picture
        else f"Pick {entry.rank}"
        for entry, _ in rows
    ]
    ranges = [Range(*(settings.scale[0] + settings.steps * each for each in gain[:3])) for _, gain in rows]
    said = [
        "{}: {} ({} to {}).".format(name, *(in_figures(settings, each) for each in gain[:3]))
        for name, (_, gain) in zip(names, rows, strict=True)
    ]
    meanings = [about_ranges(review, source) for source in dict.fromkeys(gain.source for _, gain in rows)]
    key = meanings[0] if len(meanings) == 1 else "Some ranges are rough, and certify nothing."
    slide = deck.slide(title, f"{key} {footer}", [*said, *meanings])
    alternative = " ".join(["Bar chart of what each pick adds, in rating points.", *said])
    add_chart(slide, names, [Series("Rating points", ACCENTS[0], ranges)], _scale_axis(review), alternative)


def add_picks(deck: Deck, result: Handover, footer: str) -> None:
    picks, title = result.picks[:_MOST_PICKS], title_of(result.review)
    if len(picks) < len(result.picks):
        footer = f"{footer} These slides have the first {len(picks)}."
    if pictured := [entry for entry in picks if entry.item.picture]:
        add_pictures(deck, title, [_figure(result, entry) for entry in pictured], footer)
    if worded := [entry for entry in picks if not entry.item.picture]:
        add_cards(deck, title, [_card(result, entry) for entry in worded], footer)
    if not (rated := [entry for entry in picks if entry.pick.gain]):
        return
    if len(rated) < len(picks):
        footer = f"A pick that was not rated as it stands here has no bar. {footer}"
    pages = evenly(rated, MOST_BARS)
    title = (
        "What each pick adds" if result.review.settings.by_cost else "What each pick adds to those before it"
    )
    for number, page in enumerate(pages, 1):
        _add_gains(deck, numbered(title, number, len(pages)), result, page, footer)
