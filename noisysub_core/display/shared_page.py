"""The page behind a read-only link: the result's first screen, and how sure it is.

Unlike the report it has no runner-up, no other response, no group, no change, no id and no column of the source. Its
pictures are in the page, so there is nothing else to ask the server for.
"""

from dataclasses import replace

from ..results.handover import Handover, PickEntry
from ..results.verdict import without_items
from . import summary_html, theme_html
from .method_line import method_line
from .report import denominator_html, section, whole_page
from .text import escaped


def _bare(entry: PickEntry) -> PickEntry:
    return replace(entry, item=replace(entry.item, id=f"Pick {entry.rank}", details={}))


def shared_page(result: Handover) -> bytes:
    line = f'<p class="ns-text ns-extent">{escaped(method_line(result))}</p>'
    line += denominator_html(result.review, names_filter=False)
    if result.review.themes:
        shown = theme_html.themes_html(result, {}, public=True)
        view = result.as_view()
        sure = summary_html.verdict_notices(view) + summary_html.small_print(view)
    else:
        result = replace(result, picks=tuple(map(_bare, result.picks)), verdict=without_items(result.verdict))
        view = result.as_view()
        shown = summary_html.verdict_notices(view) + summary_html.summary_tiles(result, embed=True)
        sure = summary_html.small_print(view)
    footer = "<footer>A read-only result, made with NoisySub.</footer>"
    return whole_page(result.heading, f"{line}{shown}{section('How sure is this?', sure)}{footer}")
