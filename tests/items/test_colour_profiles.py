import itertools
import struct

import pytest

from noisysub_core.items import load_items
from tests.items.forms import opened, picture

D50 = struct.pack(">3i", 63190, 65536, 54061)


def profile(kind, space, connection, **tags):
    tags["wtpt"] = b"XYZ " + bytes(4) + D50
    start, table, data = 132 + 12 * len(tags), b"", b""
    for name, tag in tags.items():
        table += name.encode() + struct.pack(">2I", start + len(data), len(tag))
        data += tag + bytes(-len(tag) % 4)
    header = (
        struct.pack(">3I", start + len(data), 0, 0x02100000) + kind + space + connection + bytes(12) + b"acsp"
    )
    return (header.ljust(68, b"\0") + D50).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + data


def pale_inks():
    """Any full ink but black gives a neutral grey of half lightness."""
    identity = struct.pack(">9i", *(65536 * (i % 4 == 0) for i in range(9)))
    corners = b"".join(
        bytes([0 if inks[3] else 128 if any(inks) else 255, 128, 128])
        for inks in itertools.product((0, 1), repeat=4)
    )
    ramp = bytes(range(256))
    table = b"mft1" + bytes(4) + bytes([4, 3, 2, 0]) + identity + ramp * 4 + corners + ramp * 3
    return profile(b"prtr", b"CMYK", b"Lab ", A2B0=table)


LINEAR_GREY = profile(b"mntr", b"GRAY", b"XYZ ", kTRC=b"curv" + bytes(4) + struct.pack(">IH", 1, 256))


@pytest.mark.parametrize(
    ("mode", "colour", "kind", "icc", "shown"),
    [
        ("L", 128, "PNG", LINEAR_GREY, (188, 188, 188)),
        ("LA", (128, 255), "PNG", LINEAR_GREY, (188, 188, 188)),
        ("CMYK", (255, 0, 0, 0), "JPEG", pale_inks(), (119, 119, 119)),
        ("CMYK", (255, 0, 0, 0), "JPEG", b"damaged", (0, 255, 255)),
        ("RGB", (255, 0, 0), "JPEG", LINEAR_GREY, (255, 0, 0)),
    ],
    ids=["grey", "grey with alpha", "inks", "a damaged profile", "a profile that does not fit"],
)
def test_a_picture_is_converted_by_its_profile(mode, colour, kind, icc, shown):
    (item,) = load_items(picture(colour, kind=kind, mode=mode, icc_profile=icc))
    assert opened(item).getpixel((5, 5)) == pytest.approx(shown, abs=4)
    assert "icc_profile" not in opened(item).info
