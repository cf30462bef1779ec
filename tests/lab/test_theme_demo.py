import pytest

from noisysub_core.crowd.screens import Completion
from noisysub_core.lab.bus_survey import tagged_survey
from noisysub_core.lab.demo.survey_readers import tag_meant
from noisysub_core.lab.demo.themes import PLACES, SITTING, ThemesDemo
from noisysub_core.lab.forecasts.theme_precision import theme_pace
from noisysub_core.results import views
from noisysub_core.ui.demo.player import FRAME_SECONDS

TAGGED = tagged_survey()


def play(demo):
    """Play to the end, and return the themes and the number of frames."""
    for frames in range(100):
        if (view := views.snapshot(demo.engine)).finished:
            return view.themes, frames
        demo.tick()
    raise AssertionError("The demo did not end.")


def offer(demo, name, side):
    answer = {"ticks": [], "offers": [{"sentence": 0, "name": name, "side": side}]}
    demo.session.answer(demo.session.screen().task.id, answer, 5)


def named(themes, name):
    return next(theme for theme in themes.themes if theme.name == name)


@pytest.mark.parametrize(
    ("words", "name", "side", "tag"),
    [
        ("Punctuality is poor.", "Bananas", "Complaint", "Late or cancelled"),
        ("Punctuality is poor.", "On time", "Praise", ""),
        ("Nice drivers, shame about", "Whatever", "Complaint", "Late or cancelled"),
        ("Clean, warm and cheap.", "Good value", "Praise", "Cheap fares"),
        ("Clean, warm and cheap.", "Comfy seats", "Praise", "Clean and comfortable"),
        ("You don't get that on the trains.", "Personal touch", "Praise", "Friendly drivers"),
        ("Bring back the old green paint.", "Ugly colour", "Complaint", ""),
    ],
)
def test_a_theme_means_the_tag_of_the_sentence_that_was_tapped(words, name, side, tag):
    ((response, sentence),) = (
        (response, each.text)
        for response, own in TAGGED.responses.items()
        for each in own
        if words in each.text
    )
    assert tag_meant(TAGGED, response, sentence, name, side) == tag


@pytest.mark.parametrize("seed", range(3))
def test_watched_alone_it_finds_the_commonest_themes_with_quotes_that_say_them(seed):
    demo = ThemesDemo(seed)
    demo.session.screen()  # The card holds a question that is never answered.
    themes, _ = play(demo)
    names = [theme.name for theme in themes.chosen]
    assert len(set(names)) == PLACES
    assert set(names) >= set(list(TAGGED.shares)[:4])
    tags_of = {each.text: each.tags for own in TAGGED.responses.values() for each in own}
    assert all(theme.name in tags_of[theme.quote_text] for theme in themes.chosen)


def test_the_visitors_theme_is_counted_under_their_name_and_a_senseless_one_is_not():
    demo = ThemesDemo()
    offer(demo, "Lovely staff", "Praise")
    offer(demo, "Always punctual", "Praise")  # The response says that the bus is late.
    themes, _ = play(demo)
    staff, punctual = named(themes, "Lovely staff"), named(themes, "Always punctual")
    assert demo.own_themes == {staff.number, punctual.number}
    assert staff in themes.chosen
    assert staff.share.estimate == pytest.approx(TAGGED.shares["Friendly drivers"], abs=0.06)
    assert "Friendly drivers" not in [theme.name for theme in themes.themes]
    assert punctual not in themes.chosen


def test_two_names_for_one_point_take_one_place():
    demo = ThemesDemo()
    demo.session.skip(demo.session.screen().task.id)
    offer(demo, "Often late", "Complaint")
    offer(demo, "Slow to come", "Complaint")
    themes, _ = play(demo)
    assert len({"Often late", "Slow to come"} & {theme.name for theme in themes.chosen}) == 1
    assert themes.read == len(TAGGED.items)


def test_the_visitors_sitting_and_the_play_leave_half_a_minute_of_three_for_the_ending():
    demo = ThemesDemo()
    for _ in range(SITTING):
        screen = demo.session.answer(demo.session.screen().task.id, {"ticks": []}, 5)
    assert isinstance(screen.task, Completion)
    items = demo.engine.items
    sitting = theme_pace(items, demo.engine.settings.problem(items)).seconds_for(SITTING)
    assert sitting + play(demo)[1] * FRAME_SECONDS < 150


def test_a_simulated_reading_owns_up_to_what_it_overlooked():
    demo, tags_of = ThemesDemo(), {item.text: TAGGED.tags[item.id] for item in TAGGED.items}
    readings = []
    for _ in range(100):
        demo.read_on(1)
        readings.append(demo.readers.latest)
    assert any(reading.missed for reading in readings)
    assert all(set(missed) <= tags_of[text] - set(ticked) for text, ticked, missed in readings)
