"""A study's result as HTML, for the Results page and the report alike. `embed` puts the pictures in the text."""

from dataclasses import replace
from itertools import islice

from ..items.for_raters import body_of
from ..results.codes import Code
from ..results.handover import Handover
from ..results.left_out import favourites, why_left_out
from ..results.review import Footing, Pick, Review
from ..results.verdict import Verdict
from ..results.views import StudyView
from .gain_bars import gain_bar, legend, scale_ends
from .item_words import folded, headed
from .result_sentences import (
    ABOUT_READINGS,
    about_gains,
    about_left_out,
    about_length,
    about_pick,
    in_plain_words,
)
from .text import Tone, escaped, name_of
from .tiles import look_of, picture_source, shrunk, tile

#: Double greedy can keep thousands.
_MOST_PICKS = 100
_MOST_LEFT_OUT = 5
#: How many letters show before a text is unfolded: of a pick, which is whole unless it is an essay, and of another.
_PICK_LETTERS, _LEAST_LETTERS = 1500, 140
_TILE_PIXELS, _THUMBNAIL_PIXELS = 480, 112


def badge_of(review: Review, pick: Pick) -> str:
    if pick.footing is Footing.CERTIFIED and review.verdict.shortlist:
        return f"{pick.rank} · certified on a shortlist"
    return str(pick.rank) if pick.footing is Footing.CHOSEN else f"{pick.rank} · {pick.footing}"


def _shown(review: Review) -> list[Pick]:
    return list(islice(review.picks.values(), _MOST_PICKS))


def tone_of_verdict(verdict: Verdict) -> Tone:
    if verdict.withdrawn:
        return "error"
    return "good" if verdict.is_sound else "info"


def verdict_notices(view: StudyView) -> str:
    """Return the claim with its caveats, without which it must not be shown."""
    verdict = view.verdict
    notices = [(verdict.claim, tone_of_verdict(verdict))]
    caveats: list[tuple[str, Tone]] = [(f"In doubt: {text}", "warning") for text in verdict.caveats]
    # A certificate of such ratings is true and says nothing, which a reader must learn first.
    is_hollow = Code.NO_ITEMS_APART in verdict.codes
    notices = [*caveats, *notices] if is_hollow else [*notices, *caveats]
    if view.remark:
        notices.append((view.remark, "info"))
    lines = "".join(f'<p class="ns-text ns-notice ns-{tone}">{escaped(text)}</p>' for text, tone in notices)
    return f'<div class="ns-verdict{" ns-hollow" if is_hollow else ""}">{lines}</div>'


def small_print(review: Review) -> str:
    verdict = review.verdict
    bound = f"<p>{escaped(verdict.bound)}</p>" if verdict.bound else ""
    assumptions = "".join(f"<li>{escaped(line)}</li>" for line in verdict.assumptions)
    return f"{bound}<p>It assumes that:</p><ul>{assumptions}</ul>" if assumptions else bound


def unfolding(title: str, body: str) -> str:
    """Return `body` folded away under a title, or "" if there is none."""
    return body and f'<details class="ns-statistics"><summary>{title}</summary>{body}</details>'


def summary_tiles(handover: Handover, embed: bool = False) -> str:
    review = handover.review
    if not handover.picks:
        return f"<p>{'No item was worth keeping.' if review.finished else 'No item has been chosen yet.'}</p>"
    tiles = [
        tile(
            shrunk(entry.item, _TILE_PIXELS) if embed else entry.item,
            "large",
            badge_of(review, entry.pick),
            embed,
            look=look_of(entry.pick.footing),
            flag="adds next to nothing" if entry.pick.adds_nothing else "",
            fold=_PICK_LETTERS,
            note=in_plain_words(entry.pick),
        )
        for entry in handover.picks[:_MOST_PICKS]
    ]
    more = len(handover.picks) - len(tiles)
    rest = f"<p>And {more:,} more, which the summary table lists.</p>" if more else ""
    return f'<ol class="ns-gallery ns-draft ns-large ns-summary" aria-label="The summary">{"".join(tiles)}</ol>{rest}'


