"""Which rows become items: the source's marks, non-answers, filters, several questions and the source's ids."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

import noisysub_core as ns
from noisysub_core.cli import main
from noisysub_core.items.tally import ROW_RULES
from noisysub_core.results.grouping import comparable_columns

SAID = ["The bus is late most mornings.", "Drivers are kind to my mother.", "Please run a night service."]
JUNK = "Win a prize on my page today."
ASKED = "How is the bus?"


def table(*rows):
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue().encode()


def read(*rows, **options):
    return ns.load_items(table(*rows), name="export.csv", **options)


def texts(items):
    return [item.text for item in items]


def counts(items):
    return {group.reason: group.rows for group in items.left_out}


def qualtrics(*rows):
    codes = ["StartDate", "Status", "ResponseId", "DistributionChannel", "Q1", "Q7"]
    wordings = ["Start Date", "Response Type", "Response ID", "Distribution Channel", ASKED, "What else?"]
    body = [["2025-05-06 09:00:00", status, f"R_{n}x", *rest] for n, (status, *rest) in enumerate(rows)]
    return [codes, wordings, [json.dumps({"ImportId": code}) for code in codes], *body]


@pytest.mark.parametrize(
    ("header", "good", "bad", "reason"),
    [
        ("moderated", "0", "-1", "rejected"),
        ("Moderation status", "published", "Rejected", "rejected"),
        ("snippet.moderationStatus", "published", "likelySpam", "spam"),
        ("status", "approved", "rejected", "rejected"),
        ("comment_approved", "1", "spam", "spam"),
        ("AssignmentStatus", "Approved", "Rejected", "rejected"),
        ("isSpam", "false", "true", "spam"),
        ("Is Test Data", "0", "1", "tests"),
    ],
)
def test_marked_rows_are_left_out_named_and_can_be_put_back(header, good, bad, reason):
    rows = [["comment", header], [SAID[0], good], [JUNK, bad], [SAID[1], good], [SAID[2], good]]
    items = read(*rows)
    assert (texts(items), [item.id for item in items]) == (SAID, ["1", "3", "4"])
    assert items.left_out == ((reason, 1, (JUNK,)),)
    assert any("row 3" in warning and f'"{reason}"' in warning for warning in items.warnings)
    assert len(read(*rows, skip_rules=[reason])) == 4


@pytest.mark.parametrize(
    ("text", "header", "good", "odd"),
    [
        ("proposal", "status", "accepted", "rejected"),
        ("text", "spam", "0", "1"),
        ("text", "Status", "0", "1"),
    ],
)
def test_a_label_or_an_outcome_is_no_mark(text, header, good, odd):
    assert len(read([text, header], *([each, good] for each in SAID), [JUNK, odd])) == 4


@pytest.mark.parametrize("statuses", [("IP Address", "Survey Preview", "Spam"), ("0", "1", "8")])
def test_qualtrics_previews_and_spam_go_and_its_ids_stay(statuses):
    real, preview, spam = statuses
    rows = qualtrics(
        (preview, "preview", "just trying it out", ""),
        *((real, "email", each, "") for each in (*SAID, "-99")),
        (spam, "anonymous", JUNK, ""),
    )
    items = read(*rows)
    assert (texts(items), counts(items)) == (SAID, {"tests": 1, "spam": 1, "missing-codes": 1})
    assert [(item.id, item.fields["Response ID"]) for item in items] == [
        ("2", "R_1x"),
        ("3", "R_2x"),
        ("4", "R_3x"),
    ]
    as_before = read(*rows, skip_rules=ROW_RULES)
    assert [item.id for item in as_before] == list("123456")


def test_a_source_id_that_repeats_is_not_used():
    assert [item.id for item in read(["text", "comment-id"], *zip(SAID, "201", strict=True))] == list("201")
    assert [item.id for item in read(["text", "comment-id"], *zip(SAID, "221", strict=True))] == list("123")


def test_non_answers_go_and_short_answers_stay():
    empty = [
        "N/A",
        "n.a.",
        " - ",
        "...",
        "None.",
        "nan",
        "No comment!",
        "k. A.",
        "Sin comentarios",
        "特になし",
        "(blank)",
    ]
    short = [
        "No",
        "Nothing works",
        "Nothing",
        "0",
        "+1",
        ":(",
        "👍",
        "None of the buses run",
        "Don't know",
        "ok",
    ]
    items = read(["n", ASKED], *enumerate([*SAID, *empty, *short, "-999"]))
    assert texts(items) == [*SAID, *short]
    assert counts(items) == {"missing-codes": 1, "non-answers": len(empty)}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("text", ["0", "-99", "12", "99", "7"]),
        ("text", ["NA", "SA", "EU", "nan", "-"]),
        ("How much pain?", ["None", *["Mild", "Severe"] * 4]),
    ],
)
def test_numbers_words_and_choices_are_not_taken_for_non_answers(header, cells):
    assert texts(read(["id", header], *enumerate(cells), text_column=header)) == cells


def test_a_file_is_never_emptied():
    items = read(["id", "text"], [1, "N/A"], [2, "none"], [3, "-99"])
    assert (len(items), items.left_out) == (3, ())
    assert "all kept" in items.warnings[0]
    assert len(read(*qualtrics(*(("Survey Preview", "preview", each, "") for each in SAID)))) == 3


def test_a_title_keeps_its_row():
    rows = [["title", "text"], *(["", each] for each in SAID), ["Never again", "n/a"]]
    assert (len(read(*rows)), len(read(*rows, title_column="title"))) == (3, 4)


SCORED = [
    ["Town", "Score", "Day", "Age", "category", "Answer"],
    ["Ayr", "2", "2025-01-05", "<18", "late|cold", SAID[0]],
    ["Oban", "10", "2025-02-01 09:30", "18-30", "kind", SAID[1]],
    ["ayr ", "3,5", "2025-03-01", "18-30", "night", SAID[2]],
    ["Wick", "", "", "", "late", "N/A"],
]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"town": ["Ayr"]}, [0, 2]),
        ({"Town": "Oban"}, [1]),
        ({"Score": "<= 3"}, [0]),
        ({"Score": ">2 <=10"}, [1, 2]),
        ({"Score": [2, 3.5]}, [0, 2]),
        ({"Score": range(3)}, [0]),
        ({"Day": "<= 2025-02-01", "Town": ("Oban", "Wick")}, [1]),
        ({"Age": "<18"}, [0]),
        ({"category": "cold"}, [0]),
    ],
)
def test_a_filter_keeps_values_or_a_range(where, kept):
    items = read(*SCORED, where=where)
    assert texts(items) == [SAID[n] for n in kept]
    assert [item.id for item in items] == [str(n + 1) for n in kept]
    assert len(items) + sum(counts(items).values()) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"where": {"City": "Ayr"}}, 'no column "City"'),
        ({"where": {"Town": "Air"}}, 'No row has "Air"'),
        ({"where": {"Town": []}}, "at least one value"),
        ({"where": {"Town": "<3"}}, "has no numbers"),
        ({"where": {"Score": "<= few"}}, "needs a number"),
        ({"where": {"Score": "> 10"}}, "No row is left"),
        ({"where": "Score<3"}, "dictionary"),
        ({"text_column": ["Answer", "Why"]}, 'no column "Why"'),
        ({"text_column": ["Answer", "Town"], "title_column": "Town"}, "no other role"),
        ({"leave_out": ["9"]}, 'no item "9"'),
        ({"leave_out": ["1", "2", "3"]}, "every item"),
        ({"mask": "no"}, "True or False"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, cause):
    with pytest.raises(ns.CollectionError, match=cause):
        read(*SCORED, **options)


def test_what_is_no_table_cannot_be_filtered():
    with pytest.raises(ns.CollectionError, match="Only a table"):
        ns.load_items([ns.Item("a", "b")], where={"Town": "Ayr"})


def test_several_questions_keep_the_question_and_the_source_id():
    rows = qualtrics(("0", "email", SAID[0], SAID[1]), ("0", "email", "n/a", SAID[2]), ("0", "email", "", ""))
    items = read(*rows, text_column=["Q1", "What else?"])
    assert [(item.id, item.text, item.fields["question"], item.fields["Response ID"]) for item in items] == [
        ("R_0x-Q1", SAID[0], ASKED, "R_0x"),
        ("R_0x-Q7", SAID[1], "What else?", "R_0x"),
        ("R_1x-Q7", SAID[2], "What else?", "R_1x"),
    ]
    assert counts(items) == {"blank": 2, "non-answers": 1}
    assert not {ASKED, "What else?", "answer"} & items[0].fields.keys()
    assert texts(read(*rows, text_column=["Q1", "Q7"], where={"question": ASKED})) == SAID[:1]
    assert read(*rows, text_column=["Q7"]) == read(*rows, text_column="Q7")


def test_answers_without_ids_name_their_row_and_can_be_compared_by_question():
    asked = ["What do you like best about the buses in your town?", "What would you change about them?"]
    items = read(
        asked, *([f"I like route {n}.", f"Route {n} is slow."] for n in range(12)), text_column=asked
    )
    assert (items[3].id, items[3].fields["row"]) == ("2-q2", "3")
    assert "question" in comparable_columns(items)


def test_the_command_line_filters_puts_back_and_tells(tmp_path):
    (path := tmp_path / "scored.csv").write_bytes(table(*SCORED))

    def run(*flags):
        return CliRunner().invoke(main, ["items", str(path), *flags])

    shown = run("--where", "Score>=2", "--where", "Score < 4").output
    assert shown.startswith("2 items")
    assert "Left out 2 rows:\n  2 outside the filter" in shown
    flags = ("--where", "Town=Oban", "--where", "Town=Wick", "--skip-rule", "non-answers", "--json")
    assert [item["text"] for item in json.loads(run(*flags).output)["items"]] == [SAID[1], "N/A"]
    assert '"1-q2"' in run("--text-column", "Answer", "--text-column", "Town").output
    assert "is not like COLUMN=VALUE" in run("--where", "Town").output
