"""The `noisysub export` command."""

import sys
from contextlib import closing, suppress
from pathlib import Path

import click

from ..errors import NotFoundError, SettingsError, StoreError
from ..exports import BUNDLES, WITH_GROUPS, exported
from ..results.formats import FORMATS
from ..results.tables import TABLES
from ..store.backup import is_current, load_copy
from ..store.database import IN_MEMORY
from ..store.outputs import write_output
from ..study.catalog import Catalog
from ..study.engine import Engine
from .options import database_option
from .signals import stopping_cleanly

_MOST_LISTED = 20


def _catalog_to_read(database: Path) -> Catalog:
    """Open the file, or a copy in memory if opening it would migrate it or its disk has no room."""
    if is_current(database):
        with suppress(StoreError):
            return Catalog(database)
    catalog = Catalog(IN_MEMORY)
    load_copy(database, catalog.database)
    return catalog


def _find(catalog: Catalog, wanted: str | None) -> Engine:
    rows = catalog.listing()
    matches = [row for row in rows if row.id == wanted] or [row for row in rows if wanted in (None, row.name)]
    if len(matches) == 1:
        return catalog.open(matches[0].id)
    choices = ", ".join(f"{row.id} ({row.name!r})" for row in (matches or rows)[:_MOST_LISTED])
    raise NotFoundError(
        f"Name one study by its id: {choices}." if choices else "The database has no studies."
    )


@click.command()
@click.argument("study", required=False)
@database_option
@click.option("--what", type=click.Choice([*TABLES, *BUNDLES]), default="ratings", show_default=True)
@click.option(
    "--format", "table_format", type=click.Choice(list(FORMATS)), help="By default as --out ends, or csv."
)
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="By default, standard output.")
@click.option("--pseudonyms", is_flag=True, help="Replace raters' names and platform ids.")
@click.option(
    "--by",
    metavar="COLUMN",
    help="In the slides or report of a study of themes, compare this column's groups.",
)
def export(
    study: str | None,
    database: Path,
    what: str,
    table_format: str | None,
    out: Path | None,
    pseudonyms: bool,
    by: str | None,
) -> None:
    """Save a table, slides, a report, the chosen pictures or an archive.

    STUDY is an id or a name. It may be left out when there is only one.
    """
    if what in BUNDLES and table_format:
        raise SettingsError(f"--format is for tables, not for the {what}.")
    if by is not None and what not in WITH_GROUPS:
        raise SettingsError("--by is for the report and the slides. The groups table has every column.")
    if what in BUNDLES and out is None and sys.stdout.isatty():
        raise SettingsError(f"Give --out, a file for the {what}.")
    suffix = out.suffix[1:].lower() if out else ""
    catalog = _catalog_to_read(database)
    with closing(catalog.database):
        engine = _find(catalog, study)
        table_format = table_format or (suffix if suffix in FORMATS else "csv")
        data = (
            exported(engine, what, table_format, pseudonyms)
            if by is None
            else WITH_GROUPS[what](engine, by=by)
        )
    if out is None:
        click.echo(data, nl=False)
        return
    with stopping_cleanly():
        write_output(out, lambda file: file.write(data), database)
