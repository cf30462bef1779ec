"""Time and memory of the collection reader, and how quickly it refuses what is past a limit.

Run `python benchmarks/read_collections.py [FILE ...]` on Linux. Each read has its own process and 1 GB.
"""

import csv
import gzip
import io
import json
import re
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

MEMORY_CAP = 1_000_000_000


def measure(path: str) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    from noisysub_core.errors import CollectionError
    from noisysub_core.items import load_items

    start, start_cpu = time.perf_counter(), time.process_time()
    try:
        outcome = f"{len(load_items(path)):,} items"
    except CollectionError as error:
        outcome = str(error)
    wall, cpu = time.perf_counter() - start, time.process_time() - start_cpu
    # Unlike getrusage, this does not count the memory of the parent process.
    peak = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000
    print(f"| {Path(path).name} | {wall:.2f} | {cpu:.2f} | {peak:.0f} | {outcome} |")


def zipped(files: Iterable[tuple[str, bytes]], method: int = zipfile.ZIP_STORED) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", method, compresslevel=1) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return output.getvalue()


def tables(count: int) -> Iterator[tuple[str, bytes]]:
    import openpyxl

    header = ("id", "text", "tags")
    rows = [
        (f"{i:07}", f"Review {i} of a café, with some more words to fill a line", f"t{i % 97}|u{i % 89}")
        for i in range(count)
    ]
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    yield f"{count}.csv", text.getvalue().encode()
    yield (
        f"{count}.jsonl",
        "\n".join(json.dumps(dict(zip(header, row, strict=True))) for row in rows).encode(),
    )
    book, output = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [header, *rows]:
        sheet.append(row)
    book.save(output)
    yield f"{count}.xlsx", output.getvalue()


def picture(size: tuple[int, int], kind: str, mode: str = "RGB") -> bytes:
    from PIL import Image

    output = io.BytesIO()
    Image.effect_noise((40, 30), 60).convert(mode).resize(size).save(output, kind)
    return output.getvalue()


def pictures() -> Iterator[tuple[str, bytes]]:
    small, photo = picture((320, 240), "JPEG"), picture((4000, 3000), "JPEG")
    for count in (500, 5000):
        yield f"{count}-small-pictures.zip", zipped((f"{i}.jpg", small) for i in range(count))
    yield "20-photos-of-12-megapixels.zip", zipped((f"{i}.jpg", photo) for i in range(20))


def past_limits() -> Iterator[tuple[str, bytes]]:
    yield "size.csv", b"a" * 101_000_000
    yield "rows.csv", b"id,text\n" + b"1,a\n" * 1_900_000
    yield "rows.jsonl", b'{"id":1}\n' * 1_900_000
    yield "cells.csv", b"id,text\n" + (b"ab," * 999 + b"\n") * 30_000
    yield "commas.csv", b"," * 99_000_000
    yield "long-cell.csv", b"text\n" + (b"a" * 999 + b"\n") * 95_000 + b"a" * 100_001
    yield "deep.json", b"[" * 99_000_000
    yield "dense.json", b"[" + b"[]," * 30_000_000 + b"[]]"
    yield "bomb.csv.gz", gzip.compress(b"a" * 10_000_000) * 500
    yield "bomb.zip", zipped(((f"{i}.png", bytes(40_000_000)) for i in range(6)), zipfile.ZIP_DEFLATED)
    yield "files.zip", zipped((f"{i}.png", b"") for i in range(51_000))
    yield "pixels.png", picture((9000, 9000), "PNG", "1")


def run(path: str) -> None:
    subprocess.run([sys.executable, __file__, "--measure", path], check=True)


def main(paths: list[str]) -> None:
    print("| File | Seconds | CPU seconds | Peak MB | Outcome |\n|---|---|---|---|---|", flush=True)
    for path in paths:
        run(path)
    if paths:
        return
    with tempfile.TemporaryDirectory() as folder:
        for group in (past_limits(), tables(10_000), tables(100_000), pictures()):
            for name, data in group:
                file = Path(folder, name)
                file.write_bytes(data)
                run(str(file))
                file.unlink()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(sys.argv[2])
    else:
        main(sys.argv[1:])
