"""Tables as survey tools, labelling tools, pandas and R write them."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from noisysub_core.errors import CollectionError
from noisysub_core.items import AmbiguousCollection, Item, load_files, load_items, vector_columns
from noisysub_core.lab.instances import Instance, Material
from tests.items.forms import csv_of, ods, parquet, saved, workbook, xls, zipped

ANSWERS = ["The room is too cold, always.", 'Open "early" on Saturdays.', "More desks would help."]
QUESTION = "What should change?"
FRAME = pd.DataFrame({"answer": ANSWERS, "stars": [1, 2, 3]})


def texts(source, **options):
    return [
        item.text for item in load_items(source.encode() if isinstance(source, str) else source, **options)
    ]


def responses(*cells):
    return [[cell.format(i) for cell in cells] + [answer] for i, answer in enumerate(ANSWERS, 1)]


QUALTRICS = [
    ["StartDate", "Status", "IPAddress", "Progress", "RecipientLastName", "Q1"],
    ["Start Date", "Response Type", "IP Address", "Progress", "Recipient Last Name", QUESTION],
    [json.dumps({"ImportId": code}) for code in "abcdef"],
    *responses("2026-03-0{} 09:10:00", "IP Address", "10.0.0.{}", "100", "Quill"),
]
TRANSLATED = ["Startdatum", "Antworttyp", "IP-Adresse", "Fortschritt", "Nachname des Empfängers", QUESTION]
SURVEYS = {
    "Qualtrics": QUALTRICS,
    "Qualtrics without its codes": [*QUALTRICS[:2], *QUALTRICS[3:]],
    "Qualtrics in German": [QUALTRICS[0], TRANSLATED, *QUALTRICS[3:]],
    "SurveyMonkey": [
        ["Respondent ID", "Start Date", "First Name", "What do you use?", "", QUESTION],
        ["", "", "", "Books", "Desks", "Open-Ended Response"],
        *responses("110{}", "03/0{}/2026 09:10:00 AM", "", "Books", ""),
    ],
    "SurveyMonkey rearranged": [
        [QUESTION, "ID"],
        ["Open-Ended Response", ""],
        *(r[::-1] for r in responses("{}")),
    ],
    "SurveyMonkey in Spanish": [
        ["ID del encuestado", "ID del recopilador", "Fecha", "¿Viene?", QUESTION],
        ["", "", "", "Respuesta", ""],
        *responses("110{}", "77", "0{}/03/2026 09:10", "Sí"),
    ],
}
SAVERS = {
    "a.csv": lambda cells: csv_of(cells).encode(),
    "a.tsv": lambda cells: csv_of(cells, "\t").encode("utf-16"),
    "a.xlsx": lambda cells: saved(workbook(A=cells)),
    "a.ods": ods,
    "a.xls": xls,
}


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize("tool", SURVEYS)
def test_further_header_rows_name_the_columns_and_are_not_items(tool, name):
    items = load_items(SAVERS[name](SURVEYS[tool]), name=name)
    assert ([item.text for item in items], items.roles["text"]) == (ANSWERS, QUESTION)


def test_a_survey_column_answers_to_its_code_and_survives_pandas():
    assert texts(csv_of(QUALTRICS), name="a.csv", text_column="Q1") == ANSWERS
    assert texts(pd.read_csv(io.StringIO(csv_of(QUALTRICS)))) == ANSWERS
    assert "What do you use? - Desks" in load_items(ods(SURVEYS["SurveyMonkey"])).columns


@pytest.mark.parametrize("gaps", [["", ""], ["N/A", "N/A"], ["unknown", "2"]])
def test_a_first_item_that_lacks_its_numbers_is_still_an_item(gaps):
    cells = [["age", "stars", "answer"], [*gaps, "I would rather not say."], *responses("3{}", "{}")]
    assert texts(csv_of(cells), name="a.csv") == ["I would rather not say.", *ANSWERS]


@pytest.mark.parametrize("header", ["text", "Feedback"])
@pytest.mark.parametrize(
    "first",
    [
        ["Cold", "NA", "n/a"],
        ["It was cold.", "Prefer not to say", "N/A"],
        ["It was cold.", "unknown", "no idea"],
    ],
)
def test_a_first_item_with_words_for_its_numbers_is_no_second_header(header, first):
    cells = [[header, "age", "stars"], first, *([answer, "31", "4"] for answer in ANSWERS)]
    assert texts(csv_of(cells), name="a.csv") == [first[0], *ANSWERS]


def test_a_guessed_second_header_row_names_the_option_that_keeps_it():
    cells = [["text", "age", "stars"], ["Cold", "old", "few"], *([answer, "31", "4"] for answer in ANSWERS)]
    data = ("\n" + csv_of(cells)).encode()
    assert "choose 2 as the header row" in load_items(data, name="a.csv").warnings[0]
    assert texts(data, name="a.csv", header_row=2) == ["Cold", *ANSWERS]


TWO_LEVELS = FRAME.set_axis(pd.MultiIndex.from_product([["survey"], FRAME.columns]), axis=1)
R_ROWS = [answer.replace('"', '\\"') for answer in ANSWERS]
SAVED = {
    "series.csv": FRAME["answer"].to_csv(),
    "series under a title.csv": "Answers,\n\n" + pd.Series(ANSWERS, name="x").to_csv(lineterminator=",\n"),
    "unnamed series.csv": pd.Series(ANSWERS).to_csv(),
    "no index.csv": pd.DataFrame(ANSWERS).to_csv(index=False),
    "numbered columns.csv": pd.DataFrame(zip([7, 8, 9], ANSWERS, strict=True)).to_csv(index=False),
    "one column.csv": FRAME[["answer"]].to_csv(index=False),
    "two levels.csv": TWO_LEVELS.to_csv(),
    "named index.csv": TWO_LEVELS.rename_axis("n").to_csv(),
    "write.table.txt": '"x" "n"\n' + "".join(f'"{i}" "{row}" NA\n' for i, row in enumerate(R_ROWS, 1)),
    "write.table.tsv": '"x"\n' + "".join(f'"{i}"\t"{row}"\n' for i, row in enumerate(R_ROWS, 1)),
    "unquoted.tsv": "x\tn\n" + "".join(f"{i}\t{row}\t5\n" for i, row in enumerate(ANSWERS, 1)),
    "write.csv2.csv": '"";"x"\n"0";NA\n'
    + "".join(f'"{i}";"{row}"\n'.replace('\\"', '""') for i, row in enumerate(R_ROWS, 1)),
    "table.md": "# Answers\n\n| | Wish |\n|--:|:--|\n"
    + "".join(f"| {i} | {a} |\n" for i, a in enumerate(ANSWERS)),
    **{f"{orient}.json": FRAME.to_json(orient=orient) for orient in ("columns", "index", "split", "table")},
    "series.json": FRAME["answer"].to_json(orient="split"),
    "lists.json": json.dumps(FRAME.to_dict("list")),
    "tasks.json": json.dumps([{"data": {"review": a}, "annotations": [{"id": 1}]} for a in ANSWERS]),
    "search.json": json.dumps({"took": 3, "hits": {"hits": [{"_source": {"body": a}} for a in ANSWERS]}}),
    "products.json": json.dumps([{"id": 1, "reviews": [{"text": a} for a in ANSWERS]}]),
    "posts.json": json.dumps(
        [{"full_text": a, "user": {"name": "Ann Lee", "description": f"I write of {a}"}} for a in ANSWERS]
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_what_another_program_saved_gives_its_answers(name):
    assert texts(SAVED[name], name=name) == ANSWERS


@pytest.mark.parametrize(
    "source",
    [
        ANSWERS,
        tuple(ANSWERS),
        np.array(ANSWERS),
        [{"answer": answer} for answer in ANSWERS],
        [("id", "text"), *enumerate(ANSWERS)],
        list(FRAME.itertuples()),
        [Item(answer, answer) for answer in ANSWERS],
        {"answer": np.array(ANSWERS), "stars": range(3)},
        pd.Series([*ANSWERS, None]),
        FRAME["answer"],
        FRAME.assign(read=True),
        TWO_LEVELS,
        pa.Table.from_pandas(FRAME),
    ],
    ids=lambda source: type(source).__name__,
)
def test_python_objects_are_read(source):
    assert texts(source) == ANSWERS


@pytest.mark.parametrize("index", [[5, 3, 9], ["x", "y", "z"], pd.Index([5, 3, 9], name="id")])
def test_a_frame_and_its_parquet_file_agree(index):
    frame = FRAME.assign(
        tags=[["a", "b"], [], None],
        when=pd.to_datetime(["2026-01-02", None, "2026-03-04"]),
        kind=pd.Categorical(list("aba")),
        meta=[{"page": 1}, {"page": 2}, None],
    ).set_axis(index)
    assert load_items(frame.to_parquet()) == load_items(frame)


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(2, 5, name="id"),
        pd.RangeIndex(30, 0, -10, name="review_id"),
        pd.Index([5, 3, 9], name="review_id"),
    ],
)
def test_a_named_index_gives_the_ids_however_arrow_keeps_it(index):
    frame = FRAME.set_axis(index)
    for source in (frame.to_parquet(), pa.Table.from_pandas(frame)):
        assert [item.id for item in load_items(source)] == list(map(str, index))


@pytest.mark.parametrize(
    "taken_apart",
    [lambda frame: dict(frame.items()), lambda frame: list(frame.itertuples(index=False))],
    ids=["columns", "tuples"],
)
def test_what_pandas_marks_as_missing_is_empty_outside_a_frame_too(taken_apart):
    frame = pd.DataFrame(
        {
            "text": pd.array([*ANSWERS[:2], None], dtype="string"),
            "when": pd.to_datetime(["2026-01-02", None, "2026-03-04"]),
            "meta": [pd.NA, {"page": 1}, {"page": 2}],
        }
    )
    items = load_items(taken_apart(frame))
    assert [(item.text, item.fields["when"]) for item in items] == [
        (ANSWERS[0], "2026-01-02"),
        (ANSWERS[1], ""),
    ]
    assert items == load_items(frame)


def test_a_saved_range_that_no_longer_fits_its_rows_is_reported():
    table = pa.Table.from_pandas(FRAME.set_axis(pd.RangeIndex(2, 5, name="id"))).slice(1)
    assert 'index "id" does not fit' in load_items(parquet(table)).warnings[0]


def test_texts_stored_as_changes_and_shards_are_read():
    as_changes = parquet({"text": ANSWERS}, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY")
    shards = {f"data/train-0000{i}-of-00002.parquet": as_changes for i in (0, 1)}
    assert texts(zipped(shards)) == ANSWERS * 2


def test_nested_keys_are_columns_and_only_those_beside_the_text_get_roles():
    (item,) = load_items([{"data": {"text": "a", "tags": ["x"]}, "user": {"id": 7, "tags": ["y"]}}])
    assert (item.id, item.tags, item.fields["user.id"]) == ("1", ("x",), "7")


def test_a_workbook_keeps_long_ids_and_errors():
    book = workbook(A=[["id", "text"], [123, "a"]])
    book["A"]["B2"] = "#N/A"
    with zipfile.ZipFile(io.BytesIO(saved(book))) as archive:
        parts = {n: archive.read(n).replace(b">123<", b">12345678901234567891<") for n in archive.namelist()}
    items = load_items(zipped(parts))
    assert (items[0].id, items[0].text) == ("12345678901234567891", "#N/A")
    assert "row 2" in items.warnings[0]


@pytest.mark.parametrize(
    ("cell", "tags"),
    [
        ("['room' 'heat']", ("room", "heat")),
        ("""["l'eau" 'a, b'\n 'c\\xa0d']""", ("l'eau", "a, b", "c\xa0d")),
        ("[room, heat]", ("room", "heat")),
        ("{room,heat}", ("room", "heat")),
        ("('room', 'heat')", ("room", "heat")),
        ('c("room", "heat")', ("room", "heat")),
        ("[np.str_('room'), np.str_('heat')]", ("room", "heat")),
        ("[3 14]", ("3", "14")),
        ("room#heat", ("room", "heat")),
        ("#room #heat", ("#room", "#heat")),
        ('[[0, 3, "PLACE"], [5, 9, "TIME"]]', ("PLACE", "TIME")),
        ('[[0, 3, "3D"], [0.5, 2.5, "4K"], ["5", "9", "TIME"]]', ("3D", "4K", "TIME")),
        ("[(0, 3, 'PLACE')]", ("PLACE",)),
        ('[{"id": 4, "name": "bug"}]', ("bug",)),
        ("cafe\u0301|café", ("café",)),
        ("C#", ("C#",)),
        ("[old] [new]", ("[old] [new]",)),
    ],
)
def test_tags_come_out_clean(cell, tags):
    assert load_items([{"text": "a", "label": cell}])[0].tags == tags


@pytest.mark.parametrize(
    "cell", ["[1, -0.5]", "[ 1.  -5.e-01]", "[np.float32(1.0), np.float32(-0.5)]", "{1,-0.5}"]
)
def test_an_embedding_is_a_field_that_facility_location_uses_by_name(cell):
    items = load_items(
        csv_of([["wish", "stars", "v"], *([a, 3, cell] for a in ANSWERS)]).encode(), name="a.csv"
    )
    assert vector_columns(items)["v"].tolist() == [[1, -0.5]] * 3
    instance = Instance.checked(Material.of(items))
    assert (instance.objective_title, instance.material.points.shape) == ('Facility location on "v"', (3, 2))


@pytest.mark.parametrize("other", ["[1, 2, 3]", "[1, nan]", "[1, 1e99]", "", '["a", "b"]'])
def test_a_column_with_one_odd_list_is_no_embedding(other):
    assert vector_columns([Item("a", fields={"v": "[1, 2]"}), Item("b", fields={"v": other})]) == {}


def test_each_document_is_an_item():
    word = "<w:p><w:r><w:t>Q &amp; A</w:t></w:r><w:del><w:delText>no</w:delText></w:del></w:p><w:p><w:t>B</w:t></w:p>"
    files = {
        "good/10.txt": "Two\r\nlines\n".encode("utf-16"),
        "good/2.md": b"# Short",
        "bad/3.docx": zipped({"word/document.xml": word}),
        "bad/4.txt": b" ",
        "README.txt": b"About these",
    }
    items = load_files(files)
    assert [(item.id, item.text, item.fields["folder"]) for item in items] == [
        ("bad/3.docx", "Q & A\nB", "bad"),
        ("good/2.md", "# Short", "good"),
        ("good/10.txt", "Two\nlines", "good"),
    ]
    assert [item.text for item in load_files(files, sheet="good/10.txt")] == ["Two", "lines"]


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<w:t>10</w:t><w:noBreakHyphen/><w:t>20</w:t><w:cr/><w:t>minutes</w:t>", "10-20\nminutes"),
        (
            '<w:rPr><w:moveFrom w:id="0"/></w:rPr><w:moveFrom w:id="1"><w:t>Moved. </w:t></w:moveFrom>'
            '<w:t>Stays. </w:t><w:moveTo w:id="2"><w:t>Moved.</w:t></w:moveTo>',
            "Stays. Moved.",
        ),
    ],
)
def test_a_word_document_reads_as_it_is_shown(body, text):
    document = zipped({"word/document.xml": f"<w:p>{body}</w:p>"})
    assert load_files({"a.docx": document, "b.txt": b"Two"})[0].text == text


@pytest.mark.parametrize(
    ("name", "part", "xml"),
    [
        (
            "a.odt",
            "content.xml",
            '<text:p>It was<text:note text:id="n"><text:note-citation>1</text:note-citation><text:note-body>'
            "<text:p>In May.</text:p></text:note-body></text:note> cold.</text:p>",
        ),
        (
            "a.docx",
            "word/document.xml",
            '<w:p><w:t>It was</w:t><w:footnoteReference w:id="1"/><w:t> cold.</w:t></w:p>',
        ),
    ],
)
def test_a_footnote_stays_out_of_its_sentence_and_is_reported(name, part, xml):
    items = load_files({name: zipped({part: xml}), "b.txt": b"Two"})
    assert items[0].text == "It was cold."
    assert "Footnotes" in items.warnings[0]


def test_a_table_that_lists_documents_takes_their_texts():
    items = load_files({"a.txt": b"One", "b.txt": b"Two", "list.csv": b"file,year\nb.txt,2020\na.txt,2021\n"})
    assert [(item.text, item.fields["year"]) for item in items] == [("Two", "2020"), ("One", "2021")]


@pytest.mark.parametrize(
    "files",
    [
        {"note-1.txt": b"One", "note-2.txt": b"Two", "about.json": b'{"name": "Notes"}'},
        {"1.json": b'{"text": "One"}', "2.json": b'{"text": "Two", "n": 2}'},
    ],
)
def test_numbered_notes_and_files_of_one_record_are_items(files):
    assert [item.text for item in load_files(files)] == ["One", "Two"]


@pytest.mark.parametrize("first", ["No comment", "Oz,Nothing", "Great"])
def test_a_short_first_answer_is_not_taken_for_a_header(first):
    rows = [[*["Bri", "Il", "Jo"][i : i + first.count(",")], answer] for i, answer in enumerate(ANSWERS)]
    with pytest.raises(AmbiguousCollection, match="header or an item"):
        texts(f"{first}\n{csv_of(rows)}", name="a.csv")


def test_a_fault_in_one_document_names_it():
    with pytest.raises(AmbiguousCollection, match=r"b\.txt"):
        load_files({"a.txt": b"One", "b.txt": "привет мир".encode("cp1251")})


def test_a_pickle_is_refused_unopened():
    FRAME.to_pickle(pickled := io.BytesIO())
    with pytest.raises(CollectionError, match="pickle"):
        load_items(pickled.getvalue())
