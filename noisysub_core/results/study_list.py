"""What the list of studies shows of each. No study is loaded, so it is quick however large they are."""

from collections.abc import Sequence
from typing import NamedTuple

from ..algorithms.base import Kind
from ..algorithms.registry import entry
from ..store import listings, raters, studies
from ..store.database import Connection
from ..store.rows import Status, StudyRow
from ..study.catalog import Catalog
from ..study.nouns import nouns_of
from ..study.settings import Settings
from ..wording import counted

_THUMBNAILS = 4


class ListedStudy(NamedTuple):
    id: str
    name: str
    created_at: float
    settings: Settings
    status: Status
    items: int
    ratings: int
    #: How far it has come, as a share and in words.
    share: float | None
    stage: str
    thumbnails: list[listings.Thumbnail]


def _progress(
    db: Connection, study: str, settings: Settings, items: int, ratings: int
) -> tuple[float | None, str]:
    """Return how far a study has come, as a share and in words.

    A draft or a search for themes has no share unless it has limits, since only its algorithm can tell.
    """
    if settings.quota and settings.people and settings.people > 1:
        done = raters.seats_finished(db, study)
        share = max(done / settings.people, ratings / (settings.most_ratings or 1))
        return share, f"{done:,} of {settings.people:,} people done"
    if most := settings.most_ratings:
        return ratings / most, f"{ratings:,} of at most {most:,} {nouns_of(settings).answer}s"
    if entry(settings.algorithm).certifies or settings.theme_plan:
        return None, f"{counted(raters.head_count(db, study).people, 'person', 'people')} so far"
    kept = listings.decided(db, study, Kind.ACCEPT)
    if settings.k:
        picks = settings.k - len(settings.start_with)
        return len(kept) / picks, f"{len(kept):,} of {counted(picks, 'pick')} settled"
    decided = len({*kept, *listings.decided(db, study, Kind.REJECT)})
    return decided / items, f"{decided:,} of {counted(items, 'item')} decided"


def _thumbnails(db: Connection, study: str, settings: Settings, is_running: bool) -> list[listings.Thumbnail]:
    """Return the summary's first items, as far as it has any, and then the collection's."""
    is_draft = is_running and entry(settings.algorithm).keeps_draft
    positions = [
        *(listings.last_shown(db, study)[:_THUMBNAILS] if is_draft else ()),
        *listings.decided(db, study, Kind.ACCEPT)[:_THUMBNAILS],
        *range(_THUMBNAILS + len(settings.removed)),
    ]
    return listings.thumbnails(db, study, list(dict.fromkeys(positions)), settings.removed)[:_THUMBNAILS]


def _listed(db: Connection, row: StudyRow) -> ListedStudy:
    settings, status = Settings.from_json(row.settings), Status(row.status)
    items, ratings = studies.size(db, row.id)
    items -= len(settings.removed)
    is_running = status in (Status.OPEN, Status.PAUSED)
    share, stage = _progress(db, row.id, settings, items, ratings) if is_running else (1.0, "")
    thumbnails = _thumbnails(db, row.id, settings, is_running)
    return ListedStudy(
        row.id, row.name, row.created_at, settings, status, items, ratings, share, stage, thumbnails
    )


def listed(catalog: Catalog, rows: Sequence[StudyRow]) -> list[ListedStudy]:
    return catalog.read_aside(lambda db: [_listed(db, row) for row in rows])
