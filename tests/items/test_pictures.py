import io
import unicodedata

import pytest
from PIL import ExifTags, Image

from noisysub_core.errors import CollectionError
from noisysub_core.items import load_files, load_items
from tests.items.forms import opened, picture, zipped


def sideways_photo(kind="JPEG"):
    """Red on the left as stored, so red on top when upright."""
    image = Image.new("RGB", (80, 40), "blue")
    image.paste("red", (0, 0, 40, 40))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.Base.ImageDescription] = "my home"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N"}
    picture()  # Registers HEIC.
    output = io.BytesIO()
    image.save(output, kind, exif=exif.tobytes(), xmp=b"my home", comment=b"my home")
    return output.getvalue()


def test_case_16_a_zip_made_on_a_mac():
    names = ["a+b.png", "a b#1.png", "图.png", "IMG_1.JPG", "gone.png"]
    files = dict(
        zip(names, [picture("red"), picture("green"), picture("blue"), sideways_photo()], strict=False)
    )
    files |= {"items.csv": "\n".join(["image", *names]), ".DS_Store": "x"}
    archive = {f"trip/{name}": data for name, data in files.items()} | {"__MACOSX/trip/._a+b.png": "x"}
    items = load_items(zipped(archive), name="trip.zip")
    assert [item.id for item in items] == names
    assert [opened(item).size for item in items[:4]] == [(40, 20)] * 3 + [(40, 80)]
    assert items[4].picture is None
    assert items.warnings == ('Missing 1 picture: "gone.png" (row 6).',)


def test_utf8_names_without_their_flag_are_understood():
    name = unicodedata.normalize("NFD", "é图.png").encode()
    placeholder = "x" * len(name)
    assert load_items(zipped({placeholder: picture()}).replace(placeholder.encode(), name))[0].id == "é图.png"


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "HEIF"])
def test_a_photo_is_upright_and_says_nothing_of_where_it_was_taken(kind):
    (item,) = load_items(sideways_photo(kind))
    image = opened(item)
    assert image.size == (40, 80)
    assert image.getpixel((20, 10))[0] > 200
    assert not image.getexif()
    assert b"my home" not in item.picture.read()


def test_pictures_are_scaled_down_and_keep_their_look():
    files = {
        "1.jpg": picture(size=(2700, 900), kind="JPEG"),
        "2.gif": picture(kind="GIF"),
        "3.png": picture((255, 0, 0, 0), mode="RGBA"),
        "4.png": picture(128 * 257, mode="I;16"),
    }
    large, small, clear, deep = map(opened, load_files(files))
    assert (large.size, small.size) == ((900, 300), (40, 20))
    assert clear.getpixel((0, 0))[3] == 0
    assert deep.getpixel((0, 0))[0] in (127, 128)


def test_a_folder_its_zip_and_its_loose_files_agree(tmp_path):
    files = {"10.png": picture("red"), "2.png": picture("red"), "bad.jpg": b"oops", "README.txt": b"hello"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    items = load_items(tmp_path)
    assert items == load_files(files) == load_items(zipped({f"a/{n}": d for n, d in files.items()}))
    assert [item.id for item in items] == ["2.png", "10.png"]
    for name, warning in zip(["README.txt", "bad.jpg", '"10.png" repeats'], items.warnings, strict=True):
        assert name in warning


@pytest.mark.parametrize("cell", ["cat.png", "CAT.PNG", "cat", "photos\\cat.png"])
def test_a_table_finds_its_pictures(cell):
    items = load_files({"t.csv": f"id,caption,which\n1,A cat,{cell}".encode(), "cat.png": picture()})
    assert items.roles == {"id": "id", "text": "caption", "picture": "which"}
    assert opened(items[0]).size == (40, 20)


@pytest.mark.parametrize(
    ("header", "options"), [("image", {}), ("Photo ID", {}), ("which", {"picture_column": "which"})]
)
def test_a_table_given_as_a_path_finds_pictures_without_their_extensions(tmp_path, header, options):
    (tmp_path / "more").mkdir()
    (tmp_path / "cat.png").write_bytes(picture("red"))
    (tmp_path / "more" / "dog.jpg").write_bytes(picture("blue", kind="JPEG"))
    (tmp_path / "t.csv").write_text(f"{header},caption\ncat,A cat sits.\ndog,A dog runs.\n")
    items = load_items(tmp_path / "t.csv", **options)
    assert all(item.picture for item in items)
    assert items == load_items(tmp_path)


def test_a_table_given_as_a_path_takes_no_pictures_by_chance(tmp_path):
    for name in ("1.png", "2.png"):
        (tmp_path / name).write_bytes(picture())
    (tmp_path / "t.csv").write_text("id,text\n1,Too cold.\n2,Too loud.\n")
    assert "picture" not in load_items(tmp_path / "t.csv").roles


def test_a_name_that_fits_two_pictures_is_refused():
    with pytest.raises(CollectionError, match=r"row 2.*could be any"):
        load_items(zipped({"t.csv": "image\nx.png", "a/x.png": picture(), "b/x.png": picture()}))


def test_a_table_reaches_nothing_outside_itself(tmp_path, monkeypatch):
    folder, secret = tmp_path / "inside", tmp_path / "secret.png"
    folder.mkdir()
    secret.write_bytes(picture())
    (folder / "own.png").write_bytes(picture())
    (folder / "link.png").symlink_to(secret)
    table = folder / "t.csv"
    table.write_text(f"image\nown.png\n../secret.png\n{secret}\nlink.png\nfile://{secret}\n")
    for source in (table, folder):
        assert [bool(item.picture) for item in load_items(source)] == [True, False, False, False, False]
    monkeypatch.chdir(folder)
    uploaded = load_items(table.read_bytes(), name=str(table))
    assert not any(item.picture for item in uploaded)
    assert "never fetched" in uploaded.warnings[1]


@pytest.mark.parametrize("name", ["../a.png", "/a.png", "C:\\a.png"])
def test_an_archive_cannot_name_a_file_outside_itself(name):
    with pytest.raises(CollectionError, match="outside itself"):
        load_items(zipped({name: picture()}))
