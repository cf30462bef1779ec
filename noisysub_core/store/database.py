"""Connections and transactions."""

import os
import shutil
import sqlite3
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import sqlite_utils

from ..errors import StoreError
from .schema import FORMAT_VERSION, format_version, migrations

IN_MEMORY = ":memory:"
#: How long a write waits for its turn before it is reported as not saved.
WAIT_SECONDS = 8.0

_LEAST_FREE_BYTES = 1_000_000

Connection = sqlite_utils.Database


class Database:
    """One SQLite file, safe to share between threads and between processes."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = None if path == IN_MEMORY else Path(path).expanduser().resolve()
        self.name = self.path.name if self.path else "The demo's database"
        self._lock = threading.RLock()
        with self._own_errors("cannot be opened"):
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            self._shared = self._connect()
            try:
                self._upgrade()
            except BaseException:
                self._shared.close()
                raise

    def _connect(self) -> Connection:
        connection = sqlite3.connect(
            self.path or IN_MEMORY, timeout=WAIT_SECONDS, isolation_level=None, check_same_thread=False
        )
        return sqlite_utils.Database(connection, execute_plugins=False)

    def _upgrade(self) -> None:
        version = format_version(self._shared, self.name)
        # FULL syncs the log at each commit: an acknowledged rating outlives a power cut as well as a kill.
        for pragma in ("synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
            self._shared.execute(f"PRAGMA {pragma}")
        if self.path:
            self._enable_wal()
        if version < FORMAT_VERSION:
            with self.write() as connection:
                migrations.apply(connection)

    def _enable_wal(self) -> None:
        # SQLite does not wait for its turn to change journal mode, and two servers may start together.
        for attempts_left in reversed(range(100)):
            try:
                self._shared.enable_wal()
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or not attempts_left:
                    raise
                threading.Event().wait(WAIT_SECONDS / 100)

    @contextmanager
    def _own_errors(self, failure: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) and error.strerror else error
            raise StoreError(f"{self.name} {failure}: {cause}.") from error

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Hold this process's shared connection, and whatever is cached in step with it."""
        if not self._lock.acquire(timeout=WAIT_SECONDS):
            raise StoreError(f"{self.name} is busy, so nothing was saved.")
        try:
            yield
        finally:
            self._lock.release()

    @contextmanager
    def _transaction(self, begin: str, failure: str) -> Iterator[Connection]:
        with self.turn(), self._own_errors(failure):
            connection = self._shared
            if connection.conn.in_transaction:
                yield connection
                return
            connection.execute(begin)
            try:
                yield connection
                connection.conn.commit()
            finally:
                connection.conn.rollback()

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """All or nothing, and durable on exit. Inside another write, it joins that one."""
        # A plain BEGIN that reads and then writes fails at once, without waiting, when another writer came first.
        with self._transaction("BEGIN IMMEDIATE", "could not be written, so nothing was saved") as connection:
            yield connection

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """A short look at one consistent state."""
        with self._transaction("BEGIN", "could not be read") as connection:
            yield connection

    @contextmanager
    def long_read(self) -> Iterator[Connection]:
        """One consistent state on a connection of its own, so that raters do not wait for an export."""
        if self.path is None:
            with self.read() as connection:
                yield connection
            return
        with self._own_errors("could not be read"), self._connect() as connection:
            connection.execute("BEGIN")
            yield connection

    @property
    def rows_written(self) -> int:
        """By this process, whether or not they were then rolled back."""
        with self._own_errors("could not be read"):
            return int(self._shared.conn.total_changes)

    def check_writable(self) -> None:
        """Raises StoreError unless the write lock can be had, and the disk has room."""
        if self.path and shutil.disk_usage(self.path.parent).free < _LEAST_FREE_BYTES:
            raise StoreError(f"The disk that holds {self.name} is full.")
        with self.write() as connection:
            format_version(connection, self.name)

    def copy_into(self, target: "Database") -> None:
        """Replace all of `target` with one consistent state of this database."""
        with self.long_read() as source, target.turn(), target._own_errors("could not be written"):
            source.conn.backup(target._shared.conn)

    def back_up(self, destination: Path) -> None:
        """The copy appears only once it is whole and has passed SQLite's own check."""
        with (
            self._own_errors(f"could not be copied to {destination}"),
            tempfile.TemporaryDirectory(dir=destination.parent) as folder,
        ):
            draft = Path(folder) / destination.name
            with self.long_read() as source, closing(sqlite3.connect(draft)) as copy:
                source.conn.backup(copy)
                (verdict,) = copy.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise StoreError(f"{self.name} is damaged, so no backup was made: {verdict}.")
            draft.replace(destination)

    def purge(self) -> None:
        """Empty the log, which still holds old copies of whatever was erased."""
        with self.turn(), self._own_errors("could not be purged"):
            (blocked, *_) = self._shared.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        if blocked:
            raise StoreError(
                f"It is erased, but a long read keeps old copies in {self.name}-wal until the app stops."
            )

    def close(self) -> None:
        with self.turn():
            self._shared.close()
