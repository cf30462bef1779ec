"""One small HTML file to send to a colleague. It needs no NoisySub, no network and no script."""

from collections.abc import Sequence
from itertools import starmap

from ..paths import asset
from ..results.denominator import denominator_of
from ..results.group_comparison import GroupComparison
from ..results.handover import Handover
from ..results.records import ChangeRow
from ..results.theme_changes import with_theme_names
from ..results.views import StudyView
from ..results.voices import voices_of
from . import summary_html, theme_html
from .group_html import comparison_html
from .result_sentences import extent, title_of
from .text import day, escaped
from .theme_sentences import themes_extent, themes_title

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def section(title: str, body: str) -> str:
    return f"<section><h2>{title}</h2>{body}</section>" if body else ""


def whole_page(heading: str, body: str) -> bytes:
    """Return a page that holds its own styles, with this HTML under its heading."""
    style = "".join(map(asset, ("app.css", "results.css", "theme_bars.css", "report.css")))
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{escaped(heading)}</title><style>{style}</style>
<main><h1 class="ns-title">{escaped(heading)}</h1>{body}
</main></html>""".encode()


def denominator_html(view: StudyView, *, names_filter: bool = True) -> str:
    words = denominator_of(view, names_filter=names_filter)
    return f'<p class="ns-text ns-quiet">{escaped(words)}</p>' if words else ""


def changes_list(changes: Sequence[ChangeRow]) -> str:
    entries = "".join(
        f'<li class="ns-text">{day(change.made_at)}: {escaped(change.description)}</li>' for change in changes
    )
    return f'<ul class="ns-changes">{entries}</ul>' if entries else ""


def _of_picks(handover: Handover, changes: str) -> str:
    review = handover.as_view()
    sections = (
        section("What each pick adds", summary_html.pick_rows(handover, embed=True)),
        *starmap(section, summary_html.left_out_sections(handover, embed=True).items()),
        changes,
        section("Behind the guarantee", summary_html.small_print(review)),
    )
    return f"""<p class="ns-extent"><strong>{title_of(review)}:</strong> {extent(review)}</p>{denominator_html(review)}
{summary_html.verdict_notices(review)}
{summary_html.summary_tiles(handover, embed=True)}
{"".join(sections)}"""


def _of_themes(handover: Handover, changes: str, comparison: GroupComparison | None) -> str:
    review = handover.as_view()
    groups = comparison_html(comparison, review.settings.sides, public=True) if comparison else ""
    sections = (
        section("Groups compared", groups),
        section("What no theme covered", theme_html.uncovered_html(handover, public=True)),
        section("Runners-up", theme_html.runners_up_html(handover, public=True)),
        changes,
        section("How sure is this?", summary_html.verdict_notices(review) + summary_html.small_print(review)),
    )
    return f"""<p class="ns-extent"><strong>{themes_title(review)}:</strong> {themes_extent(review)}</p>
{denominator_html(review)}
{theme_html.themes_html(handover, voices_of(handover), public=True)}
{"".join(sections)}"""


def html_report(
    handover: Handover,
    *,
    purpose: str,
    changes: Sequence[ChangeRow],
    methods: str,
    today: float,
    comparison: GroupComparison | None = None,
) -> bytes:
    review, changed = (
        handover.review,
        section("Changes to the study", changes_list(with_theme_names(changes, handover.review.themes))),
    )
    result = _of_themes(handover, changed, comparison) if review.themes else _of_picks(handover, changed)
    methods = section("Methods", f'<p class="ns-text">{escaped(methods)}</p>')
    purpose = purpose and f'<p class="ns-text">{escaped(purpose)}</p>'
    footer = f"Study {escaped(review.id)}, begun on {day(review.created_at)}. Reported on {day(today)}."
    return whole_page(handover.heading, f"{purpose}\n{result}{methods}\n<footer>{footer}</footer>")
