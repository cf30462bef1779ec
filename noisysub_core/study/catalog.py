"""All the studies in one database."""

import os
import secrets
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar
from weakref import WeakValueDictionary

from ..algorithms.parameters import plain_text
from ..content.progress import Progress
from ..errors import CollectionError, NotFoundError
from ..items.model import Item
from ..items.tally import Tally
from ..store import deletion, studies
from ..store.arrival import arriving
from ..store.database import Connection, Database
from ..store.rows import Hidden, Status, StudyRow
from ..store.transfer import History, insert_history
from .controls import current_protocol
from .engine import Engine
from .protocol import Protocol
from .settings import Past, Settings, make_settings
from .state import State
from .stored_features import features_for, store_features
from .stored_items import read_items, store_in_pieces
from .theme_feed import store_listed
from .warm import WarmEngines

T = TypeVar("T")


def new_study_row(name: str, settings: Settings) -> StudyRow:
    name = plain_text("The study's name", name, 200)
    token = secrets.token_urlsafe(16)
    return StudyRow(secrets.token_hex(6), name, token, time.time(), Status.OPEN, settings.to_json(), "{}")


def with_fresh_order(settings: Settings) -> Settings:
    """Return the settings with a random seed if they are for themes, whose ranges rest on a random order."""
    return replace(settings, seed=secrets.randbits(32)) if settings.theme_plan else settings


def _study_at(db: Connection, token: str) -> str:
    study = studies.id_for_token(db, token)
    if study is None:
        raise NotFoundError("This link does not lead to a study; check that all of it was copied.")
    return study


@contextmanager
def pictures_stored_ahead(engine: Engine, items: Sequence[Item]) -> Iterator[None]:
    """Keep these items' pictures in a hidden study, so that adding the items to `engine` is a short write."""
    pictured = [Item(item.id, picture=item.picture) for item in items if item.picture]
    if not pictured:
        yield
        return
    with arriving(engine.database, new_study_row(engine.name, engine.settings)) as holder:
        store_in_pieces(holder, pictured)
        yield


