"""What people said in a transcript or a chat, as a table."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...errors import CollectionError
from ..reading import to_skip
from ..tables.table import Table, check_shape, filled_rows

_SPEAKER = re.compile(r"([^\s:][^:\n]{0,59}?) ?[:：](?:\s+|(?<=：))(?=\S)")


class NothingSaid(CollectionError):
    """A transcript or a chat has only notices or sounds."""


class Utterance(NamedTuple):
    #: The line on which it starts.
    line: int
    text: str
    speaker: str
    time: str


def split_speaker(text: str) -> tuple[str, str]:
    """Return the name before a colon, or "" if there is none, and the rest of the text."""
    found = _SPEAKER.match(text)
    return (found[1], text[found.end() :]) if found else ("", text)


def table_of_speech(said: Iterable[Utterance], kind: str) -> Table:
    """Return a table of texts, speakers and times. `kind` is the format's name, such as "a Zoom chat"."""
    rows = filled_rows(((line, cells) for line, *cells in said if cells[0]), "line")
    check_shape(len(rows), 3)
    if not rows:
        raise NothingSaid(
            f"The file is {kind} in which nobody says anything; to read its lines, {to_skip('transcripts')}."
        )
    if any(row.cells[1] for row in rows):
        return Table(("text", "speaker", "time"), rows, "line", personal=("speaker",))
    for row in rows:
        del row.cells[1]
    return Table(("text", "time"), rows, "line")
