"""The researcher's last edit: what it shows, what it costs, and what becomes of it afterwards."""

import json
import zipfile
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Role
from noisysub_core.algorithms.theme_task import Passage
from noisysub_core.items.trimming import kept_spans
from noisysub_core.results import result_edits as edits
from noisysub_core.results.audit import audit
from noisysub_core.results.codes import Code
from noisysub_core.results.records import changes_of
from noisysub_core.results.review import Footing
from noisysub_core.study import theme_edits
from noisysub_core.study.last_edit import Excerpt
from tests.edit_support import edit, keys, picks_study, shown, themes_study, withhold_name
from tests.support import answer, endless_crowd


def certified(result):
    return [entry.is_certified for entry in result.picks]


def trim(study, place, words):
    entry = shown(study).entries[place]
    return edit(study, edits.set_quote, entry.key, Passage(entry.excerpt.item, *entry.excerpt.within), words)


def swap_in_the_best(study, place):
    result = shown(study)
    return edit(study, edits.swap, result.entries[place].key, edits.runners_up(result)[0])


@pytest.mark.parametrize(
    ("text", "left", "quote"),
    [
        ("The cat and the dog and the cow.", "the cow.", "[…] the cow."),
        ("It was, frankly, too fast. Sorry!", "It was  too fast.", "It was […] too fast. […]"),
        ("老师很好，但是作业太多。", "老师很好作业太多。", "老师很好 […] 作业太多。"),
        ("المُعَلِّم ممتاز لكن الواجبات كثيرة", "المُعَلِّم ممتاز", "المُعَلِّم ممتاز […]"),
    ],
)
def test_a_trim_has_as_few_cuts_as_it_can_and_marks_each(text, left, quote):
    assert Excerpt(0, tuple(kept_spans(text, left)), (0, len(text))).words([ns.Item("a", text)]) == quote


@pytest.mark.parametrize("left", ["helpful", "It is", "unhelpful It", "It isn't great", " ", "नमस"])
def test_a_trim_cannot_add_reorder_or_split_words(left):
    with pytest.raises(ns.SettingsError, match="word"):
        kept_spans("It isn't unhelpful नमस्ते", left)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(st.tuples(st.sampled_from(["a", "b", "ab", "好", "!"]), st.booleans()), min_size=1, max_size=12)
)
def test_any_deletion_of_words_is_found_again(words):
    text, kept = " ".join(["z", *(word for word, _ in words)]), ["z", *(word for word, keep in words if keep)]
    spans = kept_spans(text, " ".join(kept))
    assert " ".join(text[start:end] for start, end in spans).split() == kept
    stays = [True, *(keep for _, keep in words)]
    assert len(spans) <= 1 + sum(now and not before for before, now in pairwise(stays))


def test_a_heading_costs_nothing(store):
    study = picks_study(store)
    result = edit(study, edits.set_heading, " What\nwe heard ")
    assert result.heading == "What we heard"
    assert result.verdict == result.review.verdict
    assert certified(result) == [True] * 3
    assert edit(study, edits.set_heading, "").heading == "Picks"


@pytest.mark.parametrize("change", ["swap", "move", "trim"])
def test_an_edit_breaks_the_chain_from_there_on_and_the_bound(store, change):
    study = picks_study(store)
    own, before = study.result(), shown(study)
    assert before.verdict.is_sound
    assert before.verdict.bound
    if change == "swap":
        result = swap_in_the_best(study, 1)
        assert result.picks[1].by_researcher
        assert result.picks[1].pick.footing is Footing.SWAPPED_IN
    elif change == "move":
        result = edit(study, edits.move, keys(before)[1], 1)
    else:
        result = trim(study, 1, "The pace was unhelpful.")
        assert result.picks[1].item.text == "The pace […] was […] unhelpful."
    assert certified(result) == [True, False, False]
    assert [entry.pick.gain is None for entry in result.picks] == [False, True, True]
    assert result.verdict.certified == (keys(before)[0],)
    assert (result.verdict.bound, result.verdict.share, result.verdict.is_sound) == ("", None, False)
    assert Code.EDITED in result.verdict.codes
    assert study.result() == own
    assert len(changes_of(study._engine)) == 1
    assert audit(study._engine).problems == []
    assert edit(study, edits.go_back).verdict == before.verdict


def test_editing_the_first_pick_leaves_no_promise(store):
    verdict = swap_in_the_best(picks_study(store), 0).verdict
    assert (verdict.promise, verdict.certified, verdict.assumptions) == ("", (), ())
    assert "ratings certify" not in verdict.text


def test_a_claim_about_the_whole_set_does_not_outlast_an_edit_of_its_last_member(store):
    study = picks_study(store, cost=0.2, epsilon=1.0)
    assert all(certified(shown(study)))
    assert not any(certified(trim(study, -1, "The pace")))


def test_undoing_each_edit_by_hand_earns_the_certificate_back(store):
    study = picks_study(store)
    own = keys(shown(study))
    swapped = keys(swap_in_the_best(study, 0))
    assert keys(edit(study, edits.move, swapped[0], 2)) == [*own[1:], swapped[0]]
    assert edits.runners_up(shown(study))[0] == own[0]
    swap_in_the_best(study, 2)
    edit(study, edits.move, own[0], -2)
    trim(study, 0, "The pace")
    result = trim(study, 0, study.items[own[0]].text)
    assert result.verdict.is_sound
    assert result.review.edit == type(result.review.edit)()


