"""A study as a place to work: its next step, its list entry and its changes."""

import itertools

import pytest
from playwright.sync_api import expect

import noisysub_core as ns
from noisysub_core.crowd.rater_session import RaterSession
from noisysub_core.store import journal, raters
from noisysub_core.store.rows import NoteRow, QuestionRow
from noisysub_core.study import controls
from noisysub_core.study.protocol import Known, Protocol
from tests.browser import actions as do
from tests.support import answer, endless_crowd, tagged_items

pytestmark = pytest.mark.browser

TEAM = ("Ann", "Bo", "Cy", "Di", "Ed")
MARKUP = "![x](/p.png) **b** <a href=x>"


def text_file(*lines):
    return "\n".join(("text", *lines)).encode()


def press(page, button):
    page.get_by_role("button", name=button).click()


def open_tab(page, tab, section=None):
    page.get_by_role("link", name=tab, exact=True).click()
    expect(page.locator(".st-key-current-tab")).to_have_text(tab)
    if section:
        do.click_text(page, section)


def confirm(page, said, button="Make the change"):
    expect(page.get_by_role("dialog")).to_contain_text(said)
    press(page, button)
    expect(page.get_by_role("dialog")).to_have_count(0)
    do.settled(page)


def newest(store):
    return store.study(next(iter(store.studies())))


def rate_new_words(page, study):
    """One point for each word that the summary lacks."""
    do.ready(page)
    words = {item.id: set(item.text.split()) for item in study.items}
    candidate, context = do.shown_items(page)
    do.point(page, min(4, len(words[candidate].difference(*(words[other] for other in context))))).click()


def sit(page, study):
    while do.asking(page):
        question = do.ready(page)
        rate_new_words(page, study)
        expect(page.locator(f'.rc[data-question="{question}"]')).to_have_count(0)


def test_five_people_in_turn_take_an_upload_to_a_result_with_edits_midway(researcher, visitor, store):
    owner = researcher("/new?job=varied")
    do.fill(owner, "Name", "Menu")
    do.upload(owner, {"dishes.csv": text_file("rice egg pea soy", "rice egg", "pea")})
    expect(owner.locator(".ns-gallery").first).to_contain_text("rice egg pea soy")
    do.fill(owner, "Items in the summary", "2")
    do.fill(owner, "How many people?", "5")
    do.fill(owner, "Seconds for one rating", "12")
    do.fill(owner, "Minutes each", "1")
    owner.get_by_label("What the summary is for (optional)", exact=True).fill("A short menu")
    do.fill(owner, "The question that raters see", "How much dose this add?")
    press(owner, "Create the study")
    owner.get_by_label("Names, one a line").fill(", ".join((*TEAM, "Typo")))
    press(owner, "Make their links")
    press(owner, "Withdraw a link")
    do.choose(owner, "Somebody who has not begun", "Typo")
    press(owner, "Withdraw it")
    expect(owner.locator("code", has_text="invite=")).to_have_count(5)
    links, study = owner.locator("code", has_text="invite=").all_inner_texts(), newest(store)
    assert controls.current_protocol(study._engine).purpose == "A short menu"
    expect(owner.locator(".ns-draft .ns-unrated")).to_have_count(2)

    rater = visitor(links[0])
    sit(rater, study)
    rater.goto(links[1])
    expect(rater.locator(".rc-prompt")).to_contain_text("dose")
    sit(rater, study)
    expect(owner.locator(".ns-roll .ns-done bdi")).to_have_text(["Ann", "Bo"])
    expect(owner.locator(".ns-roll .ns-awaited bdi")).to_have_text(["Cy", "Di", "Ed"])
    before = study.result().ratings

    open_tab(owner, "Settings")
    owner.get_by_label("The question that raters see").fill("How much does this add?")
    press(owner, "Review the change")
    confirm(owner, "keeps the wording that each person saw")
    do.click_text(owner, "Collection")
    # It is numbered from 1 like the first file, and repeats one of its rows.
    more = {"name": "more.csv", "mimeType": "text/csv", "buffer": text_file("fig nut oat rye", "pea")}
    owner.locator("input[type=file]").set_input_files(more)
    press(owner, "Add 1 item")
    confirm(owner, "Every rating is kept")
    expect(owner.get_by_text("Nothing to add")).to_be_visible()
    assert study.result().ratings == before > 0
    do.click_text(owner, "Record of changes")
    expect(owner.locator(".ns-bullets li")).to_contain_text(["Added 1 item", "before: “How much dose"])
    open_tab(owner, "Overview")

    for link in links[2:]:
        rater.goto(link)
        expect(rater.locator(".rc-prompt")).to_contain_text("does")
        sit(rater, study)
    press(owner, "see the results")
    expect(owner.locator(".st-key-current-tab")).to_have_text("Results")
    for dish in ("rice egg pea soy", "fig nut oat rye"):
        expect(owner.get_by_text(dish).first).to_be_visible()
    result, texts = study.result(), {item.id: item.text for item in study.items}
    assert (result.done, result.people) == (True, 5)
    assert {texts[item] for item in result.selected} == {"rice egg pea soy", "fig nut oat rye"}


