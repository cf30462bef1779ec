"""Items side by side."""

from collections.abc import Sequence

import streamlit as st

from ...display.text import Tone, escaped, name_of
from ...display.tiles import Size, picture_url, tile
from ...items.model import Item

_MOST_SHOWN = 200
_MOST_OFFERED = 2000


def gallery(
    items: Sequence[Item],
    size: Size = "medium",
    *,
    empty_places: int = 0,
    inline: bool = False,
    label: str = "Items",
) -> None:
    tiles = [tile(item, size, inline=inline) for item in items[:_MOST_SHOWN]]
    if len(items) > _MOST_SHOWN:
        tiles.append(f'<li class="ns-tile ns-words"><p>and {len(items) - _MOST_SHOWN:,} more</p></li>')
    tiles += ['<li class="ns-tile ns-place" aria-hidden="true"></li>'] * min(empty_places, 20)
    st.html(f'<ol class="ns-gallery ns-{size}" aria-label="{escaped(label)}">{"".join(tiles)}</ol>')


def choose_items(label: str, items: Sequence[Item], chosen: Sequence[str] = ()) -> list[str]:
    """Ask for items, and return their ids in the order of choosing. Those not offered can be typed."""
    offered = [item for place, item in enumerate(items) if place < _MOST_OFFERED or item.id in chosen]
    names = {
        item.id: f"{name_of(item, 70)} ({item.id})" if item.text or item.title else item.id
        for item in offered
    }
    is_partial = len(offered) < len(items)
    return st.multiselect(
        label,
        list(names),
        chosen,
        format_func=lambda item: names.get(item, item),
        placeholder="Choose, or type an item's id" if is_partial else "Choose or search",
        accept_new_options=is_partial,
        select_all=False,
    )


def notice_about(item: Item, text: str, tone: Tone) -> None:
    """Show a notice with the item's picture beside it."""
    image = f'<img src="{picture_url(item.picture)}" alt="">' if item.picture else ""
    st.html(f'<div class="ns-notice ns-about ns-{tone}">{image}<p class="ns-text">{escaped(text)}</p></div>')
