"""One connection, with nothing left to the defaults of a build of SQLite."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import sqlite_utils

from ..errors import StoreError

Connection = sqlite_utils.Database

#: A longer log is checkpointed, and then cut back to this.
LOG_BYTES = 4_000_000

_SETTINGS = {
    # The log is synced at each commit: an acknowledged rating outlives a power cut as well as a kill.
    "synchronous": "FULL",
    # On macOS a plain sync stops at the drive's cache.
    "fullfsync": "ON",
    "foreign_keys": "ON",
    "secure_delete": "ON",
    # Personal data must not spill into temporary files.
    "temp_store": "MEMORY",
    # SQLite's own checkpoints can overlap a write: see log.py.
    "wal_autocheckpoint": 0,
    "journal_size_limit": LOG_BYTES,
}


def connect(path: Path | str, wait_seconds: float) -> Connection:
    connection = sqlite3.connect(path, timeout=wait_seconds, isolation_level=None, check_same_thread=False)
    try:
        for pragma, value in _SETTINGS.items():
            connection.execute(f"PRAGMA {pragma} = {value}")
    except BaseException:
        connection.close()
        raise
    return sqlite_utils.Database(connection, execute_plugins=False)


class Spare:
    """An idle connection that is kept for the next reader, since opening one costs more than reading a picture."""

    def __init__(self, open_one: Callable[[], Connection]) -> None:
        self._open_one = open_one
        self._lock = threading.Lock()
        self._idle: Connection | None = None
        self._is_closed = False

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Lend a connection. No cursor may outlive the loan, or it would keep the log from being emptied."""
        with self._lock:
            connection, self._idle = self._idle, None
        with ExitStack() as unless_kept:
            connection = unless_kept.enter_context(connection or self._open_one())
            connection.conn.execute("BEGIN")
            yield connection
            connection.conn.rollback()
            with self._lock:
                if self._idle is None and not self._is_closed:
                    self._idle = connection
                    unless_kept.pop_all()

    def close(self) -> None:
        with self._lock:
            if self._idle:
                self._idle.close()
            self._idle, self._is_closed = None, True


@contextmanager
def setting(db: Connection, pragma: str, value: int) -> Iterator[None]:
    (usual,) = db.conn.execute(f"PRAGMA {pragma}").fetchone()
    db.conn.execute(f"PRAGMA {pragma} = {value}")
    try:
        yield
    finally:
        db.conn.execute(f"PRAGMA {pragma} = {usual}")


@contextmanager
def own_errors(name: str, failure: str) -> Iterator[None]:
    """Turn SQLite's and the system's errors into a StoreError that says how the database `name` failed."""
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise StoreError(f"{name} {failure}: {cause}.") from error


def is_busy(error: sqlite3.OperationalError) -> bool:
    return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY


def begin_at_once(db: Connection) -> None:
    """Take the file's write lock, or raise a busy error without waiting."""
    # A plain BEGIN that reads and then writes cannot be retried when another writer came first.
    with setting(db, "busy_timeout", 0):
        db.conn.execute("BEGIN IMMEDIATE")
