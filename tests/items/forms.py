"""Writers for each form that the reader accepts."""

import csv
import io
import json
import zipfile

import openpyxl
import pillow_heif
from PIL import Image

HEADER = ("id", "text", "tags")


def triples(items):
    return [(item.id, item.text, item.tags) for item in items]


def grid(rows):
    return [HEADER, *((item_id, text, "|".join(tags)) for item_id, text, tags in rows)]


def delimited(rows, delimiter=",", encoding="utf-8", line_end="\r\n"):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator=line_end).writerows(grid(rows))
    return output.getvalue().encode(encoding)


def records(rows):
    return [dict(zip(HEADER, row, strict=True)) for row in rows]


def json_lines(rows):
    return "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records(rows)).encode()


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, str):
                    cell.data_type = "s"
    return book


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def picture(colour="red", size=(40, 20), kind="PNG", mode="RGB", **options):
    pillow_heif.register_heif_opener()
    output = io.BytesIO()
    Image.new(mode, size, colour).save(output, kind, **options)
    return output.getvalue()


def opened(item):
    return Image.open(io.BytesIO(item.picture.read()))


WRITERS = {
    "comma.csv": delimited,
    "semicolon.csv": lambda rows: delimited(rows, ";", "utf-8-sig"),
    "tab.tsv": lambda rows: delimited(rows, "\t", line_end="\n"),
    "unicode.txt": lambda rows: delimited(rows, "\t", "utf-16"),
    "list.json": lambda rows: json.dumps(records(rows)).encode(),
    "lines.jsonl": json_lines,
    "book.xlsx": lambda rows: saved(workbook(Items=grid(rows))),
    "packed.zip": lambda rows: zipped({"folder/items.csv": delimited(rows)}),
}
