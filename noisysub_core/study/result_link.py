"""Making and withdrawing the read-only link to a study's result."""

import secrets

from ..store import result_links
from .catalog import Catalog
from .engine import Engine
from .transactions import reads, writes


@reads
def token_of(engine: Engine) -> str | None:
    """Return the link's secret, or None if there is no link."""
    return result_links.of_study(engine.db, engine.id)


@writes
def make_link(engine: Engine) -> str:
    """Return the link's secret, which is new unless the study has one already."""
    token = token_of(engine) or secrets.token_urlsafe(16)
    result_links.replace(engine.db, engine.id, token)
    return token


@writes
def withdraw_link(engine: Engine) -> None:
    """End the link for good. A later one has another secret."""
    result_links.replace(engine.db, engine.id, None)


def study_at(catalog: Catalog, token: str) -> str | None:
    """Return the id of the study that a link leads to, or None. This waits for no lock, and loads nothing."""
    return catalog.database.read_aside(result_links.study_at, token)
