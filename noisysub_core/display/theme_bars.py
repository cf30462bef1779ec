"""Themes as rows of bars in plain HTML, which prints and fits any width. assets/theme_bars.css styles them.

Everything is sized in `em`, so a larger font on a container enlarges it all, as the projector's does.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..algorithms.parts.themes import Share
from ..results.theme_views import ThemeView
from .share_words import is_vague, percent, range_words, share_words
from .text import escaped

NO_SIDE = "Other"
_COLOURS = 4


class Bar(NamedTuple):
    """One row. Every text but `more` is escaped."""

    name: str
    share: Share
    side: str | None = None
    quote: str = ""
    #: The share to beat, which is drawn as a line.
    line: float | None = None
    #: A word or two beside the name, such as "new" or "settled".
    badge: str = ""
    #: It is drawn in grey, as a runner-up is.
    faint: bool = False
    #: HTML that goes under the row.
    more: str = ""


def bar_of(theme: ThemeView, *, public: bool = False, quote: bool = False, line: bool = False) -> Bar:
    """Return a theme's row. With `public`, a name that awaits approval is not shown."""
    return Bar(
        theme.public_name if public else theme.name,
        theme.share,
        theme.side,
        theme.quote_text if quote else "",
        theme.bar if line else None,
    )


def scale_for(bars: Iterable[Bar]) -> float:
    """Return the share at the end of the tracks: a round one, with room for every range that says something."""
    ends = [
        max(bar.share.estimate if is_vague(bar.share) else bar.share.upper, bar.line or 0) for bar in bars
    ]
    return min(1.0, max(2, math.ceil(round(10 * max(ends, default=1.0), 6))) / 10)


def track(share: Share, top: float = 1.0, line: float | None = None) -> str:
    """Return a bar with its range, on a scale from 0 to `top`."""

    def at(value: float) -> str:
        return f"{min(value / top, 1):.1%}"

    parts = ""
    if share.read:
        runs_off = ' class="ns-runs-off"' if share.upper > top + 1e-9 else ""
        parts = (
            f'<b style="width:{at(share.estimate)}"></b>'
            f'<i{runs_off} style="left:{at(share.lower)};right:{at(max(top - share.upper, 0))}"></i>'
        )
    if line is not None:
        parts += f'<u style="left:{at(line)}"></u>'
    return f'<span class="ns-share-track" aria-hidden="true">{parts}</span>'


def bar_row(bar: Bar, top: float) -> str:
    share = bar.share
    badge = bar.badge and f' <span class="ns-theme-badge">{escaped(bar.badge)}</span>'
    has_range = share.read and share.lower < share.upper
    ends = f' <span class="ns-share-range">(range {range_words(share)})</span>' if has_range else ""
    # A theme without a name goes by its sentence, which need not be said twice.
    has_quote = bar.quote and bar.quote != bar.name
    quote = f'<blockquote dir="auto">{escaped(bar.quote)}</blockquote>' if has_quote else ""
    looks = [
        "ns-theme",
        *(["ns-theme-faint"] if bar.faint else []),
        *(["ns-vague"] if is_vague(share) else []),
    ]
    return (
        f'<li class="{" ".join(looks)}"><p class="ns-theme-name"><bdi>{escaped(bar.name)}</bdi>{badge}</p>'
        f'<strong class="ns-share-figure">{escaped(percent(share))}</strong>{track(share, top, bar.line)}'
        f'<p class="ns-share-words">{share_words(share)}{ends}</p>{quote}{bar.more}</li>'
    )


def by_side(bars: Sequence[Bar], sides: Sequence[str]) -> list[tuple[str, int, list[Bar]]]:
    """Return the heading, the colour's number and the rows of each side that has any rows."""
    if not sides:
        return [("", 0, list(bars))] if bars else []
    groups = [(side, colour, [bar for bar in bars if bar.side == side]) for colour, side in enumerate(sides)]
    groups.append((NO_SIDE, _COLOURS, [bar for bar in bars if bar.side not in sides]))
    return [group for group in groups if group[2]]


def bars_key(top: float, line: str = "") -> str:
    """Return what the marks mean. `line` names the line, if one is drawn."""
    meanings = {
        '<b style="width:100%"></b>': f"Share of those read, from 0 to {top:.0%}",
        '<i style="left:0;right:0"></i>': "Range for all the responses",
        '<u style="left:50%"></u>': escaped(line),
    }
    keys = "".join(
        f'<span><span class="ns-share-track">{mark}</span>{words}</span>'
        for mark, words in meanings.items()
        if words
    )
    return f'<p class="ns-themes-key">{keys}</p>'


def theme_bars(
    bars: Sequence[Bar],
    sides: Sequence[str] = (),
    *,
    top: float | None = None,
    compact: bool = False,
    key: bool = True,
    line: str = "The bar to beat",
) -> str:
    """Return the rows in the order given, under a heading for each of the study's sides, or "" if there are none.

    Sides stand next to each other where there is room. `top` fixes the scale, which keeps a live chart from jumping.
    `compact` gives each theme one line where there is room, for a screen that nobody scrolls.
    """
    if not bars:
        return ""
    top = top or scale_for(bars)
    sections = "".join(
        f'<section class="ns-side ns-side-{colour}">'
        + (heading and f'<h3 class="ns-side-name"><bdi>{escaped(heading)}</bdi></h3>')
        + f"<ol>{''.join(bar_row(bar, top) for bar in rows)}</ol></section>"
        for heading, colour, rows in by_side(bars, sides)
    )
    legend = bars_key(top, line if any(bar.line is not None for bar in bars) else "") if key else ""
    look = "ns-themes ns-compact" if compact else "ns-themes"
    return f'<div class="{look}"><div class="ns-sides">{sections}</div>{legend}</div>'
