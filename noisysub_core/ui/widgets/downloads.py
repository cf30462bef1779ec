"""A download button. Its file is made only when it is clicked, and served only to the key holder."""

from collections.abc import Callable

import streamlit as st


def download(
    label: str,
    make: Callable[[], bytes],
    file_name: str,
    media_type: str,
    *,
    is_off: bool = False,
    is_main: bool = False,
    redraws: bool = False,
    key: str | None = None,
) -> None:
    st.download_button(
        label,
        make,
        file_name,
        media_type,
        key=key,
        on_click="rerun" if redraws else "ignore",
        type="primary" if is_main else "secondary",
        icon=":material/download:",
        disabled=is_off,
    )
