"""Photo libraries, data sets, and pictures of less usual kinds."""

import base64
import io
import json

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageDraw

from noisysub_core.errors import CollectionError
from noisysub_core.items import AmbiguousCollection, load_files, load_items
from tests.items.forms import opened, parquet, picture, zipped

RED, BLUE = picture("red"), picture("blue")


def captions(items):
    """By each picture's colour, to show that it is the right one."""
    return {("red" if opened(item).getpixel((5, 5))[0] > 200 else "blue"): item.text for item in items}


def coco(key, *values):
    images = [{"id": 1, "file_name": "a.png"}, {"id": 2, "file_name": "b.png"}]
    annotations = [{"id": i, "image_id": i % 2 + 1, key: value} for i, value in enumerate(values)]
    return json.dumps(
        {"images": images, "annotations": annotations, "categories": [{"id": 7, "name": "cat"}]}
    )


TWO = {"images/a.png": RED, "images/b.png": BLUE}
XMP = (
    '<x:xmpmeta><dc:description><rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt></dc:description>'
)
LAYOUTS = {
    "COCO": TWO
    | {"captions.json": coco("caption", "Warm", "Cool", "Hot"), "things.json": coco("category_id", 7)},
    "Flickr8k": TWO | {"captions.txt": "image,caption\na.png,Warm\na.png,Hot\nb.png,Cool\nb.png,Cold\n"},
    "Flickr8k tokens": TWO
    | {"tokens.txt": "a.png#0\tWarm\na.png#1\tHot\nb.png#0\tCool\nb.png#1\tCold\n", "train.txt": "a.png\n"},
    "Flickr30k": TWO
    | {"results.csv": "image_name| comment_number| comment\na.png| 0| Warm\nb.png| 0| Cool\n"},
    "captions after a space": TWO | {"captions.txt": 'a.png Warm\nb.png,"Cool"\n'},
    "sentences": TWO
    | {
        "dataset.json": json.dumps(
            {
                "images": [
                    {"filename": f"{n}.png", "sentences": [{"raw": c}]}
                    for n, c in (("a", "Warm"), ("b", "Cool"))
                ]
            }
        )
    },
    "captions by name": TWO | {"c.json": json.dumps({"a.png": ["Warm", "Hot."], "b.png": ["Cool", "Cold."]})},
    "splits": {
        "train/0.png": RED,
        "train/metadata.jsonl": '{"file_name": "0.png", "text": "Warm"}',
        "test/0.png": BLUE,
        "test/metadata.csv": "file_name,text\n0.png,Cool\n",
    },
    "a text file each": TWO | {"images/a.txt": "Warm\n", "images/b.txt": "Cool", "images/a.json": "{}"},
    "XMP": TWO | {"images/a.xmp": XMP.format("Warm"), "images/b.png.xmp": XMP.format("Cool")},
    "Takeout": {
        "Trip/a.png": RED,
        "Trip/a.png.supplemental-metad.json": '{"title": "a.png", "description": "Warm", "geoData": {"latitude": 5}}',
        "Trip/a(1).png": BLUE,
        "Trip/a.png.supplemental-metadata(1).json": '{"title": "a.png", "description": "Cool"}',
        "Trip/metadata.json": '{"title": "Trip"}',
        "print-subscriptions.json": "[]",
    },
    "posts": TWO
    | {
        "posts.json": json.dumps(
            [{"media": [{"uri": "images/a.png", "title": "Warm"}, {"uri": "images/b.png", "title": "Cool"}]}]
        ),
        "likes.json": '[{"title": "Somebody"}]',
    },
    "another computer": TWO | {"t.csv": "path,text\nC:\\me\\images\\a.png,Warm\n/home/me/pics/b.png,Cool\n"},
    "Label Studio": TWO
    | {"t.csv": "image,text\n/data/upload/1/0a1b2c3d-a.png,Warm\n/data/local-files/?d=b.png,Cool\n"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_pictures_get_their_captions_and_nothing_of_where_they_were_taken(layout):
    items = load_items(zipped(LAYOUTS[layout]))
    assert (len(items), captions(items)) == (2, {"red": "Warm", "blue": "Cool"})
    assert "latitude" not in repr(list(items))


def test_each_caption_can_be_an_item_and_categories_are_tags():
    assert len(load_items(zipped(LAYOUTS["Flickr8k"]), id_column="")) == 4
    assert load_items(zipped(LAYOUTS["COCO"]), sheet="things.json")[0].tags == ("cat",)


def test_boxes_notes_and_damaged_sidecars_are_no_captions():
    others = {"images/a.txt": "0 0.5 0.5 0.1 0.1", "images/b.json": "{", "notes.txt": "a.png is blurred\n"}
    assert captions(load_items(zipped(TWO | others))) == {"red": "", "blue": ""}


def test_the_encoding_of_sidecars_is_asked_about_or_its_guess_reported():
    files = TWO | {
        "images/a.txt": "Красная площадь".encode("cp1251"),
        "images/b.txt": "Море".encode("cp1251"),
    }
    with pytest.raises(AmbiguousCollection, match=r"a\.txt") as caught:
        load_files(files)
    assert caught.value.option == "encoding"
    assert captions(load_files(files, encoding="cp1251")) == {"red": "Красная площадь", "blue": "Море"}
    (guess,) = load_files(TWO | {f"images/{n}.txt": f"Un café {n}".encode("cp1252") for n in "ab"}).warnings
    assert "Windows-1252" in guess


@pytest.mark.parametrize(
    "caption",
    ["Shop sign, call 01 42 68 53 00", "Call 01 42 68 53 00", "Final score 3 1 0 2", "A sign\n1 2 3 4"],
)
def test_a_caption_may_hold_a_run_of_numbers(caption):
    assert load_items(zipped(TWO | {"images/a.txt": caption, "images/b.txt": "A bay"}))[0].text == caption


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "0 0.5 0.5 1e-05 0.1\n1 0.2 0.2 0.1 0.1\n"),
        ("a.txt", "Car 0.00 0 -1.58 587.01 173.33\ntraffic light 0.9 10 20 30 40"),
        ("a.txt", "imagesource:GoogleEarth\ngsd:0.14\n1 2 3 4 5 6 7 8 plane 0"),
        ("a.json", "{"),
    ],
)
def test_a_sidecar_that_gives_no_caption_is_named(name, text):
    items = load_items(zipped(TWO | {f"images/{name}": text, "images/b.txt": "A bay"}))
    assert [item.text for item in items] == ["", "A bay"]
    assert name in items.warnings[0]


