"""Make a picture ready to show: upright, small, and with nothing in it but pixels."""

import functools
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, cast

from ...errors import CollectionError
from .. import limits
from ..files import File
from ..model import Picture
from ..reading import CollectionRead
from .threads import MOST_THREADS, decoding_pool

if TYPE_CHECKING:
    from PIL.Image import Image
    from PIL.ImageFile import ImageFile

LONGEST_SIDE = 900
_SUFFIXES = (
    ".jpg",
    ".jpeg",
    ".jpe",
    ".jfif",
    ".png",
    ".webp",
    ".gif",
    ".heic",
    ".heif",
    ".avif",
    ".tif",
    ".tiff",
    ".bmp",
)
# Pillow knows many more, some of which run other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "AVIF", "HEIF", "TIFF", "BMP")
_SIGNATURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|RIFF....WEBP|....ftyp(?:hei|mif|avi[fs])|II[*+]\0|MM\0[*+]|BM.{12}[\x0c(48@l|]\0\0\0",
    re.DOTALL,
)
#: Tried in this order behind a transparent picture: white, nearly black, and grey.
_GROUNDS = (255, 32, 128)
_LEAST_CONTRAST = 56
#: Above this, pictures are decoded one at a time, so that memory stays under 1 GB.
_PIXELS_IN_PARALLEL = 16_000_000


class Unreadable(Exception):
    pass


def is_picture_name(name: str) -> bool:
    return name.rstrip().lower().endswith(_SUFFIXES)


def is_picture_data(head: bytes) -> bool:
    return _SIGNATURE.match(head) is not None


def prepare_pictures(files: Sequence[File], reading: CollectionRead) -> dict[str, Picture]:
    """Return the prepared pictures by file name, leaving out those that cannot be decoded."""
    limits.check_count(len(files), limits.PICTURES, "The collection", "pictures")
    if not files:
        return {}
    _register_heic()
    with warnings.catch_warnings():
        # Pillow warns of large pictures and odd EXIF; the first is checked here, and the second is dropped.
        warnings.filterwarnings("ignore", module="PIL")
        # Headers first, so that a refusal does not wait for thousands of pictures to be scaled.
        for file in files:
            limits.check_size(file.size, limits.PICTURE_BYTES, file.label)
        most_pixels = max(map(_checked_pixels, files))
        pictures = {}
        pool = decoding_pool(MOST_THREADS if most_pixels <= _PIXELS_IN_PARALLEL else 1)
        try:
            for done, (file, picture) in enumerate(zip(files, pool.map(_prepare, files), strict=True), 1):
                if picture:
                    pictures[file.name] = picture
                reading.report(done, len(files))
        finally:
            pool.shutdown(cancel_futures=True)
    return pictures


@functools.cache
def _register_heic() -> None:
    import pillow_heif

    pillow_heif.register_heif_opener()


@contextmanager
def opened(file: File) -> Iterator["ImageFile"]:
    from PIL import Image

    try:
        with file.opener() as stream:
            yield Image.open(stream, formats=_FORMATS)
    except Image.DecompressionBombError:
        raise _too_many_pixels(file) from None
    except Exception as error:  # Each decoder has its own errors for damaged data.
        raise Unreadable from error


def _too_many_pixels(file: File) -> CollectionError:
    return CollectionError(f"{file.label} has more than {limits.PIXELS:,} pixels, which is the limit.")


def _checked_pixels(file: File) -> int:
    pixels = 0
    with suppress(Unreadable), opened(file) as image:
        pixels = image.width * image.height
    if pixels > limits.PIXELS:
        raise _too_many_pixels(file)
    return pixels


def _prepare(file: File) -> Picture | None:
    try:
        with opened(file) as image:
            return _encode(
                _on_a_ground(_scaled_upright(image)), drawn=image.format in ("PNG", "GIF", "TIFF", "BMP")
            )
    except Unreadable:
        return None


