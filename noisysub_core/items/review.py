"""The reader's last step, which is the same for every kind of source: contact details, and items to leave out."""

from dataclasses import replace

from ..errors import CollectionError
from .collection import Collection
from .for_raters import repeat_warnings
from .masking import contact_warnings, contacts_in, with_masks, without_items
from .reading import CollectionRead


def reviewed(collection: Collection, reading: CollectionRead) -> Collection:
    """Return the collection without the items to leave out, and with its contact details found or masked."""
    if (reading.where or reading.questions) and not reading.has_reviewed_rows:
        raise CollectionError("Only a table of items can be filtered, or have several text columns.")
    if collection.graph and not reading.leave_out:
        return collection
    outdated = contact_warnings(collection.contacts, is_masked=collection._is_masked)
    if reading.leave_out:
        outdated += repeat_warnings(collection)
        collection = without_items(collection, reading.leave_out)
    warnings = [warning for warning in collection.warnings if warning not in outdated]
    if reading.leave_out:
        warnings += repeat_warnings(collection)
    if not collection._is_masked:
        is_wanted = reading.mask or reading.follows("contacts")
        collection = replace(collection, contacts=contacts_in(collection) if is_wanted else ())
        collection = with_masks(collection) if reading.mask else collection
    warnings += contact_warnings(collection.contacts, is_masked=collection._is_masked)
    return replace(collection, warnings=tuple(warnings))
