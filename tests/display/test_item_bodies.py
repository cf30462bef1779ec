import re

import pytest

from noisysub_core.display.item_card import item_card
from noisysub_core.display.summary_html import _row
from noisysub_core.display.tiles import tile
from noisysub_core.items.model import Item, Picture
from noisysub_core.results.review import review_of
from tests.items.forms import picture


@pytest.mark.parametrize("title", ["Great stay", ""])
@pytest.mark.parametrize(
    "shown", [None, Picture.from_bytes(picture(), "image/png")], ids=["words", "picture"]
)
def test_an_id_is_shown_only_for_want_of_a_title_and_a_text(store, title, shown):
    items = [Item("R_3fk2", title=title, picture=shown), Item("b", "Too cold."), Item("c", "Too loud.")]
    review = review_of(store.create_study("Stays", items, k=1, people=5)._engine)
    card = item_card(review, 0, ()).partition('<div class="ns-facts">')[0]
    for html in (
        tile(items[0], "large"),
        tile(items[0], "medium", fold=200),
        card,
        _row(review, 0, "", "", "", False),
    ):
        words = re.sub(r'data-item="[^"]*"', "", html)
        assert (title or "R_3fk2") in words
        assert ("R_3fk2" in words) == (not title)
