"""Time and memory of the collection reader, and how quickly it refuses what is past a limit.

Run `python benchmarks/read_collections.py [limits | tables | exports | pictures | FILE] ...` on Linux, from a checkout.
Each read has its own process and 1 GB. A workbook or Parquet file is unpacked in a second process, which
counts in the CPU time and has its own peak.
"""

import gzip
import io
import json
import re
import resource
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

MEMORY_CAP = 1_000_000_000

Files = Iterator[tuple[str, bytes]]


def measure(path: str) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    from noisysub_core.errors import CollectionError
    from noisysub_core.items import load_items

    start, start_cpu = time.perf_counter(), time.process_time()
    try:
        outcome = f"{len(load_items(path)):,} items"
    except CollectionError as error:
        outcome = str(error)
    child = resource.getrusage(resource.RUSAGE_CHILDREN)
    wall = time.perf_counter() - start
    cpu = time.process_time() - start_cpu + child.ru_utime + child.ru_stime
    # Unlike getrusage, this does not count the memory of the parent process.
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000
    second_peak = f" + {child.ru_maxrss / 1000:.0f}" if child.ru_maxrss else ""
    print(f"| {Path(path).name} | {wall:.2f} | {cpu:.2f} | {peak:.0f}{second_peak} | {outcome} |")


def zipped(files: Iterable[tuple[str, bytes]], method: int = zipfile.ZIP_STORED) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method, compresslevel=1) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return output.getvalue()


def xlsx(rows: Iterable[Iterable[str]]) -> bytes:
    import openpyxl

    from tests.items.forms import saved

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    return saved(book)


def tables() -> Files:
    import numpy as np

    from tests.items.forms import csv_of, ods, parquet, xls

    header = ("id", "text", "tags")
    for count in (10_000, 100_000):
        texts = [f"Review {i} of a café, with some more words to fill a line" for i in range(count)]
        rows = [(f"{i:07}", text, f"t{i % 97}|u{i % 89}") for i, text in enumerate(texts)]
        records = [dict(zip(header, row, strict=True)) for row in rows]
        form = [("Timestamp", "Email", "What should change?")]
        form += [("3/1/2026 9:10:00", f"p{i}@example.org", text) for i, text in enumerate(texts)]
        yield f"{count}.csv", csv_of([header, *rows]).encode()
        yield f"{count}-form.csv", csv_of(form).encode()
        yield f"{count}.jsonl", "\n".join(map(json.dumps, records)).encode()
        yield f"{count}-nested.json", json.dumps([{"data": record} for record in records]).encode()
        yield f"{count}.parquet", parquet({name: [record[name] for record in records] for name in header})
        vectors = list(np.random.default_rng(0).standard_normal((count, 64), np.float32))
        yield f"{count}-embeddings.parquet", parquet({"text": texts, "embedding": vectors})
        yield f"{count}.xlsx", xlsx([header, *rows])
        yield f"{count}.ods", ods([header, *rows])
        # An .xls sheet ends at row 65,536, and a folder at 50,000 files.
        half = count // 2
        yield f"{half}.xls", xls([header, *rows[:half]])
        yield f"{half}-documents.zip", zipped((f"{i}.txt", texts[i].encode()) for i in range(half))


def stata(texts: list[str]) -> bytes:
    import pandas as pd

    output = io.BytesIO()
    frame = pd.DataFrame({"text": pd.Series(texts, dtype=object)})
    frame.to_stata(output, write_index=False, version=118, convert_strl=["text"])
    return output.getvalue()


def word(body: str) -> bytes:
    return zipped([("word/document.xml", body.encode())], zipfile.ZIP_DEFLATED)


