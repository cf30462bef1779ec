"""Keeping Streamlit's open pages, and idle connections, within the server's capacity."""

import logging
import time

from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from .capacity import Capacity
from .gate import with_headers
from .installation import installation
from .plain_page import plain_page

_RETRY_SECONDS = 20
_SECONDS_BETWEEN_WARNINGS = 60
_FULL = "This server is full. The page will try again by itself, and saved ratings are safe."
_FULL_PAGE = plain_page(
    "Please wait",
    f"""<p>{_FULL}</p>
<form method="post">
  <label>Running this server? Enter its key: <input name="key" type="password" required></label>
  <button>Unlock</button>
</form>""",
)


class Admission:
    """Middleware that asks newcomers to wait once Streamlit has as many open pages as the server can hold.

    Open pages go on, and the key holder always gets in. The raters' own page is not counted, and never refused.
    """

    def __init__(self, app: ASGIApp, capacity: Capacity) -> None:
        self._app = app
        self._capacity = capacity
        self._pages = 0
        self._next_warning = 0.0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or installation().key.admits(HTTPConnection(scope).cookies):
            await self._app(scope, receive, send)
            return
        if self._pages >= self._capacity.pages and (refusal := _refusal(scope)):
            self._warn()
            await refusal(scope, receive, send)
            return
        is_page = scope["type"] == "websocket"
        self._pages += is_page
        try:
            await self._app(scope, receive, send)
        finally:
            self._pages -= is_page

    def _warn(self) -> None:
        if (now := time.monotonic()) >= self._next_warning:
            self._next_warning = now + _SECONDS_BETWEEN_WARNINGS
            logging.getLogger(__name__).warning(
                "NoisySub is full at %d open pages, and is asking newcomers to wait.", self._pages
            )


def _refusal(scope: Scope) -> Response | None:
    """Return the reply to a newcomer, or None for a request that a page already open may have made."""
    headers = {"retry-after": str(_RETRY_SECONDS), "cache-control": "no-store"}
    # A loaded page without a websocket asks this route whether to try again, and shows its answer.
    if scope["type"] == "websocket" or scope["path"].endswith("/_stcore/health"):
        return PlainTextResponse(_FULL, 503, headers)
    if "text/html" in HTTPConnection(scope).headers.get("accept", ""):
        return HTMLResponse(_FULL_PAGE, 503, headers | {"refresh": str(_RETRY_SECONDS)})
    return None


def without_idle_connections(app: ASGIApp) -> ASGIApp:
    """Return middleware that closes each connection after its reply, for a server with few descriptors."""

    async def closing(scope: Scope, receive: Receive, send: Send) -> None:
        await app(scope, receive, with_headers(send, {"connection": "close"}))

    return closing
