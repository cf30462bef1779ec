"""What raters wrote: their flags on items, and their comments on the study."""

from collections import defaultdict

import streamlit as st

from ...results.records import NoteRow, notes_of, raters_of
from ...study.changes import Change
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ...wording import counted
from ..widgets.gallery import gallery
from ..widgets.text import bullets, paragraph
from .change_dialog import propose
from .rater_table import marked_name

_MOST_ITEMS = 30
_MOST_LINES = 200


def _lines(notes: list[NoteRow], names: dict[int, str]) -> None:
    bullets(f"{names[note.rater]}: {note.text or '(no reason given)'}" for note in notes[-_MOST_LINES:])
    if len(notes) > _MOST_LINES:
        paragraph(
            f"These are the last {_MOST_LINES} of {len(notes):,}. The study's archive has them all.", "quiet"
        )


def _flagged_item(engine: Engine, position: int, notes: list[NoteRow], names: dict[int, str]) -> None:
    item, noun = engine.items[position], nouns_of(engine.settings).item
    shown, said = st.container(border=True).columns([1, 4] if item.picture else [2, 1])
    with shown, st.container(key=f"flagged-{position}"):
        gallery([item], "large", label=f"The flagged {noun}")
    with said:
        st.markdown(f"**Flagged by {counted(len({note.rater for note in notes}), 'rater')}**")
        _lines(notes, names)
        if item.id in engine.settings.removed:
            paragraph("It has been removed.", "quiet")
        elif st.button(f"Remove this {noun}", f"remove flagged {position}"):
            propose(engine, Change(remove=[item.id]))


def notes_panel(engine: Engine) -> None:
    notes, noun = notes_of(engine), nouns_of(engine.settings).item
    if not notes:
        paragraph(f"No rater has flagged any {noun} or left a comment.")
        return
    names = {rater.id: marked_name(rater) for rater in raters_of(engine)}
    flags: defaultdict[int, list[NoteRow]] = defaultdict(list)
    for note in notes:
        if note.item is not None:
            flags[note.item].append(note)
    if comments := [note for note in notes if note.item is None]:
        st.subheader("Comments", anchor=False)
        _lines(comments, names)
    if flags:
        st.subheader(f"Flagged {noun}s", anchor=False)
    order = sorted(
        flags, key=lambda item: (engine.items[item].id in engine.settings.removed, -len(flags[item]))
    )
    for position in order[:_MOST_ITEMS]:
        _flagged_item(engine, position, flags[position], names)
    if len(flags) > _MOST_ITEMS:
        paragraph(f"These are the {_MOST_ITEMS} most flagged of {len(flags):,} {noun}s.", "quiet")


def notes_count(engine: Engine) -> str:
    """Return words such as "2 flags and 1 comment", or "" for none. Flags on removed items do not count."""
    notes = notes_of(engine)
    removed = {engine.position_of[item] for item in engine.settings.removed}
    notes = [note for note in notes if note.item not in removed]
    flags = sum(note.item is not None for note in notes)
    return " and ".join(
        counted(n, noun) for n, noun in ((flags, "flag"), (len(notes) - flags, "comment")) if n
    )
