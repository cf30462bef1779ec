"""What a collection is, once read."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Picture:
    """An image ready to show. Its bytes are fetched on demand, so a stored study stays small in memory."""

    digest: str
    media_type: str
    read: Callable[[], bytes] = field(compare=False, repr=False)

    @classmethod
    def from_bytes(cls, data: bytes, media_type: str) -> "Picture":
        return cls(hashlib.sha256(data).hexdigest(), media_type, lambda: data)


@dataclass(frozen=True, slots=True)
class Item:
    """One member of a collection. For a picture, `text` is its caption and text alternative."""

    id: str
    text: str = ""
    tags: tuple[str, ...] = ()
    picture: Picture | None = None
    #: The table's other columns, as typed, by column name.
    fields: Mapping[str, str] = field(default_factory=dict, hash=False)
