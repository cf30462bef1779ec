"""Fields that keep what was typed, and that show what the server will act on.

Streamlit forgets a field's value when a run does not draw it, and when its default, bounds or options change.
"""

from collections.abc import Callable, MutableMapping
from typing import Any, Literal, TypedDict, TypeVar

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from .text import notice

T = TypeVar("T")


class _Keeping(TypedDict):
    key: str
    persist_state: Literal["page"]


def kept(*name: object) -> _Keeping:
    """Return the options with which a field keeps its value for as long as its name and the page last."""
    return {"key": " ".join(map(str, name)), "persist_state": "page"}


class Same:
    """An input of `remembered` that counts as new unless it is the very same object, which is quick to tell."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._value is self._value


def remembered(memory: MutableMapping[Any, Any], name: str, inputs: object, make: Callable[[], T]) -> T:
    """Return what `make` gave, calling it again only for new `inputs`. The page reruns at each keystroke."""
    if name not in memory or memory[name][0] != inputs:
        memory[name] = (inputs, make())
    made: T = memory[name][1]
    return made


def suggested_number(
    label: str, low: float, high: float, suggestion: float, help: str | None = None
) -> float:
    """Ask for a number that follows the suggestion until somebody changes it, and then keeps their value."""
    state, is_own = st.session_state, f"own {label}"

    def keep() -> None:
        if not state[is_own]:
            # Sent back once, since a new suggestion may have crossed it on the way to the browser.
            state[is_own], state[label] = True, state[label]

    options: dict[str, Any] = {"step": 1.0, "format": "%g", "help": help, "on_change": keep, **kept(label)}
    if is_own not in state:
        # After a restart the browser still has their value, which setting the state would overwrite.
        value: float = st.number_input(label, low, high, suggestion, **options)
        state[is_own] = value != suggestion
        return value
    if label not in state:
        state[is_own] = False
    if not state[is_own] and state.get(label) != suggestion:
        state[label] = suggestion
    return float(st.number_input(label, low, high, **options))


def submit_button(label: str, disabled: bool = False) -> bool:
    """Draw the main button of fields that are in no form, and return whether it was clicked.

    A number that is out of range never reaches the server, which would act on the one before it.
    So while there is one, assets/app.css shows this sentence in place of the button.
    """
    with st.container(key="out-of-range"):
        notice("A number above is outside its allowed range. Correct it to go on.", "error")
    return st.button(label, "submit", type="primary", disabled=disabled)


def uploads(label: str, several: bool = False) -> list[UploadedFile]:
    """Return the uploaded files, or none if the browser still lists one that a restart has lost."""
    st.file_uploader(label, accept_multiple_files=several, key=label)
    listed = st.session_state[label]
    files = list(filter(None, listed if isinstance(listed, list) else [listed]))
    if all(isinstance(file, UploadedFile) for file in files):
        return files
    notice("The server no longer has what you uploaded. Remove it here, and upload it again.", "warning")
    return []
