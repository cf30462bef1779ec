"""The `noisysub items` command."""

import json
import re
from typing import Any

import click

from ..errors import CollectionError
from ..items import AmbiguousCollection, Collection, Item, load_items
from ..items.collection import tally_of
from ..items.reading import RULES
from ..items.tally import REASONS
from ..wording import counted, quoted, some_names, some_of

_PREVIEW_ITEMS = 10
_FILTER = re.compile(r"(.+?)\s*(<=|>=|<|>|==?)\s*(.*)", re.DOTALL)


def _filters(filters: tuple[str, ...]) -> dict[str, object]:
    """Return the option `where`. A row may have any of a column's values, and must be within all of its bounds."""
    values: dict[str, list[str]] = {}
    bounds: dict[str, str] = {}
    for written in filters:
        match = _FILTER.fullmatch(written)
        if match is None or match[1].endswith("!"):
            raise click.BadParameter(f"{quoted(written)} is not like COLUMN=VALUE, COLUMN<=3 or COLUMN>3.")
        column, sign, value = match.groups()
        if sign.startswith("="):
            values.setdefault(column, []).append(value)
        else:
            bounds[column] = f"{bounds.get(column, '')} {sign} {value}".lstrip()
    if both := values.keys() & bounds.keys():
        raise click.BadParameter(f"Give {quoted(min(both))} either values or a range, not both.")
    return {**values, **bounds}


@click.command()
@click.argument("file")
@click.option("--json", "as_json", is_flag=True, help="Print every item, as one JSON object.")
@click.option("--id-column", metavar="NAME", help='The column of ids, or "" to number the items.')
@click.option(
    "--text-column",
    metavar="NAME",
    multiple=True,
    help='The column of texts, or "" for none. Repeat it to take several questions together.',
)
@click.option("--tags-column", metavar="NAME", help='The column of tags, or "" for none.')
@click.option("--picture-column", metavar="NAME", help='The column of picture files, or "" for none.')
@click.option("--title-column", metavar="NAME", help="The column that raters see above the text.")
@click.option(
    "--detail-column",
    "detail_columns",
    metavar="NAME",
    multiple=True,
    help="A column that raters see below the text.",
)
@click.option("--encoding", metavar="NAME", help="The text encoding, such as cp1251.")
@click.option(
    "--delimiter", metavar="CHARACTER", help='What separates cells: a character, tab, or "" for none.'
)
@click.option("--header-row", type=int, metavar="N", help="The row of column names, or 0 for none.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook, or the table in a ZIP or folder.")
@click.option(
    "--where",
    metavar="FILTER",
    multiple=True,
    callback=lambda context, option, filters: _filters(filters),
    help='The rows to keep, such as "Department=History" or "Score<=3".',
)
@click.option("--leave-out", metavar="ID", multiple=True, help="An item to leave out.")
@click.option("--mask", is_flag=True, help="Replace the contact details inside texts.")
@click.option(
    "--skip-rule",
    "skip_rules",
    type=click.Choice(list(RULES)),
    multiple=True,
    help="A rule of the reader to turn off.",
)
def items(file: str, as_json: bool, **options: Any) -> None:
    """Show what is read from a file or folder, and any warnings."""
    collection = _load_with_progress(file, options | {"text_column": options["text_column"] or None})
    if as_json:
        click.echo(json.dumps(_described(collection)))
        return
    graph = f", {counted(len(collection.graph.edges), 'edge')}" if collection.graph else ""
    click.echo(counted(len(collection), "item") + graph)
    if collection.roles:
        named = {role: quoted(column) for role, column in collection.roles.items()}
        named |= {"text": some_names(collection._questions)} if collection._questions else {}
        click.echo("Columns: " + ", ".join(f"{role} = {columns}" for role, columns in named.items()))
    if collection.personal:
        click.echo(f"Could identify people: {some_names(collection.personal)}")
    for item in collection[:_PREVIEW_ITEMS]:
        click.echo(_preview(item))
    if len(collection) > _PREVIEW_ITEMS:
        click.echo(f"  and {len(collection) - _PREVIEW_ITEMS:,} more")
    if (tally := tally_of(collection)) and tally.left_out:
        click.echo(f"Left out {tally.total}:")
    for reason, rows, examples in collection.left_out:
        such = f", such as {some_names(examples[:3])}" if examples else ""
        click.echo(f"  {rows:,} {REASONS[reason]}{such}")
    for warning in collection.warnings:
        click.echo(f"Warning: {warning}")


def _load_with_progress(file: str, options: dict[str, Any]) -> Collection:
    from tqdm import tqdm

    with tqdm(unit=" items", delay=1, leave=False, disable=None) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        try:
            return load_items(file, progress=advance, **options)
        except AmbiguousCollection as error:
            flag = "--" + error.option.replace("_", "-").removesuffix("s")
            choices = some_of([quoted("tab" if choice == "\t" else choice) for choice in error.choices])
            raise CollectionError(f"{str(error).removesuffix('.')} ({flag} takes {choices}).") from error


def _preview(item: Item) -> str:
    parts = [quoted(item.id)]
    parts += [quoted(words) for words in (item.title, item.text) if words]
    parts += [quoted(f"{name}: {value}") for name, value in item.details.items()]
    if item.tags:
        parts.append(f"tags {quoted(' | '.join(item.tags))}")
    if item.picture:
        parts.append(item.picture.media_type)
    return "  " + "  ".join(parts)


def _described(collection: Collection) -> dict[str, object]:
    graph = collection.graph
    return {
        "count": len(collection),
        "columns": collection.columns,
        "roles": dict(collection.roles),
        "personal": collection.personal,
        "warnings": collection.warnings,
        "left_out": [group._asdict() for group in collection.left_out],
        "contacts": [contact._asdict() for contact in collection.contacts],
        "items": [
            {
                "id": item.id,
                "text": item.text,
                "tags": item.tags,
                "picture": item.picture
                and {"digest": item.picture.digest, "media_type": item.picture.media_type},
                "fields": dict(item.fields),
            }
            | ({"title": item.title, "details": dict(item.details)} if item.title or item.details else {})
            for item in collection
        ],
        "graph": graph and {"edges": graph.edges, "weights": graph.weights},
    }
