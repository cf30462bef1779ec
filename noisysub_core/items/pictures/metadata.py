"""The captions that photo programs write inside a picture: XMP, IPTC and EXIF."""

import html
import posixpath
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from .. import limits
from ..files import File
from ..tables.contents import is_date, is_sentence
from .preparing import Unreadable, opened

if TYPE_CHECKING:
    from PIL.ImageFile import ImageFile

_IPTC_CAPTION = (2, 120)
_DESCRIPTION, _MAKE, _MODEL, _SOFTWARE, _EXIF_PART, _USER_COMMENT = 270, 271, 272, 305, 0x8769, 0x9286
#: The title, subject and comment of Windows Explorer.
_WINDOWS_TAGS = (0x9C9B, 0x9C9F, 0x9C9C)
_LONGEST_XMP = 1_000_000
_XMP_ENTRY = re.compile(r"<rdf:li([^<>]*+)>([^<]*+)<")
_BOILERPLATE = re.compile(
    r"(?:\w+ ){0,3}digital (?:still )?camera(?: \w+)?|sony dsc|dcim\W.*|<.*>|\{.*|\w+=.*|(?:\w+: ?[^;]*;\s*){2}.*|"
    r"default|untitled|unknown|none|null|screenshot|image|picture|photo|camera|description|my beautiful picture|"
    r"(?:created|made|processed|edited|generated|optimi[sz]ed|scanned|compressed) (?:with|by|using) "
    r"(?:the )?(?:gimp|vsco|snapseed|picasa|adobe|photoshop|canva|camscanner|jpeg).*|"
    r"exif_jpeg\w*|lead technologies.*|kodak .*camera|samsung (?:csc|camera pictures|techwin.*)|"
    r"cof|dav|sdr|mde|btr|bty|nor|hdr|rhdr|fbt|ptr|smart|oznor\w*|rpt|rbt|edf|[a-z]+_\w+|[a-z]{2,5}-?\d{3,}\S*|"
    r"\S+\.(?:jpe?g|png|tiff?|heic)|[\W\d_]*",
    re.IGNORECASE | re.DOTALL,
)


def xmp_caption(xmp: str, element: str = "dc:description") -> str:
    """Return an element of XMP in its default language, or "" if there is none."""
    opening = re.search(rf"<{element}(?:\s[^<>]*+)?(?<!/)>", xmp)
    if not opening:
        attribute = re.search(rf'\s{element}="([^"]*+)"', xmp)
        return html.unescape(attribute[1]) if attribute else ""
    inside = xmp[opening.end() :].partition(f"</{element}>")[0]
    entries = sorted(_XMP_ENTRY.findall(inside), key=lambda entry: "x-default" not in entry[0])
    return html.unescape(entries[0][1] if entries else "" if "<" in inside else inside)


def captions_inside(files: Sequence[File]) -> dict[str, str]:
    """Return the captions by file name, for the pictures that have one. The pictures must have been prepared."""
    captions, unedited = {}, Counter[str]()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="PIL")
        for file in files:
            with suppress(Unreadable), opened(file) as image:
                for caption, is_exif in _written(image, file.name):
                    captions[file.name] = caption[: limits.CELL_CHARACTERS]
                    unedited[caption] += is_exif
                    break
    # A camera that we do not know writes the same few words into every picture.
    stamps = {caption for caption, count in unedited.items() if count > 2 and not is_sentence(caption)}
    return {name: caption for name, caption in captions.items() if caption not in stamps}


def _written(image: "ImageFile", name: str) -> Iterator[tuple[str, bool]]:
    """Yield what a person may have written in a picture, best first, and whether it comes from EXIF."""
    from PIL import Image, IptcImagePlugin

    exif = Image.Exif()
    iptc = None
    # Either may be damaged while the other is whole. `getexif` would decode all of a PNG.
    with suppress(Exception):
        if image.format == "TIFF":
            exif = image.getexif()
        else:
            exif.load(image.info.get("exif", b""))
    with suppress(Exception):
        iptc = (IptcImagePlugin.getiptcinfo(image) or {}).get(_IPTC_CAPTION)
    xmp = _text(image.info.get("xmp") or image.info.get("XML:com.adobe.xmp"))[:_LONGEST_XMP]
    make, model, software = (_text(exif.get(tag)).casefold() for tag in (_MAKE, _MODEL, _SOFTWARE))
    stem = posixpath.splitext(posixpath.basename(name))[0].casefold()
    devices = {make, model, f"{make} {model}", software, stem}

    def is_caption(text: str) -> bool:
        return not (text.casefold() in devices or _BOILERPLATE.fullmatch(text[:200]) or is_date(text))

    edited = (xmp_caption(xmp), iptc, image.info.get("Description"))
    yield from ((text, False) for text in map(_text, edited) if is_caption(text))
    if is_caption(text := _text(exif.get(_DESCRIPTION))):
        yield text, True
    titles = (xmp_caption(xmp, "dc:title"), *(_text(exif.get(tag), "utf-16-le") for tag in _WINDOWS_TAGS))
    yield from ((text, False) for text in map(_text, titles) if is_caption(text))
    comment = exif.get_ifd(_EXIF_PART).get(_USER_COMMENT)
    if isinstance(comment, bytes):
        wide = "utf-16-be" if exif.endian == ">" else "utf-16-le"
        text = _text(comment[8:], wide if comment.startswith(b"UNICODE") else "utf-8")
        # Phones keep their settings here.
        if is_caption(text) and is_sentence(text) and text.count(":") < 2:
            yield text, True


def _text(value: object, encoding: str = "utf-8") -> str:
    """Return a tag's value as text. Pillow reads EXIF as Latin-1, though most programs write UTF-8."""
    if isinstance(value, str):
        with suppress(UnicodeError):
            value = value.encode("latin-1").decode("utf-8")
    if isinstance(value, bytes):
        data = value
        try:
            value = data.decode(encoding)
        except UnicodeDecodeError:
            value = data.decode("cp1252", "replace") if encoding == "utf-8" else ""
    return value.partition("\0")[0].replace("\r\n", "\n").strip() if isinstance(value, str) else ""
