import base64
import gzip
import json
import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from noisysub_core.errors import CollectionError
from noisysub_core.items import load_files, load_items, vector_columns
from noisysub_core.items.tally import ROW_RULES
from tests.items.forms import WRITERS, parquet, picture, records, triples, zipped

letters = st.sampled_from(list("ab 07,;|\t\n\"'#=\\[]{}é你🙂\u2028"))
ids = st.text(letters, min_size=1, max_size=5).map(str.strip).filter(bool)
tags = st.lists(st.text("abé你7", min_size=1, max_size=3), max_size=3, unique=True).map(tuple)
texts = st.text(letters, max_size=12).filter(str.strip)
collections = st.lists(st.tuples(ids, texts, tags), min_size=1, max_size=5, unique_by=lambda row: row[0])
numbers = st.floats(allow_nan=False, allow_infinity=False, width=32)
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=30)


def tries(name, usual):
    """Fewer for the formats that start a process at each read."""
    return 10 if name.endswith(".parquet") else 20 if name.startswith("book") else usual


@pytest.mark.parametrize("name", WRITERS)
def test_what_is_written_is_read_back(name):
    @settings(seeded, max_examples=tries(name, 30))
    @given(collections)
    def read_back(rows):
        assert triples(load_items(WRITERS[name](rows), name=name, skip_rules=ROW_RULES)) == rows

    read_back()


@seeded
@given(collections)
def test_a_frame_is_read_back(rows):
    assert triples(load_items(pd.DataFrame(records(rows)), skip_rules=ROW_RULES)) == rows


@seeded
@given(collections)
def test_lists_and_documents_are_read_back(rows):
    assert triples(load_items(records(rows), skip_rules=ROW_RULES)) == rows
    texts = [text for _, text, _ in rows]
    assert [item.text for item in load_items(texts, skip_rules=ROW_RULES)] == texts
    documents = {f"{number}.txt": text.encode() for number, text in enumerate([*texts, "last"])}
    assert [item.text for item in load_files(documents, skip_rules=ROW_RULES)][:-1] == [
        text.strip() for text in texts
    ]


@seeded
@given(
    st.integers(1, 4).flatmap(
        lambda n: st.lists(st.lists(numbers, min_size=n + 1, max_size=n + 1), min_size=1)
    )
)
def test_embeddings_are_read_back(vectors):
    frame = pd.DataFrame({"text": "a", "v": [np.array(vector, np.float32) for vector in vectors]})
    as_json = json.dumps([{"text": "a", "v": vector} for vector in vectors]).encode()
    for source in (frame, as_json):
        assert vector_columns(load_items(source))["v"].tolist() == vectors


def test_an_embedding_in_parquet_keeps_every_bit():
    vectors = np.random.default_rng(0).standard_normal((50, 8), np.float32) ** 9
    items = load_items(parquet({"text": ["a"] * 50, "v": list(vectors)}))
    assert (vector_columns(items)["v"] == vectors).all()


@seeded
@given(st.lists(st.tuples(st.integers(0, 99), st.integers(0, 99)), min_size=1), st.sampled_from(" \t"))
def test_edges_are_read_back(edges, gap):
    graph = load_items(
        "".join(f"{source}{gap}{target}\n" for source, target in edges).encode(), name="a.edges"
    ).graph
    assert [(int(graph.nodes[a]), int(graph.nodes[b])) for a, b in graph.edges] == edges


ROWS = [("007", 'café, "noir"', ("a", "b")), ("7", "two\nlines", ()), ("NA", "你好", ("c",))]
PICTURE_KINDS = ("jpeg", "png", "webp", "gif", "heif", "avif", "tiff", "bmp")
SAMPLES = {
    **{name: lambda write=write: write(ROWS) for name, write in WRITERS.items()},
    "graph.txt.gz": lambda: gzip.compress(b"# Nodes: 3 Edges: 2\n1\t2\t0.5\n2\t3\t1\n", mtime=0),
    "graph.txt": lambda: b"# Nodes: 3 Edges: 2\n1\t2\t0.5\n2\t3\t1\n",
    "pictures.zip": lambda: zipped({"a.png": picture(), "t.csv": "file,text\na.png,red\n"}),
    **{f"a.{kind}": lambda kind=kind: picture(kind=kind) for kind in PICTURE_KINDS},
    "table.md": lambda: b"| id | text |\n|---|:-:|\n| 1 | a \\| b |\n| 2 | c |\n",
    "survey.csv": lambda: (
        b'Date,Q1\nDate,Why?\n"{""ImportId"":""d""}","{""ImportId"":""q""}"\n2026-01-02,So.\n'
    ),
    "embedded.jsonl": lambda: b'{"image": "data:image/png;base64,%s"}' % base64.b64encode(picture()),
    "embedded.parquet": lambda: parquet(
        {"image": [{"bytes": picture()}], "v": [[0.5, 1.0]]}, compression="none"
    ),
    "coco.json": lambda: (
        b'{"images": [{"id": 1, "file": "a.png"}], "annotations": [{"image_id": 1, "caption": "A"}]}'
    ),
}


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        junk = chance.choice([chance.randbytes(1), bytes([chance.choice(b'",\n[{\\\0\xff')]), b""])
        data[start : start + chance.choice([0, 1, 1, 1, 1, 8, len(data)])] = junk
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_bytes_give_items_or_one_line_of_our_own_error(name):
    chance, clean, messages = random.Random(name), SAMPLES[name](), []
    for _ in range(tries(name, 100)):
        try:
            assert len(load_items(damaged(clean, chance), name=name)) > 0
        except CollectionError as error:
            messages.append(str(error))
    assert messages
    assert all(message.endswith(".") and "\n" not in message for message in messages)


def test_a_footer_on_which_arrow_aborts_is_only_a_damaged_file():
    clean = parquet({"text": ["a"]}, store_schema=False)
    # The column turns from optional to required, which its statistics then contradict.
    data = clean.replace(b"\x25\x02\x18\x04text", b"\x25\x00\x18\x04text")
    assert data != clean
    with pytest.raises(CollectionError, match="damaged"):
        load_items(data)
