"""Says what a change to a study would do, and makes it once that is confirmed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from ...algorithms.registry import entry
from ...results.effects import Effects, effects_of
from ...study import controls
from ...study.changes import Change, NeedsDrafting
from ...study.editing import carry_out
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ...study.transactions import writes
from ..errors import refusal_shown
from ..widgets.gallery import gallery
from ..widgets.text import bullets, notice, paragraph

_SHOWN = "effects shown"
_USUAL_SIZE = 5


def _as_draft(engine: Engine, change: Change) -> Change:
    size = change.k
    if size is None and engine.settings.by_cost:
        most = max(1, len(engine.present_items) - len(change.remove))
        # With no bounds, so that a wrong number is refused in words, and not left out of the change.
        size = st.number_input("Items in the summary", value=min(_USUAL_SIZE, most))
    return replace(change, as_draft=True, k=size)


def _effects(engine: Engine, change: Change, rewording: Mapping[str, Any]) -> Effects:
    differences, consequences = effects_of(engine, change)
    if rewording:
        replace(controls.current_protocol(engine), **rewording).check(engine.settings, engine.present_items)
        differences = [*differences, f"Reworded the {' and the '.join(rewording)}."]
        consequences = consequences or ["The record keeps the wording that each person saw."]
    return Effects(differences, consequences)


@writes
def _reword(engine: Engine, change: Change, rewording: Mapping[str, Any]) -> None:
    carry_out(engine, change)
    controls.set_protocol(engine, replace(controls.current_protocol(engine), **rewording))


def _make(engine: Engine, change: Change, rewording: Mapping[str, Any]) -> None:
    if rewording:
        _reword(engine, change, rewording)
    else:
        # Outside any transaction, so that raters do not wait while new items' content is looked at.
        carry_out(engine, change)


def _show_items(engine: Engine, change: Change) -> None:
    """Show the items that a change concerns, since its description gives only their ids or opening words."""
    named = [*change.remove, *(change.pins or ()), *(item.id for item in change.add)]
    if known := [engine.items[engine.position_of[item]] for item in named if item in engine.position_of]:
        gallery(known, "small", label="The items concerned")


def _is_confirmed(engine: Engine, change: Change, effects: Effects) -> bool:
    st.markdown("**What the record will say**")
    bullets(effects.differences)
    _show_items(engine, change)
    if effects.consequences:
        st.markdown("**What it does**")
        bullets(effects.consequences)
    shown, st.session_state[_SHOWN] = st.session_state.get(_SHOWN), effects
    with st.container(horizontal=True):
        is_clicked = st.button(
            "Continue as draft-ctg" if change.as_draft else "Make the change", type="primary"
        )
        if st.button("Cancel"):
            st.rerun()
    if is_clicked and shown != effects:
        answers = nouns_of(engine.settings).answers_heading
        notice(
            f"{answers} came in meanwhile and changed what this does; read it again, then confirm.", "warning"
        )
    return is_clicked and shown == effects


@st.dialog("Change this study?", width="medium")
def propose(
    engine: Engine,
    change: Change,
    on_done: Callable[[], object] | None = None,
    rewording: Mapping[str, Any] | None = None,
) -> None:
    """Ask the researcher to confirm a change, and then make it.

    Call it under `if st.button(...)`, not in a callback. `rewording` holds new texts for the protocol.
    """
    rewording = rewording or {}
    with refusal_shown():
        try:
            effects = _effects(engine, change, rewording)
        except NeedsDrafting as refusal:
            notice(str(refusal), "warning")
            present, successor = entry(engine.settings.algorithm), entry("draft-ctg")
            paragraph(f"{present.explanation} {successor.explanation}".strip(), "quiet")
            change = _as_draft(engine, change)
            effects = _effects(engine, change, rewording)
        if not effects.differences:
            notice("That is how the study is already, so there is nothing to change.")
        elif _is_confirmed(engine, change, effects):
            _make(engine, change, rewording)
            if on_done:
                on_done()
            st.toast("The study is changed.")
            st.rerun()
