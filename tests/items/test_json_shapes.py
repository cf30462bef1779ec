"""Which part of a JSON object holds the items."""

import json

import pandas as pd
import pytest

from noisysub_core.items import AmbiguousCollection, load_files, load_items

TEXTS = ["The room was cold.", "Staff were very kind.", "Breakfast was too late."]
IDS = ["r7", "r8", "r9"]
RECORDS = [{"text": text} for text in TEXTS]


def pairs(items):
    return [(item.id, item.text) for item in items]


def texts(items):
    return [item.text for item in items]


def folder(documents):
    return {f"{number}.json": json.dumps(each).encode() for number, each in enumerate(documents)}


@pytest.mark.parametrize(
    "record",
    [
        lambda text: {"text": text, "labels": [{"name": "room"}]},
        lambda text: {"text": text, "entities": [{"text": "was", "start": 0}, {"text": "The", "start": 4}]},
        lambda text: {"text": text, "comments": [{"text": "I agree with all this."}]},
        lambda text: {"feedback": text, "labels": [{"name": "room"}]},
        lambda text: {"data": {"text": text}, "annotations": [{"id": 1}]},
    ],
)
def test_files_of_one_record_keep_their_own_texts_beside_a_list_of_objects(record):
    records = [{"id": name, **record(text)} for name, text in zip(IDS, TEXTS, strict=True)]
    assert pairs(load_files(folder(records))) == list(zip(IDS, TEXTS, strict=True))


def test_files_of_one_record_need_no_familiar_key():
    assert texts(load_files(folder({"feedback": text, "aspects": ["room"]} for text in TEXTS))) == TEXTS


@pytest.mark.parametrize(
    "table",
    [
        {"description": "What our guests said.", "items": RECORDS},
        {"about": "What our guests said.", "answers": TEXTS},
        {"text": dict(enumerate(TEXTS))},
        dict(zip(IDS, RECORDS, strict=True)),
        dict(zip(IDS, TEXTS, strict=True)),
    ],
)
def test_files_of_many_records_are_still_asked_about(table):
    with pytest.raises(AmbiguousCollection, match="several tables"):
        load_files(folder([table, table]))


def test_a_column_may_hold_objects():
    columns = {"id": IDS, "text": TEXTS, "meta": [{"source": name} for name in ("web site", "app", "form")]}
    assert load_items(columns) == load_items(pd.DataFrame(columns))


def test_a_lone_record_is_one_item_unless_its_list_is_chosen():
    record = {"text": TEXTS[0], "entities": [{"text": "room"}, {"text": "cold"}]}
    items = load_items(record)
    assert texts(items) == TEXTS[:1]
    assert '"entities" instead, choose it as the sheet' in items.warnings[0]
    assert texts(load_items(record, sheet="entities")) == ["room", "cold"]


@pytest.mark.parametrize(
    ("document", "left_out"),
    [
        ({"text": "All of it", "segments": RECORDS}, "text"),
        ({"labels": ["good", "bad", "so-so"], "data": RECORDS}, "labels"),
        ({"post": "What did you think?", "page": {"rows": RECORDS}}, "post"),
        ({"q1": "It was too far.", "q2": TEXTS}, "q1"),
    ],
)
def test_what_is_left_out_beside_the_list_is_named(document, left_out):
    items = load_items(document)
    assert texts(items) == TEXTS
    assert f'without "{left_out}"' in items.warnings[0]


def test_a_plain_envelope_needs_no_warning():
    assert load_items({"name": "Reviews", "version": 2, "errors": [], "items": RECORDS}).warnings == ()


def test_a_list_of_texts_beside_a_list_of_objects_is_asked_about():
    document = {"texts": TEXTS, "authors": [{"name": "Lab A"}, {"name": "Lab B"}]}
    with pytest.raises(AmbiguousCollection) as caught:
        load_items(document)
    assert (caught.value.option, caught.value.choices) == ("sheet", ("texts", "authors"))
    assert texts(load_items(document, sheet="texts")) == TEXTS


@pytest.mark.parametrize("orient", ["columns", "split"])
@pytest.mark.parametrize("header", ["text", "answer"])
@pytest.mark.parametrize(("index", "ids"), [(IDS, IDS), ([2, 3, 4], "234"), ([0, 1, 2], "123")])
def test_an_index_gives_the_ids_unless_it_only_counts_the_rows(orient, header, index, ids):
    frame = pd.DataFrame({header: TEXTS, "stars": [1, 5, 2]}, index=index)
    for saved in (frame, frame[header]) if orient == "split" else (frame,):
        items = load_items(saved.to_json(orient=orient).encode(), name="a.json")
        assert pairs(items) == list(zip(ids, TEXTS, strict=True))


@pytest.mark.parametrize("orient", ["columns", "split"])
@pytest.mark.parametrize("header", ["id", "review_id"])
def test_a_column_of_ids_comes_before_the_index(orient, header):
    frame = pd.DataFrame({header: IDS, "text": TEXTS}, index=[5, 3, 9])
    assert [item.id for item in load_items(frame.to_json(orient=orient).encode())] == IDS


def test_a_repeated_index_gives_no_ids_and_says_so():
    items = load_items(pd.DataFrame(RECORDS, index=[0, 1, 0]).to_json(orient="split").encode())
    assert [item.id for item in items] == ["1", "2", "3"]
    assert "gives no ids" in items.warnings[0]


def test_an_index_does_not_hide_an_edge_list():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3]}, index=[4, 7])
    assert load_items(frame.to_json().encode()).graph.nodes == ("1", "2", "3")


def test_texts_by_id_may_have_an_id_that_is_a_usual_header():
    document = dict(zip(["price", "content", "pace"], TEXTS, strict=True))
    items = load_items(document)
    assert pairs(items) == list(document.items())
    assert "choose its text column" in items.warnings[0]
    assert texts(load_items(document, text_column="content")) == TEXTS[1:2]


@pytest.mark.parametrize("others", [{"price": "High", "pace": "Fast"}, {"answers": TEXTS}])
def test_a_lone_item_that_may_be_several_is_warned_of(others):
    items = load_items({"content": "Dull", **others})
    assert texts(items) == ["Dull"]
    assert "read as one item" in items.warnings[0]


def test_a_record_that_describes_documents_raises_no_doubt_of_its_own():
    files = {"a.txt": b"One", "b.txt": b"Two", "about.json": b'{"name": "Notes", "author": "Lab A"}'}
    (warning,) = load_files(files).warnings
    assert "about.json" in warning
