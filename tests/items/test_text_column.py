"""Which column raters see, in the files that forms and shops export."""

import random

import pytest

from noisysub_core.items import AmbiguousCollection, load_items
from noisysub_core.items.for_raters import for_raters
from tests.items.forms import csv_of

ANSWERS = [
    "The reading room is too cold in winter.",
    "open earlier on saturdays please",
    "More desks with sockets would help, I think.",
    "Nothing",
]
GERMAN = [
    "Der Lesesaal ist im Winter zu kalt.",
    "Bitte samstags früher öffnen",
    "Mehr Tische wären gut.",
    "Nichts",
]
CHINESE = ["阅览室冬天太冷了，希望能开暖气。", "周六请早一点开门", "多一些带插座的桌子会更好。", "没有"]
RUSSIAN = [
    "В читальном зале зимой холодно.",
    "Открывайтесь раньше по субботам, пожалуйста",
    "Нужны столы.",
    "Нет",
]
NAMES = ["Ann Lee", "Kwame Osei", "Maria de la Cruz", "Tobiasz Wrona"]
RARE_NAMES = ["Ozvald Quill", "Brisa Tarn", "Ilkay Vorn", "Wynne Adeyo"]
EMAILS = [f"p{i}@example.org" for i in range(4)]
TITLES = ["Meh", "Not bad at all", "Great place", "Five Stars"]
STARS = ["1", "5", "3", "4"]
PLACES = ["Leeds", "New York", "Graz", "Lyon"]
AGREEMENT = ["Strongly agree", "Neither agree nor disagree", "Agree", "Agree"]


def times(pattern):
    return [pattern.format(day) for day in range(11, 15)]


def read(columns, **options):
    return load_items(
        csv_of([columns, *zip(*columns.values(), strict=True)]).encode(), name="a.csv", **options
    )


#: The first column is the text. Then come the personal ones, as many as the number says.
EXPORTS = [
    ({"What should change?": ANSWERS, "Timestamp": times("2026/03/{} 9:10:00 AM GMT+1")}, 0),
    (
        {
            "Was soll sich ändern?": GERMAN,
            "E-Mail-Adresse": EMAILS,
            "Zeitstempel": times("{}.03.2026 09:10:00"),
        },
        1,
    ),
    ({"Ihre Wünsche": GERMAN, "Vorname": ["Ozvald", "Brisa", "Ilkay", "Wynne"], "Nr": STARS}, 1),
    (
        {
            "您的建议": CHINESE,
            "姓名": ["欧阳一", "司马二", "上官三", "诸葛四"],
            "提交时间": times("2026年3月{}日 9:10"),
        },
        1,
    ),
    ({"Что изменить": RUSSIAN, "ФИО": ["Крот Лев", "Ёж Ия", "Сом Ян", "Рак Ус"], "Оценка": STARS}, 1),
    ({"Votre avis": ANSWERS, "Nom": RARE_NAMES, "Ville": PLACES}, 2),
    ({"Comments": ["Cold", "Late", "Desks", "Fine"], "Name": RARE_NAMES}, 1),
    ({"Favourite food": ["Soup", "Rice", "Figs", "Dal"], "Name": NAMES}, 1),
    ({"Q3": ANSWERS, "Q1": NAMES, "Q2": EMAILS}, 2),
    ({"Anything else?": ANSWERS, "What is your name?": RARE_NAMES, "The staff are helpful": AGREEMENT}, 1),
    (
        {
            "What should we name the café?": ["Bean There", "The Stacks", "Chapter Two", "Brew"],
            "Email": EMAILS,
        },
        1,
    ),
    ({"Feedback": ANSWERS, "Department": ["Human Resources", "Sales", "IT", "Legal"]}, 0),
    (
        {
            "answer": ANSWERS,
            "ip": times("10.0.0.{}"),
            "lat": times("51.{}"),
            "Phone": times("+44 20 7946 00{}"),
        },
        3,
    ),
    ({"Wish": ANSWERS, "Home": times("{} Mill Road, Leeds")}, 1),
    ({"review": ANSWERS, "userName": RARE_NAMES, "title": TITLES, "rating": STARS}, 1),
    ({"review_body": ANSWERS, "review_headline": TITLES, "product_title": ["Kettle with a blue lid"] * 4}, 0),
    (
        {
            "reviews.text": ANSWERS,
            "reviews.username": RARE_NAMES,
            "name": ["Kettle"] * 4,
            "reviews.title": TITLES,
        },
        2,
    ),
    ({"Review Text": ANSWERS, "description": ["A fine kettle that boils water in no time at all."] * 4}, 0),
    ({"Review Text": ANSWERS, "review": STARS}, 0),
    ({"Bewertung": GERMAN, "Titel": ["Na ja", "Ganz gut", "Toll", "Prima"], "Sterne": STARS}, 0),
    ({"selftext": ANSWERS, "author": ["u_1", "u_2", "u_3", "u_4"], "title": TITLES}, 1),
    (
        {
            "Review": ANSWERS,
            "Owner reply": [f"Thank you, we will look into it by day {i}." for i in range(4)],
        },
        0,
    ),
    ({"title": TITLES, "year": STARS, "notes": ANSWERS, "url": times("https://example.org/{}")}, 0),
    ({"name": ["Red Fox", "Old Oak", "Blue Kettle", "Tea"], "colour": ["red", "green", "blue", "brown"]}, 0),
    ({"city": PLACES, "x": STARS}, 0),
    ({"text": NAMES, "x": STARS}, 0),
]


