"""The result of a study of themes as HTML, for the Results page and the report alike.

With `public`, it is for other people than the researcher: it has no name that awaits approval, no id, and no more
of a response than one sentence. No response is ever shown with its other columns, which could tell who wrote it.
"""

from collections.abc import Mapping, Sequence

from ..algorithms.parts.themes import Place
from ..algorithms.theme_task import Passage
from ..items.model import Item
from ..results.handover import Handover, ThemeEntry
from ..results.theme_views import ThemesView, ThemeView
from ..results.voices import SEARCHED, Voices
from ..wording import counted
from .item_words import folded
from .share_words import is_vague, range_words, share_words
from .text import escaped, shortened
from .theme_bars import Bar, bar_of, scale_for, theme_bars

#: A longer response is folded to its marked sentence, and one of more than so many letters is cut as well.
_UNFOLDED, _LONGEST = 320, 4000
_MOST_PUBLIC_VOICES, _MOST_UNCOVERED, _MOST_NAMES, _MOST_DROPPED = 3, 40, 60, 4
#: A theme that was dropped with fewer ticks is no runner-up.
_FEWEST_TICKS = 3


def _view(handover: Handover) -> ThemesView:
    assert handover.review.themes is not None
    return handover.review.themes


def _name(theme: ThemeView, public: bool) -> str:
    return f"<bdi>{escaped(theme.public_name if public else theme.name)}</bdi>"


def _unfolding(summary: str, body: str) -> str:
    return f'<details class="ns-voices"><summary>{summary}</summary><div tabindex="0">{body}</div></details>'


def _response(item: Item, start: int = 0, end: int = 0) -> str:
    """Return a response with its id, and with the sentence between these offsets marked."""
    text, source = item.text, f"<small>Id <bdi>{escaped(shortened(item.id, 40))}</bdi></small>"
    if not end:
        return f"<li>{folded(shortened(text, _LONGEST), _UNFOLDED)}{source}</li>"
    before, after = escaped(text[:start]), escaped(shortened(text[end:], _LONGEST))
    sentence = f"<mark>{escaped(text[start:end])}</mark>"
    if len(text) <= _UNFOLDED or not (before or after):
        return f'<li><p class="ns-text">{before}{sentence}{after}</p>{source}</li>'
    words = f'<span class="ns-rest">{before}</span>{sentence}<span class="ns-rest">{after}</span>'
    return (
        f'<li><div class="ns-fold"><p class="ns-text">{words}</p>'
        f"<details><summary>Whole response</summary></details></div>{source}</li>"
    )


def _responses(items: Sequence[Item], passages: Sequence[Passage]) -> str:
    return f"<ul>{''.join(_response(items[item], start, end) for item, start, end in passages)}</ul>"


def _all_voices(handover: Handover, entry: ThemeEntry, voices: Voices) -> str:
    items, ticked = handover.review.items, entry.theme.share.ticked
    is_all = len(voices.ticked) >= ticked
    which = "the" if is_all else f"{len(voices.ticked)} of the"
    some = "" if is_all else " The responses table has them all."
    body = f'<p class="ns-note">The marked sentence is a guess from its words.{some}</p>'
    body += _responses(items, voices.ticked)
    if voices.similar:
        among = f" among {SEARCHED:,} drawn at random" if len(items) > SEARCHED else ""
        body += (
            f'<div class="ns-guesses"><p class="ns-note"><strong>Guesses.</strong> Nobody has read these, and they '
            f"are in no count. They are the unread responses{among} whose words are most alike.</p>"
            f"{_responses(items, voices.similar)}</div>"
        )
    return _unfolding(f"Read {which} {counted(ticked, 'response')} ticked for it", body)


def _some_voices(handover: Handover, entry: ThemeEntry, voices: Voices) -> str:
    # The researcher may have trimmed the quote to keep something in it private.
    quoted = entry.excerpt and entry.excerpt.item
    others = [each for each in voices.ticked if each.end and each.item != quoted]
    sentences = dict.fromkeys(handover.review.items[item].text[start:end] for item, start, end in others)
    lines = "".join(
        f'<li class="ns-text">{escaped(each)}</li>' for each in list(sentences)[:_MOST_PUBLIC_VOICES]
    )
    note = '<p class="ns-note">From responses that were ticked for it. Which sentence says it is a guess.</p>'
    return lines and _unfolding("More voices", f"{note}<ul>{lines}</ul>")


def _voices(handover: Handover, entry: ThemeEntry, voices: Mapping[int, Voices], public: bool) -> str:
    if entry.key not in voices:
        return ""
    return (_some_voices if public else _all_voices)(handover, entry, voices[entry.key])


def _in_words(theme: ThemeView) -> str:
    ends = f" (range {range_words(theme.share)})" if theme.share.read else ""
    return f"{share_words(theme.share)}{ends}"


def _result_bars(handover: Handover, voices: Mapping[int, Voices], public: bool) -> list[Bar]:
    return [
        bar_of(entry.theme, public=public, quote=True)._replace(
            badge="researcher's choice" if entry.by_researcher else "",
            more=_voices(handover, entry, voices, public),
        )
        for entry in handover.themes
    ]


