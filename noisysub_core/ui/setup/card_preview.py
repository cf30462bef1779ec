"""An item as raters will see it, drawn by the rating card's own script and styles."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import streamlit as st

from ...algorithms.base import Probe, Slot
from ...algorithms.parts.themes import MATCH
from ...display.card_content import shown_item
from ...display.tiles import picture_source
from ...items.model import Item
from ...items.sentences import sentence_spans
from ...questions.base import Posed, ShownTheme
from ...questions.match import Match
from ...server.static_files import assets_address
from ...study.settings import Settings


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


@cache
def _theme_component() -> Callable[..., Any]:
    script = f"""
        const kind = import(new URL("{assets_address()}/card/kinds/match.js", document.baseURI));
        export default function ({{ data, parentElement }}) {{
            kind.then(async ({{ Match }}) => {{
                const root = parentElement.querySelector(".rc");
                // A locked card takes no answers.
                const view = new Match({{ root, locked: true, scrollToTop() {{}} }});
                root.replaceChildren(view.node);
                await view.show(data, {{}});
                for (const button of root.querySelectorAll("button")) button.disabled = true;
                view.fit();
            }});
        }}
    """
    frame = """
        <div class="rc rc-compact ns-theme-preview" role="group" aria-label="A question as readers will see it"></div>
    """
    style = """
        .rc.ns-theme-preview :is(button, .rc-sentence) { pointer-events: none; }
        .rc.rc-compact.ns-theme-preview .rc-ticking .rc-reading { height: auto; max-height: 14rem; }
        .rc.ns-theme-preview .rc-subject { font-size: 1rem; }
    """
    return st.components.v2.component("theme_preview", html=frame, css=style, js=script, isolate_styles=False)


def theme_card_preview(items: Sequence[Item], settings: Settings) -> None:
    """Draw the first question of a themes study, about the item that `card_preview` shows."""
    assert settings.theme_plan
    position = st.session_state.get("previewed item", 0) % len(items)
    # A picture is not stored yet, so it has no address.
    item = replace(items[position], picture=None)
    themes = {
        number: ShownTheme(number, name, side, "", named=True)
        for number, (name, side) in enumerate(settings.theme_plan.themes)
    }
    payload = {
        "themes": list(themes),
        "finding": settings.theme_plan.find,
        "sentences": sentence_spans(item.text),
    }
    question = Posed(Probe(Slot(0, 0), (), kind=MATCH, payload=payload), [item], settings, themes)
    content = Match().content(question, shown_item) | {"kind": MATCH, "question": "preview", "compact": True}
    st.markdown("**A preview of the first question**")
    _theme_component()(key="theme preview", data=content)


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
