"""Contact details inside texts. Every address and number here is invented."""

import warnings

import pytest

import noisysub_core as ns
from noisysub_core.items.contacts import masked, name_spans

EMAIL, PHONE = "[e-mail address]", "[phone number]"


@pytest.mark.parametrize(
    ("text", "detail", "mask"),
    [
        ("Write to {}.", "a.o'neil+bus@mail.example.org", EMAIL),
        ("请联系{}谢谢", "li@example.cn", EMAIL),
        ("I am {}, thanks", "kim [at] example [dot] org", EMAIL),
        ("Ring {}.", "+44 7700 900456", PHONE),
        ("Me: {}", "+49 (0)30 23125 678", PHONE),
        ("Try {} after 5", "(202) 555-0143", PHONE),
        ("It is {}, any day", "202.555.0143", PHONE),
        ("It is {} 9am to 5pm", "07700 900456", PHONE),
        ("Mine is {}. 3 buses were late.", "020 7946 0018", PHONE),
        ("Voici le {}", "06 39 98 12 34", PHONE),
        ("Voici le {}", "06.39.98.12.34", PHONE),
        ("Tel.{}", "030/23125678", PHONE),
        ("Llámame al {}", "612 345 678", PHONE),
        ("please call {}", "555-0143", PHONE),
        ("Use {} please", "2025550143", PHONE),
        ("我的手机{}。", "13800138000", PHONE),
        ("Ask @{} first", "447700900456", PHONE),
        ("Ph-{}", "202-555-0143", PHONE),
        ("Follow {}.", "@bus_fan.99", "[handle]"),
        ("See {}.", "https://www.linkedin.com/in/some-body-1", "[profile link]"),
    ],
)
def test_a_detail_is_masked_and_nothing_else(text, detail, mask):
    assert masked(text.format(detail)) == text.format(mask)


def test_two_numbers_in_a_row_are_both_masked():
    assert masked("07700 900456 / 07700 900457") == f"{PHONE} / {PHONE}"
    assert masked("202-555-0143 202-555-0144") == f"{PHONE} {PHONE}"
    assert masked("2025550143,2025550144") == f"{PHONE},{PHONE}"


@pytest.mark.parametrize(
    "text",
    [
        "I called on 2024-03-15 10:30 and on 03/04/2024, then on 01.02.2024 08.30.",
        "Call centre shut 01/02/2024 - 05/02/2024 and 05-06-24 1030.",
        "It cost $2025550143, or 1 250 000 000, or 12.345.678,90 € or +1 200 000 000.",
        "I give 10/10, 9/10, 8.5 7.5 9.0 6.5 and 1 2 3 4 5 6 7 8 9 10.",
        "Phone lines open 0900-1700, 09.00-17.00 and 0800 - 1200.",
        "In 2019-2020 2021-2022 it was 3.14159265358 or 0.123456789.",
        "Order number 2025550143, ISBN 978-0-306-40615-7, ref AB0123456789.",
        "Version 10.0.19045.3803 on 192.168.100.200 since 1700000000.",
        "Routes 12 45 67 89 101 and 7 are slow.",
        "I work @home, meet @ 5 or @5pm, and paid 3@2.50. See example.org/about or netflix.com/help.",
    ],
)
def test_dates_prices_and_scores_stay(text):
    assert masked(text) == text


def test_only_plain_names_and_streets_are_found():
    text = "Slow. My name is Ann Poe, of 3 Invented Road. Tom drove."
    assert [text[start:end] for start, end, _ in name_spans(text)] == ["Ann Poe", "3 Invented Road"]


ROWS = [
    {
        "id": "a",
        "How was it?": "Too slow. Write to ann@example.org.",
        "Note": "or ring 07700 900456",
        "n": "2025550143",
    },
    {"id": "b", "How was it?": "It was fine on most days of the week.", "Note": "", "n": "1"},
    {"id": "c", "How was it?": "It was far too cold. My name is Ann Poe.", "Note": "", "n": "2"},
]


def test_the_reader_and_a_new_study_name_the_items():
    items = ns.load_items(ROWS)
    assert items.contacts == (("a", "email", "ann@example.org"), ("c", "name", "Ann Poe"))
    assert "ann@" in items[0].text
    assert '1 item: "a"' in items.warnings[0]
    assert "not reliably found" in items.warnings[1]
    store = ns.open_store(":memory:")
    for given in (items, iter(items)):
        with pytest.warns(UserWarning, match='contact details in 1 item: "a"'):
            study = store.create_study("Bus", given, k=1, people=5)
    with pytest.warns(UserWarning, match='1 item: "d"'):
        study.add_items([ns.Item("d", "Ask bo@example.org")])


@pytest.mark.parametrize("options", [{"mask": True}, {"leave_out": ["a"]}, {"skip_rules": ["contacts"]}])
def test_masking_leaving_out_or_skipping_the_rule_settles_it(options):
    with warnings.catch_warnings(action="error"):
        ns.open_store(":memory:").create_study("Bus", ns.load_items(ROWS, **options), k=1, people=5)


def test_masking_reaches_every_copy_and_spares_codes():
    for options in (
        {},
        {"detail_columns": ["Note"], "title_column": "How was it?", "text_column": "How was it?"},
    ):
        first = ns.load_items(ROWS, mask=True, **options)[0]
        assert "ann@" not in repr(first)
        assert "900456" not in repr(first)
        assert (first.text, first.fields["n"]) == (f"Too slow. Write to {EMAIL}.", "2025550143")
    again = ns.load_items(ns.load_items(ROWS), mask=True)
    assert again == ns.load_items(ROWS, mask=True)
    assert not any("Found" in each for each in again.warnings)
