"""Reference exports, as their abstracts."""

import pytest

from noisysub_core.errors import CollectionError
from noisysub_core.items import AmbiguousCollection, limits, load_files, load_items

FIRST, SECOND = "Buses ran late on 40% of nights in Zürich & Bern.", "Riders want seats."
START, END = FIRST[:14], FIRST[15:]
EXPORTS = {
    "RIS": f"Provider: A library\n\nTY  - JOUR\nT1  - Late\nAU  - Lee, A\nAU  - Osei, K\n"
    f"PY  - 2020/05/03\nAB  - {START}\n"
    f"{END}\nER  -\n\nTY  - BOOK\nTI  - Bare\nER  - \nTY  - JOUR\nN2  - {SECOND}",
    "PubMed": f"\nPMID- 1\nDP  - 2020 May\nTI  - Late\nAB  - {START} \n      {END}\nFAU - Lee, A\nAU  - Lee A\n"
    f"FAU - Osei, K\n\nPMID- 2\nTI  - Bare\n\nPMID- 3\nAB  - {SECOND}\n",
    "Web of Science": f"FN Web of Science\nVR 1.0\nPT J\nAU Lee, A\n   Osei, K\nTI Late\n"
    f"AB {START}\n   {END}\nPY 2020\nER\n\n"
    f"PT J\nTI Bare\nER\n\nPT J\nAB {SECOND}\nER\n\nEF",
    "EndNote": f"%0 Journal Article\n%T Late\n%A Lee, A\n%A Osei, K\n%D 2020\n%X {START}\n{END}\n\n%0 Book\n%T Bare\n\n"
    f"%0 Book\n%X {SECOND}\n",
    "RefWorks": f"RT Journal\nA1 Lee, A\nA1 Osei, K\nT1 Late\nYR 2020\nAB {FIRST}\n\n"
    f"RT Book\nT1 Bare\n\nRT Book\nAB {SECOND}\n",
    "BibTeX": 'Scopus\n@string{t = "Late"}\n@ARTICLE{a,\n Title = t, year = 2020,\n author = {Lee, A and\n Osei, K},\n'
    ' abstract = {{B}uses ran \\emph{late} on 40% of\n nights in Z{\\"u}rich \\& Bern.}}\n@book{b, title = "Bare"}\n'
    f"@misc{{a, abstract = {{{{{SECOND}}}}}}}\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_format_gives_its_abstracts(name):
    items = load_items(EXPORTS[name].encode(), name="saved.txt")
    assert [item.text for item in items] == [FIRST, SECOND]
    assert [items[0].fields[key] for key in ("title", "authors", "year")] == [
        "Late",
        "Lee, A; Osei, K",
        "2020",
    ]
    assert name in items.warnings[0]
    assert 'nothing in "abstract"' in items.warnings[1]
    assert len(load_items(EXPORTS[name].encode(), skip_rules=["references"])) > 6


@pytest.mark.parametrize("name", EXPORTS)
def test_the_limit_on_rows_holds(name, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 2)
    with pytest.raises(CollectionError, match="which is the limit"):
        load_items(EXPORTS[name].encode())


def test_without_abstracts_the_titles_are_offered():
    data = b"TY  - JOUR\nTI  - Late\nER  - \n"
    with pytest.raises(AmbiguousCollection, match="RIS export with no abstracts") as caught:
        load_items(data)
    assert load_items(data, text_column=caught.value.choices[0])[0].text == "Late"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('<?xml version="1.0"?>\n<!DOCTYPE PubmedArticleSet>', "PubMed XML"),
        ('<?xml version="1.0"?><xml><records><record>', "EndNote XML"),
        ("1. J Transp. 2020.\n\nLate.\n\nBuses ran late.\n\nPMID: 12 [Indexed]\n", "PubMed's text"),
    ],
)
def test_other_exports_are_refused_by_name(text, name):
    with pytest.raises(CollectionError, match=name):
        load_items(text.encode())


def test_a_damaged_entry_is_reported_and_the_rest_are_read():
    items = load_items(b"@article{a, abstract = {Cut short\n@article{b, abstract = {Whole.}}\n")
    assert [item.text for item in items] == ["Whole."]
    assert "line 1" in items.warnings[0]


def test_batches_in_a_folder_are_joined():
    assert len(load_files({"1.ris": EXPORTS["RIS"].encode(), "2.bib": EXPORTS["BibTeX"].encode()})) == 4


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("a.csv", 'id,text\n1,"See\n@article{a, title = {Late}}"\n', 1),
        ("a.txt", "RT @bus: late again\nAB testing is fun\nPT sessions help\nTI calculators rule\n", 4),
        ("a.txt", "RT @bus: late again\nRT @tram: so am I\nT1 lost the final\n", 3),
    ],
)
def test_texts_that_resemble_references_stay_texts(name, text, count):
    assert len(load_items(text.encode(), name=name)) == count
