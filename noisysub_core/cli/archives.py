"""The `noisysub import` and `noisysub check` commands."""

from contextlib import closing
from pathlib import Path

import click

from ..display.share_words import count_words, range_words
from ..results import views
from ..results.archive_reader import about_new_links, import_archive
from ..results.audit import audit
from ..store.database import IN_MEMORY
from ..study.catalog import Catalog
from .options import database_option

_MOST_LISTED = 20
_archive_argument = click.argument("archive", type=click.Path(exists=True, dir_okay=False, path_type=Path))


@click.command("import")
@_archive_argument
@database_option
def import_(archive: Path, database: Path) -> None:
    """Add the study in an archive to a database, and print its id."""
    catalog = Catalog(database)
    with closing(catalog.database):
        engine = import_archive(catalog, archive)
        click.echo(engine.id)
        click.echo(about_new_links(engine), err=True)


@click.command()
@_archive_argument
def check(archive: Path) -> None:
    """Audit an archive: work out each decision again from its ratings."""
    engine = import_archive(Catalog(IN_MEMORY), archive)
    found = audit(engine)
    for problem in found.problems[:_MOST_LISTED]:
        click.echo(problem)
    if found.problems:
        raise click.ClickException(
            f"{archive.name} fails the check. Problems found: {len(found.problems):,}."
        )
    now = views.snapshot(engine)
    if found.redacted:
        click.echo(
            f"A rater withdrew consent, so {found.redacted:,} of the {found.decisions:,} decisions cannot be worked "
            "out as they were made. The rest, and the verdict, follow from the ratings, "
            f"of which {found.ratings:,} count."
        )
    else:
        click.echo(
            f"All {found.decisions:,} decisions follow from the ratings, of which {found.ratings:,} count."
        )
    if now.themes:
        for theme in now.themes.chosen:
            click.echo(f"{theme.name!r}: {count_words(theme.share)}, {range_words(theme.share)}")
        click.echo(now.verdict.text)
        return
    estimated = now.estimated
    names = (f"{engine.items[item].id!r}{' (estimate)' if item in estimated else ''}" for item in now.summary)
    click.echo(f"{'Summary' if now.summary == now.selected else 'Draft'}: {', '.join(names) or 'empty'}")
    if now.remark and estimated:
        click.echo(now.remark)
    click.echo(now.verdict.text)
