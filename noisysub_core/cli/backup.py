"""noisysub backup"""

from pathlib import Path

import click

from ..errors import StoreError
from .options import database_option, existing_catalog


@click.command()
@click.argument("destination", type=click.Path(dir_okay=False, path_type=Path))
@database_option
def backup(destination: Path, database: Path) -> None:
    """Copy the database to a new file. It is safe while people are rating.

    To restore, serve the copy: noisysub serve --db DESTINATION
    """
    if destination.exists():
        raise StoreError(f"{destination.name} already exists, and a backup never overwrites a file.")
    with existing_catalog(database) as catalog:
        catalog.database.back_up(destination)
    click.echo(f"Backed up {database} to {destination}")
