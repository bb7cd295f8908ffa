"""Reading a visitor's PNG, JPEG or WebP. What is huge or cut off is refused undecoded."""

import io
import struct
from dataclasses import replace

import numpy as np
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from ..quiet import ignoring
from .pictures import SIDE, Picture

MOST_BYTES = 30 * 10**6
MOST_PIXELS = 52 * 10**6  # a phone's 50 megapixels are a little more than that
MOST_WEBP_PIXELS = 26 * 10**6  # its decoder holds four copies of the picture
LONGEST_SIDE = 65_535  # as in a JPEG; Pillow needs much memory for each row and each column
_WORKING_SIDE = 4 * SIDE  # the least that a picture's longer side has before it is resampled
_PIXELS_A_BAND = 2**21
_END_OF_JPEG = b"\xff\xd9"
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, struct.error)  # what Pillow raises


class _RefusedError(Exception):
    pass


def read_picture(data: bytes, name: str = "") -> Picture:
    """Upright, in colour, and on white where it is transparent."""
    try:
        if len(data) > MOST_BYTES:
            raise _RefusedError(f"The file is larger than {MOST_BYTES // 10**6} MB.")
        _check_is_whole(data)
        image = _opened(io.BytesIO(data))
        image.draft("RGB", (_WORKING_SIDE, _WORKING_SIDE))  # a JPEG can be decoded smaller
        picture = Picture.of(_upright(_reduced_in_colour(image), like=image))
    except _RefusedError as refusal:
        raise ValueError(str(refusal)) from None
    except UnidentifiedImageError:
        raise ValueError("The file is no PNG, JPEG or WebP, or its start is damaged.") from None
    except _DAMAGE as error:
        raise ValueError(f"The picture is damaged: {error}") from None
    return replace(picture, name=name) if name else picture


def _opened(file: io.BytesIO) -> Image.Image:
    """With only its header read."""
    too_large = "The picture has more than {:,} {}. Make it smaller."
    try:
        with ignoring(Image.DecompressionBombWarning):
            image = Image.open(file, formats=["PNG", "JPEG", "WEBP"])
    except Image.DecompressionBombError:
        raise _RefusedError(too_large.format(MOST_PIXELS // 10**6, "million pixels")) from None
    most_pixels = MOST_WEBP_PIXELS if image.format == "WEBP" else MOST_PIXELS
    if image.width * image.height > most_pixels:
        raise _RefusedError(too_large.format(most_pixels // 10**6, "million pixels"))
    if max(image.size) > LONGEST_SIDE:
        raise _RefusedError(too_large.format(LONGEST_SIDE, "pixels along a side"))
    return image


def _check_is_whole(data: bytes) -> None:
    """A PNG has checksums, and a JPEG a mark at its end. A WebP's length is checked on opening."""
    file = io.BytesIO(data)
    image = _opened(file)
    if image.format == "PNG":
        image.verify()
    elif image.format != "WEBP" and data.find(_END_OF_JPEG, file.tell()) < 0:
        raise _RefusedError("The picture is damaged: the file ends too soon.")


def _reduced_in_colour(image: Image.Image) -> Image.Image:
    """A large picture is converted band by band, so that it is never held twice."""
    if image.width * image.height <= _PIXELS_A_BAND:
        return _in_colour(image)
    factor = max(image.size) // _WORKING_SIDE
    band_height = factor * max(_PIXELS_A_BAND // (image.width * factor), 1)
    reduced = Image.new("RGB", (-(-image.width // factor), -(-image.height // factor)))
    for top in range(0, image.height, band_height):
        band = image.crop((0, top, image.width, min(top + band_height, image.height)))
        reduced.paste(_in_colour(band).reduce(factor), (0, top // factor))
    return reduced


def _upright(image: Image.Image, like: Image.Image) -> Image.Image:
    """Turned as the file `like` says that it should be."""
    orientation = ExifTags.Base.Orientation
    image.getexif()[orientation] = like.getexif().get(orientation, 1)
    return ImageOps.exif_transpose(image)


def _in_colour(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits of grey, which Pillow would clip to white
        levels = np.asarray(image)
        grey = (levels >> 8).astype(np.uint8)
        grey[levels == image.info.get("transparency", -1)] = 255
        image = Image.fromarray(grey)
    if "A" not in image.mode and "transparency" not in image.info:
        return image.convert("RGB")
    with_alpha = image.convert("RGBA")
    on_white = Image.new("RGB", image.size, "white")
    on_white.paste(with_alpha, mask=with_alpha)
    return on_white
