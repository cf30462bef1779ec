"""The PowerPoint deck, read back with python-pptx and openpyxl."""

import io
import random
import zipfile
from dataclasses import replace
from itertools import combinations

import openpyxl
import pptx
import pytest
from click.testing import CliRunner
from PIL import Image
from pptx.enum.shapes import MSO_SHAPE_TYPE

import noisysub_core as ns
from noisysub_core.cli import main
from noisysub_core.exports import slides_of
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.items.model import Picture
from noisysub_core.results import result_edits as edits
from tests.edit_support import edit, keys, picks_study, shown, themes_study, withhold_name, wordy_items
from tests.support import answer, tagged_items

ARABIC, CHINESE = "المعلم ممتاز لكن الواجبات كثيرة", "老师讲得很清楚，但是作业太多了"


def deck_of(study, by=None):
    """Return the study's deck, having checked what must hold of every slide."""
    deck = pptx.Presentation(io.BytesIO(slides_of(study._engine, by=by)))
    assert deck.slide_width * 9 == deck.slide_height * 16
    for slide in deck.slides:
        assert slide.shapes.title.text
        assert len({shape.shape_id for shape in slide.shapes}) == len(slide.shapes)
        for shape in slide.shapes:
            assert 0 <= shape.left < shape.left + shape.width <= deck.slide_width
            assert 0 <= shape.top < shape.top + shape.height <= deck.slide_height
            if shape.has_text_frame:
                assert shape.text_frame.text
            else:
                assert shape._element.xpath("./*/p:cNvPr/@descr")[0]
        for one, other in combinations(slide.shapes, 2):
            across = min(one.left + one.width, other.left + other.width) - max(one.left, other.left)
            down = min(one.top + one.height, other.top + other.height) - max(one.top, other.top)
            assert min(across, down) <= 2, (one.name, other.name)
    return deck


def shapes(deck, kind):
    return [shape for slide in deck.slides for shape in slide.shapes if shape.shape_type == kind]


def charts(deck):
    return [shape.chart for shape in shapes(deck, MSO_SHAPE_TYPE.CHART)]


def words(deck):
    return "\n".join(text for slide in deck.slides for text in slide.element.xpath(".//a:t/text()"))


def sheet_of(chart):
    return openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active


def counted_study(store, names, items, chance):
    study = store.create_study(
        "Bell\x07 <b>", items, algorithm="themes", themes=names, find=False, people=1, quota=90
    )
    rng = random.Random(0)
    while question := study.ask("a rater's name"):
        ticks = [each.id for each in question.options if rng.random() < chance(question.item, each)]
        study.answer(question.id, ticks=ticks if question.kind == "match" else [])
    return study


def test_the_chart_holds_the_edited_themes_with_their_ranges_in_its_own_workbook(store):
    study = themes_study(store)
    edit(study, edits.set_heading, "What we heard")
    result = edit(study, edits.swap, keys(shown(study))[1], edits.runners_up(shown(study))[0])
    deck = deck_of(study)
    assert deck.slides[0].shapes.title.text == "What we heard"
    (chart,) = charts(deck)
    names = [("* " if entry.by_researcher else "") + entry.theme.name for entry in result.themes]
    assert list(chart.plots[0].categories) == names
    sheet = sheet_of(chart)
    for row, entry in enumerate(result.themes):
        (series,) = (each for each in chart.plots[0].series if each.name == entry.theme.side)
        share = entry.theme.share
        assert series.values[row] == pytest.approx(share.estimate)
        for end, distance in (
            ("plus", share.upper - share.estimate),
            ("minus", share.estimate - share.lower),
        ):
            (cached,) = series._element.xpath(f"c:errBars/c:{end}//c:pt[@idx={row}]/c:v/text()")
            (cells,) = series._element.xpath(f"c:errBars/c:{end}//c:f/text()")
            assert float(cached) == pytest.approx(distance)
            assert sheet[cells.partition("!")[2].replace("$", "")][row][0].value == pytest.approx(distance)
        assert f"“{entry.quote}”" in words(deck)
    assert "researcher's choice" in words(deck)
    assert "In the judgement of 2 people" in words(deck)
    assert result.verdict.claim in " ".join(words(deck).split("\n"))


def test_users_text_stays_text_in_twenty_themes_of_any_script(store):
    names = ["=1+1", "{=SUM(A1)}", "http://example.org/", '<b>&amp;"', ARABIC, CHINESE, "W" * 80]
    names += [f"Theme {number} has a name that goes on" + " and on" * 6 for number in range(13)]
    texts = [ARABIC, CHINESE, "Null\x00 and bell\x07 and \ufffe stay out", "So many words " * 22]
    study = counted_study(store, names, [ns.Item(str(n), texts[n % 4]) for n in range(120)], lambda *_: 0.3)
    deck = deck_of(study)
    cells = [cell for chart in charts(deck) for cell in sheet_of(chart)["A"][1:]]
    assert len(cells) == 20
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert set(names[:6]) <= {cell.value for cell in cells}
    assert set(names) <= set(words(deck).split("\n"))
    assert "_x00" not in words(deck)
    assert "a rater's name" not in words(deck)
    right_to_left = {
        text for slide in deck.slides for text in slide.element.xpath(".//a:p[a:pPr/@rtl=1]//a:t/text()")
    }
    assert ARABIC in right_to_left
    assert all(ARABIC in text for text in right_to_left)


