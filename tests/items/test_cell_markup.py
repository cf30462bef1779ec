"""HTML and JSON inside cells."""

import json

import pytest

from noisysub_core.errors import CollectionError
from noisysub_core.items import AmbiguousCollection, limits, load_items
from tests.items.forms import csv_of

ANSWERS = ["The night bus is always late.", "We need more seats at the back.", "Tickets cost far too much."]


def read(*rows, **options):
    return load_items(csv_of(rows).encode(), name="a.csv", **options)


def texts(items):
    return [item.text for item in items]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (
            '<p class="a">Late <b>again</b>,&nbsp;sadly.</p>\n<P>So\n  late.</P>',
            "Late again, sadly.\n\nSo late.",
        ),
        ("Late.<br /><br />Cold.<br>Wet.", "Late.\n\nCold.\nWet."),
        ("Late <br> Cold", "Late\nCold"),
        ("<ul>\n<li>Seats</li>\n<li>Lights</li></ul>", "- Seats\n- Lights"),
        ("See <a href='https://example.org/?a=1&b=2' download>this</a>\nnow", "See this\nnow"),
        ("<div><style>p {top: 0}</style><!-- x --><script>a()</script>Late<img src=a.png></div>", "Late"),
        ("<p>a < b, List<String> and &lt;b&gt; <3</p>", "a < b, List<String> and <b> <3"),
        ("Fish &amp; chips aren&#39;t cheap", "Fish & chips aren't cheap"),
    ],
)
def test_html_becomes_text(cell, text):
    items = read(["text", "source"], [cell, cell])
    assert (items[0].text, items[0].fields) == (text, {"source": cell})
    assert "HTML" in items.warnings[0]
    assert read(["text", "source"], [cell, cell], skip_rules=["html"])[0].text == cell


@pytest.mark.parametrize(
    "cell",
    [
        "a < b and c > d",
        "if a<b and c>d then",
        "I <3 buses >_<",
        "Use the <b> tag, or <br> for a break",
        "Write `<b>x</b>` there",
        "Write to me soon. Ann <ann@example.org>",
        "<script>alert(1)</script>",
        "R&D; see ?a=1&copy=2",
    ],
)
def test_what_only_looks_like_html_stays(cell):
    items = read(["text"], [cell], skip_rules=["contacts"])
    assert (texts(items), items.warnings) == ([cell], ())


def test_a_cell_of_empty_markup_is_blank():
    assert texts(read(["id", "text"], ["1", "<p>&nbsp;</p>"], ["2", "<p>Late</p>"])) == ["Late"]


@pytest.mark.parametrize(
    "stored",
    [
        lambda text: json.dumps({"Q0": text}),
        lambda text: str({"Q0": text, "done": True}),
        lambda text: json.dumps([{"task": "T0", "task_label": "What should change here?", "value": text}]),
        lambda text: json.dumps({"form": {"why": text, "stars": 3}}, indent=1),
        lambda text: json.dumps([text]),
    ],
)
@pytest.mark.parametrize("header", ["response", "annotations"])
def test_answers_inside_json_are_the_texts(stored, header):
    rows = [["rt", header, "trial_type"], *(["400", stored(text), "survey-text"] for text in ANSWERS)]
    assert texts(read(*rows)) == texts(read(*rows, text_column=header)) == ANSWERS
    assert texts(read(*rows, text_column=header, skip_rules=["json"])) == list(map(stored, ANSWERS))


def test_answers_are_found_among_other_trials():
    rows = [["rt", "stimulus", "response"]]
    for text in ANSWERS:
        rows += [["9", "<p>Press a key when you see the dot.</p>", key] for key in ("f", "j", "null") * 4]
        rows.append(["9", "", json.dumps({"Q0": text})])
    assert texts(read(*rows)) == ANSWERS


def test_two_answers_in_one_cell_are_asked_about():
    cells = [json.dumps({"good": a, "bad": b}) for a, b in zip(ANSWERS, ANSWERS[::-1], strict=True)]
    rows = [["rt", "response"], *(["1", cell] for cell in cells)]
    for options in ({}, {"text_column": "response"}):
        with pytest.raises(AmbiguousCollection) as caught:
            read(*rows, **options)
        assert set(caught.value.choices[:2]) == {"response.good", "response.bad"}
    assert texts(read(*rows, text_column="response.bad")) == ANSWERS[::-1]
    assert len(read(*rows, text_column=["response.good", "response.bad"])) == 6


def test_json_beside_the_text_stays_as_it_is():
    cell = json.dumps({"reply": "Thank you for writing to us."})
    assert read(["review", "response"], [ANSWERS[0], cell])[0].fields == {"response": cell}


def test_the_limits_hold_inside_cells(monkeypatch):
    with pytest.raises(CollectionError, match="more than 20 levels"):
        read(["rt", "response"], ["1", '{"a":' * 30 + '"It is late."' + "}" * 30])
    monkeypatch.setattr(limits, "COLUMNS", 3)
    with pytest.raises(CollectionError, match="more than 3 columns"):
        read(["rt", "response"], *(["1", json.dumps({text: text})] for text in ANSWERS))


def test_plain_answers_among_json_ones_can_be_chosen():
    rows = [["rt", "response"], ["1", "It is plain."], *(["1", json.dumps({"Q0": text})] for text in ANSWERS)]
    assert texts(read(*rows, text_column="response")) == ["It is plain."]
    assert texts(read(*rows, text_column="response.Q0")) == ANSWERS
