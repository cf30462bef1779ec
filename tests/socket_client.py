"""A rater or watcher that speaks Streamlit's websocket protocol as a browser does, without drawing anything."""

import asyncio
import json
import secrets
from concurrent.futures import ThreadPoolExecutor

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from noisysub_core.server.key import Key

_PATIENCE_SECONDS = 60


def run_async(coroutine):
    """In a thread of its own: once a browser test has run, Playwright's event loop occupies this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, coroutine).result()


def ends_a_run(message):
    return (
        message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
    )


class Page:
    """Its card goes by the websocket, as in the demo. tests/http_client.py has the Rate page's usual way."""

    def __init__(self, server, path, with_key=False, headers=None):
        self._server = server
        self._name, _, self._query = path.lstrip("/").partition("?")
        key = Key(server.key)
        self._headers = {"Cookie": f"{key.cookie_name}={key.cookie_value}"} if with_key else headers
        self._script = self._card_id = self._card_fragment = self.timer_fragment = self._session = ""
        self.card = {}
        #: What the latest run drew.
        self.elements = []

    async def __aenter__(self):
        await self.open()
        if "route" in self.card:
            await self.act("poll")
        return self

    async def open(self):
        address = f"ws://127.0.0.1:{self._server.port}/_stcore/stream"
        self._socket = await connect(
            address,
            origin=self._server.url,
            additional_headers=self._headers,
            subprotocols=["streamlit"],
            max_size=None,
            proxy=None,
            ping_interval=None,
            open_timeout=_PATIENCE_SECONDS,
        )
        await self._run()

    async def __aexit__(self, *exception):
        await self._socket.close()

    def request(self, fragment=""):
        """Asks for a run of the page as it is now shown, or of one of its fragments."""
        message = BackMsg()
        request = message.rerun_script
        request.query_string, request.page_name, request.page_script_hash = (
            self._query,
            self._name,
            self._script,
        )
        request.fragment_id = fragment
        request.context_info.url = f"{self._server.url}/{self._name}"
        return message

    async def send(self, message):
        await self._socket.send(message.SerializeToString())

    async def receive(self):
        async with asyncio.timeout(_PATIENCE_SECONDS):
            return ForwardMsg.FromString(await self._socket.recv())

    async def _run(self, fragment="", action=None):
        message = self.request(fragment)
        if action:
            trigger = message.rerun_script.widget_states.widgets.add(
                id=f"$$STREAMLIT_INTERNAL_KEY_{self._card_id}__events"
            )
            trigger.json_trigger_value = json.dumps([{"event": "action", "value": action}])
        self.elements = []
        await self.send(message)
        while self._take(await self.receive()):
            pass

    def _take(self, message):
        """Returns whether the run goes on."""
        kind = message.WhichOneof("type")
        if message.delta.HasField("new_element"):
            self.elements.append(message.delta.new_element)
        if kind == "navigation":
            self._script = message.navigation.page_script_hash
        elif kind == "new_session":
            self._session = message.new_session.initialize.session_id
        elif kind == "auto_rerun":
            self.timer_fragment = message.auto_rerun.fragment_id
        elif kind == "delta" and message.delta.new_element.HasField("bidi_component"):
            component = message.delta.new_element.bidi_component
            self._card_id, self._card_fragment = component.id, message.delta.fragment_id
            self.card = json.loads(component.json)
        return not ends_a_run(message)

    async def act(self, kind, **details):
        """Returns whether the server acknowledged it."""
        action = {"id": secrets.token_hex(6), "kind": kind, **details}
        await self._run(self._card_fragment, action)
        return self.card.get("handled") == action["id"] and not self.card.get("notice")

    async def rate(self, value):
        return await self.act("rate", question=self.card["question"], value=value)

    async def download_address(self, label):
        """What a click on a download button asks for."""
        (button,) = (e.download_button for e in self.elements if e.download_button.label == label)
        message = BackMsg()
        request = message.backend_operation_request
        request.request_id, request.session_id = "download", self._session
        request.deferred_file.file_id = button.deferred_file_id
        await self.send(message)
        while not (reply := await self.receive()).HasField("backend_operation_response"):
            pass
        return reply.backend_operation_response.deferred_file.url

    async def refresh(self):
        """What a live page's timer does."""
        assert self.timer_fragment
        await self._run(self.timer_fragment)
