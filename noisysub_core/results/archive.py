"""A whole study as one ZIP of plain JSON, which another installation can check, import and continue."""

import json
import zipfile
from collections.abc import Iterable
from dataclasses import asdict
from typing import IO, Any

from ..items.model import Item
from ..store import questions, transfer
from ..store.rows import Naming, RaterRow
from ..store.schema import FORMAT_VERSION
from ..store.study_rows import StudyRows, rows_of
from ..study.engine import Engine
from ..study.protocol import Protocol
from .formats import PICTURE_SUFFIXES
from .tables import shown_names

MANIFEST = "study.json"


def picture_member(digest: str, media_type: str) -> str:
    return f"pictures/{digest}{PICTURE_SUFFIXES[media_type]}"


def _item_record(item: Item) -> dict[str, Any]:
    picture = item.picture and {"digest": item.picture.digest, "media_type": item.picture.media_type}
    return {
        "id": item.id,
        "text": item.text,
        "tags": item.tags,
        "fields": dict(item.fields),
        "picture": picture,
        "title": item.title,
        "details": dict(item.details),
    }


def _write_lines(archive: zipfile.ZipFile, name: str, records: Iterable[dict[str, Any]]) -> None:
    archive.writestr(f"{name}.jsonl", "".join(json.dumps(record) + "\n" for record in records))


def _fit_to_publish(record: StudyRows) -> list[RaterRow]:
    """Return those who took part, and a timeless row for any other visitor who was given a place in a check."""
    took_part, placed = {rater.id for rater in record.participants}, {row.rater for row in record.decisions}
    return [
        rater if rater.id in took_part else rater._replace(joined_at=0.0, finished_at=None)
        for rater in record.raters
        if rater.id in took_part or rater.id in placed
    ]


def write_archive(engine: Engine, file: IO[bytes], pseudonyms: bool = False) -> None:
    """Write the whole study as a ZIP, without any link that opens it. With `pseudonyms` it is fit to publish."""
    record, asked = engine.read_aside(lambda db, study: (rows_of(db, study), questions.everything(db, study)))
    given, notes, themes = record.ratings, record.notes, record.themes
    row, protocol = record.study, Protocol.from_json(record.study.protocol)
    people = _fit_to_publish(record) if pseudonyms else record.raters
    names = shown_names(record.raters, pseudonyms)
    invited = [rater.id for rater in people if rater.invitation]
    people = [r._replace(name=names[r.id], invitation=None) for r in people]
    if pseudonyms:
        people = [r._replace(arrival="{}", code=None) for r in people]
        protocol = protocol.without_secrets()
        notes = [note._replace(text="") for note in notes if note.item is not None]
        given = [rating._replace(typed=None) if rating.typed else rating for rating in given]
        themes = [theme._replace(name="") if theme.naming == Naming.WAITING else theme for theme in themes]
    history = transfer.History(people, asked, given, record.decisions, record.changes, notes, themes)
    manifest = {
        "format": FORMAT_VERSION,
        "id": row.id,
        "name": row.name,
        "created_at": row.created_at,
        "status": row.status,
        "settings": asdict(engine.settings),
        "protocol": asdict(protocol),
        "invited": invited,
        "tally": engine.tally and asdict(engine.tally),
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
        _write_lines(archive, "items", map(_item_record, engine.items))
        for table, rows in history._asdict().items():
            if table != "themes" or engine.settings.theme_plan:
                _write_lines(archive, table, map(transfer.archived_columns, rows))
        for picture in {item.picture for item in engine.items if item.picture}:
            archive.writestr(
                picture_member(picture.digest, picture.media_type), picture.read(), zipfile.ZIP_STORED
            )