def _without_themes(handover: Handover) -> str:
    review = handover.review
    if not review.finished:
        return "No theme has been counted yet. They appear here as raters offer and tick them."
    plan = review.settings.theme_plan
    if plan and plan.min_share and _view(handover).placed(Place.LISTED):
        return f"No theme was ticked in {100 * plan.min_share:g}% of the responses or more."
    return "No theme was counted."


def _sides(view: ThemesView) -> str:
    lines = "".join(
        f'<p class="ns-text ns-note">Responses with any theme under “<bdi>{escaped(side)}</bdi>”, listed or offered: '
        f"{share_words(share)}.</p>"
        for side, share in view.sides.items()
        if not is_vague(share)
    )
    return lines and f"<div>{lines}</div>"


def themes_html(handover: Handover, voices: Mapping[int, Voices], public: bool = False) -> str:
    """Return the first screen: any caveats, a line for each theme that was set aside, and the themes by side."""
    doubts = "".join(
        f'<p class="ns-text ns-notice ns-warning">In doubt: {escaped(text)}</p>'
        for text in handover.verdict.caveats
    )
    aside = "".join(
        f'<div class="ns-aside"><p class="ns-text"><strong>{_name(entry.theme, public)}</strong>: '
        f'{_in_words(entry.theme)} <span class="ns-theme-badge">set aside</span></p>'
        f"{_voices(handover, entry, voices, public)}</div>"
        for entry in handover.aside
    )
    bars = theme_bars(_result_bars(handover, voices, public), handover.review.settings.sides)
    body = f"{bars}{_sides(_view(handover))}" if bars else f"<p>{_without_themes(handover)}</p>"
    return f'<div class="ns-theme-result">{doubts}{aside}{body}</div>'


def runners_up_html(handover: Handover, public: bool = False) -> str:
    """Return the counted themes that are not in the result, or "" if there are none."""
    view, shown = _view(handover), {entry.key for entry in handover.themes}
    dropped = [
        theme
        for theme in view.placed(Place.DROPPED)
        if theme.share.ticked >= _FEWEST_TICKS and not is_vague(theme.share)
    ]
    themes = [*view.placed(Place.CHOSEN, Place.LISTED), *dropped[:_MOST_DROPPED]]

    def badge(theme: ThemeView) -> str:
        if theme.place is Place.CHOSEN:
            return "taken out by the researcher"
        if theme.place is Place.DROPPED:
            return "dropped from the list"
        return "too close to call" if theme.above is not False else ""

    bars = [
        bar_of(theme, public=public)._replace(faint=True, badge=badge(theme))
        for theme in sorted(themes, key=lambda theme: -theme.share.estimate)
        if theme.number not in shown and theme.share.read
    ]
    top = scale_for([*bars, *_result_bars(handover, {}, public)])
    return theme_bars(bars, handover.review.settings.sides, top=top, key=False)


def _never_counted(view: ThemesView, public: bool) -> str:
    # Raters offer a name again whenever it is off the list, and those offers are not further themes.
    known = {(theme.name.casefold(), theme.side) for theme in view.themes if theme.share.read}
    themes = []
    for theme in view.placed(Place.WAITING, Place.DROPPED, Place.LISTED):
        if (name := (theme.name.casefold(), theme.side)) not in known:
            known.add(name)
            themes.append(theme)
    if not themes:
        return ""
    lead = f'<p class="ns-text">{counted(len(themes), "theme was", "themes were")} offered but never counted.</p>'
    if public:
        return lead
    names = "".join(
        f'<li class="ns-text"><strong>{_name(theme, public)}</strong>'
        + (f" ({escaped(theme.side)})" if theme.side else "")
        + (f": <bdi>{escaped(theme.quote_text)}</bdi>" if theme.quote_text not in ("", theme.name) else "")
        + "</li>"
        for theme in themes[:_MOST_NAMES]
    )
    more = '<p class="ns-note">The themes table has the rest.</p>' if len(themes) > _MOST_NAMES else ""
    return lead + _unfolding("Read their names", f"<ul>{names}</ul>{more}")


def uncovered_html(handover: Handover, public: bool = False) -> str:
    """Return what the themes leave out, or "" while nothing has been read."""
    view, review = _view(handover), handover.review
    if not view.lately_read:
        return ""
    uncovered = [position for position in dict.fromkeys(view.uncovered) if position not in review.removed]
    when = "" if view.lately_read >= view.read else " once the list had settled"
    which = "that the study chose" if any(entry.by_researcher for entry in handover.themes) else "above"
    parts = [
        f'<p class="ns-text">Of the {counted(view.lately_read, "response")} read{when}, {len(uncovered):,} had no '
        f"tick for any theme {which}.</p>"
    ]
    if uncovered and not public:
        shown = [Passage(position, 0, 0) for position in uncovered[:_MOST_UNCOVERED]]
        label = "Read them" if len(shown) == len(uncovered) else f"Read {len(shown)} of them"
        parts.append(_unfolding(label, _responses(review.items, shown)))
    if view.unlisted.read:
        parts.append(
            f'<p class="ns-text">Responses that said something which was not on the raters\' list: '
            f"{share_words(view.unlisted)}.</p>"
        )
    return f'<div class="ns-theme-result">{"".join(parts)}{_never_counted(view, public)}</div>'