def exports() -> Files:
    from tests.items.forms import csv_of

    for count in (10_000, 100_000):
        texts = [f"Review {i} of a café, with some more words to fill a line." for i in range(count)]
        times = [f"{i // 3600:02}:{i // 60 % 60:02}:{i % 60:02}" for i in range(count)]
        # Each has its opening, and the form of one item.
        forms = {
            ".vtt": ("WEBVTT\n\n", "{time}.000 --> {time}.900\n<v Ann Lee>{text}</v>\n\n"),
            ".srt": ("", "{i}\n{time},000 --> {time},900\n{text}\n\n"),
            "-whatsapp.txt": ("", "03/05/2026, 09:01 - Ann Lee: {text}\n"),
            "-zoom.txt": ("", "{time} From Ann Lee to Everyone:\n\t{text}\n"),
            ".ris": ("", "TY  - JOUR\nTI  - Note {i}\nAB  - {text}\nER  - \n"),
            ".bib": ("", "@article{{a{i},\n title = {{Note {i}}},\n abstract = {{{text}}}}}\n"),
            "-latex.bib": ("", "@article{{a{i},\n abstract = {{\\emph{{{text}}}}}}}\n"),
        }
        for name, (opening, form) in forms.items():
            parts = (form.format(i=i, time=times[i], text=text) for i, text in enumerate(texts))
            yield f"{count}{name}", (opening + "".join(parts)).encode()
        cells = {"html": "<p><b>So:</b>&nbsp;{}</p>", "json": '{{"Q0": "{}"}}'}
        for name, cell in cells.items():
            rows = [("id", "response"), *((i, cell.format(text)) for i, text in enumerate(texts))]
            yield f"{count}-{name}-cells.csv", csv_of(rows).encode()
        yield f"{count}.docx", word("".join(f"<w:p><w:r><w:t>{text}</w:t></w:r></w:p>" for text in texts))
        yield f"{count}.dta", stata(texts)


def exports_past_limits() -> Files:
    yield "cues.srt", b"1\n00:00:01,000 --> 00:00:02,000\nHi.\n" * 600_000
    yield "messages.txt", b"03/05/2026, 09:01 - Ann: Hi\n" * 1_900_000
    yield "references.ris", b"TY  - JOUR\nAB  - Hi\n" * 900_000
    yield "references.bib", b"@misc{a, title = {Hi}}\n" * 1_900_000
    yield "paragraphs.docx", word("<w:p>a</w:p>" * 1_600_000)
    yield "repeated-text.dta", stata(["a" * 90_000] * 30_000)
    yield (
        "keys-in-cells.csv",
        b"id,response\n" + b"".join(b'1,"{""k%d"": ""a b""}"\n' % i for i in range(100_000)),
    )


def picture(size: tuple[int, int], kind: str, mode: str = "RGB", **options: object) -> bytes:
    from PIL import Image

    output = io.BytesIO()
    Image.effect_noise((40, 30), 60).convert(mode).resize(size).save(output, kind, **options)
    return output.getvalue()


def pictures() -> Files:
    from tests.items.forms import parquet

    small, photo = picture((320, 240), "JPEG"), picture((4000, 3000), "JPEG")
    for count in (500, 5000):
        yield f"{count}-small-pictures.zip", zipped((f"{i}.jpg", small) for i in range(count))
        yield f"{count}-small-pictures.parquet", parquet({"image": [{"bytes": small}] * count})
    yield "20-photos-of-12-megapixels.zip", zipped((f"{i}.jpg", photo) for i in range(20))
    yield "64-megapixels.tif", picture((8000, 8000), "TIFF", "RGBA", compression="tiff_adobe_deflate")
    yield "64-megapixels.avif", picture((8000, 8000), "AVIF", speed=10)


def texts_past_limits() -> Files:
    yield "size.csv", b"a" * 101_000_000
    yield "rows.csv", b"id,text\n" + b"1,a\n" * 1_900_000
    yield "rows.jsonl", b'{"id":1}\n' * 1_900_000
    yield "rows.md", b"|text|\n|-|\n" + b"|a|\n" * 1_900_000
    yield "cells.csv", b"id,text\n" + (b"ab," * 999 + b"\n") * 30_000
    yield "commas.csv", b"," * 99_000_000
    yield "long-cell.csv", b"text\n" + (b"a" * 999 + b"\n") * 95_000 + b"a" * 100_001
    yield "deep.json", b"[" * 99_000_000
    yield "dense.json", b"[" + b"[]," * 30_000_000 + b"[]]"
    yield "nested-keys.json", json.dumps([{"a": {f"k{i % 200}": 1}} for i in range(100_000)]).encode()
    yield "bomb.csv.gz", gzip.compress(b"a" * 10_000_000) * 500
    yield "files.zip", zipped((f"{i}.png", b"") for i in range(51_000))
    yield "documents.zip", zipped((f"{i}.txt.gz", gzip.compress(b"a" * 99_000)) for i in range(3_000))
    document = zipped([("word/document.xml", b"<w:p>a</w:p>" * 5_000_000)], zipfile.ZIP_DEFLATED)
    yield "word.zip", zipped([("a.docx", document), ("b.docx", document)])