@pytest.mark.parametrize("options", [{"detail_columns": ["mask"]}, {"title_column": "mask"}])
def test_a_column_of_pictures_cannot_be_shown_as_words(options):
    with pytest.raises(CollectionError, match='"mask" holds pictures'):
        load_items([{"text": "Warm", "image": RED, "mask": BLUE}], **options)


def test_the_lists_of_a_library_and_its_albums_leave_just_the_pictures():
    lists = {"Details.csv": "imgName,favorite\na.png,no\nb.png,yes", "Albums/Trip.csv": "Images\na.png"}
    assert load_items(zipped(TWO | lists)) == load_items(zipped(TWO | {"README": ""}))


def test_reviews_that_link_to_a_photo_are_still_reviews():
    reviews = [
        {"summary": "Meh", "reviewText": f"It broke on day {i}.", "image": "https://example.org/a.jpg"}
        for i in (1, 2)
    ]
    assert [item.text for item in load_items(reviews)] == [review["reviewText"] for review in reviews]


def test_two_tables_of_the_same_pictures_are_asked_about():
    with pytest.raises(AmbiguousCollection) as caught:
        load_items(zipped(TWO | {"en.csv": "image,text\na.png,Warm", "de.csv": "image,text\na.png,Heiß"}))
    assert caught.value.choices == ("de.csv", "en.csv", "")


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["/me/a.png"], ["x/a.png", "y/a.png"]),
        (["/me/a.png", "/you/a.png"], ["x/a.png"]),
        (["y/a.png"], ["x/a.png", "y/b.png"]),
    ],
)
def test_an_end_that_is_not_unique_matches_nothing(cells, names):
    files = {"t.csv": "\n".join(["image", *cells]).encode()} | dict.fromkeys(names, RED)
    assert not any(item.picture for item in load_files(files))


