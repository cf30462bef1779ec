"""Deleting a study, which only hides it, and purging it, which removes its bytes."""

from typing import NamedTuple

from ..errors import NotFoundError
from . import raters
from .database import PIECE_BYTES, ROW_BYTES, Connection, Database
from .rows import Hidden

KEPT_DAYS = 30
_KEPT_SECONDS = KEPT_DAYS * 86400
#: A study that is arriving and has had no piece for this long has lost its process.
_ABANDONED_SECONDS = 3600
_IS_DUE = (
    f"(hidden = '{Hidden.PURGING}'"
    f" OR hidden = '{Hidden.DELETED}' AND hidden_at <= :now - {_KEPT_SECONDS}"
    f" OR hidden = '{Hidden.ARRIVING}' AND hidden_at <= :now - {_ABANDONED_SECONDS})"
)


class DeletedStudy(NamedTuple):
    id: str
    name: str
    deleted_at: float

    @property
    def kept_until(self) -> float:
        return self.deleted_at + _KEPT_SECONDS


def move(db: Connection, study: str, old: Hidden | None, new: Hidden | None, now: float) -> bool:
    """Change why a study is hidden, where None means that it is not. Return whether it was as `old` says.

    Its read-only link ends, so that restoring a study never publishes its result again.
    """
    cursor = db.execute(
        "UPDATE studies SET hidden = ?, hidden_at = ?, result_token = NULL WHERE id = ? AND hidden IS ?",
        [new, now if new else None, study, old],
    )
    return cursor.rowcount == 1


def deleted_studies(db: Connection) -> list[DeletedStudy]:
    """Return those that can be restored, the last to be deleted first."""
    query = "SELECT id, name, hidden_at FROM studies WHERE hidden = ? ORDER BY hidden_at DESC"
    return [DeletedStudy(*row) for row in db.execute(query, [Hidden.DELETED])]


def deleted_with(db: Connection, name: str) -> list[DeletedStudy]:
    """Return the deleted studies that have a rater of this name."""
    return [study for study in deleted_studies(db) if raters.by_name(db, study.id, name)]


def names_in_deleted(db: Connection) -> list[str]:
    """Return the names of all raters in deleted studies who have not been erased."""
    query = (
        "SELECT DISTINCT raters.name FROM studies JOIN raters ON study = studies.id"
        " WHERE hidden = ? AND NOT erased AND NOT simulated ORDER BY raters.name"
    )
    return [name for (name,) in db.execute(query, [Hidden.DELETED])]


def _remove_all_but_items(db: Connection, study: str) -> None:
    for table in db.tables:
        if table.name != "items" and "study" in table.columns_dict:
            db.execute(f"DELETE FROM {table.name} WHERE study = ?", [study])


def _remove_some_items(db: Connection, study: str) -> bool:
    """Remove one piece of the items, with the pictures that no other study shows. Return whether any are left."""
    rows = db.execute(
        "SELECT position, picture, length(text) + length(fields) FROM items WHERE study = ? LIMIT ?",
        [study, PIECE_BYTES // ROW_BYTES],
    ).fetchall()
    unused = "digest = ? AND NOT EXISTS (SELECT 1 FROM items WHERE picture = digest)"
    freed = 0
    for position, picture, characters in rows:
        db.execute("DELETE FROM items WHERE study = ? AND position = ?", [study, position])
        freed += ROW_BYTES + characters
        if picture and (
            size := db.execute(f"SELECT length(data) FROM pictures WHERE {unused}", [picture]).fetchone()
        ):
            db.execute("DELETE FROM pictures WHERE digest = ?", [picture])
            freed += size[0]
        if freed >= PIECE_BYTES:
            break
    return bool(rows)


def _purge_if(database: Database, study: str, condition: str, now: float) -> bool:
    """Purge a study if it meets the condition.

    The people go first and all at once, so a purge that is cut short leaves only items for the next sweep.
    """
    values = {"study": study, "now": now}
    with database.read() as db:
        had_people = db.execute(
            f"SELECT hidden = '{Hidden.DELETED}' OR EXISTS (SELECT 1 FROM raters WHERE study = :study)"
            " FROM studies WHERE id = :study",
            values,
        ).fetchone() == (1,)
    with database.erasing() if had_people else database.write() as db:
        claim = f"UPDATE studies SET hidden = '{Hidden.PURGING}' WHERE id = :study AND {condition}"
        if not db.execute(claim, values).rowcount:
            return False
        _remove_all_but_items(db, study)
    while True:
        with database.piece() as db:
            # Another process may have finished this purge, and imported the study again under its id.
            if not move(db, study, Hidden.PURGING, Hidden.PURGING, now):
                return True
            if not _remove_some_items(db, study):
                db.execute("DELETE FROM studies WHERE id = ?", [study])
                return True


def purge(database: Database, study: str, now: float) -> None:
    """Remove a deleted study from the file and its log."""
    if not _purge_if(database, study, f"hidden = '{Hidden.DELETED}'", now):
        raise NotFoundError("That study is not among the deleted ones; it has been restored or purged.")
    database.purge()


def discard(database: Database, study: str, now: float) -> None:
    """Remove a study that was arriving and will not be shown."""
    _purge_if(database, study, f"hidden = '{Hidden.ARRIVING}'", now)


def sweep(database: Database, now: float) -> None:
    """Purge the deleted studies whose time is up, and whatever a killed process left half stored or half purged."""
    with database.read() as db:
        due = db.execute(f"SELECT id FROM studies WHERE {_IS_DUE}", {"now": now}).fetchall()
    for (study,) in due:
        _purge_if(database, study, _IS_DUE, now)
    if due:
        database.purge()
