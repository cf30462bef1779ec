"""The demos in use. Visitors need no key, so what they can keep in memory is capped."""

import threading
import time
from collections.abc import Callable

from ...algorithms.registry import entry
from ...errors import NoisySubError
from .drafted import DraftDemo
from .published import PublishedDemo
from .themes import ThemesDemo

Demo = ThemesDemo | DraftDemo | PublishedDemo

#: A class of 300, each trying three methods. In a full room, a further one takes the place of one of their own.
MOST_DEMOS = 900
MOST_CLICKS = 3000
#: An open page asks for its demo every minute, even when paused.
ABANDONED_SECONDS = 180


class RoomFullError(NoisySubError):
    """Every demo is in use."""


def new_demo(algorithm: str) -> Demo:
    if entry(algorithm).finds_themes:
        return ThemesDemo()
    return DraftDemo(algorithm=algorithm) if entry(algorithm).certifies else PublishedDemo(algorithm)


class DemoRoom:
    def __init__(self, places: int = MOST_DEMOS, clock: Callable[[], float] = time.monotonic) -> None:
        self.places = places
        self._clock = clock
        #: By visit and algorithm, with the time of last use. The one left alone longest comes first.
        self._demos: dict[tuple[str, str], tuple[Demo, float]] = {}
        self._lock = threading.Lock()

    def demo_for(self, visit: str, algorithm: str, restart: bool = False) -> Demo:
        """Return this visit's demo. Raise RoomFullError rather than take one that somebody else is using."""
        with self._lock:
            demo, _ = self._demos.pop((visit, algorithm), (None, 0.0))
            if len(self._demos) >= self.places:
                del self._demos[self._spare_place(visit)]
            if demo is None or restart or demo.clicks > MOST_CLICKS:
                demo = new_demo(algorithm)
            self._demos[visit, algorithm] = demo, self._clock()
            return demo

    def _spare_place(self, visit: str) -> tuple[str, str]:
        """Return the key of a demo to drop: an abandoned one, or this visit's own demo of another method."""
        abandoned_before = self._clock() - ABANDONED_SECONDS
        for place, (_, last_used) in self._demos.items():
            if last_used < abandoned_before or place[0] == visit:
                return place
        raise RoomFullError("The demo is full. It will start here as soon as somebody leaves.")


demo_for = DemoRoom().demo_for
