"""Asking questions of other kinds than the rating."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from ..base import Probe


class Reply(NamedTuple):
    """An answer to a question that is not a rating."""

    probe: Probe
    #: The JSON value that the question's kind made of it. It holds nothing that the rater typed.
    answer: Any
    rater: int
    #: The id under which it is stored.
    id: int


class TakesReplies(ABC):
    """An algorithm whose probes name other kinds. Its `record` still gets ratings only."""

    @abstractmethod
    def record_reply(self, reply: Reply) -> None:
        """File a reply, or ignore it if it comes too late to be of use. Decides nothing."""
