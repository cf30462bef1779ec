"""Transactions, and whose turn it is."""

import os
import shutil
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from time import monotonic, sleep
from typing import TypeVar

from ..errors import StoreError
from .connection import Connection as Connection
from .connection import Spare, begin_at_once, connect, is_busy, own_errors, setting
from .erasure import rewrite_history
from .log import Log
from .permissions import create_private, make_private
from .schema import FORMAT_VERSION, format_version, migrations
from .waiting import WaitingSign

T = TypeVar("T")
IN_MEMORY = ":memory:"
#: How long a write waits, for this process and for others together, before it is reported as not saved.
WAIT_SECONDS = 8.0
#: A long job writes or frees about this much in one transaction. A row counts as `ROW_BYTES` besides its text.
PIECE_BYTES, ROW_BYTES = 2_000_000, 2_000

_LEAST_FREE_BYTES = 1_000_000
#: More than one rating adds to the log.
_TRIAL_BYTES = 200_000
#: Anybody may ask for the health check, so one successful trial write answers for this long.
_TRIAL_LASTS_SECONDS = 1.0
_PAUSE_SECONDS = 0.002
_MOST_PAUSES_FOR_OTHERS = 25
_PURGE_PAUSE_SECONDS = 0.05
_NOT_SAVED = "could not be written, so nothing was saved"


class _Turn(threading.local):
    #: When this thread stops waiting. None outside a turn.
    deadline: float | None = None
    #: Whether a transaction that this thread now opened would be one member of a batch.
    opens_member = False


def _begin_reading(connection: Connection) -> None:
    connection.conn.execute("BEGIN")


def _begin_without_foreign_keys(connection: Connection) -> None:
    # Inside a transaction this setting cannot change, so it is restored here only if none began.
    with setting(connection, "foreign_keys", 0):
        begin_at_once(connection)


