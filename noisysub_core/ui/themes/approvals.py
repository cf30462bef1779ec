"""Names that raters typed, for the researcher to read before other raters do."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from ...algorithms.parts.themes import Role
from ...display.share_words import count_words
from ...display.text import escaped
from ...results.theme_views import ThemeView
from ...study import controls, theme_edits
from ...study.engine import Engine
from ...study.theme_plan import LONGEST_NAME
from ...study.transactions import writes
from ..widgets.text import paragraph
from .news import carry_out

#: A longer name is written out too, so that nobody approves an ending that they have not seen.
_FITS_THE_BOX = 36


def _key(engine: Engine, theme: ThemeView) -> str:
    return f"name of theme {theme.number} in {engine.id}"


def _approve(engine: Engine, shown: Sequence[ThemeView]) -> None:
    """Approve just the names that were on the page, as they were typed over."""
    typed = {theme.number: st.session_state[_key(engine, theme)] for theme in shown}
    reworded = {theme.number: typed[theme.number] for theme in shown if typed[theme.number] != theme.name}
    carry_out(theme_edits.approve, engine, list(typed), reworded)


def _row(engine: Engine, theme: ThemeView) -> None:
    facts = [theme.side or ""]
    if theme.is_listed:
        facts.append("on the raters' list")
    if theme.share.read:
        facts.append(count_words(theme.share))
    details = " · ".join(f"<bdi>{escaped(fact)}</bdi>" for fact in facts if fact)
    if len(theme.name) > _FITS_THE_BOX:
        details += f" · named “<bdi>{escaped(theme.name)}</bdi>”"
    with st.container(key=f"waiting-{theme.number}", horizontal=True, vertical_alignment="center"):
        st.html(f'<p class="ns-text">{escaped(theme.public_name)}</p><p class="ns-quiet">{details}</p>')
        st.text_input(
            f"Name of theme {theme.number}",
            theme.name,
            LONGEST_NAME,
            _key(engine, theme),
            label_visibility="collapsed",
        )
        st.form_submit_button(
            "Approve", key=f"approve {theme.number}", on_click=_approve, args=(engine, [theme])
        )
        removal = theme_edits.set_role, engine, theme.number, Role.REMOVED
        st.form_submit_button("Reject", key=f"reject {theme.number}", on_click=carry_out, args=removal)


def approval_form(engine: Engine, shown: Sequence[ThemeView]) -> None:
    paragraph(
        "Until you approve a name, other raters and the projector see its sentence. Type over a name to reword it, "
        "which keeps its count. Rejecting removes the theme, and you can put it back."
        + theme_edits.about_leaving_the_list(engine),
        "quiet",
    )
    with st.form(f"approvals {engine.id}", enter_to_submit=False, border=False):
        for theme in shown:
            _row(engine, theme)
        label = f"Approve all {len(shown)} shown"
        if len(shown) > 1:
            st.form_submit_button(
                label, key="approve all", type="primary", on_click=_approve, args=(engine, shown)
            )


@writes
def _set_approving(engine: Engine, is_on: bool) -> None:
    controls.set_protocol(engine, replace(controls.current_protocol(engine), approve_names=is_on))


def approval_switch(engine: Engine) -> None:
    is_on = controls.current_protocol(engine).approve_names
    if not is_on:
        paragraph("New names reach other raters and the projector at once, unread.", "quiet")
    st.button(
        "Trust my raters: show new names without approval" if is_on else "Ask for my approval again",
        f"approving {is_on}",
        icon=":material/lock_open:" if is_on else ":material/lock:",
        on_click=_set_approving,
        args=(engine, not is_on),
    )
