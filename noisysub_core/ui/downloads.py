"""Download buttons. Each file is made only when its button is clicked."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from ..study.engine import Engine
from ..study.formats import FORMATS
from ..study.tables import TABLES, table_of


def download(label: str, make: Callable[[], bytes], file_name: str, media_type: str) -> None:
    st.download_button(label, make, file_name, media_type, on_click="ignore", icon=":material/download:")


def _table_file(engine: Engine, table: str, extension: str, pseudonyms: bool) -> bytes:
    return FORMATS[extension].write(table_of(engine, table, pseudonyms))


def table_downloads(engine: Engine, pseudonyms: bool) -> None:
    extension = st.segmented_control(
        "Format", list(FORMATS), default="csv", required=True, format_func=lambda name: FORMATS[name].title
    )
    with st.container(horizontal=True):
        for table in TABLES:
            make = partial(_table_file, engine, table, extension, pseudonyms)
            download(
                table.capitalize(), make, f"{table}-{engine.id}.{extension}", FORMATS[extension].media_type
            )
