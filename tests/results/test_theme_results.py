"""The tables, the report and the voices of a study of themes."""

import csv
import io
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner

import noisysub_core as ns
from noisysub_core.algorithms.parts.themes import Place, Role
from noisysub_core.cli import main
from noisysub_core.display import theme_html
from noisysub_core.exports import exported, report_of
from noisysub_core.results import result_edits
from noisysub_core.results.handover import handover_of
from noisysub_core.results.review import review_of
from noisysub_core.results.tables import TABLES
from noisysub_core.results.voices import voices_of
from noisysub_core.store import themes as stored_themes
from noisysub_core.store.rows import Naming
from noisysub_core.study import theme_edits
from tests.support import answer
from tests.theme_support import SIDES, sit, tagged

MARKUP = "=1+<img src=x>"
LISTED = [
    ("teacher", "Praise"),
    ("examples", "Praise"),
    ("videos", "Praise"),
    ("-pace", "Complaint"),
    ("-price", "Complaint"),
]


def surveyed(store, people="ab", **options):
    """Return a study with a department that is too small to name, and its responses."""
    responses = tagged(300)
    items = [
        replace(
            item,
            fields={
                "Department": "Sanskrit" if n < 3 else (MARKUP, "Law", "Law", "Art")[n % 4],
                "text": str(n % 2),
            },
        )
        for n, item in enumerate(responses.items)
    ]
    options = {"themes": LISTED, "find": False, "k": 3, "sides": SIDES} | options
    study = store.create_study("Survey", items, algorithm="themes", people=2, quota=35, seed=1, **options)
    for name in people:
        sit(study, responses, name, sides=SIDES)
    return study, responses


def result_of(study):
    return handover_of(review_of(study._engine))


def test_the_tables_agree_with_the_result_and_join_back(store):
    study, _ = surveyed(store)
    summary, themes, responses = map(study.table, ("summary", "themes", "responses"))
    chosen, source = study.result().themes, {item.id: item for item in study.items}
    assert list(summary["name"]) == list(themes["name"][:3]) == [theme.name for theme in chosen]
    assert len(themes) == len(LISTED)
    for theme in chosen:
        column = responses[f"{theme.side}: {theme.name}"]
        assert (column.sum(), column.count()) == (theme.ticked, theme.read)
    for row in (*summary.to_dict("records"), *responses.to_dict("records")):
        item = source[row["item"]]
        assert (row["text"], row["Department"], row["source_text"]) == (item.text, *item.fields.values())
    answers = study.table("ratings").query("kind == 'match'")
    assert set(answers["item"]) == set(responses["item"])
    names = dict(zip(themes["theme"], themes["name"], strict=True))
    assert list(answers["ticked_themes"]) == [
        [names[tick] for tick in each["ticks"]] for each in answers["answer"]
    ]


def test_a_small_group_is_named_in_no_comparison_and_no_report(store):
    study, _ = surveyed(store)
    groups = study.table("groups").query("column == 'Department'")
    assert groups["group"].nunique() == 3
    assert not groups["group"].str.contains("Sanskrit").any()
    assert groups["responses"].min() >= 10
    report = report_of(study._engine, by="Department").decode()
    assert " and others" in report
    assert "Sanskrit" not in report + theme_html.themes_html(result_of(study), voices_of(result_of(study)))


def test_text_stays_text(store):
    study, _ = surveyed(store, sides=[*SIDES, f"{MARKUP}s"], themes=[*LISTED, (MARKUP, f"{MARKUP}s")])
    result_edits.set_heading(study._engine, result_of(study), MARKUP)
    report = report_of(study._engine, by="Department").decode()
    assert "<img" not in report
    assert report.count("&lt;img src=x&gt;") >= 5
    for table in TABLES:
        rows = csv.reader(
            io.StringIO(exported(study._engine, table, "csv", False).decode("utf-8-sig"), newline="")
        )
        assert [cell for row in rows for cell in row if re.match(r"\s*[-+=@](?![\d.e-]+$)", cell)] == []


@pytest.mark.parametrize("people", ["", "a"])
@pytest.mark.parametrize("options", [{}, {"themes": None, "find": True}, {"k": None, "min_share": 0.95}])
def test_everything_exports_before_the_study_is_finished(store, people, options):
    study, _ = surveyed(store, people, **options)
    assert all(exported(study._engine, table, "json", True).startswith(b"[") for table in TABLES)
    report = report_of(study._engine, by="Department").decode()
    assert "still running" in report
    assert ("Nobody has read any yet" in report) == (not people)


