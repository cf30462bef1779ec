"""A study's stored rows, with what it takes to read them without the engine."""

from dataclasses import dataclass

from ..items.model import Item
from ..store.study_rows import StudyRows
from .protocol import Protocol
from .settings import Settings


@dataclass(frozen=True)
class StudyRecord(StudyRows):
    settings: Settings
    items: tuple[Item, ...]
    #: The checkers whose ratings may not be looked at yet.
    sealed: set[int]

    @property
    def protocol(self) -> Protocol:
        return Protocol.from_json(self.study.protocol)
