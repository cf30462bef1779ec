"""One study's transactions, and the state in memory that each of them first brings up to date."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeVar

from ..algorithms.parts.certifying import sealed_raters
from ..algorithms.parts.visits import Personal
from ..algorithms.registry import entry
from ..errors import AnswerError, NotFoundError, SettingsError
from ..items.model import Item
from ..items.tally import Tally
from ..store import studies
from ..store.database import Connection, Database
from ..store.rows import Head, Hidden, StudyRow
from ..store.study_rows import rows_of
from .leases import Leases
from .one_core import on_one_core
from .record import StudyRecord
from .settings import Settings
from .state import State
from .stored_items import bytes_of, read_items

T = TypeVar("T")
#: Upper estimates of the memory that a study takes besides its items.
_STATE_BYTES, _RATING_BYTES = 1_000_000, 1_500


class SyncedStudy:
    """A study's settings, items and state, kept in step with the database. `Engine` adds what raters do."""

    def __init__(
        self,
        database: Database,
        row: StudyRow,
        items: tuple[Item, ...],
        clock: Callable[[], float] = time.time,
        hidden: Hidden | None = None,
    ) -> None:
        """Take up a stored study.

        Its transactions fail unless it is hidden for just the reason given, which by default is not at all.
        """
        self.database = database
        self._hidden = hidden
        self.id = row.id
        self.token = row.token
        self.created_at = row.created_at
        self.tally = Tally.from_json(row.tally) if row.tally else None
        self._take(row, items)
        self.clock = clock
        self.leases = Leases(row.id)
        self._state: State | None = None
        self._open_transactions = 0
        self._positions: tuple[tuple[Item, ...], dict[str, int]] = (), {}
        self._item_bytes = 0, 0
        self._warming = threading.Lock()

    def _take(self, row: StudyRow, items: tuple[Item, ...]) -> None:
        """Adopt a study's row and items.

        The items are set first, since other threads read both without a lock, and the settings name items.
        """
        self._row = row
        self.items = items
        self.name = row.name
        self.settings = Settings.from_json(row.settings)

    def _follow_changes(self, db: Connection) -> None:
        row = studies.by_id(db, self.id, self._hidden)
        assert row is not None
        self._take(row, self.items + read_items(self.database, db, self.id, len(self.items)))

    def _catch_up(self, db: Connection, state: State, head: Head) -> None:
        state.catch_up(db, head)
        if isinstance(state.algorithm, Personal):
            state.algorithm.expect(self.leases.awaited(db, self.clock()))

    def is_warm(self, db: Connection) -> bool:
        """Return whether the next transaction can go on from the state in memory, without rebuilding it."""
        state, head = self._state, studies.head(db, self.id)
        return state is not None and head is not None and state.head.epoch == head.epoch

    def warm_up(self) -> None:
        """Build the state on a connection of its own, so that no other study waits for it. Not inside a turn."""
        with self._warming:
            if self.read_aside(lambda db, _: self.is_warm(db)):
                return
            row, items, state = self.read_aside(self._read_afresh)
            if entry(self.settings.algorithm).keeps_draft and not state.finished:
                # The model is fitted for the first question, and that fit is the slow one.
                next(iter(state.algorithm.probes(Counter())), None)
            with self.database.read() as db:
                head = studies.head(db, self.id)
                if head and head.epoch == state.head.epoch and not self.is_warm(db):
                    self._catch_up(db, state, head)
                    self._take(row, items)
                    self._state = state

    def _read_afresh(self, db: Connection, study: str) -> tuple[StudyRow, tuple[Item, ...], State]:
        row = studies.by_id(db, study)
        if row is None:
            raise NotFoundError("This study has been deleted.")
        # Another thread may have added items that it has not committed.
        items = self.items[: studies.size(db, study)[0]]
        items += read_items(self.database, db, study, len(items))
        return row, items, State.read(db, study, Settings.from_json(row.settings), items)

    def forget(self) -> None:
        """Drop the state, after a transaction that this engine did not open has failed to commit."""
        with self.database.turn():
            self._state = None

    @property
    def bytes_held(self) -> int:
        """An estimate of the memory that this engine takes."""
        items, state = self.items, self._state
        if self._item_bytes[0] != len(items):
            self._item_bytes = len(items), sum(map(bytes_of, items))
        return _STATE_BYTES + self._item_bytes[1] + _RATING_BYTES * (state.ratings if state else 0)

    def refresh(self) -> None:
        """Take in any change that another process has made to the name, the settings or the items."""
        with self.reading():
            pass

    @contextmanager
    def _synced(self, write: bool) -> Iterator[tuple[Connection, State]]:
        with self.database.turn(), on_one_core() if write and self.database.path else nullcontext():
            rows_written, row_before, items_before = self.database.rows_written, self._row, self.items
            try:
                with self.database.write() if write else self.database.read() as db:
                    head = studies.head(db, self.id, self._hidden)
                    if head is None:
                        raise NotFoundError("This study has been deleted.")
                    if self._state is None or self._state.head.epoch != head.epoch:
                        self._follow_changes(db)
                        self._state = State(self.id, self.settings, self.items, head)
                    if self._state.head != head:
                        self._catch_up(db, self._state, head)
                    self._open_transactions += 1
                    try:
                        yield db, self._state
                    finally:
                        self._open_transactions -= 1
            except BaseException as error:
                is_refusal = isinstance(error, AnswerError | NotFoundError | SettingsError)
                if not is_refusal or self.database.rows_written != rows_written:
                    self._state = None  # It may hold a rating that the database does not.
                    self._take(row_before, items_before)
                raise

    def _joined(self) -> AbstractContextManager[tuple[Connection, State]] | None:
        """Return the transaction that is already open, if its state is current.

        One click nests half a dozen transactions, and the outermost cleans up for all of them.
        """
        if not (self.database.would_join and self._open_transactions and self._state):
            return None
        is_current = self._state.head == studies.head(self.db, self.id, self._hidden)
        return nullcontext((self.db, self._state)) if is_current else None

    def reading(self) -> AbstractContextManager[tuple[Connection, State]]:
        return self._joined() or self._synced(write=False)

    def writing(self) -> AbstractContextManager[tuple[Connection, State]]:
        return self._joined() or self._synced(write=True)

    @contextmanager
    def erasing(self) -> Iterator[None]:
        with self.database.erasing(), self.writing():
            yield
        self.database.purge()

    @property
    def db(self) -> Connection:
        """The open transaction's connection. Use it inside a transaction only."""
        return self.database.current

    @property
    def state(self) -> State:
        """The algorithm's state. Use it inside a transaction only."""
        assert self._state is not None
        return self._state

    def read_aside(self, read: Callable[[Connection, str], T]) -> T:
        """Run one of the store's queries on this study, on a connection of its own so that raters do not wait."""
        return self.database.read_aside(read, self.id)

    def record(self) -> StudyRecord:
        """Return all that is stored about the study's people, ratings and decisions. No rater waits for it."""
        rows = self.read_aside(rows_of)
        # The rows come first, since they may be about items that have just been added.
        with self.reading() as (_, state):
            sealed = set() if state.finished else sealed_raters(state.algorithm)
            return StudyRecord(**vars(rows), settings=self.settings, items=self.items, sealed=sealed)

    @property
    def position_of(self) -> dict[str, int]:
        if self._positions[0] is not (items := self.items):
            self._positions = items, {item.id: position for position, item in enumerate(items)}
        return self._positions[1]

    @property
    def present_items(self) -> tuple[Item, ...]:
        """The items that have not been removed.

        `items` keeps the removed ones too, since the record names them by position.
        """
        removed = set(self.settings.removed)
        return tuple(item for item in self.items if item.id not in removed) if removed else self.items
