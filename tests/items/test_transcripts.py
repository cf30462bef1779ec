"""Transcripts and chats, as what people said."""

import pytest

from noisysub_core.errors import CollectionError
from noisysub_core.items import limits, load_files, load_items
from noisysub_core.items.for_raters import for_raters
from tests.items.forms import picture, zipped

LATE, SEATS = "The night bus is always late.", "We need more seats: mine was broken."
BOTH = [("Ann Lee", LATE), ("Bo", SEATS)]


def said(text, name="a.txt", **options):
    items = load_items(text.encode(), name=name, **options)
    return [(item.fields.get("speaker", ""), item.text) for item in items]


def cues(*texts, start="WEBVTT\n\n", label="{}\n", mark=".", step=2):
    """Cues of two seconds each, one every `step` seconds."""
    return start + "".join(
        f"{label.format(i + 1)}00:00:{i * step:02}{mark}000 --> 00:00:{i * step + 2:02}{mark}000\n{text}\n\n"
        for i, text in enumerate(texts)
    )


TRANSCRIPTS = {
    "zoom": cues("Ann Lee: The night bus", "Ann Lee: is always late.", f"Bo: {SEATS}"),
    "teams": cues(
        "<v Ann Lee>The night bus\nis always</v>",
        "<v Ann Lee>late.</v>",
        f"<v Bo>{SEATS}</v>",
        label="3f2a-77/{}-0\n",
    ),
    "two voices in a cue": cues(f"<v.loud Ann Lee>{LATE}</v> <v Bo><i>{SEATS}</i>", label=""),
    "notes": cues(
        f"<v Ann Lee>{LATE}\n\nNOTE checked\nby me",
        f"<v Bo>{SEATS}",
        start="WEBVTT - A talk\nKind: captions\n\nSTYLE\n::cue { color: red }\n\n",
    ),
    "srt": cues(f"Ann Lee: {LATE}", "[Music]", f"Bo: {SEATS}", "Bo: (laughs)", start="", mark=","),
    "srt without gaps": cues(f"Ann Lee: {LATE}", f"Bo: {SEATS}", start="", mark=",").replace("\n\n", "\n"),
    "old teams": f"0:0:0.0 --> 0:0:2.50\nAnn Lee\n{LATE}\n0:0:3.0 --> 0:0:5.0\nBo\n{SEATS}\n",
    "new teams": "Buses\n3 May 2026, 10:00am\n\nBo started transcription\n\n"
    f"Ann Lee   0:03\n{LATE}\n\nBo   1:02:10\n{SEATS}\n"
    "Bo stopped transcription\n",
    "meet": f"00:00:05.000,00:00:08.000\nAnn Lee: {LATE}\n\n00:00:09.000,00:00:12.000\nBo: {SEATS}\n",
    "zoom captions": f"[Ann Lee] 10:00:05\n{LATE}\n\n[Bo] 10:00:09\n{SEATS}\n",
    "zoom chat": f"10:00:05 From Ann Lee to Everyone:\n\t{LATE}\n10:00:06 From Bo to Everyone:\n"
    '\tReacted to "The night bus..." with 👍\n10:00:07 From Bo to Ann Lee(Direct Message):\n\tSo dull.\n'
    f'2026-05-03 10:00:09 From Bo To Everyone:\n\tReplying to "The night bus..."\n\t\n\t{SEATS}\n',
    "old zoom chat": f"10:00:05\t From  Ann Lee : {LATE}\n10:00:09\t From  Bo  to  Everyone : {SEATS}\n",
    "german zoom chat": f"10:00:05 Von Ann Lee an Alle:\n\t{LATE}\n10:00:09 Von Bo an Alle:\n\t{SEATS}\n",
    "cloud zoom chat": f"00:00:05\tAnn Lee:\t{LATE}\n00:00:09\tBo:\t{SEATS}\n",
}


@pytest.mark.parametrize("form", TRANSCRIPTS)
def test_each_form_gives_who_said_what(form):
    text = TRANSCRIPTS[form]
    assert said(text) == said("\ufeff" + text.replace("\n", "\r\n"), "") == BOTH


@pytest.mark.parametrize(
    "start",
    [
        "03/05/2026, 09:01 - ",
        "5/3/26, 9:01\u202fPM - ",
        "03.05.26, 09:01 - ",
        "3/5/26 9:01 p. m. - ",
        "03-05-2026 09:01 - ",
        "2026/5/3 下午9:01 - ",
        "2026. 5. 3. 오후 9:01 - ",
        "3.5.2026 klo 9.01 - ",
        "03.05.26, 9:01 nachm. - ",
        "\u200f٣\u200f/٥\u200f/٢٠٢٦، ٩:٠١ م - ",
        "[03/05/2026, 09:01:02] ",
        "\u200e[5/3/26, 9:01:02\u202fPM] ",
        "[3.5.2026 klo 9.01.02] ",
        "[09:01, 03/05/2026] ",
    ],
)
def test_whatsapp_is_read_in_each_locale(start):
    if "[" in start:
        notices = [
            "Buses: \u200eNachrichten sind verschlüsselt.",
            "Bo: \u200eimage omitted",
            "Bo: \u200e<Anhang: 1.jpg>",
        ]
    else:
        notices = [
            'Bo named the group "Buses: 2026"',
            "Bo: <Médias omis>",
            "Bo: IMG-20260503-WA0001.jpg (Datei angehängt)",
        ]
    lines = [
        notices[0],
        f"Ann Lee: {LATE}\n\nNote: twice <3",
        *notices[1:],
        f"Bo: {SEATS} <This message was edited>",
    ]
    assert said("".join(f"{start}{line}\n" for line in lines)) == [
        ("Ann Lee", f"{LATE}\n\nNote: twice <3"),
        BOTH[1],
    ]


