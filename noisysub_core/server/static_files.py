"""Streamlit's scripts and fonts, compressed once and kept in memory.

Each newcomer's browser asks for dozens. Streamlit would read every one from disk, and send it uncompressed.
"""

import asyncio
import gzip
from collections.abc import Callable
from pathlib import Path

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from .capacity import Capacity
from .shortcut import Shortcut

_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".woff2": "font/woff2"}
_FILES_A_ROUND = 16
#: Their names hold the hash of their bytes.
_HEADERS = {
    "cache-control": "public, max-age=31536000, immutable",
    "content-encoding": "gzip",
    "vary": "accept-encoding",
}


def _compressed(file: Path) -> Response:
    return Response(gzip.compress(file.read_bytes(), 6), 200, _HEADERS, _MEDIA_TYPES[file.suffix])


def front_door(app: ASGIApp, folder: Path, base: Callable[[], str]) -> ASGIApp:
    """What else the Rate page asks for. Streamlit would look for each on disk, in a thread."""
    page, icon = ((folder / name).read_bytes() for name in ("index.html", "favicon.png"))

    def always(path: str, body: bytes, status: int, media_type: str) -> Route:
        async def endpoint(request: Request) -> Response:
            return Response(body, status, {"cache-control": "no-cache"}, media_type)

        return Route(base() + path, endpoint)

    routes = [
        always("/rate", page, 200, "text/html"),
        always("/favicon.png", icon, 200, "image/png"),
        # Its script looks for the server beneath the page's own address too.
        always("/rate/_stcore/{rest}", b"", 404, "text/plain"),
    ]
    return Shortcut(app, routes)


class StaticFiles:
    def __init__(self, app: ASGIApp, folder: Path, base: Callable[[], str], capacity: Capacity) -> None:
        self._app = app
        self._turns = asyncio.Semaphore(_FILES_A_ROUND)
        self._closing = [] if capacity.affords_idle_connections else [(b"connection", b"close")]
        files = (file for file in (folder / "static").rglob("*") if file.suffix in _MEDIA_TYPES)
        self._files = {f"{base()}/{file.relative_to(folder).as_posix()}": file for file in files}
        self._responses: dict[Path, asyncio.Task[Response]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        file = self._files.get(scope["path"]) if scope.get("method") == "GET" else None
        if file is None or "gzip" not in Headers(scope=scope).get("accept-encoding", ""):
            await self._app(scope, receive, send)
            return
        if file not in self._responses:
            self._responses[file] = asyncio.create_task(asyncio.to_thread(_compressed, file))
        try:
            response = await asyncio.shield(self._responses[file])
        except OSError:
            self._responses.pop(file, None)  # Descriptors may have run out for a moment.
            raise
        # A few in each round of the event loop, so that a click never waits behind a hall's thousands.
        async with self._turns:
            await asyncio.sleep(0)
        await send(
            {"type": "http.response.start", "status": 200, "headers": response.raw_headers + self._closing}
        )
        await send({"type": "http.response.body", "body": response.body})
