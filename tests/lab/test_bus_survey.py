from statistics import mean

from noisysub_core.items import load_items
from noisysub_core.items.bundled import BUNDLED, SURVEY, SURVEY_SIDES
from noisysub_core.items.sentences import sentence_spans
from noisysub_core.lab.bus_survey import tagged_survey
from noisysub_core.paths import APP_ROOT

ITEMS = BUNDLED[SURVEY].items()


def test_the_survey_is_labelled_as_model_written_and_shows_no_tags():
    bundle = BUNDLED[SURVEY]
    assert "model-written" in bundle.title
    assert bundle.description.startswith(f"{len({item.text for item in ITEMS})} model-written")
    assert {(item.tags, *item.fields) for item in ITEMS} == {((), "lives in", "survey week")}


def test_the_file_reads_as_an_upload_with_no_question_asked():
    path = APP_ROOT / "assets" / "collections" / "bus-survey.csv"
    assert len(load_items(path)) == len(ITEMS) - 3
    uploaded = load_items(path, skip_rules=["non-answers"])
    assert [(item.id, item.text) for item in uploaded] == [(item.id, item.text) for item in ITEMS]


def test_the_tagged_sentences_are_those_that_a_rater_can_tap():
    tagged = tagged_survey()
    for item in ITEMS:
        tapped = [item.text[start:end] for start, end in sentence_spans(item.text)]
        assert [sentence.text for sentence in tagged.responses[item.id]] == tapped


def test_a_dozen_themes_each_keep_to_one_side():
    tagged = tagged_survey()
    sides = {(min(each.tags), each.side) for own in tagged.responses.values() for each in own if each.tags}
    assert len(sides) == len(tagged.shares) == 12
    assert {side for _, side in sides} == set(SURVEY_SIDES)


def widest_gap(column):
    tagged, groups = tagged_survey(), {item.fields[column] for item in ITEMS}

    def gap(tag):
        first, second = (
            mean(tag in tagged.tags[item.id] for item in ITEMS if item.fields[column] == group)
            for group in groups
        )
        return abs(first - second)

    return max(map(gap, tagged.shares))


def test_one_column_makes_a_difference_and_the_other_does_not():
    assert widest_gap("lives in") > 0.4
    assert widest_gap("survey week") < 0.05
