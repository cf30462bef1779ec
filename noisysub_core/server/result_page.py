"""The read-only link to a result: one plain page, which is worked out once for all its visitors."""

import asyncio
import gzip
import time
from collections.abc import Callable
from functools import lru_cache

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route

from ..display.report import POLICY
from ..display.shared_page import shared_page
from ..errors import NotFoundError, StoreError
from ..results.handover import handover_of
from ..results.review import review_of
from ..study.catalog import Catalog
from ..study.engine import Engine
from ..study.result_link import study_at
from .plain_page import plain_page
from .shared_view import SharedView

#: The address is the secret, and a copy in a cache would outlive its withdrawal.
_HEADERS = {
    "cache-control": "no-store",
    "content-security-policy": f"{POLICY}; base-uri 'none'; form-action 'none'",
    "referrer-policy": "no-referrer",
    "x-content-type-options": "nosniff",
    "x-robots-tag": "noindex, nofollow",
    "vary": "accept-encoding",
}
_GONE = plain_page("No such result", "<p>This link has been withdrawn, or not all of it was copied.</p>")
_BUSY = plain_page("Please try again", "<p>The result cannot be read just now.</p>")
_KEPT_PAGES = 16


def result_path(token: str) -> str:
    """Return the address of a result's page, relative to the base path."""
    return f"result/{token}"


def _compressed_page(engine: Engine) -> bytes:
    return gzip.compress(shared_page(handover_of(review_of(engine))), 6)


def result_route(catalog: Catalog, clock: Callable[[], float] = time.monotonic) -> Route:
    @lru_cache(maxsize=_KEPT_PAGES)
    def kept_for(token: str) -> tuple[asyncio.Lock, SharedView[bytes]]:
        return asyncio.Lock(), SharedView(_compressed_page, clock)

    async def page_at(token: str) -> bytes | None:
        if (study := study_at(catalog, token)) is None:
            return None
        turn, view = kept_for(token)
        # Visitors queue here and not in the pool of threads, which the rest of the server needs.
        async with turn:
            return await run_in_threadpool(lambda: view.of(catalog.open(study)))

    async def result_page(request: Request) -> Response:
        try:
            page = await page_at(request.path_params["token"].strip("/"))
        except NotFoundError:
            page = None
        except StoreError:
            return HTMLResponse(_BUSY, 503, _HEADERS | {"retry-after": "5"})
        if page is None:
            return HTMLResponse(_GONE, 404, _HEADERS)
        if "gzip" in request.headers.get("accept-encoding", ""):
            return HTMLResponse(page, 200, _HEADERS | {"content-encoding": "gzip"})
        return HTMLResponse(await run_in_threadpool(gzip.decompress, page), 200, _HEADERS)

    return Route("/result/{token:path}", result_page)
