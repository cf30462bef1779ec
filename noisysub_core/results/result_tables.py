"""A study's result as tables: the summary, the themes, the responses that were read, and the groups."""

from collections.abc import Callable, Sequence
from typing import Any

from ..algorithms.parts.themes import Place, Share
from ..items.model import Item
from .group_comparison import GroupShare, ThemeByGroup, compare_groups
from .grouping import comparable_columns, groupings, source_cells
from .handover import Entry, Handover, ThemeEntry
from .review import Review
from .table import Table, table_from
from .theme_views import ThemeView
from .verdict import Verdict

_SHARE_COLUMNS: dict[str, Callable[[Share], Any]] = {
    "share": lambda share: share.estimate if share.read else None,
    "lower": lambda share: share.lower,
    "upper": lambda share: share.upper,
    "ticked": lambda share: share.ticked,
    "read": lambda share: share.read,
    "missing": lambda share: share.missing,
    "basis": lambda share: share.basis.value,
}


def _share_cells(share: Share) -> list[Any]:
    return [cell(share) for cell in _SHARE_COLUMNS.values()]


def _name(theme: ThemeView, pseudonyms: bool) -> str:
    # What a rater typed may name them, until the researcher has approved it.
    return theme.public_name if pseudonyms else theme.name


def _free_name(name: str, taken: Sequence[str], prefix: str) -> str:
    while name in taken:
        name = prefix + name
    return name


def _with_source(table: Table, rows: Sequence[Item | None], items: Sequence[Item]) -> Table:
    """Add each row's tags and other columns, under their own names. "source_" goes before a name that is taken."""
    names = list(dict.fromkeys(name for item in items for name in (*item.details, *item.fields)))
    has_tags = any(item.tags for item in items)
    columns = list(table.columns)
    for name in ["tags", *names] if has_tags else names:
        columns.append(_free_name(name, columns, "source_"))

    def cells(item: Item | None) -> list[Any]:
        if item is None:
            return [None] * (len(columns) - len(table.columns))
        own = [source_cells(item).get(name) for name in names]
        return [list(item.tags), *own] if has_tags else own

    return Table(tuple(columns), [(*row, *cells(item)) for row, item in zip(table.rows, rows, strict=True)])


def qualifying_columns(verdict: Verdict) -> dict[str, int]:
    """Return the columns that say that programs rated, or that a shortlist was used.

    Without them, a table of picks would pass for people's choice among all the items.
    """
    counts = {"ratings_by_programs": verdict.by_programs, "shortlist": len(verdict.shortlist)}
    return {name: count for name, count in counts.items() if count}


def _position(entry: Entry) -> int | None:
    """Return where in the collection a pick is, or a theme's quote."""
    if isinstance(entry, ThemeEntry):
        return entry.excerpt.item if entry.excerpt else None
    return entry.key


def summary_table(handover: Handover, pseudonyms: bool = False) -> Table:
    """Return the picks or the themes, as edited. `text` is the source's, and `quote` is what is shown of it."""
    review, verdict, entries = handover.review, handover.verdict, handover.entries
    estimated, more = review.estimated, qualifying_columns(verdict)

    def chosen_by(entry: Entry) -> str:
        if entry.by_researcher:
            return "researcher"
        if review.themes:
            return "ratings" if review.finished else "estimate"
        return "pinned" if entry.key in review.pinned else "estimate" if entry.key in estimated else "ratings"

    has_quotes = bool(review.themes) or any(entry.is_trimmed for entry in entries)
    columns = [
        "rank",
        "item",
        "text",
        "chosen_by",
        "certified",
        "doubts",
        *more,
        *(["quote"] if has_quotes else []),
    ]
    if review.themes:
        columns += ["theme", "name", "side", *_SHARE_COLUMNS]
    rows, sources = [], []
    for entry in entries:
        position = _position(entry)
        item = None if position is None else review.items[position]
        row: list[Any] = [
            entry.rank,
            item and item.id,
            item and item.text,
            chosen_by(entry),
            entry.key in verdict.certified,
        ]
        row += [list(verdict.caveats), *more.values(), *([entry.quote] if has_quotes else [])]
        if isinstance(entry, ThemeEntry):
            row += [
                entry.key,
                _name(entry.theme, pseudonyms),
                entry.theme.side,
                *_share_cells(entry.theme.share),
            ]
        rows.append(tuple(row))
        sources.append(item)
    return _with_source(Table(tuple(columns), rows), sources, review.items)


