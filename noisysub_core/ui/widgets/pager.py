"""Turning the pages of a long list."""

import math
from typing import NamedTuple

import streamlit as st

from ...wording import counted
from .scroll import ask_for_the_top

_PAGE, _LIST = "page of the list", "the list"


def _turn(key: str, is_below: bool) -> None:
    st.session_state[_PAGE] = st.session_state[key]
    if is_below:
        ask_for_the_top()


class Page(NamedTuple):
    number: int
    pages: int
    #: Which part of the list it holds, and how long the list is.
    part: slice
    length: int

    def pager(self, is_below: bool = True) -> None:
        if self.pages > 1:
            # A new key for each page keeps the two pagers in step.
            key = f"pager-{'below' if is_below else 'above'}-{self.number}"
            st.pagination(
                self.pages, default=self.number, width=340, key=key, on_change=_turn, args=(key, is_below)
            )

    def heading(self, noun: str) -> None:
        """Draw words such as "25 to 48 of 300 items", and a pager beside them."""
        with st.container(horizontal=True, vertical_alignment="center"):
            part = f"{self.part.start + 1:,} to {self.part.stop:,} of " if self.pages > 1 else ""
            st.text(part + counted(self.length, noun))
            self.pager(is_below=False)


def page_of(length: int, size: int, asked_for: object) -> Page:
    """Return the page to show. It goes back to the first whenever another list is `asked_for`."""
    if st.session_state.get(_LIST) != asked_for:
        st.session_state.update({_LIST: asked_for, _PAGE: 1})
    pages = max(1, math.ceil(length / size))
    number = min(st.session_state[_PAGE], pages)
    return Page(number, pages, slice((number - 1) * size, min(number * size, length)), length)
