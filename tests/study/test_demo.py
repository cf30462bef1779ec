import pytest

from noisysub_core.study import demo, views
from noisysub_core.ui.demo import FRAME_SECONDS, GOALS


@pytest.mark.parametrize("algorithm", GOALS)
def test_the_demo_plays_to_a_good_summary_within_90_seconds_of_frames(algorithm):
    playing = demo.Demo(algorithm)
    for _ in range(int(90 / FRAME_SECONDS)):
        playing.tick()
    now = views.snapshot(playing.engine)
    assert now.finished
    assert len({tag for u in now.selected for tag in playing.engine.items[u].tags}) >= 9
    assert now.ratings < now.fixed_precision_cost


def test_visitors_can_keep_only_so_much_in_memory():
    first = demo.demo_for("first", "cdg")
    assert demo.demo_for("first", "cdg") is first
    for visit in range(demo.MOST_DEMOS):
        demo.demo_for(str(visit), "cdg")
    second = demo.demo_for("first", "cdg")
    assert second is not first
    second.clicks = demo.MOST_CLICKS + 1
    assert demo.demo_for("first", "cdg") is not second
