import base64

import pytest

from noisysub_core.items.bundled import BUNDLED

pytestmark = pytest.mark.browser


def test_a_browser_decodes_every_bundled_card(browser):
    cards = [*BUNDLED["cards"].items(), *BUNDLED["few-cards"].items()]
    encoded = (base64.b64encode(card.picture.read()).decode() for card in cards)
    with browser.new_page() as page:
        page.set_content("".join(f'<img src="data:image/svg+xml;base64,{svg}">' for svg in encoded))
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert widths == [480] * len(cards)
