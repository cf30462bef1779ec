"""The secret of each study's read-only link. It is no part of a `StudyRow`, so no archive or copy can carry it."""

from .database import Connection
from .table import single


def of_study(db: Connection, study: str) -> str | None:
    token: str | None = single(db, "SELECT result_token FROM studies WHERE id = ?", study)
    return token


def replace(db: Connection, study: str, token: str | None) -> None:
    db.execute("UPDATE studies SET result_token = ? WHERE id = ?", [token, study])


def study_at(db: Connection, token: str) -> str | None:
    study: str | None = single(db, "SELECT id FROM studies WHERE result_token = ? AND hidden IS NULL", token)
    return study
