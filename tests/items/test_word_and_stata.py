"""A lone document, and Stata files."""

import io

import numpy as np
import pandas as pd
import pytest

from noisysub_core.errors import CollectionError
from noisysub_core.items import limits, load_files, load_items
from tests.items.forms import zipped

ANSWERS = ["The night bus is always late.", "The café needs more seats.", "Tickets cost far too much."]


def paragraph(text, style="Normal"):
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr><w:r><w:t>{text}</w:t></w:r></w:p>'


def word(*parts):
    return zipped({"word/document.xml": "".join(parts)})


def stata(columns, **options):
    output = io.BytesIO()
    pd.DataFrame(columns).to_stata(output, write_index=False, **options)
    return output.getvalue()


def test_a_lone_word_file_gives_its_paragraphs():
    data = word(paragraph("Buses", "Heading1"), "<w:p/>", *map(paragraph, ["One<w:br/>more", " ", *ANSWERS]))
    for items in (load_items(data), load_items(zipped({"a.docx": data}))):
        assert [(item.text, item.fields) for item in items] == [
            (text, {"heading": "Buses"}) for text in ["One\nmore", *ANSWERS]
        ]
    assert load_items(data, skip_rules=["headings"])[0].text == "Buses"
    assert len(load_files({"a.docx": data, "b.docx": data}, sheet="b.docx")) == 4


def test_a_lone_opendocument_gives_its_paragraphs():
    xml = "<text:h>Buses</text:h>" + "".join(f"<text:p>{text}</text:p>" for text in ANSWERS)
    data = zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": xml})
    assert [item.text for item in load_items(data)] == ANSWERS


def test_a_word_file_that_holds_a_table_is_that_table():
    rows = [("Name", "Answer"), *zip(["Ann Lee", "", "Maria Cruz"], ANSWERS, strict=True)]
    cells = (["<w:tc>" + (paragraph(cell) if cell else "<w:p/>") + "</w:tc>" for cell in row] for row in rows)
    items = load_items(word(paragraph("Survey"), *(f"<w:tr>{''.join(row)}</w:tr>" for row in cells)))
    assert ([item.text for item in items], items.personal) == (ANSWERS, ("Name",))


def test_a_transcript_in_a_word_file_is_a_transcript():
    turns = [paragraph(f"<w:br/>Speaker {i}   0:0{i}<w:br/>{text}") for i, text in enumerate(ANSWERS)]
    items = load_items(word(paragraph("Meeting"), *turns))
    assert [(item.text, item.fields["speaker"]) for item in items] == [
        (text, f"Speaker {i}") for i, text in enumerate(ANSWERS)
    ]


@pytest.mark.parametrize("version", [114, 118])
def test_stata_gives_its_texts_and_labels(version):
    columns = {
        "id": [7, 8, 9],
        "q1": ANSWERS,
        "line": pd.Categorical(["Red", "Blue", "Red"]),
        "fare": np.array([0.1, np.nan, 2], "float32"),
    }
    data = stata(columns, version=version, variable_labels={"q1": "What should change?", "id": "Who?"})
    items = load_items(data, text_column="q1")
    assert [(item.id, item.text, *item.fields.values()) for item in items] == [
        ("7", ANSWERS[0], "Red", "0.1"),
        ("8", ANSWERS[1], "Blue", ""),
        ("9", ANSWERS[2], "Red", "2"),
    ]
    assert load_items(zipped({"a.dta": data})).roles["text"] == "What should change?"


def test_stata_that_is_cut_short_is_refused():
    data = stata({"text": ANSWERS}, version=118)
    for length in (200, data.index(b"Tickets")):
        with pytest.raises(CollectionError, match="damaged"):
            load_items(data[:length])


@pytest.mark.parametrize(("limit", "most"), [("CELLS", 49), ("TABLE_UNPACKED_BYTES", 100_000)])
def test_the_limits_hold_for_stata(limit, most, monkeypatch):
    data = stata({"text": ["long " * 1000] * 50}, version=118)
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(CollectionError, match="which is the limit"):
        load_items(data)


def test_the_limits_hold_for_a_lone_word_file(monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_UNPACKED_BYTES", 100)
    with pytest.raises(CollectionError, match="once unpacked"):
        load_items(word(*map(paragraph, ANSWERS)))
