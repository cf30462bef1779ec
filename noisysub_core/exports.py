"""Every file that a study can be saved as, for the Results page and `noisysub export` alike."""

import io
from collections.abc import Callable
from typing import NamedTuple

from .display.report import html_report
from .results.archive import write_archive
from .results.formats import FORMATS, pictures_zip
from .results.methods import methods_paragraph
from .results.review import review_of
from .results.tables import qualifying_columns, table_of
from .study.engine import Engine


def report_of(engine: Engine, pseudonyms: bool = False) -> bytes:
    """Return the report. It names no rater, with `pseudonyms` or without."""
    review, record = review_of(engine), engine.record()
    methods = methods_paragraph(review, record)
    return html_report(
        review, purpose=record.protocol.purpose, changes=record.changes, methods=methods, today=engine.clock()
    )


def _pictures(engine: Engine, pseudonyms: bool) -> bytes:
    review = review_of(engine)
    picks, more = review.picks.values(), dict[str, list[object]]()
    if review.standing:
        more["status"] = [pick.footing.value for pick in picks]
    more |= {name: [count] * len(picks) for name, count in qualifying_columns(review.verdict).items()}
    return pictures_zip([review.items[position] for position in review.picks], more)


def _archive(engine: Engine, pseudonyms: bool) -> bytes:
    file = io.BytesIO()
    write_archive(engine, file, pseudonyms)
    return file.getvalue()


class Download(NamedTuple):
    title: str
    suffix: str
    media_type: str
    make: Callable[[Engine, bool], bytes]


BUNDLES = {
    "report": Download("Report (HTML)", "html", "text/html", report_of),
    "pictures": Download("Chosen pictures (ZIP)", "zip", "application/zip", _pictures),
    "archive": Download("Study archive (ZIP)", "zip", "application/zip", _archive),
}


def exported(engine: Engine, what: str, table_format: str, pseudonyms: bool) -> bytes:
    if what in BUNDLES:
        return BUNDLES[what].make(engine, pseudonyms)
    return FORMATS[table_format].write(table_of(engine, what, pseudonyms))