def binary_tables_past_limits() -> Files:
    import numpy as np
    import pyarrow as pa

    from tests.items.forms import ods_cell, ods_of_rows, ods_row, parquet, saved, workbook, xls_of_cells

    long = "a" * 90_000
    repeated = pa.DictionaryArray.from_arrays(np.zeros(400_000, np.int32), [long])
    yield "rows.parquet", parquet({"text": pa.nulls(50_000_000, pa.string())})
    yield "columns.parquet", parquet({f"c{i}": [1] for i in range(6_000)})
    yield "repeated-text.parquet", parquet({"text": repeated}, store_schema=False)
    yield "repeated-in-list.parquet", parquet({"v": pa.ListArray.from_arrays([0, 400_000], repeated)})
    yield "long-list.parquet", parquet({"v": pa.ListArray.from_arrays([0, 10**8], np.zeros(10**8, np.int8))})
    yield "compressed.parquet", parquet({"text": [long] * 4_000}, use_dictionary=False, compression="zstd")
    as_changes = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    yield "changes.parquet", parquet({"text": pa.chunked_array([pa.array([long] * 500)] * 40)}, **as_changes)

    yield "rows.ods", ods_of_rows([ods_row([ods_cell("a")], 1_000_000)])
    yield "cells.ods", ods_of_rows([ods_row([ods_cell("a", 90)], 1_000_000)])
    yield "repeated-text.ods", ods_of_rows([ods_row([ods_cell(long)], 400_000)])
    yield "corners.xls", xls_of_cells({(0, 0): "text", (65_535, 65_535): "a"})
    yield "repeated-text.xls", xls_of_cells({(r, c): "a" * 4_000 for r in range(60_000) for c in range(5)})
    book = workbook(A=[["text"]])
    book["A"]["XFD1048576"] = "a"
    yield "corners.xlsx", saved(book)


def pictures_past_limits() -> Files:
    from tests.items.forms import parquet

    yield "bomb.zip", zipped(((f"{i}.png", bytes(40_000_000)) for i in range(6)), zipfile.ZIP_DEFLATED)
    png, bmp = picture((9000, 9000), "PNG", "1"), picture((8, 8), "BMP")
    yield "pixels.png", png
    yield "pixels.tif", picture((9000, 9000), "TIFF", "1", compression="group4")
    yield "pixels.bmp", bmp[:18] + struct.pack("<ii", 60_000, 60_000) + bmp[26:]
    yield "pixels.avif", picture((8200, 8200), "AVIF", "L", speed=10)
    yield "pixels.parquet", parquet({"image": [{"bytes": png}]})
    yield "pictures.parquet", parquet({"image": [picture((8, 8), "PNG")] * 100_000})


GROUPS = {
    "limits": (texts_past_limits, binary_tables_past_limits, exports_past_limits, pictures_past_limits),
    "tables": (tables,),
    "exports": (exports,),
    "pictures": (pictures,),
}


def run(path: str) -> None:
    subprocess.run([sys.executable, __file__, "--measure", path], check=True)


def main(wanted: Iterable[str]) -> None:
    print("| File | Seconds | CPU seconds | Peak MB | Outcome |\n|---|---|---|---|---|", flush=True)
    for each in wanted:
        if each not in GROUPS:
            run(each)
        with tempfile.TemporaryDirectory() as folder:
            for name, data in (file for make in GROUPS.get(each, ()) for file in make()):
                path = Path(folder, name)
                path.write_bytes(data)
                run(str(path))
                path.unlink()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:] or GROUPS)