def _row(review: Review, position: int, mark: str, note: str, bar: str, embed: bool, look: str = "") -> str:
    item = shrunk(review.items[position], _THUMBNAIL_PIXELS) if embed else review.items[position]
    picture = f'<img src="{picture_source(item.picture, embed)}" alt="">' if item.picture else ""
    # A pick's whole text is in the summary. Any other item's is only here.
    name = f'<p class="ns-name">{mark}<bdi>{escaped(name_of(item, _LEAST_LETTERS))}</bdi></p>'
    words = name if mark else headed(item, folded(body_of(item), _LEAST_LETTERS))
    words += f'<p class="ns-note">{note}</p>'
    return f'<li class="{look}"><div class="ns-which">{picture}<div>{words}</div></div>{bar}</li>'


def _rows(review: Review, rows: list[str], label: str) -> str:
    head = f'<li class="ns-head" aria-hidden="true"><div></div>{scale_ends(review.settings)}</li>'
    return f'<ol class="ns-rows" aria-label="{label}">{head}{"".join(rows)}</ol>'


def _as_trimmed(handover: Handover) -> Review:
    """Return the review with the trimmed texts, since a cut may have been made to keep something private."""
    items = list(handover.review.items)
    for entry in handover.picks:
        items[entry.key] = entry.item
    return replace(handover.review, items=tuple(items))


def pick_rows(handover: Handover, embed: bool = False) -> str:
    """Return a row for what each of the study's own picks adds, or "" until a pick has been rated."""
    review = _as_trimmed(handover)
    picks, rows = _shown(review), []
    if not any(pick.gain for pick in picks):
        return ""
    useful = review.useful_picks
    for pick in picks:
        if useful and pick.rank == useful + 1 and not review.settings.by_cost:
            rows.append('<li class="ns-enough">More items stop helping here</li>')
        mark = f'<span class="ns-badge ns-{pick.footing.name.lower()}">{badge_of(review, pick)}</span> '
        bar = gain_bar(review.settings, pick.gain) if pick.gain else ""
        note, look = escaped(about_pick(review, pick)), ""
        if pick.adds_nothing:
            note, look = f"<strong>Adds next to nothing.</strong> {note}", "ns-faint"
        rows.append(_row(review, pick.item, mark, note, bar, embed, look))
    lead = "" if review.settings.by_cost else "Each figure is what a pick adds to the picks before it. "
    if Code.EDITED in handover.verdict.codes:
        lead = f"These are the study's own picks, rated whole and in this order, before the researcher's edit. {lead}"
    return (
        f'<p class="ns-text">{lead}{escaped(about_length(review))}</p>{_rows(review, rows, "What each pick adds")}'
        f"{legend(review, (pick.gain for pick in picks))}"
    )


def _left_out_rows(review: Review, items: list[int], lead: str, label: str, embed: bool) -> str:
    rows = []
    for item in items:
        headline, why = about_left_out(review, item, why_left_out(review, item))
        note = f"<strong>{escaped(headline)}.</strong> {escaped(why)}"
        rows.append(_row(review, item, "", note, gain_bar(review.settings, review.gains[item]), embed))
    key = legend(review, (review.gains[item] for item in items))
    return f'<p class="ns-text">{lead}</p>{_rows(review, rows, label)}{key}' if rows else ""


def left_out_sections(handover: Handover, embed: bool = False) -> dict[str, str]:
    """Return the sections on items that were left out, by title. One with nothing to show is ""."""
    review = _as_trimmed(handover)
    runners_up = review.runners_up(_MOST_LEFT_OUT)
    sections = {
        "Runners-up": (runners_up, f"{about_gains(review)} {ABOUT_READINGS}"),
        "Rated well, but left out": (
            favourites(review, runners_up)[:_MOST_LEFT_OUT],
            "Their ratings fell once certain items were shown beside them.",
        ),
    }
    drawn = {title: _left_out_rows(review, *section, title, embed) for title, section in sections.items()}
    if not runners_up and review.gains.keys() - review.picks.keys():
        drawn["Runners-up"] = "<p>There are none: every other item that was rated adds next to nothing.</p>"
    return drawn
