"""Options that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from ..errors import StoreError
from ..server.installation import database_path
from ..study.catalog import Catalog

database_option = click.option(
    "--db",
    "database",
    type=click.Path(dir_okay=False, path_type=Path),
    default=database_path,
    show_default="$NOISYSUB_DB, or studies.db in your data folder",
    help="The database file.",
)


@contextmanager
def existing_catalog(path: Path) -> Iterator[Catalog]:
    """Unlike `serve`, a command that reads must not take a mistyped name for a new database."""
    if not path.is_file():
        raise StoreError(f"There is no database at {path}.")
    catalog = Catalog(path)
    try:
        yield catalog
    finally:
        catalog.database.close()
