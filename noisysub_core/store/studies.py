"""Studies, their items and their pictures.

A hidden study is found only by a function that takes `hidden`, and is given the reason for which it is.
"""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .database import Connection
from .rows import Head, Hidden, Status, StudyRow
from .table import Table, single

_TABLE = Table("studies", StudyRow)
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


class ItemRow(NamedTuple):
    id: str
    text: str
    tags: Sequence[str]
    fields: dict[str, str]
    title: str
    details: dict[str, str]
    picture: str | None
    media_type: str | None


def to_json(value: Any) -> str:
    """Return a value as JSON, quickly if it is empty.

    Most of an item's parts are, and raters wait while a collection is written.
    """
    if value == {}:
        return "{}"
    return "[]" if value == () else _ENCODER.encode(value)


def insert(db: Connection, study: StudyRow) -> None:
    db.table("studies").insert(study._asdict())


def append_items(db: Connection, study: str, items: Iterable[ItemRow], first: int) -> None:
    db.conn.executemany(
        "INSERT INTO items VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            (
                *(study, position, item.id, item.text, to_json(item.tags), to_json(item.fields)),
                *(item.picture, item.title, to_json(item.details)),
            )
            for position, item in enumerate(items, first)
        ),
    )


def is_taken(db: Connection, study: str) -> bool:
    """Return whether any study has this id, even a hidden one."""
    return bool(single(db, "SELECT 1 FROM studies WHERE id = ?", study))


def by_id(db: Connection, study: str, hidden: Hidden | None = None) -> StudyRow | None:
    return _TABLE.first(db, "WHERE id = ? AND hidden IS ?", study, hidden)


def id_for_token(db: Connection, token: str) -> str | None:
    row = db.execute("SELECT id FROM studies WHERE token = ? AND hidden IS NULL", [token]).fetchone()
    return row[0] if row else None


def newest_first(db: Connection) -> list[StudyRow]:
    return _TABLE.rows(db, "WHERE hidden IS NULL ORDER BY rowid DESC")


def head(db: Connection, study: str, hidden: Hidden | None = None) -> Head | None:
    query = "SELECT status, revision, epoch FROM studies WHERE id = ? AND hidden IS ?"
    row = db.execute(query, [study, hidden]).fetchone()
    return Head(*row) if row else None


def advance(
    db: Connection, study: str, old: Head, status: Status | None = None, rewrote: bool = False
) -> Head:
    """Tell every process that the study changed. `rewrote` says that evidence was taken away."""
    new = Head(status or old.status, old.revision + 1, old.epoch + rewrote)
    db.execute("UPDATE studies SET status = ?, revision = ?, epoch = ? WHERE id = ?", [*new, study])
    return new


def items(db: Connection, study: str, first: int = 0) -> list[ItemRow]:
    rows = db.execute(
        "SELECT id, text, tags, fields, title, details, picture, media_type FROM items"
        " LEFT JOIN pictures ON digest = picture WHERE study = ? AND position >= ? ORDER BY position",
        [study, first],
    )
    return [
        ItemRow(
            item, text, json.loads(tags), json.loads(fields), title, json.loads(details), picture, media_type
        )
        for item, text, tags, fields, title, details, picture, media_type in rows
    ]


def has_picture(db: Connection, digest: str) -> bool:
    return bool(single(db, "SELECT 1 FROM pictures WHERE digest = ?", digest))


def insert_picture(db: Connection, digest: str, media_type: str, data: bytes) -> None:
    db.execute("INSERT INTO pictures VALUES (?, ?, ?)", [digest, media_type, data])


def picture(db: Connection, digest: str) -> tuple[str, bytes] | None:
    """Return a picture's media type and bytes."""
    row = db.execute("SELECT media_type, data FROM pictures WHERE digest = ?", [digest]).fetchone()
    return (row[0], row[1]) if row else None


def shown_picture(db: Connection, digest: str) -> tuple[str, bytes] | None:
    """Return what `picture` does, unless only hidden studies have it."""
    query = "SELECT 1 FROM items JOIN studies ON studies.id = study WHERE picture = ? AND hidden IS NULL"
    return picture(db, digest) if db.execute(f"{query} LIMIT 1", [digest]).fetchone() else None


def protocol(db: Connection, study: str) -> str:
    return str(single(db, "SELECT protocol FROM studies WHERE id = ?", study))


def set_protocol(db: Connection, study: str, text: str) -> None:
    db.execute("UPDATE studies SET protocol = ? WHERE id = ?", [text, study])


def revise(db: Connection, study: str, name: str, settings: str) -> None:
    db.execute("UPDATE studies SET name = ?, settings = ? WHERE id = ?", [name, settings, study])


def size(db: Connection, study: str) -> tuple[int, int]:
    """Return how many items and counted ratings a study has."""
    item_count, rating_count = db.execute(
        "SELECT (SELECT count(*) FROM items WHERE study = :study),"
        " (SELECT count(*) FROM ratings WHERE study = :study AND use = 'counted')",
        {"study": study},
    ).fetchone()
    return item_count, rating_count
