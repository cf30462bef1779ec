"""The last edit, on Results: the picks or themes side by side, each with what can be done to it."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from ...algorithms.theme_task import Passage
from ...display.summary_html import badge_of
from ...display.text import escaped
from ...display.theme_bars import bar_of, scale_for, theme_bars
from ...display.tiles import look_of, tile
from ...errors import NoisySubError
from ...results import result_edits as edits
from ...results.codes import Code
from ...results.handover import Entry, Handover, PickEntry, ThemeEntry
from ...results.review import Footing
from ...study.engine import Engine
from ...study.last_edit import CUT, LONGEST_HEADING, LastEdit
from ..errors import refusal_shown
from ..widgets.text import notice, paragraph

#: In the address, so that a reload stays in the editor.
_OPEN = "edit"
_REFUSAL = "refused edit"
_MOST_SHOWN, _FOLD = 60, 400


def is_editing() -> bool:
    return _OPEN in st.query_params


def _close() -> None:
    st.query_params.pop(_OPEN, None)


def edit_button(result: Handover) -> None:
    st.button(
        "Edit",
        icon=":material/edit:",
        on_click=st.query_params.update,
        kwargs={_OPEN: "1"},
        disabled=not (result.entries or result.aside or result.review.edit != LastEdit()),
    )


def _attempt(action: Callable[[], None]) -> None:
    """Make an edit from a button's callback, and keep any refusal for the page to show."""
    try:
        action()
    except NoisySubError as error:
        st.session_state[_REFUSAL] = str(error)


def _theme_html(result: Handover, number: int, quote: str | None = None, badge: str = "") -> str:
    assert result.review.themes is not None
    themes = result.review.themes.themes
    bar = bar_of(next(theme for theme in themes if theme.number == number), quote=True)
    bar = bar._replace(quote=bar.quote if quote is None else quote, badge=badge)
    sides = result.review.settings.sides
    colour = sides.index(bar.side) if bar.side in sides else 0
    top = scale_for(bar_of(each.theme) for each in (*result.themes, *result.aside))
    # Inside the bars' own element, which sets the usual colour.
    return theme_bars([bar], top=top, key=False).replace("ns-side-0", f"ns-side-{colour}", 1)


def _one_tile(html: str) -> str:
    return f'<ol class="ns-gallery ns-draft ns-large ns-summary">{html}</ol>'


def _entry_html(result: Handover, entry: Entry) -> str:
    if isinstance(entry, PickEntry):
        badge, look = badge_of(result.review, entry.pick), look_of(entry.pick.footing)
        return _one_tile(tile(entry.item, "large", badge, look=look, fold=_FOLD))
    return _theme_html(
        result, entry.key, entry.quote, Footing.SWAPPED_IN.value if entry.by_researcher else ""
    )


def _runner_up_html(result: Handover, key: int) -> str:
    review = result.review
    if review.themes is None:
        badge = "the study's choice" if key in review.picks else ""
        return _one_tile(tile(review.items[key], "large", badge, look="chosen", fold=_FOLD))
    theme = next(theme for theme in review.themes.themes if theme.number == key)
    badges = [theme.side or "", "the study's choice" if theme in review.themes.chosen else ""]
    return _theme_html(result, key, badge=" · ".join(filter(None, badges)))


@st.dialog("Swap it for a runner-up", width="large")
def _swap_dialog(engine: Engine, result: Handover, entry: Entry) -> None:
    with st.container(key="edit-grid-present"), st.container():
        st.html(_entry_html(result, entry))
    if not (keys := edits.runners_up(result)):
        rest = "theme has been counted" if result.themes else "item that was rated adds anything"
        notice(f"There is no runner-up: no other {rest}.")
        return
    st.subheader("Runners-up", anchor=False)
    chosen = None
    with st.container(key="edit-grid-runners-up"):
        for key in keys:
            with st.container(border=True):
                st.html(_runner_up_html(result, key))
                if st.button("Put this in", key=f"put-in-{key}"):
                    chosen = key
    if chosen is not None:
        with refusal_shown():
            edits.swap(engine, result, entry.key, chosen)
            st.rerun()


