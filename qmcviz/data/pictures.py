"""The pictures of the Picture view: scikit-learn's two photographs, and a drawn pattern."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from sklearn.datasets import load_sample_image

SIDE = 128  # the pixels along a picture's longer side
_LEAST_SIDE = 16


@dataclass(frozen=True, eq=False)
class Picture:
    """`colours` are red, green and blue from 0 to 1, with the top row of pixels last."""

    colours: NDArray[np.float64]
    credit: str = ""
    name: str = "Your picture"  # of a visitor's file

    @classmethod
    def of(cls, image: Image.Image, credit: str = "") -> "Picture":
        """From an RGB image of any size. It keeps its shape, unless it is a mere strip."""
        width, height = (max(round(n * SIDE / max(image.size)), _LEAST_SIDE) for n in image.size)
        resized = image.resize((width, height), Image.Resampling.LANCZOS, reducing_gap=3)
        return cls(np.asarray(resized)[::-1] / 255, credit)

    @property
    def digest(self) -> str:
        """To key caches on."""
        return f"{self.colours.shape} {hashlib.sha256(self.colours.tobytes()).hexdigest()}"

    def axes(self, step: int = 1) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The centres of the pixels in the unit square, across and upward.

        With a `step`, they are those of larger pixels, that many a side.
        """
        height, width = (n // step for n in self.colours.shape[:2])
        x, y = (0.5 + (np.arange(n) - (n - 1) / 2) * step / SIDE for n in (width, height))
        return x, y


@dataclass(frozen=True)
class Sample:
    label: str
    make: Callable[[], Picture]


def _photograph(name: str, left: int, author: str) -> Picture:
    """The square that begins `left` pixels from the photograph's left edge."""
    pixels = load_sample_image(name)
    square = Image.fromarray(pixels[:, left : left + len(pixels)])
    return Picture.of(square, f"Photograph by {author} on Flickr, CC BY 2.0, cropped and reduced.")


def _pattern() -> Picture:
    """Sharp edges, and stripes that grow finer. It is drawn large, so that its edges are smooth."""
    image = Image.new("RGB", (512, 512), "#F4EFE2")
    pen = ImageDraw.Draw(image)
    pen.ellipse((40, 40, 240, 240), "#D55E00")
    pen.ellipse((105, 105, 175, 175), "#F4EFE2")
    pen.polygon([(280, 240), (480, 240), (380, 40)], "#009E73")
    left = 32
    for width in (56, 44, 34, 26, 20, 16, 12, 9, 7, 5):
        pen.rectangle((left, 296, left + width, 472), "#0B3C6E")
        left += 2 * width
    return Picture.of(image)


SAMPLES = {
    "flower": Sample("A flower", cache(partial(_photograph, "flower.jpg", 106, "vultilion"))),
    "china": Sample("A temple", cache(partial(_photograph, "china.jpg", 20, "danielbuechele"))),
    "pattern": Sample("A drawn pattern", cache(_pattern)),
}
