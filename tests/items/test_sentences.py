"""Splitting awkward responses into sentences."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from noisysub_core.items.sentences import LONGEST, MOST, sentence_spans

FAMILY = "👨\u200d👩\u200d👧"


def sentences(text):
    return [text[start:end] for start, end in sentence_spans(text)]


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ("", ["老师讲得很好。", "作业太多了！", "价格合理吗？"]),
        (" ", ["الدورة ممتازة.", "هل السعر مناسب؟", "الواجبات كثيرة، والوقت قصير."]),
        (" ", ["शिक्षक अच्छे हैं।", "काम बहुत ज़्यादा है।"]),
        (" ", ["อาจารย์สอนดีมาก", "การบ้านเยอะเกินไป", "ราคาแพงเกินไป 500 บาท"]),
        (" ", ["កម្មវិធីល្អ។", "ថ្លៃពេក។"]),
        ("\r\n", ["1. Good teacher", "2. Too fast", "- cheap"]),
        (" ", ["1. Good teacher", "2. Too fast", "3. Cheap"]),
        (" ", ["• fun", "• cheap"]),
        (" ", ["Dr. Smith, e.g. in week 2.5, was great.", "See www.example.org/a?b=1 or Node.js."]),
        (" ", ["great course!", "too fast.", "bad audio"]),
        ("", ["Great course.", "Too fast for me."]),
        (" ", ['"It was good.', 'It was long."']),
        (" ", [f"Loved it {FAMILY}!", "The cafe\u0301 was great. 😀😀"]),
        (" ", ["I didn ' t like it .", "Now I ' m glad ."]),
        ("", ["😀😀"]),
        (" \n ", []),
    ],
)
def test_sentences_are_found(between, expected):
    assert sentences(between.join(expected)) == expected


def test_a_long_text_without_stops_is_cut_between_words():
    found = sentences("good teacher but fast " * 40)
    assert len(found) == 3
    assert {word for each in found for word in each.split()} == {"good", "teacher", "but", "fast"}


@pytest.mark.parametrize("letter", [FAMILY, "e\u0301\u0302", "🇳🇿", "👍🏽", "เก่", "क्षि"])
@pytest.mark.parametrize("lead", ["", "a", "ab"])
def test_one_huge_word_is_never_cut_within_a_letter(letter, lead):
    found = sentences(lead + letter * 400)
    assert max(map(len, found)) <= LONGEST
    assert "".join(each.replace(letter, "") for each in found) == lead


@pytest.mark.parametrize("part", ["x", "好。", "a\n", ". ", "1. ", "The teacher was good. "])
def test_a_hundred_thousand_characters_make_few_and_short_sentences(part):
    text = part * (100_000 // len(part))
    found = sentences(text)
    assert len(found) <= MOST
    assert max(map(len, found)) <= 3 * LONGEST
    assert "".join("".join(found).split()) == "".join(text.split())


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.text('aB1 .!?"()•\n。好ก។\u0301\u200d😀\x00', max_size=400) | st.text())
def test_the_sentences_hold_all_of_any_text_in_order(text):
    found = sentences(text)
    assert "".join("".join(found).split()) == "".join(text.split())
    assert all(each and each == each.strip() for each in found)
