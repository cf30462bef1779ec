"""The researcher's edits to themes: what each does to the counts, and that it says so truly."""

import pytest

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Basis, Place, Role
from noisysub_core.results.audit import audit
from noisysub_core.results.records import changes_of
from noisysub_core.results.theme_views import themes_of
from noisysub_core.store.rows import Naming
from noisysub_core.study import controls
from noisysub_core.study import theme_edits as edits
from noisysub_core.study.theme_plan import MOST_THEMES
from tests.theme_support import SIDES, sit, tagged

LISTED = [("teacher", "Praise"), ("examples", "Praise"), ("videos", "Praise"), ("-pace", "Complaint")]
TEACHER, EXAMPLES, VIDEOS, PACE = 1, 2, 3, 4


class Course:
    """A study for two simulated people, of whom the first has been."""

    def __init__(self, store, **settings):
        self.responses = tagged()
        settings = {"k": 2, "sides": SIDES, "themes": LISTED, "people": 2, "quota": 30, "seed": 1} | settings
        self.study = store.create_study("Course", self.responses.items, algorithm="themes", **settings)
        self.engine = self.study._engine
        self.sit("first")

    def sit(self, name="second", most=100):
        return sit(self.study, self.responses, name, most=most, sides=self.engine.settings.sides)

    def __getitem__(self, number):
        return next(theme for theme in themes_of(self.engine).themes if theme.number == number)

    def named(self, name):
        themes = themes_of(self.engine).themes
        return next(theme for theme in themes if theme.name == name and theme.place is not Place.REMOVED)

    def offer(self, *names):
        """Offer each name as a stranger would, and return the themes' numbers."""
        for name in names:
            while (question := self.study.ask("second")).kind != "match":
                self.study.skip(question.id)
            offers = [{"sentence": 0, "name": name, "side": "Praise"}]
            self.engine.answer(question.id, {"ticks": [], "offers": offers}, naming=Naming.WAITING)
        return sorted(theme.number for theme in themes_of(self.engine).themes)[-len(names) :]


@pytest.fixture
def running(store):
    return Course(store)


@pytest.fixture(params=["running", "done", "ended"])
def course(request, store, path):
    """Afterwards, another process that was watching must agree, and the audit must pass then and at the end."""
    made = Course(store)
    if request.param == "done":
        made.sit()
    elif request.param == "ended":
        made.engine.end()
    status = controls.current_status(made.engine)
    made.when = "with the next response" if request.param == "running" else "once the study is extended"
    with ns.open_store(path) as other:
        made.elsewhere = other.study(made.study.id)._engine
        themes_of(made.elsewhere)
        yield made
        assert themes_of(made.elsewhere) == themes_of(made.engine)
    assert controls.current_status(made.engine) is status
    assert audit(made.engine).problems == []
    if request.param == "running":
        made.sit()
        assert made.study.result().done
        assert audit(made.engine).problems == []


def test_rewording_and_moving_keep_the_count(course):
    before = course[TEACHER].share
    assert "keeps its count" in edits.rename(course.engine, TEACHER, " Good\nteacher ", "Praise")
    assert (course[TEACHER].name, course[TEACHER].share) == ("Good teacher", before)
    assert "keeps its count" in edits.rename(course.elsewhere, TEACHER, "Good teacher", "Complaint")
    assert (course[TEACHER].side, course[TEACHER].share) == ("Complaint", before)
    assert not any("Good" in row.description for row in changes_of(course.engine))


def test_a_new_meaning_starts_the_count_again_and_keeps_the_former_theme(course):
    before = course[TEACHER].share
    assert f"starts again {course.when}" in edits.rename(course.engine, TEACHER, "forum", "Praise", True)
    assert (course.named("forum").share.read, course[TEACHER].place) == (0, Place.REMOVED)
    assert "Put back" in edits.set_role(course.elsewhere, TEACHER, Role.OFFERED)
    assert (course[TEACHER].share, course[TEACHER].place) == (before, Place.CHOSEN)


def test_an_added_theme_is_counted_from_then_on(course):
    assert f"starts {course.when}" in edits.add(course.engine, "Too dear", "Complaint")
    added = course.named("Too dear")
    assert added.share.read == 0
    if question := course.study.ask("second"):
        assert added.number in [option.id for option in question.options]


@pytest.mark.parametrize("broader", [False, True])
def test_a_merge_counts_each_response_once_and_can_be_taken_back(course, broader):
    examples, videos = course[EXAMPLES], course[VIDEOS]
    sentence = edits.merge(course.engine, VIDEOS, EXAMPLES, broader, name="Materials")
    merged = course[EXAMPLES]
    assert set(merged.ticked) == {*examples.ticked, *videos.ticked} != set(examples.ticked)
    assert f"{merged.share.ticked} of {merged.share.read}." in sentence
    assert (merged.name, course[VIDEOS].folded_into) == ("Materials", EXAMPLES)
    assert "starts again" not in edits.split_off(course.elsewhere, VIDEOS)
    assert (course[EXAMPLES].share, course[VIDEOS].share) == (examples.share, videos.share)


def test_a_split_starts_two_counts(course):
    assert f"Both counts start {course.when}" in edits.split(course.engine, TEACHER, ("Clear", "Funny"))
    assert [course.named(name).share.read for name in ("Clear", "Funny")] == [0, 0]
    assert course[TEACHER].place is Place.REMOVED


def test_setting_aside_and_keeping_listed_keep_the_count(course):
    before = course[TEACHER].share
    for role, place in ((Role.ASIDE, Place.ASIDE), (Role.WANTED, Place.CHOSEN)):
        assert "keeps its count" in edits.set_role(course.engine, TEACHER, role)
        assert (course[TEACHER].place, course[TEACHER].share) == (place, before)
    recorded = len(changes_of(course.engine))
    assert "nothing has changed" in edits.set_role(course.engine, TEACHER, Role.WANTED)
    assert len(changes_of(course.engine)) == recorded


