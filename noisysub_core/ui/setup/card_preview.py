"""An item as raters will see it, drawn by the rating card's own script and styles."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import streamlit as st

from ...display.card_content import shown_item
from ...display.tiles import picture_source
from ...items.model import Item
from ...server.static_files import assets_address


@cache
def _component() -> Callable[..., Any]:
    script = f"""
        const card = import(new URL("{assets_address()}/card/items.js", document.baseURI));
        export default function ({{ data, parentElement }}) {{
            card.then(({{ candidateTile }}) => {{
                const tile = candidateTile(data);
                // Nothing is enlarged here.
                tile.querySelector("button")?.setAttribute("disabled", "");
                parentElement.querySelector(".rc-candidate").replaceChildren(tile);
            }});
        }}
    """
    frame = """
        <div class="rc ns-card-preview"><div class="rc-asked">
        <div class="rc-candidate" role="group" aria-label="An item as raters will see it" tabindex="0"></div>
        </div></div>
    """
    style = """
        .rc.ns-card-preview .rc-asked .rc-candidate { flex: none; height: 15rem; }
        .rc.ns-card-preview button.rc-enlarge { cursor: default; }
    """
    return st.components.v2.component("card_preview", html=frame, css=style, js=script, isolate_styles=False)


def card_preview(items: Sequence[Item]) -> None:
    def step(by: int) -> None:
        st.session_state["previewed item"] = position + by

    position = st.session_state.get("previewed item", 0) % len(items)
    item = items[position]
    content = shown_item(item)
    # The picture is not stored yet, so it has no address.
    if item.picture:
        content["picture"] = picture_source(item.picture, inline=True)
    st.markdown("**What raters will see**")
    _component()(key="card preview", data=content)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.button("Previous", on_click=step, args=(-1,), icon=":material/chevron_left:", type="tertiary")
        st.text(f"{position + 1:,} of {len(items):,}")
        st.button(
            "Next",
            on_click=step,
            args=(1,),
            icon=":material/chevron_right:",
            type="tertiary",
            icon_position="right",
        )
