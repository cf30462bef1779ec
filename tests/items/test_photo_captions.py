"""Captions inside photos, and what lies beside photos without being one of them."""

import json
import struct

import pytest
from PIL import Image

from noisysub_core.items import load_files
from tests.items.forms import opened, picture, zipped

CAPTION = "Zoë & the night bus"


def with_exif(tags, kind="JPEG", colour="red"):
    exif = Image.Exif()
    exif.update(tags)
    return picture(colour, kind=kind, exif=exif.tobytes())


def with_xmp(kind="JPEG"):
    entries = (
        '<rdf:li xml:lang="de">Bus</rdf:li><rdf:li xml:lang="x-default">Zoë &amp; the night bus</rdf:li>'
    )
    return picture(kind=kind, xmp=f"<dc:description><rdf:Alt>{entries}</rdf:Alt></dc:description>".encode())


def with_iptc(encoding):
    text, jpeg = CAPTION.encode(encoding), picture(kind="JPEG")
    record = b"\x1c\x02\x78" + struct.pack(">H", len(text)) + text
    block = b"Photoshop 3.0\x008BIM\x04\x04\0\0" + struct.pack(">I", len(record)) + record
    return jpeg[:2] + b"\xff\xed" + struct.pack(">H", len(block) + 2) + block + jpeg[2:]


def captions(files, **options):
    return {item.id: item.text for item in load_files(files, **options)}


@pytest.mark.parametrize(
    "make",
    [
        *(
            lambda kind=kind: with_exif({270: CAPTION.encode()}, kind)
            for kind in ("JPEG", "PNG", "WEBP", "HEIF")
        ),
        lambda: with_exif({270: "SONY DSC", 0x9C9B: f"{CAPTION}\0".encode("utf-16-le")}),
        lambda: with_exif({0x8769: {0x9286: b"UNICODE\0" + CAPTION.encode("utf-16-be")}}),
        with_xmp,
        lambda: with_xmp("WEBP"),
        lambda: with_iptc("utf-8"),
        lambda: with_iptc("cp1252"),
    ],
)
def test_a_caption_inside_a_photo_is_its_text(make):
    files = {"a.jpg": make()}
    (item,) = load_files(files)
    assert item.text == CAPTION
    assert not opened(item).getexif()
    assert captions(files, skip_rules=["photo-captions"]) == captions(files, text_column="") == {"a.jpg": ""}
    assert captions(files | {"a.txt": b"Mine"}) == {"a.jpg": "Mine"}


@pytest.mark.parametrize(
    "words",
    [
        "OLYMPUS DIGITAL CAMERA   ",
        "DCIM\\100GOPRO",
        "Created with GIMP",
        "   ",
        "Acme Z9",
        "IMG_0042",
        "default",
        "cof",
    ],
)
def test_what_a_camera_writes_is_no_caption(words):
    assert captions({"a.jpg": with_exif({270: words, 271: "Acme", 272: "Z9"})}) == {"a.jpg": ""}


def test_the_same_words_in_every_photo_are_no_caption():
    files = {
        f"{colour}.jpg": with_exif({270: "Trail Cam"}, colour=colour) for colour in ("red", "blue", "green")
    }
    assert set(captions(files).values()) == {""}


def test_damaged_metadata_costs_only_the_caption():
    assert captions({"a.jpg": picture(kind="JPEG", exif=b"Exif\0\0MM\0*\xff\xff")}) == {"a.jpg": ""}


@pytest.mark.parametrize("copy", ["a-edited.jpg", "a-bearbeitet.png", "a-modifie\u0301.jpg"])
def test_an_edited_copy_shares_its_caption(copy):
    files = {
        "a.jpg": picture(),
        copy: picture("blue"),
        "a.jpg.json": json.dumps({"description": CAPTION}).encode(),
    }
    assert list(captions(files).values()) == [CAPTION] * 2


def test_recycle_bins_and_thumbnails_are_left_out():
    kept = ["a.png", "recycled/b.png", "thumbs/up.png", "trash/c.png"]
    clutter = [
        "#recycle/d.png",
        "x/$Recycle.Bin/S-1/e.png",
        "@__thumb/s100a.png",
        "Thumbnails/a.jpg",
        "a_thumb.png",
    ]
    files = dict.fromkeys(kept + clutter, picture())
    assert list(captions(files)) == kept
    assert len(captions(files, skip_rules=["clutter"])) == len(files)


def test_a_logo_does_not_displace_the_letters():
    letter = zipped({"word/document.xml": "<w:p>Dear all</w:p>"})
    files = {"1.docx": letter, "2.txt": b"Hello", "logo.png": picture()}
    assert captions(files) == {"1.docx": "Dear all", "2.txt": "Hello"}
    assert list(captions(files, skip_rules=["clutter"])) == ["logo.png"]


def test_labels_and_lists_do_not_displace_the_pictures():
    files = {
        "images/a.png": picture(),
        "labels/a.txt": b"0 .1 .2 .3 .4",
        "classes.txt": b"bus",
        "train.txt": b"a.png",
    }
    assert list(captions(files)) == ["images/a.png"]


def test_a_letterhead_does_not_displace_one_file_of_answers():
    files = {"answers.txt": b"Too late.\nToo cold.", "logo.png": picture()}
    assert list(captions(files).values()) == ["Too late.", "Too cold."]