@pytest.mark.parametrize(("columns", "personal"), EXPORTS, ids=lambda value: str(value)[:40])
def test_the_text_and_the_personal_columns_are_found_in_any_order(columns, personal):
    text, *others = names = list(columns)
    chance = random.Random(text)
    for _ in range(6):
        items = read({name: columns[name] for name in chance.sample(names, len(names))})
        assert [item.text for item in items] == columns[text]
        assert set(items.personal) - {text} == set(others[:personal])


def test_long_choices_do_not_pass_for_the_one_open_question():
    chance = random.Random(0)
    options = ["I come to study on my own", "I come to borrow books for my family", "I come for the events"]
    columns = {
        "Why do you come?": [chance.choice(options) for _ in range(40)],
        "What else?": [";".join(chance.sample(options, chance.randint(1, 3))) for _ in range(40)],
        "Any wishes?": [f"Desk {i} is too cold." if i % 4 == 0 else "" for i in range(40)],
    }
    assert read(columns).roles == {"text": "Any wishes?"}


@pytest.mark.parametrize(
    ("columns", "cause", "choice"),
    [
        ({"What is good?": ANSWERS, "Name": NAMES, "What is bad?": GERMAN}, "Any of", "What is bad?"),
        (
            {"Name": RARE_NAMES, "Idea": ["Warmer rooms", "Open earlier", "More desks", "Less noise"]},
            "Any of",
            "Idea",
        ),
        ({"Name": NAMES, "Score": STARS}, "could identify people", "Name"),
        ({"Name": RARE_NAMES, "Email": EMAILS}, "could identify people", "Name"),
        ({"id": STARS, "text": [""] * 4, "date": times("2026-03-{}")}, '"text" is empty', "date"),
        ({"source": ANSWERS, "target": GERMAN}, "edge list", "target"),
    ],
)
def test_a_real_doubt_is_asked_about_and_can_be_answered(columns, cause, choice):
    with pytest.raises(AmbiguousCollection, match=cause) as caught:
        read(columns)
    assert (caught.value.option, choice in caught.value.choices) == ("text_column", True)
    assert [item.text for item in read(columns, text_column=choice)] == columns[choice]


def test_sentences_can_still_be_nodes():
    assert len(read({"source": ANSWERS, "target": GERMAN}, text_column="").graph.edges) == 4
    assert read({"source": ANSWERS, "target": ANSWERS[::-1]}).graph


def test_blank_answers_are_left_out_and_the_others_keep_their_numbers():
    items = read({"Stars": STARS, "Why?": [ANSWERS[0], "", " ", ANSWERS[1]]})
    assert [item.id for item in items] == ["1", "4"]
    assert items.warnings == ('Left out 2 rows with nothing in "Why?": rows 3 and 4.',)