def test_a_bad_or_stale_edit_changes_nothing_and_a_repeated_one_counts_once(store):
    study = picks_study(store)
    engine, seen = study._engine, shown(study)
    first, second, last = keys(seen)
    for _ in range(2):
        edits.move(engine, seen, second, 1)
    refused = [
        (edits.move, seen, first, 1),
        (edits.move, shown(study), first, -1),
        (edits.swap, shown(study), first, last),
        (edits.set_heading, shown(study), "x" * 121),
        (edits.set_quote, shown(study), first, Passage(last, 0, 3)),
    ]
    for action, *arguments in refused:
        with pytest.raises(ns.SettingsError):
            action(engine, *arguments)
    assert keys(shown(study)) == [first, last, second]
    assert len(changes_of(engine)) == 1


def test_edits_of_different_parts_from_one_page_are_both_kept(store):
    study = picks_study(store)
    seen = shown(study)
    edits.set_heading(study._engine, seen, "Typed just before the click")
    edits.move(study._engine, seen, keys(seen)[0], 2)
    assert (shown(study).heading, keys(shown(study))[2]) == ("Typed just before the click", keys(seen)[0])


def test_a_sentence_that_stands_in_for_a_name_is_trimmed_with_the_quote(store):
    study = themes_study(store)
    withhold_name(study, keys(shown(study))[0])
    theme = trim(study, 0, "my word").themes[0].theme
    assert (theme.name, theme.public_name) == ("Unseen", "[…] my word […]")


def test_an_edit_follows_a_study_that_goes_on(store):
    study = picks_study(store, k=3, epsilon=0.2, quota=6)
    placed = keys(swap_in_the_best(study, 2))[2]
    study.extend(k=4)
    answer(study, (f"later {name}" for name in endless_crowd()), count=60)
    result = shown(study)
    assert placed in keys(result)
    assert len(set(keys(result))) == len(keys(result)) <= 4
    study.remove_item(study.items[placed].id)
    assert keys(shown(study)) == list(shown(study).review.summary)


def test_a_swapped_in_theme_keeps_its_own_range_and_is_marked(store):
    study = themes_study(store)
    before, own = shown(study), study.result()
    result = swap_in_the_best(study, 0)
    (placed,) = [entry for entry in result.themes if entry.by_researcher]
    assert placed.theme.share == next(t.share for t in before.review.themes.themes if t.number == placed.key)
    assert keys(before)[0] not in keys(result)
    assert Code.EDITED in result.verdict.codes
    assert study.result() == own
    theme_edits.merge(
        study._engine,
        placed.key,
        next(
            entry.key
            for entry in result.themes
            if entry is not placed and entry.theme.side == placed.theme.side
        ),
    )
    merged = shown(study)
    assert keys(merged) == keys(before)
    assert set(keys(merged)) == {theme.number for theme in merged.review.themes.chosen}
    assert Code.EDITED not in merged.verdict.codes


def test_themes_move_within_their_side_at_no_cost(store):
    study = themes_study(store)
    before = shown(study)
    first, second, *rest = keys(before)
    result = edit(study, edits.move, first, 1)
    assert keys(result) == [second, first, *rest]
    assert result.verdict == before.verdict
    assert not edits.can_move(result, result.themes[1], 1)
    theme_edits.set_role(study._engine, second, Role.REMOVED)
    assert keys(shown(study))[0] == first


def test_a_theme_is_quoted_from_its_ticked_responses_until_that_response_is_removed(store):
    study = themes_study(store)
    entry = shown(study).themes[0]
    choices = edits.quote_choices(study._engine, shown(study), entry.key)
    assert {passage.item for passage in choices[1:]} <= set(entry.theme.ticked)
    result = edit(study, edits.set_quote, entry.key, choices[-1], "student number")
    assert result.themes[0].quote == result.themes[0].theme.quote_text == "[…] student number […]"
    unticked = next(item for item in entry.theme.read if item not in entry.theme.ticked)
    with pytest.raises(ns.SettingsError, match="ticked"):
        edit(study, edits.set_quote, entry.key, Passage(unticked, 0, 4))
    study.remove_item(study.items[choices[-1].item].id)
    assert "student" not in next(each.quote for each in shown(study).themes if each.key == entry.key)


def with_edit_changed(archive, copy, change):
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == "changes.jsonl":
                row = json.loads(data.splitlines()[-1])
                data = json.dumps(row | {"edit": json.dumps(json.loads(row["edit"]) | change)})
            target.writestr(name, data)
    return copy


def test_an_archive_carries_the_edit_and_a_damaged_one_is_refused(store, tmp_path):
    study = picks_study(store)
    swap_in_the_best(study, 1)
    result = trim(study, 0, "The pace")
    study.save_archive(tmp_path / "a.zip")
    imported = shown(store.import_study(tmp_path / "a.zip"))
    assert (imported.picks, imported.verdict) == (result.picks, result.verdict)
    key = keys(result)[0]
    whole = [0, len(study.items[key].text)]
    damage = [
        {"heading": 3},
        {"order": [99]},
        {"order": [1, 1]},
        {"swaps": [[1]]},
        {"swaps": [[1, "2"]]},
        {"quotes": [{"key": key, "item": key, "spans": [[9, 12], [0, 3]], "within": whole}]},
        {"quotes": [{"key": key, "item": key, "spans": [[0, 999]], "within": whole}]},
        {"quotes": [{"key": key, "item": key, "spans": [[0, 3]], "within": [0, 3]}]},
    ]
    for change in damage:
        with pytest.raises(ns.CollectionError, match="not a usable study archive"):
            store.import_study(with_edit_changed(tmp_path / "a.zip", tmp_path / "b.zip", change))
