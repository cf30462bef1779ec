"""Where a study's themes stand, in words and bars for those who watch it."""

import math
from collections.abc import Sequence

from ..algorithms.parts.themes import Place
from ..results.theme_views import ThemesView, ThemeView
from ..results.views import StudyView
from .share_words import percent, range_words
from .text import escaped, shortened
from .theme_bars import Bar, bar_of, scale_for, theme_bars

#: A theme is marked as new until it has been read for so many responses.
_NEW_FOR = 5
_LONGEST_OFFER = 60
_IN, _NEAR, _TOO_CLOSE, _OUT = "safely in", "near enough", "too close to call", "out"


def has_a_bar(view: StudyView) -> bool:
    """Return whether themes must beat a share. They need not where a list is only counted."""
    plan = view.settings.theme_plan
    return bool(view.settings.k or (plan and plan.min_share))


def ruling(view: StudyView, theme: ThemeView) -> str:
    """Return a word or two for where a theme on the raters' list stands, or "" if there is nothing to say."""
    if theme.place is Place.ASIDE:
        return "set aside"
    if theme.share.read < _NEW_FOR and not view.finished:
        return "new"
    if not (has_a_bar(view) and theme.share.read):
        return ""
    if theme.place is not Place.CHOSEN:
        return _OUT if theme.above is False else _TOO_CLOSE
    if not theme.above:
        return _TOO_CLOSE
    # Confident Sample allows a margin, which for a rare theme can be most of the bar.
    return _IN if theme.share.lower >= theme.bar else _NEAR


def settled_figure(view: StudyView, themes: ThemesView) -> dict[str, str]:
    if not (has_a_bar(view) and themes.chosen):
        return {}
    settled = sum(ruling(view, theme) == _IN for theme in themes.chosen)
    return {"Safely in": f"{settled} of {len(themes.chosen)}"}


def stage_news(view: StudyView, themes: ThemesView) -> str:
    if not themes.read and themes.is_finding:
        return "Themes appear here as they are offered."
    if themes.is_finding:
        return "Finding themes: new ones are offered, and rare ones drop off the list."
    return "Counting: each range narrows as more responses are read."


def about_the_bar(view: StudyView) -> str:
    plan, margin = view.settings.theme_plan, f"{100 * view.settings.epsilon:g} points"
    bar = (
        f"{100 * plan.min_share:g}%"
        if plan and plan.min_share
        else "halfway between the last theme with a place and the next"
    )
    return (
        f"The bar to beat is {bar}. A theme is “{_IN}” once its whole range clears the bar, “{_NEAR}” if the range "
        f"starts at most {margin} below it, and “{_OUT}” if it ends at most {margin} above. "
        f"Grey themes have no place{'' if view.finished else ' so far'}."
    )


def steady_scale(bars: Sequence[Bar]) -> float:
    """Return a scale that seldom changes, so that ranges are seen to narrow."""
    # A newcomer's wide range may run off the end, so that it does not squeeze the leaders.
    leaders = [bar for bar in bars if not bar.faint]
    return math.ceil(4 * scale_for(leaders or bars)) / 4


def live_bars(view: StudyView, shown: Sequence[ThemeView], for_a_room: bool = False) -> str:
    """Return these themes against their bars. A room sees no name that awaits approval."""
    shorter = {_TOO_CLOSE: "too close"} if for_a_room else {}
    bars = [
        bar_of(theme, public=for_a_room, line=has_a_bar(view) and theme.place is not Place.ASIDE)._replace(
            badge=shorter.get(mark := ruling(view, theme), mark), faint=theme.place is Place.LISTED
        )
        for theme in shown
    ]
    return theme_bars(bars, view.settings.sides, top=steady_scale(bars), compact=for_a_room)


def on_the_list(themes: ThemesView) -> list[ThemeView]:
    return [*themes.placed(Place.ASIDE), *themes.placed(Place.CHOSEN, Place.LISTED)]


def latest_offers(themes: ThemesView, most: int, for_a_room: bool = False) -> str:
    """Return the themes that came last, newest first, as HTML. It is "" if there are none."""
    offered = (theme for theme in themes.themes if theme.place not in (Place.REMOVED, Place.FOLDED))
    latest = sorted(offered, key=lambda theme: -theme.number)[:most]
    names = (shortened(theme.public_name if for_a_room else theme.name, _LONGEST_OFFER) for theme in latest)
    chips = "".join(f"<li><bdi>{escaped(name)}</bdi></li>" for name in names)
    return chips and f'<ul class="ns-offers" aria-label="Just offered">{chips}</ul>'


def check_figures(themes: ThemesView) -> dict[str, str]:
    """Return the figures that say how far the list and its counts can be relied on."""
    figures = {"Say something unlisted": percent(themes.unlisted)}
    if (positive := themes.agreement.positive) is not None:
        figures["Agreement"] = f"{positive:.0%}"
    return figures


def about_the_checks(view: StudyView, themes: ThemesView) -> str:
    unlisted, agreement = themes.unlisted, themes.agreement
    news = (
        f"In {unlisted.ticked:,} of {unlisted.read:,} responses a rater found something that was not on the list "
        f"(range {range_words(unlisted)})."
    )
    if themes.is_finding:
        news += " That falls as the list fills."
    if agreement.positive is not None:
        news += (
            " Agreement is how often a theme that one rater ticked was ticked by another too, "
            f"in the {agreement.responses:,} read twice."
        )
    elif view.settings.seats != 1:
        news += " Agreement is shown once two raters have read the same responses."
    return news