def test_points_are_kept_though_few_have_a_label():
    assert len(read({"x": STARS, "y": STARS, "remark": ["", "outlier", "", ""]})) == 4


def test_a_title_and_details_are_shown_only_when_asked_for():
    columns = {"Title": TITLES, "Review": ANSWERS, "Stars": ["1", "", "3", "4"]}
    assert (read(columns)[0].title, read(columns)[0].details) == ("", {})
    first, second, *_ = read(columns, title_column="title", detail_columns=["stars"])
    assert (first.title, first.text, first.details, second.details) == ("Meh", ANSWERS[0], {"Stars": "1"}, {})
    with pytest.raises(TypeError, match="titel_column"):
        read(columns, titel_column="Title")


def test_a_study_gets_no_personal_column_unasked_and_no_blank_card():
    columns = {"id": EMAILS, "Name": NAMES, "City": PLACES, "text": ["", *ANSWERS[1:]], "tags": STARS}
    items = for_raters(read(columns), None, ["City"], keeps_personal=False)
    assert [(item.id, item.fields) for item in items] == [
        (str(i + 1), {"City": PLACES[i]}) for i in (1, 2, 3)
    ]
    assert for_raters(read(columns), None, [], keeps_personal=True)[0].fields["Name"] == NAMES[1]


def test_repeats_are_counted_on_the_cards_that_raters_will_see():
    items = read({"text": [ANSWERS[0]] * 3 + [ANSWERS[1]], "City": ["Oslo", "Lima", "Oslo", "Lima"]})
    (warning,) = items.warnings
    assert warning.startswith(f'Found 2 items with repeated content: "{ANSWERS[0][:20]}')
    titled = for_raters(items, "City", [], keeps_personal=False)
    (warning,) = titled.warnings
    assert warning.startswith("Found 1 item ")
    assert warning.endswith('" ("3" repeats "1").')


@pytest.mark.parametrize(
    ("familiar", "rival"),
    [("Comment", "What should change?"), ("Description", "Q2"), ("Description", "Feedback")],
)
def test_a_familiar_header_does_not_win_over_an_open_question(familiar, rival):
    with pytest.raises(AmbiguousCollection) as caught:
        read({familiar: GERMAN, rival: ANSWERS, "Stars": STARS})
    assert caught.value.choices[:2] == (rival, familiar)


def test_a_question_with_short_answers_is_not_passed_over_in_silence():
    items = read({"What is best?": ["Kind staff", "Quiet floors", "Free wifi", "The view"], "Why?": ANSWERS})
    assert items.roles["text"] == "Why?"
    assert '"What is best?"' in items.warnings[-1]


@pytest.mark.parametrize("signed", ["Too cold. Ann Lee <ann@example.org>", "ann@example.org"])
def test_one_address_does_not_make_the_answers_personal(signed):
    items = read({"Department": ["History", "Law", "Fine Art"], "Answer": [signed, *ANSWERS[:2]]})
    assert (items.roles["text"], items.personal) == ("Answer", ())


def test_addresses_with_names_are_still_personal():
    assert read(
        {"From": [f"Dr. {name} <a@example.org>" for name in RARE_NAMES], "Answer": ANSWERS}
    ).personal == ("From",)


@pytest.mark.parametrize("gap", ["", "Which days?"])
def test_the_parts_of_a_grid_question_are_not_an_item(gap):
    rows = [["Which days?", gap, "Anything else?"], ["Monday", "Friday", "Your own words"]]
    rows += [["Yes", "No" if i else "Yes", text] for i, text in enumerate(ANSWERS)]
    data = csv_of(rows).encode()
    assert [item.text for item in load_items(data, name="a.csv")] == ANSWERS
    assert len(load_items(data, name="a.csv", header_row=1, text_column="Anything else?")) == 5


@pytest.mark.parametrize("ids", [["1", "1", "2", "3"], ["1", "", "2", "3"]])
def test_faulty_ids_are_refused_with_those_that_would_do(ids):
    with pytest.raises(AmbiguousCollection, match='column "ID"') as caught:
        read({"ID": ids, "Comment ID": STARS, "text": ANSWERS})
    assert (caught.value.option, caught.value.choices) == ("id_column", ("Comment ID", ""))
