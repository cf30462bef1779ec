"""What people wrote down along the way: the researcher's changes, and the raters' notes."""

from .database import Connection
from .rows import ChangeRow, NoteRow
from .table import Table

_CHANGES, _NOTES = Table("changes", ChangeRow), Table("notes", NoteRow)
add_change, changes = _CHANGES.insert, _CHANGES.of_study
add_note, notes = _NOTES.insert, _NOTES.of_study


def notes_by(db: Connection, rater: int) -> list[NoteRow]:
    return _NOTES.rows(db, "WHERE rater = ? ORDER BY id", rater)