def test_rolling_captions_say_each_thing_once():
    rolling = cues(
        " \nthe<00:00:00.500><c> night</c><c> bus</c>",
        "the night bus\n ",
        "the night bus\nis<00:00:04.500><c> late</c>",
        "is late\nagain &amp; again",
        label="",
    )
    assert said(rolling) == [("", "the night bus is late again & again")]
    assert said(cues("The night", "The night bus is", "The night bus is always late.")) == [("", LATE)]


def test_a_repeat_by_somebody_else_or_after_a_pause_is_kept():
    assert said(cues("<v Ann>I agree.", "<v Bo>I agree.")) == [("Ann", "I agree."), ("Bo", "I agree.")]
    assert said(cues("more seats", "more seats", step=9)) == [("", "more seats")] * 2


def test_a_colon_or_a_sign_in_speech_stays():
    texts = ["One thing: it is cold.", "So 1 < 2 and 3 > 2 <3.", "42", "Problem: no seats."]
    assert [text for _, text in said(cues(*texts, start="", mark=",", step=9))] == texts


def test_dashes_part_two_speakers():
    assert said(cues("- Is it late?\n- Always.")) == [("", "Is it late?"), ("", "Always.")]


def test_speakers_stay_out_of_a_study():
    items = load_items(TRANSCRIPTS["zoom"].encode())
    assert items.personal == ("speaker",)
    assert for_raters(items, None, [], keeps_personal=False)[1].fields == {"time": "00:00:04.000"}


@pytest.mark.parametrize(
    "lines",
    [
        ["03/05/2026, 09:01 - Woke up late", "04/05/2026, 09:30 - Missed the bus"],
        ["Blue Monday  7:29", "Heroes  6:07", "Kids  5:02"],
        ["10:00:05 we started", "10:05:00 From then on: nothing"],
        ["1", "2", "a --> b"],
    ],
)
def test_other_lines_with_times_stay_lines(lines):
    assert [text for _, text in said("\n".join(lines))] == lines


def test_the_rule_can_be_skipped():
    assert said(TRANSCRIPTS["zoom"], skip_rules=["transcripts"])[0] == ("", "WEBVTT")
    with pytest.raises(CollectionError, match=r"nobody says anything.*skip the rule"):
        said("WEBVTT\n")
    with pytest.raises(CollectionError, match='no rule "chats"'):
        said(LATE, skip_rules=["chats"])


def test_a_cue_with_a_broken_time_is_reported():
    items = load_items(cues(LATE, "Lost.", SEATS).replace("00:00:02.000 -->", "00:0x -->").encode())
    assert [item.text for item in items] == [LATE, SEATS]
    assert "line 8" in items.warnings[0]


def test_the_transcripts_of_a_folder_are_joined():
    files = {"a.vtt": "zoom", "a.srt": "srt", "chat.txt": "zoom chat"}
    items = load_files(
        {name: TRANSCRIPTS[form].encode() for name, form in files.items()} | {"b.vtt": b"WEBVTT\n"}
    )
    assert [(item.text, item.fields["source file"]) for item in items] == [
        (text, name) for name in ("a.vtt", "chat.txt") for text in (LATE, SEATS)
    ]
    assert "speaker" in items.personal


def test_a_chat_is_not_displaced_by_its_attachments():
    chat = f"[03/05/2026, 09:01:02] Ann: {LATE}\n[03/05/2026, 09:01:03] Bo: \u200e<attached: 1.png>\n"
    items = load_items(zipped({"_chat.txt": chat, "1.png": picture(), "2.png": picture("blue")}))
    assert [item.text for item in items] == [LATE]


@pytest.mark.parametrize("form", ["zoom", "zoom chat"])
@pytest.mark.parametrize("limit", ["ROWS", "CELL_CHARACTERS"])
def test_the_limits_hold(form, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(CollectionError, match="which is the limit"):
        said(TRANSCRIPTS[form])


@pytest.mark.parametrize("form", ["zoom chat", "old zoom chat", "cloud zoom chat"])
def test_a_title_above_a_chat_is_left_out(form):
    items = load_items(f"Bus meeting\n\n{TRANSCRIPTS[form]}".encode())
    assert [item.text for item in items] == [LATE, SEATS]
    assert "above the first message was left out: line 1." in items.warnings[1]


def test_a_chat_that_was_pasted_with_no_break_spaces_is_read():
    chat = f"03/05/2026, 09:01 - Ann Lee: {LATE}\n03/05/2026,\xa009:02\xa0-\xa0Bo:\xa0Yes"
    assert said(chat) == [BOTH[0], ("Bo", "Yes")]


def test_a_table_may_quote_a_chat():
    assert len(said(f'id,text\n1,"He wrote\n{TRANSCRIPTS["cloud zoom chat"]}"\n', "a.csv")) == 1


def test_whole_remarks_are_neither_joined_nor_taken_for_rolling_ones():
    assert said(cues("More seats", "Later buses")) == [("", "More seats"), ("", "Later buses")]
    assert said(cues("I agree.", "I agree.")) == [("", "I agree.")] * 2


def test_a_caption_is_kept_without_its_attachment():
    messages = [
        "Look here \u200eimage omitted",
        "times.pdf • \u200e3 pages \u200edocument omitted",
        "POLL:\nWhen?\nOPTION: Now (1 vote)",
    ]
    assert said("".join(f"[3/5/26, 09:01:02] Bo: {text}\n" for text in messages)) == [("Bo", "Look here")]
