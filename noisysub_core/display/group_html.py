"""A comparison of groups as HTML, for the Results page and the report alike. It holds no quote."""

from ..results.group_comparison import Call, GroupComparison, GroupShare, ThemeByGroup
from ..wording import counted
from .share_words import count_words, is_vague, percent, range_words
from .text import escaped
from .theme_bars import Bar, bars_key, scale_for, track
from .theme_sentences import comparison_lead, comparison_notes, differences

_CALLS = {Call.HIGHER: "▲ higher", Call.LOWER: "▼ lower"}


def _name(row: ThemeByGroup, public: bool) -> str:
    return f"<bdi>{escaped(row.theme.public_name if public else row.theme.name)}</bdi>"


def _group_row(own: GroupShare, top: float) -> str:
    share = own.share
    call = f' <span class="ns-call">{_CALLS[own.call]}</span>' if own.call else ""
    words = f"{count_words(share)}; {range_words(share)}" if share.read else "none read"
    look = "ns-called" if own.call else "ns-vague" if is_vague(share) else ""
    return (
        f'<li class="{look}"><span><bdi>{escaped(own.group.name)}</bdi>{call}</span>'
        f'<strong class="ns-share-figure">{escaped(percent(share))}</strong>{track(share, top)}'
        f"<small>{words}</small></li>"
    )


def _panel(row: ThemeByGroup, sides: tuple[str, ...], top: float, public: bool) -> str:
    side = row.theme.side
    colour = sides.index(side) if side in sides else 0
    badge = f' <span class="ns-theme-badge">{escaped(side)}</span>' if side else ""
    rows = "".join(_group_row(own, top) for own in row.shares)
    title = f'<p class="ns-text">{_name(row, public)}{badge}</p>'
    return f'<section class="ns-side-{colour}">{title}<ul>{rows}</ul></section>'


def comparison_html(comparison: GroupComparison, sides: tuple[str, ...], public: bool = False) -> str:
    """Return the differences in words, each theme's bars by group, and how differences were called."""
    lead = f'<p class="ns-text ns-groups-lead">{escaped(comparison_lead(comparison))}</p>'
    if not comparison.themes:
        return lead
    found = "".join(
        f'<li class="ns-text"><strong>{_name(row, public)}</strong> is {escaped(differences(row))}.</li>'
        for row in comparison.themes
        if row.differs
    )
    sizes = " · ".join(
        f"<bdi>{escaped(group.name)}</bdi>: {counted(group.size, 'response')}" for group in comparison.groups
    )
    top = scale_for(Bar("", own.share) for row in comparison.themes for own in row.shares)
    rows = sorted(comparison.themes, key=lambda row: not row.differs)
    panels = "".join(_panel(row, sides, top, public) for row in rows)
    notes = "".join(f'<li class="ns-text">{escaped(note)}</li>' for note in comparison_notes(comparison))
    return (
        f'<div class="ns-themes ns-groups">{lead}{found and f"<ul>{found}</ul>"}<p class="ns-text ns-note">{sizes}</p>'
        f'<div class="ns-panels">{panels}</div>{bars_key(top)}<ul class="ns-group-notes">{notes}</ul></div>'
    )