class Catalog:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.database = Database(path)
        #: By token, since a study that is purged and imported again has the same id but a new token.
        self._engines: WeakValueDictionary[str, Engine] = WeakValueDictionary()
        self._engines_lock = threading.Lock()
        self._warm = WarmEngines()

    def read_aside(self, read: Callable[[Connection], T]) -> T:
        """Run a query across studies, without loading any of them or delaying a rater."""
        with self.database.long_read() as db:
            return read(db)

    def create(
        self,
        name: str,
        items: tuple[Item, ...],
        settings: Settings,
        protocol: Protocol | None = None,
        progress: Progress | None = None,
        tally: Tally | None = None,
    ) -> Engine:
        """Store a new study and return its engine.

        `progress` is told how far the reading of the items' content has got.
        """
        row = new_study_row(name, settings)._replace(
            protocol=protocol.to_json() if protocol else "{}", tally=tally.to_json() if tally else None
        )
        content_features = features_for(settings, items, progress)
        with arriving(self.database, row) as arrival:
            store_in_pieces(arrival, items)
            arrival.write(partial(store_features, study=row.id, content_features=content_features))
            if settings.theme_plan:
                arrival.write(
                    partial(store_listed, study=row.id, listed=settings.theme_plan.themes, now=row.created_at)
                )
            arrival.reveal()
        return self.open(row.id)

    def restore(self, row: StudyRow, items: tuple[Item, ...], history: History, former_id: str) -> str:
        """Store a study with its history, under its former id if that is free. Returns the id that it got."""
        settings = Settings.from_json(row.settings)
        content_features = features_for(settings, items)
        with arriving(self.database, row, former_id) as arrival:
            store_in_pieces(arrival, items)
            arrival.write(partial(store_features, study=arrival.study, content_features=content_features))
            insert_history(arrival, history)
            with self.database.long_read() as db:
                head = studies.head(db, arrival.study, Hidden.ARRIVING)
                assert head is not None
                state = State(arrival.study, settings, items, head)
                state.catch_up(db, head)
            if state.algorithm.done and not state.finished:
                raise CollectionError("its status does not match its decisions")
            arrival.reveal()
        return arrival.study

    def open(self, study: str) -> Engine:
        """Return the study's engine. If it must be loaded first, no other study waits for that."""
        row = self.database.read_aside(studies.by_id, study)
        if row is None:
            raise NotFoundError(f"There is no study {study!r} in {self.database.name}.")
        engine = self._engines.get(row.token) or self._load(row)
        engine.warm_up()
        self._warm.keep(engine)
        return engine

    def _load(self, row: StudyRow) -> Engine:
        # Read after the row, they include every item that its settings name.
        items = self.database.read_aside(partial(read_items, self.database), row.id)
        with self._engines_lock:
            return self._engines.setdefault(row.token, Engine(self.database, row, items))

    def warm_by_token(self, token: str) -> Engine | None:
        """Return the engine of a rater link at once, or None if `open_by_token` has to load it first."""
        engine = self._engines.get(token)
        with self.database.read() as db:
            _study_at(db, token)
            if engine is None or not engine.is_warm(db):
                return None
        self._warm.keep(engine)
        return engine

    @contextmanager
    def batch(self, engines: Sequence[Engine], waited: float = 0.0) -> Iterator[None]:
        """Put many callers' transactions on these engines under one commit. None is durable until this exits."""
        try:
            with self.database.turn(waited), self.database.write(), self.database.batch():
                yield
        except BaseException:
            for engine in engines:
                engine.forget()
            raise

    def duplicate(self, engine: Engine) -> Engine:
        """Create a study with the same items, settings and protocol, a new link, and no raters."""
        protocol = replace(current_protocol(engine), invitation_only=False)
        settings = replace(engine.settings, removed=(), past=Past())
        if settings.theme_plan:
            settings = with_fresh_order(make_settings(engine.present_items, **settings.options()))
        tally = engine.tally
        if tally:
            tally = tally.without(
                sum(engine.position_of[item] < tally.items for item in engine.settings.removed)
            )
        return self.create(
            f"{engine.name[:190]} (copy)", engine.present_items, settings, protocol, tally=tally
        )

    def delete(self, study: str) -> None:
        """Hide a study, which `undelete` can bring back until it is purged."""
        with self.database.write() as db:
            deletion.move(db, study, None, Hidden.DELETED, time.time())
        self._warm.drop(study)

    def deleted(self) -> list[deletion.DeletedStudy]:
        return self.read_aside(deletion.deleted_studies)

    def undelete(self, study: str) -> None:
        """Bring a deleted study back as it was, with its links."""
        with self.database.write() as db:
            deletion.move(db, study, Hidden.DELETED, None, time.time())
            if studies.head(db, study) is None:
                raise NotFoundError("That study has been purged, so it cannot be restored.")

    def purge(self, study: str) -> None:
        """Remove a deleted study from the file for good."""
        deletion.purge(self.database, study, time.time())

    def sweep(self) -> None:
        deletion.sweep(self.database, time.time())

    def size_of(self, study: str) -> tuple[int, int]:
        """Return how many items and counted ratings a study has."""
        with self.database.read() as db:
            return studies.size(db, study)

    def id_for_token(self, token: str) -> str:
        """Return the id of the study that a rater's link leads to, without loading the study."""
        return self.database.read_aside(_study_at, token)

    def open_by_token(self, token: str) -> Engine:
        return self.open(self.id_for_token(token))

    def picture(self, digest: str) -> tuple[str, bytes] | None:
        """Return a picture's media type and bytes."""
        return self.database.read_aside(studies.shown_picture, digest)

    def listing(self) -> list[StudyRow]:
        with self.database.read() as db:
            return studies.newest_first(db)
