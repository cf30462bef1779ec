"""A form that is sent after its study has changed elsewhere, or is refused, does what it showed."""

from dataclasses import replace

import pytest

from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from noisysub_core.ui.lab.form import choose_instance, choose_jobs
from noisysub_core.ui.manage.invitations import invitations_panel
from noisysub_core.ui.setup.protocol_form import known_answers_form, path_form
from tests.support import answer, tagged_items
from tests.ui.pages import opened


@pytest.fixture
def study(store):
    return store.create_study("Trip", tagged_items(8), algorithm="draft-ctg", k=3, people=5, quota=10)


def labelled(widgets, start):
    return next(widget for widget in widgets if widget.label.startswith(start))


def test_consent_is_saved_as_typed_although_the_instructions_changed_meanwhile(study):
    engine = study._engine
    page = opened(path_form, engine)
    controls.set_protocol(engine, replace(controls.current_protocol(engine), instructions="From elsewhere"))
    labelled(page.text_area, "Consent").set_value("Approved wording")
    labelled(page.button, "Save").click().run()
    saved = controls.current_protocol(engine)
    assert (saved.consent, saved.instructions) == ("Approved wording", "From elsewhere")
    assert saved.card_tutorial


def test_consent_is_saved_as_typed_although_it_was_itself_changed_meanwhile(study):
    engine = study._engine
    page = opened(path_form, engine)
    controls.set_protocol(engine, Protocol(consent="From elsewhere", completion_code="C1"))
    labelled(page.text_area, "Consent").set_value("Approved wording")
    labelled(page.button, "Save").click().run()
    saved = controls.current_protocol(engine)
    assert (saved.consent, saved.completion_code) == ("Approved wording", "C1")
    assert labelled(page.text_input, "Completion code").value == "C1"


def test_declined_suggestions_are_not_made_again_here_or_in_another_browser(study):
    page = opened(path_form, study._engine)
    assert "suggested path" in str([element.proto for element in page.get("html")])
    for text in page.text_area:
        text.set_value("")
    labelled(page.checkbox, "Teach").uncheck()
    labelled(page.button, "Save").click().run()
    for each in (page, opened(path_form, study._engine)):
        assert "suggested path" not in str([element.proto for element in each.get("html")])
    assert controls.current_protocol(study._engine).path_saved


def test_only_a_study_whose_stored_path_was_never_saved_gets_suggestions(study):
    for stored, is_suggested in ((Protocol(path_saved=True), False), (Protocol(), True)):
        controls.set_protocol(study._engine, stored)
        page = opened(path_form, study._engine)
        assert ("suggested path" in str([element.proto for element in page.get("html")])) == is_suggested


def test_untouched_suggestions_do_not_replace_what_another_browser_has_saved(study):
    first, second = (opened(path_form, study._engine) for _ in range(2))
    labelled(first.text_area, "Consent").set_value("Approved wording")
    for page in (first, second):
        labelled(page.button, "Save").click().run()
    assert controls.current_protocol(study._engine).consent == "Approved wording"


def test_removing_a_check_that_has_gone_removes_no_other(study):
    engine = study._engine
    checks = tuple(Known(item.id, (), 0, 1) for item in study.items[:3])
    controls.set_protocol(engine, Protocol(checks=checks))
    for page in [opened(known_answers_form, engine) for _ in range(2)]:
        labelled(page.button, "Remove").click().run()
        assert controls.current_protocol(engine).checks == checks[1:]


def test_a_link_is_withdrawn_although_somebody_else_has_begun(study):
    controls.invite(study._engine, ["Ann", "Bo", "Cy"])
    page = opened(invitations_panel, study._engine)
    answer(study, ["Ann"])
    page.selectbox[0].set_value("Bo")
    labelled(page.button, "Withdraw it").click().run()
    assert list(controls.invitations(study._engine)) == ["Ann", "Cy"]


def test_a_list_of_names_is_emptied_only_once_it_is_taken(study):
    page = opened(invitations_panel, study._engine)
    for names, left in ((f"Ann\n{'x' * 300}",) * 2, ("Ann", "")):
        page.text_area[0].set_value(names)
        labelled(page.button, "Make their links").click().run()
        assert page.text_area[0].value == left
    # AppTest does not play the browser's part in that option.
    assert {form.proto.form.clear_on_submit for form in page.get("form")} == {False}
    assert list(controls.invitations(study._engine)) == ["Ann"]


def test_a_typing_mistake_in_the_lab_keeps_the_other_fields():
    page = opened(lambda: choose_jobs(choose_instance()))
    labelled(page.number_input, "Seeds").set_value(20)
    labelled(page.text_input, "Values to try").set_value("0.1, o.2").run()
    assert page.exception
    assert labelled(page.number_input, "Seeds").value == 20
