"""Adding, pinning, removing and putting back a study's items."""

import streamlit as st

from ...items.model import Item
from ...study.additions import Additions, additions_to
from ...study.changes import Change
from ...study.engine import Engine
from ...wording import counted
from ..navigation import link_to
from ..setup.collection_picker import uploaded_collection
from ..widgets.gallery import choose_items, gallery
from ..widgets.text import notice, paragraph
from .change_dialog import propose

_PREVIEWED = 4
_MOST_PICTURED = 12


def _news(found: Additions) -> str:
    news = {
        f"{counted(len(found.new), 'item')} to add.": found.new,
        "Nothing to add.": not found.new,
        f"Left out: {found.present:,} that the study already has.": found.present,
        f"Left out: {found.removed:,} that you removed earlier, and can put back below.": found.removed,
        f"Ids or row numbers that are taken get a suffix, for {counted(found.renamed, 'item')}.": found.renamed,
    }
    return " ".join(sentence for sentence, is_so in news.items() if is_so)


def _add(engine: Engine) -> None:
    st.subheader("Add items", anchor=False)
    if engine.tally and engine.tally.filter:
        paragraph(
            f"The first items were filtered ({engine.tally.filter}). New ones are not, unless you say so.",
            "quiet",
        )
    if offered := uploaded_collection(like=engine.items):
        found = additions_to(engine, offered)
        notice(_news(found))
        if found.new:
            gallery(found.new[:_PREVIEWED], inline=True, label="Preview")
            if st.button(f"Add {counted(len(found.new), 'item')}", type="primary"):
                propose(engine, Change(add=found.new))


def _items(engine: Engine, ids: tuple[str, ...]) -> list[Item]:
    return [engine.items[engine.position_of[item]] for item in ids]


def _pin(engine: Engine) -> None:
    st.subheader("Pin items", anchor=False)
    paragraph(
        "These are in the summary whatever the ratings say. The other picks are chosen to add to them.",
        "quiet",
    )
    if pinned := engine.settings.start_with:
        gallery(_items(engine, pinned), label="Pinned items")
    with st.form(f"pins {engine.id}", border=False):
        pins = choose_items("Items that must be in the summary", engine.present_items, pinned)
        is_submitted = st.form_submit_button("Change the pins")
    if is_submitted:
        propose(engine, Change(pins=pins))


def _remove(engine: Engine) -> None:
    st.subheader("Remove items", anchor=False)
    paragraph(
        "They leave the summary and are not shown again. You can put them back, with their ratings.", "quiet"
    )
    with st.form(f"remove {engine.id} {len(engine.settings.removed)}", border=False):
        unwanted = choose_items("Items to remove", engine.present_items)
        is_submitted = st.form_submit_button("Remove them")
    if is_submitted and unwanted:
        propose(engine, Change(remove=unwanted))
    elif is_submitted:
        notice("Choose the items to remove first.", "error")


def _put_back(engine: Engine) -> None:
    removed = _items(engine, engine.settings.removed)
    if removed:
        st.markdown(f"**{counted(len(removed), 'removed item')}**")
    if len(removed) > _MOST_PICTURED:
        wanted = set(choose_items("Items to put back", removed))
        if st.button("Put back", disabled=not wanted):
            propose(engine, Change(add=[item for item in removed if item.id in wanted]))
    elif removed:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for item in removed:
                with st.container(width=150 if item.picture else 320, gap="xsmall"):
                    gallery([item], label="A removed item")
                    if st.button("Put back", f"put back {engine.position_of[item.id]}"):
                        propose(engine, Change(add=[item]))


def collection_forms(engine: Engine) -> None:
    _add(engine)
    pinning, removing = st.columns(2, gap="large")
    with pinning:
        _pin(engine)
    with removing:
        _remove(engine)
        _put_back(engine)
    link_to("items", engine.id, "Or choose them by sight, under Items", ":material/search:")
