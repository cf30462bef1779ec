"""Edge lists: SNAP's text files, and tables of source, target and weight."""

import re
from collections.abc import Iterator
from itertools import islice

from ...errors import CollectionError
from ...wording import counted, quoted, some_names
from .. import limits
from ..collection import EdgeList
from ..reading import AmbiguousCollection, CollectionRead
from ..tables.column_names import EDGE_NAMES, ROLE_NAMES, Hint, plain_name
from ..tables.contents import Column
from ..tables.numeric import first_disagreement, looks_numeric, number_readings
from ..tables.table import Table, check_shape, filled_rows
from .delimited import lines_of

_SNAP_COMMENT = re.compile(r"^#\s*(FromNodeId|Nodes:\s*\d+\s+Edges:)", re.IGNORECASE | re.MULTILINE)
_SAMPLE_LINES = 50


def _edge_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines_of(text), 1):
        cells = line.split(None, 3)
        if cells and cells[0][0] not in "#%":
            yield number, cells


def looks_like_snap(text: str, *, named_nodes: bool) -> bool:
    """Return whether a text is an edge list as SNAP writes it.

    Two words a line may well be a list of texts, so nodes must be numbers unless `named_nodes` expects a graph.
    """
    if _SNAP_COMMENT.search(text, 0, 10_000):
        return True
    top = [cells for _, cells in islice(_edge_lines(text), _SAMPLE_LINES)]
    edges = [
        cells
        for cells in top
        if len(cells) in (2, 3)
        and all(map(looks_numeric, cells[2:]))
        and all(cell.isdecimal() or (named_nodes and not {",", ";"} & set(cell)) for cell in cells[:2])
    ]
    # A few odd lines make a damaged edge list, not a list of texts.
    return len(edges) * 3 > len(top) * 2


def read_snap(text: str) -> Table:
    rows = filled_rows(_edge_lines(text), "line")
    if rows and len(rows[0].cells) <= 3 and _has_edge_names(rows[0].cells):
        columns = tuple(rows.pop(0).cells)
    else:
        columns = tuple(EDGE_NAMES)[: 3 if rows and len(rows[0].cells) == 3 else 2]
    check_shape(len(rows), len(columns))
    for row in rows:
        if len(row.cells) != len(columns):
            raise CollectionError(
                f"Line {row.number} ({quoted(' '.join(row.cells))}) is not an edge of "
                f"{counted(len(columns), 'value')}: {', '.join(columns)}."
            )
    numbered = [row.cells[0].isdecimal() or row.cells[1].isdecimal() for row in rows[:_SAMPLE_LINES]]
    if len(numbered) > 2 and not numbered[0] and all(numbered[2:]):
        raise CollectionError(
            f"Line {rows[0].number} ({quoted(' '.join(rows[0].cells))}) has words where the other edges have "
            "numbers; if it is a title, start it with #."
        )
    return Table(columns, rows, "line", typed_numbers=True)


def _edge_columns(columns: tuple[str, ...] | list[str]) -> dict[str, str]:
    return {
        part: column
        for column in columns
        for part, names in EDGE_NAMES.items()
        if plain_name(column) in names
    }


def _has_edge_names(columns: tuple[str, ...] | list[str]) -> bool:
    return {"source", "target"} <= _edge_columns(columns).keys()


def is_edge_table(table: Table) -> bool:
    """Return whether the headers are an edge list's. E-mails have "from" and "to" too, but also a text."""
    content = {*ROLE_NAMES["text"], *ROLE_NAMES["picture"]}
    return _has_edge_names(table.columns) and content.isdisjoint(map(plain_name, table.columns))


def check_nodes_are_not_texts(table: Table) -> None:
    """Raise AmbiguousCollection if a table with an edge list's headers seems to hold texts.

    Translations have a source and a target too, but no sentence is both.
    """
    ends = _edge_columns(table.columns)
    sources, targets = (set(table.cells(ends[end])) for end in ("source", "target"))
    unconnected = len(sources & targets) * 10 <= len(sources)
    columns = [Column(table, name) for name in table.columns]
    # Phrases that all differ would make a graph of separate pairs.
    are_pairs = len(sources | targets) == 2 * len(table.rows) >= 6
    texts = [
        column.name
        for column in columns
        if (
            column.name in ends.values()
            and unconnected
            and (column.has_sentences or (are_pairs and column.words > 1.3))
        )
        or (column.hint is Hint.BODY and column.has_sentences)
    ]
    if texts:
        raise AmbiguousCollection(
            f"The headers are those of an edge list, but there are texts in {some_names(texts)}; "
            "choose the text column, or none to read a graph.",
            "text_column",
            [*dict.fromkeys([*texts, ends["source"], ends["target"]]), ""],
        )


def warn_of_caveats(table: Table, graph: EdgeList, reading: CollectionRead) -> None:
    if unused := [column for column in table.columns if column not in _edge_columns(table.columns).values()]:
        reading.warn(f"The table was read as an edge list, leaving out {some_names(unused)}.")
    elif any(node.count(" ") > 3 for node in graph.nodes):
        reading.warn("The table was read as an edge list; choose a text column to read its rows as items.")
    nodes = set(graph.nodes)
    if twins := [node for node in graph.nodes if node.endswith(".0") and node[:-2] in nodes]:
        reading.warn(f"{quoted(twins[0])} and {quoted(twins[0][:-2])} are read as two different nodes.")


def edges_from_table(table: Table) -> EdgeList:
    """Return the graph of a table that `is_edge_table`."""
    columns = _edge_columns(table.columns)
    nodes: dict[str, int] = {}
    edges = []
    sources, targets = (map(str.strip, table.cells(columns[end])) for end in ("source", "target"))
    for row, source, target in zip(table.rows, sources, targets, strict=True):
        if not (source and target):
            raise CollectionError(f"The edge in {table.unit} {row.number} lacks a source or a target.")
        edges.append((nodes.setdefault(source, len(nodes)), nodes.setdefault(target, len(nodes))))
    limits.check_count(len(nodes), limits.ROWS, "The graph", "nodes")
    weights = _weights(table, columns["weight"]) if "weight" in columns else None
    return EdgeList(tuple(nodes), tuple(edges), weights)


def _weights(table: Table, column: str) -> tuple[float, ...]:
    cells = table.cells(column)
    readings = number_readings(cells, typed=table.typed_numbers)
    position = first_disagreement(readings)
    if readings and position is None:
        return tuple(next(iter(readings.values())))
    if position is not None:
        fault = "could have a decimal mark or a thousands mark; write it with a fourth decimal or no mark"
    else:
        position = next((i for i, cell in enumerate(cells) if not number_readings([cell], typed=True)), None)
        fault = "is not a number"
    if position is None:
        position = next(i for i, cell in enumerate(cells) if "." not in number_readings([cell], typed=True))
        fault = "has a decimal comma where others have a point"
    number = table.rows[position].number
    raise CollectionError(f"The weight {quoted(cells[position])} in {table.unit} {number} {fault}.")
