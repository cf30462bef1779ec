"""Every file that a study can be saved as, for the Results page and `noisysub export` alike."""

import io
from collections.abc import Callable
from typing import NamedTuple

from .display.report import html_report
from .errors import SettingsError
from .results.archive import write_archive
from .results.codes import Code
from .results.formats import FORMATS, pictures_zip
from .results.group_comparison import GroupComparison, compare_groups
from .results.grouping import grouping_by
from .results.handover import Handover, handover_of
from .results.methods import methods_paragraph
from .results.result_tables import qualifying_columns
from .results.review import review_of
from .results.tables import table_of
from .study.engine import Engine


def _comparison(handover: Handover, by: str | None) -> GroupComparison | None:
    review = handover.review
    if by is None:
        return None
    if review.themes is None:
        raise SettingsError("Groups can be compared only in a study of themes.")
    return compare_groups(handover, grouping_by(review.items, by, review.removed))


def slides_of(engine: Engine, pseudonyms: bool = False, by: str | None = None) -> bytes:
    """Return the deck, comparing any column `by`. Like the report, it names no rater."""
    from .display.slides.deck import slide_deck  # It is slow to import.

    handover = handover_of(review_of(engine))
    return slide_deck(handover, engine.clock(), _comparison(handover, by))


def report_of(engine: Engine, pseudonyms: bool = False, by: str | None = None) -> bytes:
    """Return the report, comparing any column `by`. It names no rater, with `pseudonyms` or without."""
    handover, record = handover_of(review_of(engine)), engine.record()
    return html_report(
        handover,
        purpose=record.protocol.purpose,
        changes=record.changes,
        methods=methods_paragraph(handover.as_view(), record),
        today=engine.clock(),
        comparison=_comparison(handover, by),
    )


def _pictures(engine: Engine, pseudonyms: bool) -> bytes:
    handover = handover_of(review_of(engine))
    picks, more = handover.picks, dict[str, list[object]]()
    if handover.review.standing or Code.EDITED in handover.verdict.codes:
        more["status"] = [entry.pick.footing.value for entry in picks]
    more |= {name: [count] * len(picks) for name, count in qualifying_columns(handover.verdict).items()}
    return pictures_zip([entry.item for entry in picks], more)


def _archive(engine: Engine, pseudonyms: bool) -> bytes:
    file = io.BytesIO()
    write_archive(engine, file, pseudonyms)
    return file.getvalue()


class Download(NamedTuple):
    title: str
    suffix: str
    media_type: str
    make: Callable[[Engine, bool], bytes]


_POWERPOINT = "application/vnd.openxmlformats-officedocument.presentationml.presentation"
BUNDLES = {
    "slides": Download("Slides (PowerPoint)", "pptx", _POWERPOINT, slides_of),
    "report": Download("Report (HTML)", "html", "text/html", report_of),
    "pictures": Download("Chosen pictures (ZIP)", "zip", "application/zip", _pictures),
    "archive": Download("Study archive (ZIP)", "zip", "application/zip", _archive),
}
#: Those that can compare groups.
WITH_GROUPS = {"slides": slides_of, "report": report_of}


def exported(engine: Engine, what: str, table_format: str, pseudonyms: bool) -> bytes:
    if what in BUNDLES:
        return BUNDLES[what].make(engine, pseudonyms)
    return FORMATS[table_format].write(table_of(engine, what, pseudonyms))
