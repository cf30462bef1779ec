"""What the reader returns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple, overload

from .contacts import MASKS
from .model import Item
from .tally import LeftOut, Tally


class Contact(NamedTuple):
    """Something in an item that could identify or reach a person."""

    #: The item's id.
    item: str
    #: "email", "phone", "handle", "link", "name" or "street".
    kind: str
    text: str


@dataclass(frozen=True, slots=True)
class EdgeList:
    """Edges in file order, as (source, target) positions in `nodes`. Nodes come in order of first mention."""

    nodes: tuple[str, ...]
    edges: tuple[tuple[int, int], ...]
    weights: tuple[float, ...] | None = None


@dataclass(frozen=True, repr=False)
class Collection(Sequence[Item]):
    """Items in file order, and how they were read. Collections with equal items and graphs are equal."""

    _items: tuple[Item, ...]
    #: Sentences to show before a study starts: what was guessed, repeated, missing or left out.
    warnings: tuple[str, ...] = field(default=(), compare=False)
    #: The table's headers.
    columns: tuple[str, ...] = field(default=(), compare=False)
    _roles: dict[str, str] = field(default_factory=dict, compare=False)
    graph: EdgeList | None = None
    #: True when the file's format has a number type, so that `1.234` cannot mean 1,234.
    _typed_numbers: bool = field(default=False, compare=False)
    #: The columns that could identify somebody. The app keeps them out of a study unless asked.
    personal: tuple[str, ...] = field(default=(), compare=False)
    #: The rows that did not become items, by reason.
    left_out: tuple[LeftOut, ...] = field(default=(), compare=False)
    #: What was found in the texts, titles and details, as it was written.
    contacts: tuple[Contact, ...] = field(default=(), compare=False)
    _is_masked: bool = field(default=False, compare=False)
    #: The filter in words, and the columns of answers if several were taken together.
    _filter: str = field(default="", compare=False)
    _questions: tuple[str, ...] = field(default=(), compare=False)

    @property
    def roles(self) -> Mapping[str, str]:
        """The column that serves as "id", "text", "tags", "picture" and "title", if any does."""
        return MappingProxyType(self._roles)

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Item]:
        return iter(self._items)

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> "Collection": ...
    def __getitem__(self, index: int | slice) -> "Item | Collection":
        if not isinstance(index, slice):
            return self._items[index]
        items = self._items[index]
        graph = self.graph and _subgraph(self.graph, range(len(self))[index])
        ids = {item.id for item in items} if self.contacts else set()
        contacts = tuple(contact for contact in self.contacts if contact.item in ids)
        # What was left out of the whole says nothing of a part.
        left_out = self.left_out if len(items) == len(self) else ()
        return replace(self, _items=items, graph=graph, contacts=contacts, left_out=left_out)

    def __repr__(self) -> str:
        return f"<Collection of {len(self):,} items, {len(self.warnings)} warnings>"


def tally_of(items: Iterable[Item]) -> Tally | None:
    """Return what a study should store of how its items were read, or None if there is nothing to tell."""
    if not isinstance(items, Collection):
        return None
    masked = len({each.item for each in items.contacts if each.kind in MASKS}) if items._is_masked else 0
    if not (items.left_out or masked or items._questions):
        return None
    counts = {group.reason: group.rows for group in items.left_out}
    return Tally(len(items), counts, items._filter, len(items._questions) or 1, masked)


def _subgraph(graph: EdgeList, kept: range) -> EdgeList:
    """Return the graph among the kept nodes, renumbered so that node i is item i of the slice."""
    inside = [i for i, (source, target) in enumerate(graph.edges) if source in kept and target in kept]
    return EdgeList(
        tuple(graph.nodes[node] for node in kept),
        tuple((kept.index(graph.edges[i][0]), kept.index(graph.edges[i][1])) for i in inside),
        None if graph.weights is None else tuple(graph.weights[i] for i in inside),
    )