def test_just_me_goes_straight_to_rating_ends_on_the_summary_and_can_go_on(
    researcher, visitor, server, store
):
    page = researcher("/new?job=varied")
    do.click_text(page, "Just me")
    do.fill(page, "Seconds for one rating", "20")
    do.fill(page, "Minutes", "1")
    press(page, "Create the study and start rating")
    do.rate(page, 3)
    study = newest(store)
    impostor = visitor(f"{server.rater_path(study.id)}?PROLIFIC_PID={controls.OWN_NAME}")
    expect(impostor.get_by_text("belongs to an invited rater")).to_be_visible()
    do.ready(page)
    do.point(page, 2).click()
    expect(page.locator(".st-key-current-tab")).to_have_text("Results")
    assert (study.result().done, study.result().ratings) == (True, 2)
    open_tab(page, "Overview")
    press(page, "Rate 30 more")
    press(page, "Make the change")
    do.rate(page, 1)
    assert study.result().ratings == 3


def test_a_bad_edit_changes_nothing_and_another_algorithm_can_continue_as_a_draft(researcher, store):
    study = store.create_study("Keep or drop", tagged_items(6), cost=0.3)
    answer(study, endless_crowd(), 12)
    engine = study._engine
    before = engine.settings
    page = researcher(f"/settings?study={study.id}&section=Size and people")
    page.get_by_label("Budget: the most ratings to pay for").fill("5")
    press(page, "Review the change")
    expect(page.locator(".ns-error")).to_have_text(
        "The budget cannot be 5, since the study has had 12 already."
    )
    expect(page.get_by_role("button", name="Make the change")).to_have_count(0)
    page.keyboard.press("Escape")
    engine.refresh()
    assert engine.settings == before

    do.click_text(page, "Collection")
    do.choose(page, "Items that must be in the summary", "item 4")
    page.keyboard.press("Escape")
    press(page, "Change the pins")
    do.fill(page, "Items in the summary", "3")
    confirm(page, "cannot pin items", "Continue as draft-ctg")
    engine.refresh()
    after = engine.settings
    assert (after.algorithm, after.k, after.start_with, study.result().ratings) == (
        "draft-ctg",
        3,
        ("i4",),
        12,
    )


