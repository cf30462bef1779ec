"""Finding the contact details in a collection, masking them, and leaving items out for them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import CollectionError
from ..wording import counted, some_names
from .collection import Collection, Contact
from .contacts import MASKS, contact_spans, masked, name_spans
from .model import Item
from .tally import LeftOut, merged

NOT_RELIABLE = "Names and street addresses are not reliably found, and are never masked."
#: An id, a number or an embedding has no such words, and must stay as it is.
_WRITTEN = re.compile(r"@|[^\W\d_]{2}[:.,]? |[\u3040-\u9fff]|https?:")


def _shown(item: Item) -> tuple[str, ...]:
    return (item.text, item.title, *item.details.values()) if item.title or item.details else (item.text,)


def contacts_in(items: Iterable[Item]) -> tuple[Contact, ...]:
    """Return the contact details, names and streets in all that raters would see of the items."""
    return tuple(
        Contact(item.id, kind, text[start:end])
        for item in items
        for text in _shown(item)
        for start, end, kind in (*contact_spans(text), *name_spans(text))
    )


def ids_with(contacts: Iterable[Contact], *, maskable: bool) -> list[str]:
    """Return the items that have contact details, or else those that seem to give a name or a street."""
    return list(dict.fromkeys(contact.item for contact in contacts if (contact.kind in MASKS) == maskable))


def contact_warnings(contacts: Sequence[Contact], *, is_masked: bool) -> list[str]:
    warnings = []
    if ids := ids_with(contacts, maskable=True):
        where = f"contact details in {counted(len(ids), 'item')}: {some_names(ids)}"
        remedy = "Raters will see them, unless you read the collection with the option mask or leave those items out."
        warnings.append(f"Masked {where}." if is_masked else f"Found {where}. {remedy}")
    if ids := ids_with(contacts, maskable=False):
        warnings.append(
            f"There may be a name or a street address in {counted(len(ids), 'item')}: {some_names(ids)}."
        )
    return [*warnings[:-1], f"{warnings[-1]} {NOT_RELIABLE}"] if warnings else []


def _masked_item(item: Item, has_contacts: bool, personal: Sequence[str]) -> Item:
    shown = _shown(item) if has_contacts else ()
    # Other columns go into tables and archives, and one of them may be a copy of the text.
    changed = {
        name: hidden
        for name, cell in item.fields.items()
        if (cell in shown or cell.strip() in shown or (name not in personal and _WRITTEN.search(cell)))
        and (hidden := masked(cell)) != cell
    }
    if not (has_contacts or changed):
        return item
    return replace(
        item,
        text=masked(item.text),
        title=masked(item.title),
        details={name: masked(value) for name, value in item.details.items()},
        fields={**item.fields, **changed},
    )


def with_masks(collection: Collection) -> Collection:
    """Return the collection with its `contacts` masked. Columns of personal details that nobody sees are left."""
    ids = set(ids_with(collection.contacts, maskable=True))
    items = tuple(_masked_item(item, item.id in ids, collection.personal) for item in collection)
    return replace(collection, _items=items, _is_masked=True)


def without_items(collection: Collection, ids: Iterable[str]) -> Collection:
    """Return the collection without the items that have these ids, which its tally then counts."""
    unwanted = set(ids)
    if not unwanted:
        return collection
    if collection.graph:
        raise CollectionError("The nodes of a graph cannot be left out.")
    if unknown := sorted(unwanted - {item.id for item in collection}):
        raise CollectionError(f"There is no item {some_names(unknown)} to leave out.")
    items = tuple(item for item in collection if item.id not in unwanted)
    if not items:
        raise CollectionError("That would leave out every item.")
    return replace(
        collection,
        _items=items,
        left_out=merged([*collection.left_out, LeftOut("chosen", len(unwanted))]),
        contacts=tuple(contact for contact in collection.contacts if contact.item not in unwanted),
    )


def unmasked_warning(items: Iterable[Item], checked: Sequence[Item]) -> str:
    """Return a warning if raters would see contact details. `checked` holds `items`, which may be used up."""
    if isinstance(items, Collection) and items._is_masked:
        return ""
    contacts = items.contacts if isinstance(items, Collection) else contacts_in(checked)
    return " ".join(contact_warnings(contacts, is_masked=False)) if ids_with(contacts, maskable=True) else ""