def test_a_table_on_disk_and_a_list_of_paths_find_their_pictures(tmp_path):
    (tmp_path / "img").mkdir()
    (tmp_path / "img" / "a.png").write_bytes(RED)
    (tmp_path / "t.csv").write_text("path,text\nD:\\work\\img\\a.png,Warm\n")
    assert captions(load_items(tmp_path / "t.csv")) == {"red": "Warm"}
    assert [item.id for item in load_items(list(tmp_path.glob("img/*")))] == ["a.png"]


def encoded(image, kind="PNG"):
    output = io.BytesIO()
    image.save(output, kind)
    return output.getvalue()


NOISE = encoded(Image.fromarray(np.random.default_rng(0).integers(0, 256, (200, 200, 3), np.uint8)))
URI = "data:image/png;base64," + base64.b64encode(NOISE).decode()
CELL = {"bytes": NOISE, "path": "x.png"}


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a.jsonl", lambda: json.dumps({"image": URI, "text": "Noise"}).encode()),
        (
            "a.jsonl",
            lambda: json.dumps({"image": {"bytes": URI.partition(",")[2]}, "text": "Noise"}).encode(),
        ),
        ("a.csv", lambda: f'image,text\n"{URI}",Noise\n'.encode()),
        ("a.csv", lambda: pd.DataFrame({"image": [CELL], "text": "Noise"}).to_csv().encode()),
        ("a.parquet", lambda: parquet({"image": [CELL], "text": ["Noise"]})),
        (None, lambda: pd.DataFrame({"jpg": [NOISE], "text": "Noise"})),
        (None, lambda: [{"image": Image.open(io.BytesIO(NOISE)), "text": "Noise"}]),
    ],
)
def test_a_picture_in_a_cell_is_the_picture_however_long_the_cell(name, source):
    (item,) = load_items(source(), name=name)
    assert (item.text, item.picture) == ("Noise", load_items(NOISE)[0].picture)
    assert len(repr(item)) < 400


@pytest.mark.parametrize("kind", ["TIFF", "BMP", "AVIF"])
@pytest.mark.parametrize("name", [None, "misnamed.jpg"])
def test_more_formats_are_known_by_their_bytes(kind, name):
    assert captions(load_items(picture(kind=kind), name=name)) == {"red": ""}
    assert load_items(b"BMW makes cars, and II* is a grade.")[0].picture is None


@pytest.mark.parametrize("colours", [["white"], ["black"], ["white", "black"], ["yellow"]])
def test_transparent_art_gets_an_opaque_ground_on_which_it_shows(colours):
    art = Image.new("RGBA", (40, 40))
    for row, colour in enumerate(colours, 1):
        ImageDraw.Draw(art).line([(0, 10 * row), (39, 10 * row)], colour, 2)
    shown = opened(load_items(encoded(art))[0])
    grey = shown.convert("L")
    assert not shown.has_transparency_data
    assert all(
        abs(grey.getpixel((20, 10 * row + 10)) - grey.getpixel((0, 0))) > 100 for row in range(len(colours))
    )


@pytest.mark.parametrize(
    ("top", "kind", "form"),
    [
        (4095, "<u2", "PNG"),
        (1023, ">u2", "TIFF"),
        (65535, "<u2", "TIFF"),
        (1, "f4", "TIFF"),
        (10**6, "i4", "TIFF"),
    ],
)
def test_deep_grey_spans_black_to_white(top, kind, form):
    levels = np.array([[0, top / 2, top]]).astype(kind)
    shown = opened(load_items(encoded(Image.fromarray(levels), form))[0])
    assert [shown.getpixel((x, 0))[0] for x in range(3)] == pytest.approx([0, 127, 255], abs=1.5)


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a.png": RED, "a.jpg": BLUE, "a.txt": "Both"}, ("Both", "Both")),
        ({"a.png": RED, "a.jpg": BLUE, "a.txt": "Both", "a.jpg.txt": "Own"}, ("Both", "Own")),
        ({"A.png": RED, "a.jpg": BLUE, "A.txt": "Upper", "a.txt": "Lower"}, ("Upper", "Lower")),
    ],
)
def test_pictures_of_one_name_share_a_sidecar_unless_they_have_their_own(files, expected):
    assert captions(load_items(zipped(files))) == dict(zip(("red", "blue"), expected, strict=True))
