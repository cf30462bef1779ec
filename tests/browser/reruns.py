"""Whether a page awaits the server. Streamlit shows nothing of that until the server has begun."""

import time
from weakref import WeakKeyDictionary

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.socket_client import ends_a_run

_PATIENCE_SECONDS = 30
#: For each page that awaits an answer, whether a run has begun since it asked. An earlier run is no answer.
_waiting = WeakKeyDictionary()


def _is_last(frame):
    return ends_a_run(ForwardMsg.FromString(frame))


def follow(page):
    def sent(frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            _waiting[page] = False

    def received(frame):
        message = ForwardMsg.FromString(frame)
        if page in _waiting and message.HasField("new_session"):
            _waiting[page] = True
        elif _waiting.get(page) and ends_a_run(message):
            del _waiting[page]

    def opened(socket):
        socket.on("framesent", sent)
        socket.on("framereceived", received)

    page.on("websocket", opened)


def wait_until(page, condition):
    """Playwright calls listeners only while it is itself waiting."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "The server did not answer."
        page.wait_for_timeout(20)


def wait_for_answer(page):
    wait_until(page, lambda: page not in _waiting)


class SlowLine:
    """Holds back what the server sends, from `hold` to `release`. The page must be loaded again after this."""

    def __init__(self, page):
        self._page, self._held = page, None
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, socket):
        self._socket = socket
        socket.connect_to_server().on_message(
            lambda frame: socket.send(frame) if self._held is None else self._held.append(frame)
        )

    def hold(self):
        self._held = []

    def wait_for_runs(self, count):
        wait_until(self._page, lambda: sum(map(_is_last, self._held)) >= count)

    def release(self):
        held, self._held = self._held, None
        for frame in held:
            self._socket.send(frame)
