"""A later export of the same survey, uploaded under Settings."""

import pytest

import noisysub_core as ns
from noisysub_core.items.for_raters import for_raters
from noisysub_core.ui.manage.collection_forms import _add
from noisysub_core.ui.setup.collection_picker import uploaded_collection
from tests.ui.pages import opened

LIKED, CHANGE = "What did you like about it?", "What would you change about it?"


def export(people):
    rows = (
        f"p{n}@example.org,Course {n % 3},{n % 5},I liked talk {n} a great deal.,Please make task {n} shorter."
        for n in people
    )
    return "\n".join([f"Email,Course,Stars,{LIKED},{CHANGE}", *rows]).encode()


def uploaded(page, people):
    page.file_uploader[0].set_value([("export.csv", export(people), "text/csv")]).run()
    assert not page.exception
    return page


def words_on(page):
    return " ".join(element.proto.body for element in page.get("html"))


@pytest.fixture
def study(store):
    read = ns.load_items(export(range(12)), name="export.csv", text_column=CHANGE)
    items = for_raters(read, "Course", ["Stars"], keeps_personal=False)
    study = store.create_study("Survey", items, k=2, people=3)
    study.remove_item("3")
    return study


@pytest.mark.parametrize("people", [range(15), range(12, 15)])
def test_the_form_starts_with_the_studys_own_columns(study, people):
    page = uploaded(opened(_add, study._engine), people)
    chosen = {box.label: box.value for box in (*page.selectbox, *page.multiselect)}
    assert (chosen["Text or caption"], chosen["Title"], chosen["Also show"]) == (CHANGE, "Course", ["Stars"])
    assert "3 items to add." in words_on(page)


def test_other_columns_make_no_old_row_new_and_bring_back_no_removed_one(study):
    page = uploaded(opened(_add, study._engine), range(15))
    next(box for box in page.selectbox if box.label == "Title").set_value(None)
    for details in ([], [LIKED]):
        next(box for box in page.multiselect if box.label == "Also show").set_value(details).run()
        assert "3 items to add. Left out: 11 that the study already has. Left out: 1 that you" in words_on(
            page
        )


def test_a_question_about_the_file_is_not_shown_as_an_error():
    words = words_on(uploaded(opened(uploaded_collection), range(12)))
    assert "choose the text column" in words
    assert "ns-error" not in words


def test_a_later_export_is_read_with_the_same_questions_reviewed_and_masked(store):
    read = ns.load_items(
        export(range(12)), name="export.csv", text_column=[LIKED, CHANGE], where={"Stars": "<9"}
    )
    study = store.create_study("Survey", for_raters(read, None, [], keeps_personal=False), k=2, people=3)
    later = export(range(13)) + b"\nq@example.org,Course 1,2,N/A,Ask me at ann@example.org about it."
    page = opened(_add, study._engine)
    words = words_on(page.file_uploader[0].set_value([("export.csv", later, "text/csv")]).run())
    assert "3 items to add. Left out: 24 that the study already has." in words
    assert "Ask me at [e-mail address] about it." in words
    assert "The first items were filtered (Stars is below 9)" in words