def themes_table(handover: Handover, pseudonyms: bool = False) -> Table:
    """Return every theme, with those of the result first. It is empty for a study of ratings."""
    review, entries = handover.review, {entry.key: entry for entry in (*handover.themes, *handover.aside)}
    others = [theme for theme in review.themes.themes if theme.number not in entries] if review.themes else []

    def quoted_item(theme: ThemeView) -> str | None:
        quote = entries[theme.number].excerpt if theme.number in entries else theme.quote
        return review.items[quote.item].id if quote else None

    columns: dict[str, Callable[[ThemeView], Any]] = {
        "theme": lambda theme: theme.number,
        "rank": lambda theme: (entries[theme.number].rank or None) if theme.number in entries else None,
        "name": lambda theme: _name(theme, pseudonyms),
        "side": lambda theme: theme.side,
        "place": lambda theme: theme.place.value,
        "quote": lambda theme: theme.quote_text,
        "item": quoted_item,
        "same_as": lambda theme: theme.folded_into,
    }
    themes = [*(entry.theme for entry in entries.values()), *others]
    named = table_from(themes, columns)
    rows = [(*row, *_share_cells(theme.share)) for row, theme in zip(named.rows, themes, strict=True)]
    return Table((*named.columns, *_SHARE_COLUMNS), rows)


def _rated_items(handover: Handover) -> Table:
    review, ranks = handover.review, {entry.key: entry.rank for entry in handover.picks}
    rated = sorted(review.gains)
    columns: dict[str, Callable[[int], Any]] = {
        "item": lambda position: review.items[position].id,
        "text": lambda position: review.items[position].text,
        "rank": ranks.get,
        "ratings": lambda position: len(review.evidence.of(position)),
        "estimate": lambda position: review.gains[position].value,
    }
    return _with_source(table_from(rated, columns), [review.items[each] for each in rated], review.items)


def _tick_column(theme: ThemeView, positions: Sequence[int]) -> list[int | None]:
    ticked, read = set(theme.ticked), set(theme.read)
    return [int(position in ticked) if position in read else None for position in positions]


def _counted_themes(handover: Handover, review: Review) -> list[ThemeView]:
    assert review.themes is not None
    shown = {entry.key: entry.theme for entry in (*handover.themes, *handover.aside)}
    rivals = [
        theme for theme in review.themes.placed(Place.CHOSEN, Place.LISTED) if theme.number not in shown
    ]
    return [*shown.values(), *rivals]


def responses_table(handover: Handover, pseudonyms: bool = False) -> Table:
    """Return each response that was read, with a column for each theme, or each item that was rated.

    A theme's column holds just the answers that its share rests on, so its mean is that share.
    """
    review = handover.review
    if review.themes is None:
        return _rated_items(handover)
    positions = sorted(review.themes.responses_read)
    items = [review.items[position] for position in positions]
    table = _with_source(
        Table(("item", "text"), [(item.id, item.text) for item in items]), items, review.items
    )
    columns, ticks = list(table.columns), []
    for theme in _counted_themes(handover, review):
        name = ": ".join(filter(None, (theme.side, _name(theme, pseudonyms))))
        columns.append(_free_name(name, columns, f"Theme {theme.number}: "))
        ticks.append(_tick_column(theme, positions))
    return Table(tuple(columns), [(*row, *(own[n] for own in ticks)) for n, row in enumerate(table.rows)])


def groups_table(handover: Handover, pseudonyms: bool = False) -> Table:
    """Return each theme's share in each group of each column. It is empty for a study of ratings."""
    review = handover.review

    def row(column: str, of: ThemeByGroup, own: GroupShare) -> tuple[Any, ...]:
        theme = of.theme.number, _name(of.theme, pseudonyms), of.theme.side
        test = own.p_value, own.call and own.call.value
        return column, own.group.label, own.group.size, *theme, *_share_cells(own.share), *test

    names = comparable_columns(review.items, review.removed) if review.themes else []
    rows = [
        row(grouping.column, of, own)
        for grouping in groupings(review.items, names, review.removed)
        for of in compare_groups(handover, grouping).themes
        for own in of.shares
    ]
    return Table(
        ("column", "group", "responses", "theme", "name", "side", *_SHARE_COLUMNS, "p", "call"), rows
    )