@st.dialog("The quote", width="medium")
def _quote_dialog(engine: Engine, result: Handover, entry: Entry, choices: Sequence[Passage]) -> None:
    def words_of(passage: Passage) -> str:
        return result.review.items[passage.item].text[passage.start : passage.end]

    if not choices:
        notice("No response has been ticked for this theme, so there is nothing to quote.")
        return
    passage, name = choices[0], f"{entry.key} {result.review.revision}"
    if isinstance(entry, ThemeEntry):
        label = "A sentence from the responses that were ticked for it, the likeliest first"
        passage = choices[
            st.selectbox(
                label, range(len(choices)), format_func=lambda n: words_of(choices[n]), key=f"sentence {name}"
            )
        ]
        text = result.review.items[passage.item].text
        before, after = escaped(text[: passage.start][-_FOLD:]), escaped(text[passage.end :][:_FOLD])
        st.html(
            f'<p class="ns-text ns-in-context" dir="auto">{before}<mark>{escaped(words_of(passage))}</mark>{after}</p>'
        )
    with st.form(f"quote {name} {passage}", border=False):
        is_present = passage == choices[0] and entry.excerpt is not None
        words = st.text_area(
            f"To trim it, delete words. Each cut will be shown as {CUT}",
            entry.quote if is_present else words_of(passage),
            height="content",
        )
        with st.container(horizontal=True):
            saves = st.form_submit_button("Save the quote", type="primary")
            restores = is_present and entry.is_trimmed and st.form_submit_button("Undo the cuts")
    if saves or restores:
        with refusal_shown():
            edits.set_quote(engine, result, entry.key, passage, words if saves else None)
            st.rerun()


def _card(engine: Engine, result: Handover, entry: Entry) -> None:
    st.html(_entry_html(result, entry))
    with st.container(horizontal=True, gap="xsmall", key=f"edit-actions-{entry.key}"):
        for label, by in (("Earlier", -1), ("Later", 1)) if entry.rank else ():
            st.button(
                label,
                key=f"{label}-{entry.key}",
                disabled=not edits.can_move(result, entry, by),
                on_click=_attempt,
                args=(partial(edits.move, engine, result, entry.key, by),),
            )
        swaps = bool(entry.rank) and st.button("Swap", key=f"swap-{entry.key}")
        is_theme = isinstance(entry, ThemeEntry)
        quotes = (is_theme or entry.excerpt) and st.button(
            "Quote" if is_theme else "Trim", key=f"quote-{entry.key}"
        )
    if swaps:
        _swap_dialog(engine, result, entry)
    elif quotes:
        _quote_dialog(engine, result, entry, edits.quote_choices(engine, result, entry.key))


def _groups(result: Handover) -> dict[str, list[Entry]]:
    """Return the entries by the heading that they go under, which may be empty."""
    groups: dict[str, list[Entry]] = {"": list(result.picks[:_MOST_SHOWN])}
    for entry in result.themes:
        groups.setdefault(entry.theme.side or "", []).append(entry)
    groups.setdefault("Set aside", []).extend(result.aside)
    return {heading: entries for heading, entries in groups.items() if entries}


def _heading_field(engine: Engine, result: Handover) -> None:
    heading = result.review.edit.heading
    key = f"heading {engine.id} {heading}"

    def save() -> None:
        edits.set_heading(engine, result, st.session_state[key])

    st.text_input(
        "Heading",
        heading,
        LONGEST_HEADING,
        key=key,
        placeholder="By default, the study's name",
        on_change=_attempt,
        args=(save,),
    )


def editor(engine: Engine, result: Handover) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.subheader("Edit the result", anchor=False, width="content")
        with st.container(horizontal=True, width="content"):
            with st.popover("Start again", disabled=result.review.edit == LastEdit()):
                paragraph("This drops your heading, swaps, order and quotes.")
                back = partial(edits.go_back, engine, result)
                st.button("Go back to the study's own result", on_click=_attempt, args=(back,))
            st.button("Done", type="primary", on_click=_close)
    cost = (
        "A theme that you swap in keeps its own range, and is marked as your choice."
        if result.review.themes
        else "A pick that you swap, move or trim loses any certificate, and so do those after it."
    )
    paragraph(f"Each edit is saved at once and recorded, and changes no answer. {cost}", "quiet")
    if refusal := st.session_state.pop(_REFUSAL, None):
        notice(refusal, "error")
    _heading_field(engine, result)
    for number, (heading, entries) in enumerate(_groups(result).items()):
        if heading:
            st.html(f'<h4 class="ns-title ns-side-name">{escaped(heading)}</h4>')
        with st.container(key=f"edit-grid-{number}"):
            for entry in entries:
                with st.container(border=True):
                    _card(engine, result, entry)
    if len(result.picks) > _MOST_SHOWN:
        paragraph(f"Only the first {_MOST_SHOWN} picks can be edited.", "quiet")
    if Code.EDITED in result.verdict.codes:
        notice(result.verdict.text)
