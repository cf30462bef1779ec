"""What happens to a request before Streamlit sees it."""

import asyncio
import secrets
from collections.abc import Mapping
from urllib.parse import parse_qs, quote, urlencode, urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .addresses import public_url
from .installation import installation

#: Gives a rater the same identity in every tab, without an account.
VISITOR_COOKIE = "noisysub-visitor"
#: A rater's link is a secret, and pages link out to crowd platforms.
PAGE_HEADERS = {"referrer-policy": "same-origin"}
WRONG_KEY_SECONDS = 1.0
#: Streamlit would keep an upload from any visitor in memory, even from a page that asks for none.
_KEY_ONLY = ("/_stcore/upload_file", "/_stcore/metrics")
_YEAR = 365 * 24 * 3600
_LONGEST_FORM = 4096


class Gate:
    """Middleware that keeps uploads and downloads for the key holder, and other sites from the websocket.

    It trades the key for a cookie, so that the key never stays in an address bar or on a projector.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._wrong_keys = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            await self._connect(scope, receive, send)
            return
        if scope["type"] == "http":
            request = Request(scope, receive)
            # Never `request.url`: it is put together from the Host header, which the visitor writes.
            if _needs_key(scope["path"]):
                if not installation().key.admits(request.cookies):
                    await PlainTextResponse("This needs the key.", 403)(scope, receive, send)
                    return
                # A proxy's cache would hand a download to the next person who asks.
                send = with_headers(send, {"cache-control": "no-store"})
            if (attempt := await _key_attempt(request)) is not None:
                await (await self._sign_in(request, attempt))(scope, receive, send)
                return
            if "text/html" in request.headers.get("accept", ""):
                send = with_headers(send, PAGE_HEADERS, _cookie_for_a_newcomer(request))
        await self._app(scope, receive, send)

    async def _connect(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = MutableHeaders(scope=scope)
        if "origin" in headers:
            site = _site_of(headers["origin"])
            # Another site's script would arrive with the researcher's cookie.
            own_sites = headers.get("host"), headers.get("x-forwarded-host"), _site_of(public_url() or "")
            if not site or site not in own_sites:
                await send({"type": "websocket.close", "code": 1008})
                return
            # Where the two differ, Streamlit asks a service on the internet for this machine's address.
            headers["host"] = site
        await self._app(scope, receive, send)

    async def _sign_in(self, request: Request, attempt: str) -> Response:
        key = installation().key
        query = [
            (name, value)
            for name, value in request.query_params.multi_items()
            if name not in ("key", "wrong")
        ]
        page = "./" + quote(request.scope["path"].rpartition("/")[2])
        if not key.matches(attempt):
            # Wrong keys queue, one a second in all. The right one never waits.
            async with self._wrong_keys:
                await asyncio.sleep(WRONG_KEY_SECONDS)
            return RedirectResponse(f"{page}?{urlencode([*query, ('wrong', 'key')])}", 303)
        response = RedirectResponse(f"{page}?{urlencode(query)}".rstrip("?"), 303)
        set_cookie(response, request, key.cookie_name, key.cookie_value)
        return response


async def _key_attempt(request: Request) -> str | None:
    """Return the key that is in the link, or in the form that a locked page posts to itself."""
    if request.method == "POST" and "form-urlencoded" in request.headers.get("content-type", ""):
        body = b""
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LONGEST_FORM:
                return ""
        return parse_qs(body.decode(errors="replace")).get("key", [""])[0]
    return request.query_params.get("key")


def _needs_key(path: str) -> bool:
    # Streamlit serves every download from /media/, at the hash of its bytes. Its fonts are in /static/media/.
    before, media, _ = path.partition("/media/")
    return (bool(media) and not before.endswith("/static")) or any(part in path for part in _KEY_ONLY)


def _site_of(origin: str) -> str:
    try:
        return urlsplit(origin).netloc
    except ValueError:
        return ""


def with_headers(send: Send, changes: Mapping[str, str], cookie: str | None = None) -> Send:
    """Return `send`, made to set these headers on the reply, and to add a cookie if one is given."""

    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            message.setdefault("headers", [])
            headers = MutableHeaders(scope=message)
            headers.update(changes)
            if cookie:
                headers.append("set-cookie", cookie)
        await send(message)

    return sending


def set_cookie(response: Response, request: Request, name: str, value: str) -> None:
    secure = "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto"))
    response.set_cookie(name, value, max_age=_YEAR, httponly=True, samesite="lax", secure=secure)


def _cookie_for_a_newcomer(request: Request) -> str | None:
    if VISITOR_COOKIE in request.cookies:
        return None
    set_cookie(carrier := Response(), request, VISITOR_COOKIE, secrets.token_urlsafe(16))
    return carrier.headers["set-cookie"]