def _scaled_upright(image: "Image") -> "Image":
    from PIL import Image, ImageOps

    # A JPEG can be decoded at a half, a quarter or an eighth of its size, which is much quicker.
    scale = min(1, LONGEST_SIDE / max(image.size))
    image.draft(None, (max(1, round(image.width * scale)), max(1, round(image.height * scale))))
    image.load()
    if image.mode.startswith(("I", "F")):
        image = _in_eight_bits(image)
    mode = "RGBA" if image.has_transparency_data else "RGB"
    profile = image.info.get("icc_profile")
    # A CMYK picture is converted later, since only its profile can say what colours the inks make.
    if image.mode != mode and not (profile and image.mode == "CMYK"):
        image = image.convert(mode)
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
    upright = ImageOps.exif_transpose(image)
    if profile:
        upright = _in_srgb(upright, profile)
    if upright.mode != mode:
        upright = upright.convert(mode)
    upright.info.clear()
    return upright


def _in_eight_bits(image: "Image") -> "Image":
    """Scale a deep grey picture to eight bits. Converting it directly would clip nearly all of it to white."""
    levels = image if image.mode in ("I;16", "I", "F") else image.convert("I")
    low, high = cast(tuple[float, float], levels.getextrema())
    if image.mode != "F" and low >= 0 and high < 2**16:
        # Scanners and microscopes keep 10, 12 or 14 bits in a file made for 16.
        bits = max(8, int(high).bit_length())
        low, high = 0, 2 ** (bits if bits <= 14 else 16) - 1
    elif low >= 0 and high <= 1:
        low, high = 0, 1
    scale = 255 / ((high - low) or 1)
    return levels.point(lambda level: level * scale - low * scale).convert("L")


def _on_a_ground(image: "Image") -> "Image":
    """Put a transparent picture on a plain background that shows its outline.

    Otherwise each rater would see their own theme behind it, in which its lines may vanish.
    """
    from PIL import Image, ImageChops, ImageFilter

    if image.mode != "RGBA":
        return image
    alpha = image.getchannel("A")
    lowest, highest = cast(tuple[int, int], alpha.getextrema())
    if lowest == 255:
        return image.convert("RGB")
    if highest == 0:
        return image
    # What matters is the outline: a white shape with a black edge shows well on white.
    near_a_gap = alpha.filter(ImageFilter.BoxBlur(1)).point(lambda level: 255 * (level < 255))
    outline = ImageChops.multiply(near_a_gap, alpha.point(lambda level: 255 * (level * 2 > highest)))
    counts = image.convert("L").histogram(outline)

    def lost_on(ground: int) -> float:
        lost = sum(counts[max(0, ground - _LEAST_CONTRAST) : ground + _LEAST_CONTRAST])
        return max(0.1, lost / max(1, sum(counts)))

    flat = Image.new("RGB", image.size, (min(_GROUNDS, key=lost_on),) * 3)
    flat.paste(image, mask=alpha)
    return flat


def _in_srgb(image: "Image", profile: bytes) -> "Image":
    """Convert a picture from its profile to sRGB. Phones use Display P3, which looks dull without its profile."""
    from PIL import ImageCms

    with suppress(ImageCms.PyCMSError, OSError):
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        is_grey = source.profile.xcolor_space.strip() == "GRAY"
        if is_grey and not _is_grey(image):
            return image
        colours = image.convert("L") if is_grey else image
        mode = "RGBA" if colours.mode == "RGBA" else "RGB"
        converted = ImageCms.profileToProfile(
            colours, source, ImageCms.createProfile("sRGB"), outputMode=mode
        )
        if converted and is_grey and image.mode == "RGBA":
            converted.putalpha(image.getchannel("A"))
        return converted or image
    return image


def _is_grey(image: "Image") -> bool:
    """Return whether every pixel is grey. An editor may leave a grey profile on a picture that it has coloured."""
    red, green, blue = (band.tobytes() for band in image.split()[:3])
    return red == green == blue


def _encode(image: "Image", *, drawn: bool) -> Picture:
    output = io.BytesIO()
    # JPEG would blur line art; PNG would make a photograph ten times as large.
    if image.mode == "RGBA" or (drawn and image.getcolors(4096)):
        image.save(output, "PNG")
        return Picture.from_bytes(output.getvalue(), "image/png")
    image.save(output, "JPEG", quality=85)
    return Picture.from_bytes(output.getvalue(), "image/jpeg")
