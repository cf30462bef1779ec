"""Showing the contact details in an upload's texts, and choosing what becomes of them."""

from collections.abc import MutableMapping, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from ...display.text import shortened
from ...errors import CollectionError
from ...items import Collection
from ...items.collection import Contact
from ...items.masking import NOT_RELIABLE, contacts_in, ids_with, with_masks, without_items
from ...wording import counted
from ..widgets.fields import Same, kept, remembered
from ..widgets.text import bullets, notice, paragraph

_MASK, _LEAVE_OUT, _SHOW = "Mask them", "Leave those items out", "Show them as written"
_KINDS = {
    "email": "e-mail address",
    "phone": "phone number",
    "handle": "handle",
    "link": "profile link",
    "name": "name",
    "street": "street address",
}
_MOST_LISTED, _MOST_IN_TABLE = 3, 1000


def _listed(contacts: Sequence[Contact], ids: Sequence[str], is_maskable: bool) -> None:
    first = set(ids[:_MOST_LISTED])
    bullets(
        [
            f"Item {shortened(contact.item, 40)}: {shortened(contact.text, 80)}"
            for contact in contacts
            if contact.item in first and ids_with([contact], maskable=is_maskable)
        ][:_MOST_LISTED]
    )


def _table(items: Collection) -> None:
    shown = items.contacts[:_MOST_IN_TABLE]
    ids = {contact.item for contact in shown}
    texts = {item.id: shortened(item.text, 500) for item in items if item.id in ids}
    extent = "all that was found" if shown == items.contacts else f"the first {len(shown):,} that were found"
    with st.expander(f"See {extent}"):
        rows = [
            {"item": c.item, "found": c.text, "kind": _KINDS[c.kind], "text": texts[c.item]} for c in shown
        ]
        st.dataframe(rows, hide_index=True)


def contact_review(read: Collection, key: str, memory: MutableMapping[Any, Any]) -> Collection | None:
    """Draw what was found, and return the items as raters will get them, or None if none would be left."""
    items = remembered(memory, "contacts", Same(read), lambda: replace(read, contacts=contacts_in(read)))
    reachable, named = (ids_with(items.contacts, maskable=maskable) for maskable in (True, False))
    fate, unwanted = _MASK, []
    if reachable:
        paragraph(f"Found contact details in {counted(len(reachable), 'item')}, such as:")
        _listed(items.contacts, reachable, True)
        fate = st.radio("Contact details", [_MASK, _LEAVE_OUT, _SHOW], horizontal=True, **kept(key, "fate"))
        if fate == _SHOW:
            notice("Raters will see these details, and so may anybody who gets the result.", "warning")
        unwanted += reachable if fate == _LEAVE_OUT else []
    if named:
        paragraph(f"There may be a name or a street address in {counted(len(named), 'item')}, such as:")
        _listed(items.contacts, named, False)
        if st.checkbox(
            "Leave out the items that may give a name or an address", wrap=True, **kept(key, "names")
        ):
            unwanted += named
    nothing = (
        ""
        if reachable
        else "No e-mail address, phone number, handle or profile link was found in the texts. "
    )
    paragraph(f"{nothing}{NOT_RELIABLE}", "quiet")
    if items.contacts:
        _table(items)

    def settled() -> Collection:
        rest = without_items(items, unwanted)
        return rest if fate == _SHOW else with_masks(rest)

    try:
        return remembered(memory, "masked", (Same(items), fate, unwanted), settled)
    except CollectionError as error:
        notice(str(error), "error")
        return None
