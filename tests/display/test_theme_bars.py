import pytest

from noisysub_core.algorithms.parts.themes import Basis, Share
from noisysub_core.display.share_words import percent, range_words, share_words
from noisysub_core.display.theme_bars import Bar, scale_for, theme_bars


def share(ticked, read, lower=0.2, upper=0.45):
    return Share(ticked, read, 0, lower, upper, Basis.ANYTIME)


@pytest.mark.parametrize(
    ("counted", "words"),
    [
        (share(19, 60), "about a third; 19 of 60 read"),
        (share(6, 60), "about 1 in 10; 6 of 60 read"),
        (share(59, 60), "nearly all; 59 of 60 read"),
        (share(0, 60), "none found; 0 of 60 read"),
        (share(1, 2000), "very few; 1 of 2,000 read"),
        (share(3, 4, 0.1, 1.0), "too few read to say; 3 of 4 read"),
        (share(0, 0, 0.0, 1.0), "not counted yet"),
    ],
)
def test_a_share_in_words(counted, words):
    assert share_words(counted) == words


def test_rounding_claims_no_more_than_is_known():
    assert range_words(share(19, 60, 0.219, 0.441)) == "21% to 45%"
    assert range_words(share(29, 100, 0.29, 0.29)) == "29%"
    assert (percent(share(1, 2000)), percent(share(1999, 2000))) == ("<1%", ">99%")


def test_the_scale_has_room_for_every_range_that_says_something():
    assert scale_for([Bar("a", share(19, 60)), Bar("b", share(1, 4, 0.0, 0.9))]) == 0.5


def test_rows_go_under_their_sides_and_text_stays_text():
    bars = [
        Bar("<b>x", share(1, 9), "<i>B", "<img src=x>", badge="<u>"),
        Bar("y", share(1, 9), "A"),
        Bar("z", share(1, 9)),
    ]
    html = theme_bars(bars, ["A", "<i>B"])
    assert html.index(">y<") < html.index("&lt;i&gt;B") < html.index("&lt;b&gt;x") < html.index(">z<")
    assert not any(markup in html for markup in ("<b>x", "<i>B", "<img", "<u>"))
