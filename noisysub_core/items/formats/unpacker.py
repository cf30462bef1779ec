"""The process that unpacks a workbook, or a Parquet or Stata file. It is a script, and imports nothing of ours.

Calamine aborts when memory runs out, for which two cells in opposite corners are enough, and Arrow aborts on
some damaged footers. So neither may share a process with a study. The argument is the file's path.
"""
# mypy: disable-error-code="import-untyped"

import contextlib
import json
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any

_MEMORY_BYTES = 700_000_000
_CPU_SECONDS = 120
_CELLS_PER_LINE = 2_000
_ROWS_PER_BATCH = 5_000
_BYTES_PER_BATCH = 50_000_000
_BYTES_PER_VALUE = 8


def _confine() -> None:
    # Windows has no such limits, and there an abort still ends only this process.
    with contextlib.suppress(ImportError):
        import resource

        for kind, most in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, _CPU_SECONDS),
            (resource.RLIMIT_DATA, _MEMORY_BYTES),
        ):
            # Setting a limit fails if a lower one is already in force.
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def _send(value: object) -> None:
    print(json.dumps(value, default=lambda moment: str(moment).removesuffix(" 00:00:00")), flush=True)


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    rows = enumerate(sheet.iter_rows() if sheet.height else (), 1)
    return ((number, row) for number, row in rows if row.count("") < len(row))


def _serve_workbook(path: str) -> None:
    """Send the sheets' names. Then answer each `[sheet, most rows]` with a row count, lists of rows, and `[]`."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_path(path)
    grids = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    _send([(sheet.name, sheet.visible == SheetVisibleEnum.Visible) for sheet in grids])
    for name, most_rows in map(json.loads, sys.stdin):
        sheet = book.get_sheet_by_name(name)
        # Counting is many times quicker than sending, and a sheet may be refused for its rows.
        _send(most_rows or sum(1 for _ in _filled_rows(sheet)))
        filled = islice(_filled_rows(sheet), most_rows)
        while batch := list(islice(filled, 1 + _CELLS_PER_LINE // max(1, sheet.width))):
            _send(batch)
        _send([])
        del sheet, filled


def _serve_parquet(path: str) -> None:
    """Send the footer's names, sizes and pandas metadata. Then, once asked, send each batch's length and bytes."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    metadata = pq.read_metadata(path)
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    chunks = [group.column(i) for group in groups for i in range(group.num_columns)]
    size = sum(max(chunk.total_uncompressed_size, chunk.num_values * _BYTES_PER_VALUE) for chunk in chunks)
    names = metadata.schema.to_arrow_schema().names
    pandas_metadata = (metadata.metadata or {}).get(b"pandas", b"").decode("utf-8", "replace")
    _send([names, metadata.num_rows, metadata.num_columns, size, pandas_metadata])
    sys.stdin.readline()

    # Dictionary-encoded texts stay encoded until they are measured. Delta-encoded ones cannot, so they are read
    # a few at a time, since each may be as long as its whole chunk.
    deltas = [c for c in chunks if any("DELTA" in name and "BYTE" in name for name in c.encodings)]
    shared = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    shared -= {chunk.path_in_schema for chunk in deltas}
    longest = max([1, *(chunk.total_uncompressed_size for chunk in deltas)])
    source = pq.ParquetFile(path, metadata=metadata, read_dictionary=list(shared))
    for batch in source.iter_batches(
        max(1, min(_ROWS_PER_BATCH, _BYTES_PER_BATCH // longest)), use_threads=False
    ):
        batch.validate(full=True)
        sink = pa.BufferOutputStream()
        with pa.ipc.new_stream(sink, batch.schema) as writer:
            writer.write_batch(batch)
        data = sink.getvalue()
        _send(len(data))
        sys.stdout.buffer.write(data)
    _send(0)


def _serve_stata(path: str) -> None:
    """Send the variables' names and labels. Answer the most rows with the sizes, and then send each column."""
    import pandas as pd

    with pd.read_stata(path, iterator=True) as reader:
        labels = reader.variable_labels()
    _send(list(labels.items()))
    most_rows = json.loads(sys.stdin.readline())

    def read(with_value_labels: bool) -> Any:
        with pd.read_stata(path, chunksize=most_rows, convert_categoricals=with_value_labels) as chunks:
            return next(chunks, pd.DataFrame(columns=list(labels)))

    try:
        frame, has_value_labels = read(True), True
    except ValueError:
        # pandas refuses two values with one label.
        frame, has_value_labels = read(False), False
    counts = (column.value_counts() for _, column in frame.items() if column.dtype.kind == "O")
    characters = sum(len(str(value)) * count for each in counts for value, count in each.items())
    _send([len(frame), characters, has_value_labels])
    sys.stdin.readline()
    for _, column in frame.items():
        # Stata's usual number has 32 bits, in which 0.1 would be spelled 0.10000000149.
        values = column.to_numpy().astype(str).astype(float) if column.dtype == "float32" else column
        _send(
            [
                None if missing else value
                for value, missing in zip(values.tolist(), column.isna(), strict=True)
            ]
        )


if __name__ == "__main__":
    _confine()
    servers = {"parquet": _serve_parquet, "dta": _serve_stata}
    servers.get(sys.argv[1].rpartition(".")[2], _serve_workbook)(sys.argv[1])