def test_a_flagged_item_is_removed_from_raters_and_put_back_from_settings(researcher, visitor, store):
    study = store.create_study("Flags", [*tagged_items(4), ns.Item(MARKUP, MARKUP)], k=2, people=3)
    answer(study, [MARKUP], 1)
    engine = study._engine
    engine.declare_program("robot")
    answer(study, ["robot"], 1)
    with engine.writing() as (db, _):
        rater = raters.by_name(db, study.id, MARKUP).id
        journal.add_note(db, study.id, NoteRow(0, rater, 4, f"Spam {MARKUP}", 0.0))
        journal.add_note(db, study.id, NoteRow(0, rater, None, "Fun", 0.0))
    page = researcher(f"/raters?study={study.id}")
    expect(do.figure_value(page, "People")).to_have_text("1")
    expect(do.figure_value(page, "Programs")).to_have_text("1")
    open_tab(page, "Overview")
    page.get_by_role("link", name="1 flag and 1 comment").click()
    expect(page.locator(".ns-bullets li")).to_have_text([f"{MARKUP}: Fun", f"{MARKUP}: Spam {MARKUP}"])
    press(page, "Remove this item")
    confirm(page, f'Removed "{MARKUP}"')
    engine.refresh()
    assert engine.settings.removed == (MARKUP,)
    open_tab(page, "Overview")
    expect(page.get_by_role("link", name="from raters")).not_to_contain_text("flag")
    open_tab(page, "Settings", "Collection")
    press(page, "Put back")
    confirm(page, "Put back")
    engine.refresh()
    assert engine.settings.removed == ()
    do.click_text(page, "Record of changes")
    expect(page.locator(".ns-bullets li")).to_contain_text(["Put back", "Removed"])
    assert [url for url in visitor.requests if "p.png" in url] == []


def test_a_stalled_panel_names_whose_turn_it_is(researcher, store):
    study = store.create_study("Jury", tagged_items(4), k=2, panel=2)
    answer(study, ["Bo", *itertools.repeat("Ann", 40)])
    assert len(study.result().selected) == 1
    page = researcher("/studies")
    entry = page.locator(f".st-key-study_{study.id}")
    expect(entry).to_contain_text("1 of 2 picks settled")
    expect(entry.get_by_role("link")).to_be_visible()
    entry.click()
    expect(page.locator(".ns-warning", has_text="turn")).to_have_text(
        "It is the turn of Bo. Ann must wait for the others."
    )


def test_a_team_smaller_than_expected_is_offered_the_finish(researcher, store):
    study = store.create_study("Pair", tagged_items(4), k=2, people=5, quota=2)
    controls.invite(study._engine, ["Ann", "Bo"])
    answer(study, ["Ann", "Ann", "Bo"])
    page = researcher(f"/overview?study={study.id}")
    expect(page.locator(".ns-roll .ns-rating bdi")).to_have_text("Bo")
    expect(page.get_by_text("Everybody you invited")).to_have_count(0)
    unrated = 4 - study.table("ratings")["item"].nunique()
    expect(page.get_by_text(f"Nobody has rated {unrated} of the 4 items")).to_be_visible()
    answer(study, ["Bo"])
    press(page, "Finish, and see the results")
    expect(page.locator(".st-key-current-tab")).to_have_text("Results")
    assert study.result().done
    open_tab(page, "Overview")
    expect(page.get_by_text("Nothing is certified")).to_be_visible()
    expect(page.locator(".ns-stages")).to_have_count(0)
    press(page, "Ask the same people")
    confirm(page, 'Ask "Ann" and "Bo"')
    assert len(answer(study, ["Ann", "Bo"])) == 2


def test_few_ratings_are_warned_of_and_checks_are_told_from_ratings(researcher, store):
    page = researcher("/new?job=varied")
    do.fill(page, "How many people?", "2")
    do.fill(page, "Minutes each", "2")
    expect(page.locator(".ns-warning")).to_contain_text("may be rated by nobody")
    press(page, "Create the study")
    expect(page.locator(".st-key-current-tab")).to_have_text("Overview")
    study = newest(store)
    controls.set_protocol(study._engine, Protocol(checks=(Known("card-01", (), 0, 4),), check_every=10))
    session = RaterSession(study._engine, "Ann")
    while isinstance(question := session.screen().task, QuestionRow):
        session.rate(question.id, 0, None)
    checks = study._engine.settings.quota - study.result().ratings
    expect(page.get_by_text(f"Their answers include {checks} attention check")).to_be_visible()