def test_a_name_that_awaits_approval_is_nowhere_in_the_file(store):
    study = themes_study(store)
    engine = study._engine
    withhold_name(study, keys(shown(study))[0])
    assert shown(study).themes[0].theme.name == "Unseen"
    with zipfile.ZipFile(io.BytesIO(slides_of(engine))) as file:
        assert not any(b"Unseen" in file.read(name) for name in file.namelist())
    assert "Unseen" not in [cell.value for cell in sheet_of(charts(deck_of(study))[0])["A"]]


def test_groups_get_a_table_and_each_clear_difference_a_chart(store):
    routes = ["North"] * 50 + ["=South"] * 50 + ["Hill"] * 20 + ["Tiny"] * 2
    items = [ns.Item(str(n), f"Response {n}.", fields={"route": route}) for n, route in enumerate(routes)]
    study = counted_study(
        store,
        ["Late", "Clean"],
        items,
        lambda item, theme: 0.9 if (theme.name, int(item) < 50) == ("Late", True) else 0.1,
    )
    assert not shapes(deck_of(study), MSO_SHAPE_TYPE.TABLE)
    deck = deck_of(study, by="route")
    (table,) = shapes(deck, MSO_SHAPE_TYPE.TABLE)
    assert (len(table.table.rows), len(table.table.columns)) == (3, 4)
    assert "North ▲" in charts(deck)[1].plots[0].categories
    assert len(charts(deck)) == 2
    assert "Tiny" not in words(deck)


def picture(size, kind="JPEG"):
    file = io.BytesIO()
    Image.new("RGB", size, "teal").save(file, kind)
    return Picture.from_bytes(file.getvalue(), f"image/{kind.lower()}")


def drafted(store, pictures):
    items = [
        replace(item, picture=each) for item, each in zip(tagged_items(len(pictures)), pictures, strict=True)
    ]
    study = store.create_study("Pictures", [*items, ns.Item("spare")], k=len(items), people=1, quota=20)
    study.pin([item.id for item in items[:-1]])
    return study


def test_twelve_pictures_share_a_slide_in_their_own_proportions(store):
    sizes = [(400, 300), (300, 400), (900, 60), (40, 900), *((400, 260 + 10 * n) for n in range(6))]
    pictures = [*map(picture, sizes), picture((90, 60), "WEBP"), BUNDLED["cards"].items()[0].picture]
    deck = deck_of(drafted(store, [*pictures, picture((5, 5))]))
    drawn = shapes(deck, MSO_SHAPE_TYPE.PICTURE)[:12]
    assert [shape.width / shape.height for shape in drawn] == pytest.approx(
        [w / h for w, h in [*sizes, (3, 2), (1, 1)]], 1e-3
    )
    assert {shape.image.content_type for shape in drawn} == {"image/jpeg", "image/png"}


def test_a_damaged_picture_or_a_drawing_that_names_a_file_is_left_out(store, tmp_path):
    (file := tmp_path / "private.png").write_bytes(picture((9, 9), "PNG").read())
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="{file}"/></svg>'
    bad = [Picture.from_bytes(drawing.encode(), "image/svg+xml"), Picture.from_bytes(b"no", "image/png")]
    assert words(deck_of(drafted(store, [*bad, picture((5, 5))]))).count("cannot be shown") == 2


def test_a_pick_shows_the_footing_that_its_edit_left_and_an_essay_is_cut_with_a_mark(store):
    items = [replace(item, text=item.text + " It goes on." * 900) for item in wordy_items()]
    study = picks_study(store, items)
    edit(study, edits.move, keys(shown(study))[1], 1)
    deck = deck_of(study)
    assert [line for line in words(deck).split("\n") if " · " in line] == [
        "1 · certified",
        "2 · not certified as edited",
        "3 · not certified as edited",
    ]
    assert words(deck).count("[…]”") == 3
    assert items[keys(shown(study))[0]].text in deck.slides[1].notes_slide.notes_text_frame.text
    assert len(charts(deck)[0].plots[0].categories) == 1


@pytest.mark.parametrize("settings", [{"algorithm": "themes"}, {}, {"quota": 5}])
def test_a_study_that_has_barely_begun_has_a_deck_that_says_so(store, settings):
    study = store.create_study("New", wordy_items(), k=2, **settings)
    if settings == {"quota": 5}:
        answer(study, ["a"] * 3)
    assert "not finished" in words(deck_of(study))


def test_the_command_saves_the_deck(store, path, tmp_path):
    themes_study(store)
    out = tmp_path / "deck.pptx"
    done = CliRunner().invoke(
        main, ["export", "Course", "--db", str(path), "--what", "slides", "--out", str(out)]
    )
    assert done.exit_code == 0, done.output
    assert len(charts(pptx.Presentation(out))) == 1
