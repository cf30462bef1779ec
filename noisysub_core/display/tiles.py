"""Items as HTML, with what is certified kept visibly apart from what is only estimated."""

import base64
import io
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

from ..algorithms.parts.certifying import Phase, Standing, Step
from ..items.for_raters import body_of
from ..items.model import Item, Picture
from ..results.review import Footing
from ..results.views import StudyView
from .item_words import folded, headed
from .text import escaped, name_of, shortened

Size = Literal["small", "medium", "large"]
_OPENING_LETTERS = 200


def picture_url(picture: Picture) -> str:
    """Return a picture's address. It is the hash of its bytes, so it is unguessable and cached for good."""
    return f"picture/{picture.digest}"


def picture_source(picture: Picture, inline: bool) -> str:
    if not inline:
        return picture_url(picture)
    return f"data:{picture.media_type};base64,{base64.b64encode(picture.read()).decode()}"


def shrunk(item: Item, pixels: int) -> Item:
    """Return the item with its picture at most `pixels` long, for a file that is to be sent."""
    from PIL import Image  # It is slow to import.

    if item.picture is None or item.picture.media_type == "image/svg+xml":
        return item
    smaller = io.BytesIO()
    try:
        stored = io.BytesIO(item.picture.read())
        with Image.open(stored, formats=("JPEG", "PNG", "WEBP", "GIF")) as image:
            image.thumbnail((pixels, pixels))
            image.save(smaller, "WEBP", quality=75)
    except (OSError, Image.DecompressionBombError):
        # An archive's pictures are stored as they come. A browser may still make something of this one.
        return item
    return replace(item, picture=Picture.from_bytes(smaller.getvalue(), "image/webp"))


def tile(
    item: Item,
    size: Size,
    badge: str = "",
    inline: bool = False,
    *,
    look: str = "",
    flag: str = "",
    fold: int = 0,
    note: str = "",
) -> str:
    """Return one item of a gallery.

    `inline` embeds the picture, for one that is not stored yet. `look` names a style in the CSS. `fold` is how many
    letters of a long text show until it is unfolded. `note` goes under a text.
    """
    classes = f"ns-tile ns-{look}" if look else "ns-tile"
    words = body_of(item)
    mark = f'<span class="ns-badge">{escaped(badge)}</span>' if badge else ""
    mark += f'<span class="ns-flag">{escaped(flag)}</span>' if flag else ""
    if item.picture is None:
        shown = words if size == "large" else shortened(words, _OPENING_LETTERS)
        body = folded(words, fold) if fold or not words else f"<p>{escaped(shown)}</p>"
        below = note and f'<p class="ns-adds">{escaped(note)}</p>'
        return f'<li class="{classes} ns-words">{mark}{headed(item, body)}{below}</li>'
    source = picture_source(item.picture, inline)
    caption = "" if size == "small" else f'<p aria-hidden="true">{escaped(name_of(item, 120))}</p>'
    name = escaped(words or item.title)
    image = f'<img src="{source}" alt="{name}" title="{name}">'
    return f'<li class="{classes}">{image}{mark}{caption}</li>'


def look_of(footing: Footing) -> str:
    """Return the style of a pick's tile. What the researcher swapped in looks like what they pinned."""
    alike = {Footing.SWAPPED_IN: Footing.PINNED, Footing.UNCERTIFIED: Footing.ESTIMATE}
    return alike.get(footing, footing).name.lower()


def _footing(standing: Standing, step: Step) -> Footing:
    if step.pinned:
        return Footing.PINNED
    if step.certified:
        return Footing.CERTIFIED
    return Footing.ESTIMATE if standing.counts[step.item] else Footing.UNRATED


def draft_tiles(view: StudyView, size: Size, previous: Collection[int] | None = None) -> str:
    """Return the draft as a gallery. Members that `previous` lacks are marked as new."""
    tiles, fold = [], _OPENING_LETTERS if size == "medium" else 0
    for rank, step in enumerate(view.steps, 1):
        footing = _footing(view.draft, step)
        flag = "new" if previous is not None and step.item not in previous else ""
        item = view.items[step.item]
        look = footing.name.lower()
        tiles.append(tile(item, size, f"{rank} · {footing}", look=look, flag=flag, fold=fold))
    name = "The summary" if view.phase is Phase.FINISHED else "The draft"
    return f'<ol class="ns-gallery ns-draft ns-{size}" aria-label="{name}">{"".join(tiles)}</ol>'