def test_a_name_that_awaits_approval_is_only_for_the_researcher(store):
    study, _ = surveyed(store, themes=None, find=True)
    engine, number = study._engine, study.result().themes[0].id
    theme_edits.rename(engine, number, "Typed by Ada", study.result().themes[0].side)
    with engine.writing() as (db, _):
        stored_themes.update(db, study.id, number, naming=Naming.WAITING)
    with ns.open_store(engine.database.path) as again:
        engine = again.study(study.id)._engine
        assert "Typed by Ada" in theme_html.themes_html(handover_of(review_of(engine)), {})
        assert b"Typed by Ada" not in report_of(engine, by="Department")
        for table in ("summary", "themes", "responses", "groups", "ratings"):
            assert b"Typed by Ada" in exported(engine, table, "csv", False)
            assert b"Typed by Ada" not in exported(engine, table, "csv", True)


def test_the_voices_are_the_ticked_responses_and_the_guesses_are_unread(store):
    study, responses = surveyed(store)
    result = result_of(study)
    voices, items = voices_of(result), result.review.items
    for entry in result.themes:
        ticked, similar = voices[entry.key]
        assert {each.item for each in ticked} == set(entry.theme.ticked)
        assert len(similar) >= 1
        assert result.review.themes.responses_read.isdisjoint(each.item for each in similar)
        for item, start, end in (*ticked, *similar):
            if entry.theme.name in responses.tags[items[item].id] or (item, start, end) in similar:
                assert entry.theme.name.lstrip("-") in items[item].text[start:end]


def test_the_last_edit_reaches_the_summary_and_the_report(store):
    study, _ = surveyed(store)
    result = result_of(study)
    into = result_edits.runners_up(result)[0]
    side = next(theme.side for theme in result.review.themes.themes if theme.number == into)
    out = next(entry.key for entry in reversed(result.themes) if entry.theme.side == side)
    result_edits.swap(study._engine, result, out, into)
    summary = study.table("summary").set_index("theme")
    assert out not in summary.index
    assert summary.loc[into, "chosen_by"] == "researcher"
    report = report_of(study._engine).decode()
    assert "taken out by the researcher" in report
    assert "that the study did not choose" in report[report.index("<h2>Methods") :]


def test_a_change_names_its_theme(store):
    study, _ = surveyed(store, "a")
    theme_edits.set_role(study._engine, 1, Role.ASIDE)
    report = report_of(study._engine).decode()
    assert report.count("theme 1 (“teacher”)") == 2
    assert report.index("set aside</span>") < report.index(">Praise<")


def test_the_command_compares_groups_in_the_report(store, path, tmp_path):
    surveyed(store)

    def export(*arguments):
        return CliRunner().invoke(main, ["export", "--db", str(path), *arguments])

    assert "Groups compared" in export("--what", "report", "--by", "Department").output
    assert "Groups compared" not in export("--what", "report").output
    assert 'choose from "Department"' in export("--what", "report", "--by", "Age").output
    assert "--by is for the report" in export("--what", "groups", "--by", "Department").output


def test_a_study_of_ratings_joins_back_too_and_keeps_a_cut_out_of_its_report(store):
    items = [
        ns.Item(f"i{n}", f"Ada Lovelace said it. Point {n}.", (f"t{n}",), fields={"item": f"x{n}"})
        for n in range(2)
    ]
    study = store.create_study("Ratings", items, k=1, panel=1)
    answer(study, "a" * 9)
    result = result_of(study)
    key = result.picks[0].key
    (passage,) = result_edits.quote_choices(study._engine, result, key)[:1]
    result_edits.set_quote(study._engine, result, key, passage, f"Point {key}.")
    (row,) = study.table("summary").to_dict("records")
    assert (row["source_item"], row["tags"], row["text"]) == (f"x{key}", [f"t{key}"], items[key].text)
    assert (row["quote"], row["certified"]) == (f"[…] Point {key}.", False)
    assert list(study.table("responses")["source_item"]) == ["x0", "x1"]
    assert items[key].text not in report_of(study._engine).decode()
    assert study.table("themes").empty
    with pytest.raises(ns.SettingsError, match="only in a study of themes"):
        report_of(study._engine, by="item")


def test_a_name_that_was_offered_again_is_not_a_further_uncounted_theme(store):
    study, _ = surveyed(store)
    view = review_of(study._engine).themes
    first = view.chosen[0]
    waiting = replace(first, place=Place.WAITING, share=first.share._replace(ticked=0, read=0))
    offers = [replace(waiting, name=name) for name in (first.name.upper(), "Good forum", "good forum")]
    html = theme_html._never_counted(replace(view, themes=(*view.themes, *offers)), public=False)
    assert "1 theme was offered but never counted" in html
    assert "Good forum" in html
