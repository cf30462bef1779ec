"""Plain HTTP routes beside the pages."""

from functools import cache

from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from ..errors import StoreError
from ..items.bundled import BUNDLED
from ..items.model import Picture
from ..study.catalog import read_picture
from .installation import installation

_PICTURE_HEADERS = {
    "cache-control": "private, max-age=31536000, immutable",
    "content-security-policy": "default-src 'none'; sandbox",
    "x-content-type-options": "nosniff",
}


def picture_url(picture: Picture) -> str:
    """Its address is the hash of its bytes: unguessable, and cached by the browser for good."""
    return f"picture/{picture.digest}"


@cache
def _bundled_pictures() -> dict[str, Picture]:
    items = (item for bundle in BUNDLED.values() for item in bundle.items())
    return {item.picture.digest: item.picture for item in items if item.picture}


def _picture(request: Request) -> Response:
    digest = request.path_params["digest"]
    if bundled := _bundled_pictures().get(digest):
        return Response(bundled.read(), media_type=bundled.media_type, headers=_PICTURE_HEADERS)
    if stored := read_picture(installation().catalog.database, digest):
        return Response(stored[1], media_type=stored[0], headers=_PICTURE_HEADERS)
    return PlainTextResponse("There is no such picture.", 404)


def _health(request: Request) -> Response:
    try:
        installation().catalog.database.check_writable()
    except StoreError:
        return JSONResponse({"status": "the database cannot be written"}, 503)
    return JSONResponse({"status": "ok"})


ROUTES = [Route("/picture/{digest}", _picture), Route("/health", _health)]
