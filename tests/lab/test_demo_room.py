from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from noisysub_core.lab.demo import room
from noisysub_core.lab.demo.room import ABANDONED_SECONDS, MOST_CLICKS, DemoRoom, RoomFullError
from noisysub_core.paths import APP_ROOT
from noisysub_core.ui.demo.player import METHODS


@pytest.fixture
def empty_demos(monkeypatch):
    monkeypatch.setattr(room, "new_demo", lambda algorithm: SimpleNamespace(clicks=0))


@pytest.fixture
def clock():
    return SimpleNamespace(now=0.0)


def test_a_class_of_300_take_turns_and_keep_their_demos(empty_demos):
    demo_for = DemoRoom().demo_for
    tried = list(METHODS)[:3]
    demos = {(str(visit), method): demo_for(str(visit), method) for visit in range(300) for method in tried}
    assert all(demo_for(*place) is demo for place, demo in demos.items())
    fourths = {(str(visit), "cdg"): demo_for(str(visit), "cdg") for visit in range(300)}
    assert all(demo_for(*place) is demo for place, demo in fourths.items())


def test_past_the_limit_only_the_newcomer_waits(empty_demos, clock):
    demo_for = DemoRoom(2, lambda: clock.now).demo_for
    stays, leaves = demo_for("stays", "ctg"), demo_for("leaves", "ctg")
    with pytest.raises(RoomFullError):
        demo_for("newcomer", "ctg")
    assert demo_for("leaves", "ctg") is leaves
    clock.now += ABANDONED_SECONDS + 1
    assert demo_for("stays", "ctg") is stays
    demo_for("newcomer", "ctg")
    assert demo_for("stays", "ctg") is stays
    with pytest.raises(RoomFullError):
        demo_for("leaves", "ctg")


def test_in_a_full_room_a_visitor_can_change_method_and_start_again(empty_demos):
    demo_for = DemoRoom(2).demo_for
    other, _ = demo_for("other", "ctg"), demo_for("visitor", "ctg")
    changed = demo_for("visitor", "cdg")
    assert demo_for("visitor", "cdg", restart=True) is not changed
    assert demo_for("other", "ctg") is other


def test_a_demo_keeps_only_so_many_clicks(empty_demos):
    demo_for = DemoRoom().demo_for
    worn = demo_for("visitor", "ctg")
    worn.clicks = MOST_CLICKS + 1
    assert demo_for("visitor", "ctg") is not worn


def test_the_page_says_that_it_is_waiting_and_starts_when_there_is_room(monkeypatch, clock):
    full = DemoRoom(1, lambda: clock.now)
    full.demo_for("other", "draft-ctg")
    monkeypatch.setattr("noisysub_core.ui.demo.player.demo_for", full.demo_for)
    monkeypatch.setattr("noisysub_core.ui.demo.themes.scene", lambda *_: None)  # Its card needs a server.
    page = AppTest.from_file(str(APP_ROOT / "pages" / "demo.py"), default_timeout=60).run()
    assert "The demo is full" in page.get("html")[-1].proto.body
    assert not page.button
    clock.now += ABANDONED_SECONDS + 1
    assert "Start again" in [button.label for button in page.run().button]
    assert not page.exception