class Database:
    """One SQLite file, safe to share between threads and between processes."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = None if path == IN_MEMORY else Path(path).expanduser().resolve()
        self.name = self.path.name if self.path else "The demo's database"
        self._lock = threading.Condition(threading.RLock())
        self._turn = _Turn()
        self._log: Log | None = None
        self._spare = Spare(self._connect)
        self._sign = WaitingSign(self.path) if self.path else None
        self._next_trial = 0.0
        with own_errors(self.name, "cannot be opened"):
            if self.path:
                self.path.parent.mkdir(parents=True, exist_ok=True)
                create_private(self.path)
            self._shared = self._connect()
            try:
                self._upgrade()
            except BaseException:
                self._shared.close()
                raise
        # An erasure may have been cut short by a kill.
        with suppress(StoreError):
            self._try_to_purge()

    def _connect(self) -> Connection:
        return connect(self.path or IN_MEMORY, WAIT_SECONDS)

    def _upgrade(self) -> None:
        version = format_version(self._shared, self.name)
        if self.path:
            make_private(self.path)
            self._enable_wal()
            self._log = Log(self.path, self._shared)
        if version < FORMAT_VERSION:
            # Format 1 left copies of what it erased.
            with self.erasing() if version == 1 else self.write() as connection:
                migrations.apply(connection)

    def _enable_wal(self) -> None:
        # SQLite does not wait for its turn to change journal mode, and two servers may start together.
        for attempts_left in reversed(range(100)):
            try:
                self._shared.enable_wal()
                return
            except sqlite3.OperationalError as error:
                if not is_busy(error) or not attempts_left:
                    raise
                sleep(WAIT_SECONDS / 100)

    @contextmanager
    def turn(self, waited: float = 0.0) -> Iterator[None]:
        """Hold this process's shared connection, and whatever is cached in step with it.

        Other threads get turns while a write in this one waits to begin. The seconds that the caller has
        already `waited` come off that wait.
        """
        outer_deadline = self._turn.deadline
        deadline = monotonic() + WAIT_SECONDS - waited if outer_deadline is None else outer_deadline
        if not self._lock.acquire(timeout=WAIT_SECONDS):
            raise StoreError(f"{self.name} is busy, so nothing was saved.")
        self._turn.deadline = deadline
        try:
            yield
        finally:
            self._turn.deadline = outer_deadline
            self._lock.release()

    def _when_unlocked(self, begin: Callable[[Connection], None]) -> None:
        """Call `begin` once the file is unlocked, giving up the turn while waiting.

        SQLite's own wait would keep the turn, and each rater's wait would follow the last one's.
        """
        assert self._turn.deadline is not None
        sign = None if begin is _begin_reading else self._sign
        has_waited = bool(sign and self._give_way(sign))
        try:
            while True:
                try:
                    return begin(self._shared)
                except sqlite3.OperationalError as error:
                    if not is_busy(error) or monotonic() >= self._turn.deadline:
                        raise
                has_waited = True
                if sign:
                    sign.put_up()
                self._lock.wait(_PAUSE_SECONDS)
        finally:
            if sign and has_waited:
                sign.take_down()

    def _give_way(self, sign: WaitingSign) -> bool:
        """Let a writer that was waiting first take the lock. Return whether the sign is still up after that."""
        for _ in range(_MOST_PAUSES_FOR_OTHERS):
            if not sign.is_up:
                return False
            self._lock.wait(_PAUSE_SECONDS)
        return True

    @contextmanager
    def _transaction(self, begin: Callable[[Connection], None], failure: str) -> Iterator[Connection]:
        with self.turn(), own_errors(self.name, failure):
            connection = self._shared
            if self._turn.opens_member:
                with self._member():
                    yield connection
                return
            if connection.conn.in_transaction:
                yield connection
                return
            self._when_unlocked(begin)
            rows_before = connection.conn.total_changes
            try:
                yield connection
                connection.conn.commit()
            finally:
                connection.conn.rollback()
            if self._log and connection.conn.total_changes != rows_before:
                # The commit stands whatever happens here, and the next one tries again.
                with suppress(sqlite3.Error, OSError):
                    self._log.keep_short()

    @contextmanager
    def _member(self) -> Iterator[None]:
        connection = self._shared.conn
        self._check_batch()
        connection.execute("SAVEPOINT member")
        self._turn.opens_member = False
        try:
            yield
        except BaseException:
            if connection.in_transaction:
                connection.execute("ROLLBACK TO member")
            raise
        finally:
            self._turn.opens_member = True
            if connection.in_transaction:
                connection.execute("RELEASE member")

    def _check_batch(self) -> None:
        """Raise an error if SQLite has rolled the whole batch back by itself, as it may on a full or failing disk."""
        if not self._shared.conn.in_transaction:
            raise StoreError(f"{self.name} {_NOT_SAVED}.")

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Let each transaction opened here fail alone, while all share one commit. Use it inside a write."""
        self._turn.opens_member = True
        try:
            yield
        finally:
            self._turn.opens_member = False
        self._check_batch()

    def write(self) -> AbstractContextManager[Connection]:
        """Open a write, which is all or nothing and durable on exit. Inside another write, it joins that one."""
        return self._transaction(begin_at_once, _NOT_SAVED)

    @contextmanager
    def piece(self) -> Iterator[Connection]:
        """Open one of a long job's many writes."""
        with self.write() as connection:
            yield connection
        if self.path:
            sleep(_PAUSE_SECONDS)  # Python's lock keeps no queue either.

    @contextmanager
    def erasing(self) -> Iterator[Connection]:
        """Open a write that leaves no copy of what it removes in any current page. Follow it with `purge`."""
        with self.turn(), own_errors(self.name, _NOT_SAVED):
            assert not self._shared.conn.in_transaction, "it cannot join another transaction"
            try:
                with self._transaction(_begin_without_foreign_keys, _NOT_SAVED) as connection:
                    yield connection
                    rewrite_history(connection)
            finally:
                self._shared.execute("PRAGMA foreign_keys = ON")

    def read(self) -> AbstractContextManager[Connection]:
        """Open a short read of one consistent state."""
        return self._transaction(_begin_reading, "could not be read")

    @contextmanager
    def long_read(self) -> Iterator[Connection]:
        """Open a read on a connection of its own, so that raters do not wait for an export."""
        if self.path is None:
            with self.read() as connection:
                yield connection
            return
        with own_errors(self.name, "could not be read"), self._connect() as connection:
            connection.execute("BEGIN")
            yield connection

    def read_aside(self, query: Callable[[Connection, str], T], key: str) -> T:
        reading = self._spare.reading if self.path else self.read
        with own_errors(self.name, "could not be read"), reading() as connection:
            return query(connection, key)

    @property
    def current(self) -> Connection:
        """The connection of the transaction that this thread is in."""
        assert self._turn.deadline is not None, "this thread is in no transaction"
        return self._shared

    @property
    def would_join(self) -> bool:
        """Whether a transaction that this thread opened now would simply be part of the one that it is in."""
        turn = self._turn
        return turn.deadline is not None and not turn.opens_member and self._shared.conn.in_transaction

    @property
    def rows_written(self) -> int:
        """The number of rows that this process has written, whether or not they were then rolled back."""
        with own_errors(self.name, "could not be read"):
            return int(self._shared.conn.total_changes)

    def check_writable(self) -> None:
        """Raise StoreError unless the write lock can be had, the disk has room, and a trial write is stored."""
        if self.path and shutil.disk_usage(self.path.parent).free < _LEAST_FREE_BYTES:
            raise StoreError(f"The disk that holds {self.name} is full.")
        with self.write() as connection:
            format_version(connection, self.name)
            if monotonic() < self._next_trial:
                return
            # Free space says nothing of a quota, a limit on file size or a failing disk.
            connection.execute("INSERT INTO pictures VALUES ('', '', zeroblob(?))", [_TRIAL_BYTES])
            connection.execute("DELETE FROM pictures WHERE digest = ''")
        self._next_trial = monotonic() + _TRIAL_LASTS_SECONDS

    def copy_into(self, target: "Database") -> None:
        """Replace all of `target` with one consistent state of this database."""
        with self.long_read() as source, target.turn(), own_errors(target.name, "could not be written"):
            source.conn.backup(target._shared.conn)

    def purge(self) -> None:
        """Empty the log, which still holds old copies of whatever was erased. Raters go on meanwhile."""
        deadline = monotonic() + WAIT_SECONDS
        while not self._try_to_purge():
            if monotonic() >= deadline:
                threading.Thread(target=self._purge_when_free, name="noisysub-purge", daemon=True).start()
                raise StoreError(
                    f"It is erased, but old copies stay in {self.name} until an export, a backup or another "
                    "program has finished with it."
                )
            sleep(_PURGE_PAUSE_SECONDS)
            # Emptying the log does not wait for the lock, so on a busy server it needs a turn to start from.
            with suppress(StoreError), self.write():
                pass

    def _try_to_purge(self) -> bool:
        with self.turn(), own_errors(self.name, "could not be purged"):
            return self._log is None or self._log.try_to_empty()

    def _purge_when_free(self) -> None:
        while True:
            with suppress(StoreError):
                if self._try_to_purge():
                    return
            sleep(5 * _PURGE_PAUSE_SECONDS)

    def close(self) -> None:
        with self.turn():
            self._log = None
            self._spare.close()
            self._shared.close()
