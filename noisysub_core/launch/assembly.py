"""Putting the server together, for both `noisysub serve` and `streamlit run app.py`."""

import asyncio
import os
import sys
import threading
import tomllib
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware

from ..errors import NoisySubError
from ..paths import APP_ROOT
from ..server.addresses import public_url
from ..server.admission import Admission, without_idle_connections
from ..server.capacity import claim_capacity
from ..server.console import escape_unprintable
from ..server.gate import Gate
from ..server.housekeeping import start_sweeping
from ..server.installation import installation
from ..server.join_page import join_route
from ..server.own_routes import OwnRoutes
from ..server.rater_page import rater_route
from ..server.rating_routes import rating_routes
from ..server.result_page import result_route
from ..server.routes import ROUTES
from ..server.static_files import StaticFiles
from ..server.tuning import tune_process
from ..ui.errors import show_script_error
from .accepting import keep_accepting
from .greeting import base_path, greeting, researcher_link
from .streamlit_patches import adjust_streamlit

#: Streamlit would serve a pages/ folder beside its script directly, bypassing the navigation.
ENTRY_SCRIPT = Path(__file__).with_name("entry.py")
#: After each read or write of a socket, the web server waits this long for a thread that is drawing a page.
_LONGEST_TURN_SECONDS = 0.0005


def app_options(open_browser: bool = False, show_key: bool = True) -> dict[str, Any]:
    """Return the keyword arguments of `st.App`."""
    try:
        public_url()
        served = installation()
    except NoisySubError as error:
        raise SystemExit(f"Error: {error}") from None
    capacity = claim_capacity()

    @asynccontextmanager
    async def lifespan(app: st.App) -> AsyncIterator[None]:
        escape_unprintable()
        keep_accepting(asyncio.get_running_loop())
        adjust_streamlit()
        tune_process()
        sys.setswitchinterval(_LONGEST_TURN_SECONDS)
        if served.catalog.listing():
            served.rating_worker.wake()
        print(*greeting(capacity, show_key), sep="\n", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[researcher_link()], daemon=True).start()
        stop_sweeping = start_sweeping(served.catalog)
        yield
        stop_sweeping.set()
        served.rating_worker.close()
        served.catalog.database.close()

    routes = [
        StaticFiles(Path(st.__file__).with_name("static") / "static"),
        *rating_routes(served.rating_worker),
        *ROUTES,
        rater_route(served.catalog),
        result_route(served.catalog),
        join_route(served.join_codes),
    ]
    middleware = [Middleware(OwnRoutes, base_path, routes), Middleware(Gate), Middleware(Admission, capacity)]
    if not capacity.affords_idle_connections:
        middleware.insert(0, Middleware(without_idle_connections))
    return {"middleware": middleware, "lifespan": lifespan, "on_script_error": show_script_error}


def _flattened(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= _flattened(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat


def serve(host: str, port: int | None, open_browser: bool, show_key: bool) -> None:
    installation()  # A file that cannot be served is an error of the command, before any server starts.
    config = _flattened(tomllib.loads((APP_ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8")))
    config["server.address"] = host
    if path := urlsplit(public_url() or "").path:
        config["server.baseUrlPath"] = path
    if port is not None:
        config["server.port"] = port
    st.App(os.fspath(ENTRY_SCRIPT), **app_options(open_browser, show_key)).run(config=config)