def test_a_broader_theme_counts_only_what_was_read_against_both(running):
    edits.add(running.engine, "Late", "Praise")
    running.sit(most=8)
    late = running.named("Late")
    assert "restarts" in edits.merge(running.engine, late.number, TEACHER, broader=True)
    assert running[TEACHER].share.read == late.share.read == 8


def test_splitting_off_a_part_restarts_a_broader_theme_that_raters_have_ticked(running):
    edits.merge(running.engine, VIDEOS, EXAMPLES, broader=True, name="Materials")
    running.sit(most=5)
    assert "broader theme's count starts again" in edits.split_off(running.engine, VIDEOS)
    assert running.named("Materials").share.read == 0 < running[VIDEOS].share.read
    running.sit()
    assert audit(running.engine).problems == []


def test_a_theme_that_was_off_the_list_loses_its_planned_count_as_it_was_told(running):
    assert "planned count is broken off" in edits.set_role(running.engine, TEACHER, Role.REMOVED)
    asked = running.sit(most=25)
    assert TEACHER not in {option.id for each in asked if each.kind == "match" for option in each.options}
    edits.set_role(running.engine, TEACHER, Role.WANTED)
    running.sit()
    assert (running[TEACHER].share.basis, running[EXAMPLES].share.basis) == (Basis.ANYTIME, Basis.PLANNED)
    assert "planned" not in edits.set_role(running.engine, TEACHER, Role.REMOVED)


def test_a_name_is_public_only_once_approved_and_may_be_reworded_on_the_way(running):
    rude, typo, kept = running.offer("Rude words", "Grate forum", "Kind staff")
    assert running[typo].public_name.startswith("I am student")
    sentence = edits.approve(running.engine, [typo, kept, kept], {typo: "Great forum"})
    assert sentence.startswith("Approved 2 names")
    assert [running[number].public_name for number in (typo, kept)] == ["Great forum", "Kind staff"]
    assert running[rude].awaits_approval
    controls.erase(running.engine, "second")
    assert edits.approve(running.engine, [rude]).startswith("Approved 0 names")
    assert running[kept].name == "Kind staff"


def test_a_repeat_that_was_folded_can_be_split_off(running):
    (repeat,) = running.offer("Teacher")
    assert running[repeat].folded_into == TEACHER
    edits.rename(running.engine, TEACHER, "TEACHER", "Praise")
    edits.split_off(running.engine, repeat)
    running.sit()
    assert running[repeat].share.read > 20


def test_merging_a_listed_theme_into_one_that_is_not_keeps_the_result_listed(running):
    (offered,) = running.offer("Kind staff")
    assert "count starts with the next response" in edits.merge(running.engine, TEACHER, offered)
    running.sit()
    assert running[offered].share.read > 20


def test_a_bad_edit_gets_one_sentence_and_changes_nothing(running):
    engine = running.engine
    stranger, gone = running.offer("Kind staff", "Spam")
    running.sit(most=2)
    edits.rename(engine, gone, "Spam", "Praise")
    edits.rename(engine, gone, "spam", "Praise", new_meaning=True)
    edits.merge(engine, VIDEOS, EXAMPLES, broader=True)
    before = themes_of(engine), changes_of(engine)
    refusals = [
        ("no theme 999", edits.approve, [stranger, 999]),
        ("already", edits.approve, [stranger], {stranger: "Teacher"}),
        ("no theme True", edits.split_off, True),
        ("name", edits.add, " \u200b "),
        ("80", edits.add, "x" * 81),
        ("no side", edits.add, "Fine", "Neutral"),
        ("already", edits.add, "TEACHER"),
        ("already", edits.add, "kind staff", "Praise"),
        ("already", edits.rename, EXAMPLES, "teacher", "Praise"),
        ("split it off", edits.rename, VIDEOS, "Films", "Praise"),
        ("put it back", edits.merge, gone, TEACHER),
        ("itself", edits.merge, TEACHER, TEACHER),
        ("different sides", edits.merge, PACE, TEACHER),
        ("made broader", edits.merge, EXAMPLES, TEACHER),
        ("stands alone", edits.split_off, TEACHER),
        ("different names", edits.split, TEACHER, ("One", "one")),
        ("two names", edits.split, TEACHER, "ab"),
        ("role", edits.set_role, TEACHER, "best"),
        ("already", edits.set_role, gone, Role.WANTED),
    ]
    for cause, edit, *arguments in refusals:
        with pytest.raises(ns.NoisySubError, match=cause) as refusal:
            edit(engine, *arguments)
        assert ". " not in str(refusal.value)
        assert (themes_of(engine), changes_of(engine)) == before


def test_no_edit_makes_the_list_longer_than_raters_can_go_through(store):
    course = Course(store, themes=[f"Point {n}" for n in range(MOST_THEMES - 1)], quota=3)
    (offered,) = course.offer("One more")
    with pytest.raises(ns.SettingsError, match="at most 30"):
        edits.split(course.engine, offered, ("Left", "Right"))
    edits.set_role(course.engine, 1, Role.REMOVED)
    edits.split(course.engine, offered, ("Left", "Right"))
    with pytest.raises(ns.SettingsError, match="at most 30"):
        edits.set_role(course.engine, 1, Role.OFFERED)


def test_the_only_theme_to_count_cannot_be_removed(store):
    course = Course(store, themes=["teacher"], find=False, k=None, sides=None, quota=3)
    with pytest.raises(ns.SettingsError, match="only theme"):
        edits.set_role(course.engine, 1, Role.REMOVED)
