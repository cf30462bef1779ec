"""Copying a database without changing it, whatever its format, and even when its disk is full."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from ..errors import StoreError
from .connection import Connection, connect, own_errors
from .database import WAIT_SECONDS, Database
from .outputs import SQLITE_ENDINGS, refuse_databases, whole_file
from .schema import FORMAT_VERSION, format_version, migrations

#: Ctrl+C is noticed between steps.
_PAGES_A_STEP = 2000
_NO_ROOM = (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY)


def back_up(database: Path, destination: Path) -> None:
    """Copy the database to a new file, which appears once it is whole and has passed SQLite's own check."""
    with own_errors(database.name, f"could not be copied to {destination}"):
        _check_free(destination, database)
        with (
            whole_file(destination, mode=0o600, replace=False) as draft,
            connect(draft, WAIT_SECONDS) as copy,
        ):
            with _reading(database) as source:
                source.conn.backup(copy.conn, pages=_PAGES_A_STEP, progress=lambda *_: None)
            (verdict,) = copy.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise StoreError(f"{database.name} is damaged, so no backup was made: {verdict}.")


def _check_free(destination: Path, database: Path) -> None:
    if destination.exists():
        raise StoreError(f"{destination.name} already exists, and a backup never overwrites a file.")
    refuse_databases(destination, database)
    for ending in SQLITE_ENDINGS:
        if (leftover := Path(f"{os.path.realpath(destination)}{ending}")).exists():
            raise StoreError(f"{leftover.name} would be taken for part of the backup; choose another name.")


def is_current(database: Path) -> bool:
    """Return whether the file is in this release's format, so that opening it would not migrate it."""
    with own_errors(database.name, "cannot be opened"), _reading(database) as source:
        return format_version(source, database.name) == FORMAT_VERSION


def load_copy(database: Path, memory: Database) -> None:
    """Replace all of `memory` with the file's contents, and bring that copy up to this release's format."""
    with own_errors(database.name, "could not be read"), _reading(database) as source, memory.turn():
        source.conn.backup(memory.current.conn)
    memory.name = database.name
    with memory.write() as copy:
        migrations.apply(copy)


@contextmanager
def _reading(database: Path) -> Iterator[Connection]:
    """Yield a connection that sees one consistent state of the file."""
    path = database.resolve()
    if not path.is_file():
        raise StoreError(f"There is no database at {database}.")
    log = Path(f"{path}-wal")
    with ExitStack() as stack:
        try:
            # On closing, a connection that may write would move an existing log into the file. Where there is
            # none, one that may not write would leave an empty log behind.
            source = stack.enter_context(_transaction(path, "mode=ro" if log.exists() else "mode=rw"))
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF not in _NO_ROOM:
                raise
            # Even a reader makes a -shm file, unless it keeps the log's index in memory or has no log to read.
            if log.exists() and log.stat().st_size:
                source = stack.enter_context(_transaction(path, "mode=ro&readonly_shm=1"))
            else:
                stack.enter_context(_unchanged(path))
                source = stack.enter_context(_transaction(path, "immutable=1"))
        yield source


@contextmanager
def _transaction(path: Path, parameters: str) -> Iterator[Connection]:
    address = f"{path.as_uri()}?{parameters}"
    with closing(sqlite3.connect(address, uri=True, timeout=WAIT_SECONDS, isolation_level=None)) as opened:
        opened.execute("BEGIN")
        source = Connection(opened, execute_plugins=False)
        if not format_version(source, path.name):
            raise StoreError(f"{path.name} is empty.")
        yield source


@contextmanager
def _unchanged(path: Path) -> Iterator[None]:
    """Raise StoreError if the file was written to during the block, which reads it without a lock."""
    before = path.stat()
    yield
    after = path.stat()
    if (before.st_mtime_ns, before.st_size) != (after.st_mtime_ns, after.st_size):
        raise StoreError(f"{path.name} changed while it was being read; try again.")
