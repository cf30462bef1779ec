"""One small HTML file to send to a colleague. It needs no NoisySub, no network and no script."""

from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import starmap

from ..paths import asset
from ..results.records import ChangeRow
from ..results.review import Review
from . import summary_html
from .result_sentences import extent, title_of
from .text import escaped

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _day(seconds: float) -> str:
    moment = datetime.fromtimestamp(seconds, UTC)
    return f"{moment.day} {moment:%B %Y}"


def _section(title: str, body: str) -> str:
    return f"<section><h2>{title}</h2>{body}</section>" if body else ""


def changes_list(changes: Sequence[ChangeRow]) -> str:
    entries = "".join(
        f'<li class="ns-text">{_day(change.made_at)}: {escaped(change.description)}</li>'
        for change in changes
    )
    return f'<ul class="ns-changes">{entries}</ul>' if entries else ""


def html_report(
    review: Review, *, purpose: str, changes: Sequence[ChangeRow], methods: str, today: float
) -> bytes:
    sections = (
        _section("What each pick adds", summary_html.pick_rows(review, embed=True)),
        *starmap(_section, summary_html.left_out_sections(review, embed=True).items()),
        _section("Changes to the study", changes_list(changes)),
        _section("Behind the guarantee", summary_html.small_print(review)),
        _section("Methods", f'<p class="ns-text">{escaped(methods)}</p>'),
    )
    purpose = purpose and f'<p class="ns-text">{escaped(purpose)}</p>'
    style = "".join(map(asset, ("app.css", "results.css", "theme_bars.css", "report.css")))
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escaped(review.name)}</title><style>{style}</style>
<main><h1 class="ns-title">{escaped(review.name)}</h1>{purpose}
<p class="ns-extent"><strong>{title_of(review)}:</strong> {extent(review)}</p>
{summary_html.verdict_notices(review)}
{summary_html.summary_tiles(review, embed=True)}
{"".join(sections)}
<footer>Study {escaped(review.id)}, begun on {_day(review.created_at)}. Reported on {_day(today)}.</footer>
</main></html>""".encode()
