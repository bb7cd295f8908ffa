import io
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from PIL import Image, ImageFile

from qmcviz.data import picture_files
from qmcviz.data.picture_files import read_picture

RAMP = np.tile(np.linspace(0, 1, 128), (64, 1))  # dark on the left


def file_of(image, kind="PNG", **options):
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def grey():
    return Image.fromarray((255 * RAMP).round().astype(np.uint8))


FORMS = {
    "grey": file_of(grey()),
    "16 bits": file_of(Image.fromarray((65535 * RAMP).round().astype(np.uint16))),
    "palette": file_of(grey().convert("P")),
    "opaque alpha": file_of(grey().convert("LA")),
    "jpeg": file_of(grey().convert("RGB"), "JPEG", quality=95),
    "progressive": file_of(grey(), "JPEG", quality=95, progressive=True),
    "cmyk": file_of(grey().convert("CMYK"), "JPEG", quality=95),
    "large": file_of(grey().resize((4096, 2048)), "JPEG", quality=95),
    "webp": file_of(grey().convert("RGB"), "WEBP", quality=95),
    "large png": file_of(grey().resize((4099, 2050)).convert("LA")),
    "with a trailer": file_of(grey(), "JPEG", quality=95) + b"a phone's video",
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_picture_looks_the_same(name):
    np.testing.assert_allclose(read_picture(FORMS[name]).colours, np.dstack([RAMP] * 3), atol=0.02)


def test_what_is_transparent_is_white():
    black = Image.new("RGBA", (128, 64), "black")
    black.putalpha(grey())
    np.testing.assert_allclose(read_picture(file_of(black)).colours[..., 0], 1 - RAMP, atol=0.01)
    for image in (grey(), grey().convert("P"), Image.fromarray((65535 * RAMP).astype(np.uint16))):
        colours = read_picture(file_of(image, transparency=0)).colours
        assert (colours[:, 0] == 1).all()
        assert (colours[:, 1] < 0.02).all()


@pytest.mark.parametrize(("kind", "scale"), [("JPEG", 1), ("WEBP", 1), ("PNG", 20)])
def test_a_phone_that_was_held_upright_gives_an_upright_picture(kind, scale):
    exif = Image.Exif()
    exif[0x0112] = 6  # the left edge is the top
    image = grey().resize((128 * scale, 64 * scale))
    colours = read_picture(file_of(image, kind, exif=exif, quality=95)).colours
    np.testing.assert_allclose(colours[::-1, :, 0], RAMP.T, atol=0.02)


def test_a_dot_and_a_strip_are_enlarged():
    assert read_picture(file_of(Image.new("1", (1, 1)))).colours.shape == (128, 128, 3)
    assert read_picture(file_of(Image.new("RGB", (5000, 1)))).colours.shape == (16, 128, 3)


def claiming(width, height):
    """A small PNG whose header claims this many pixels."""
    data = FORMS["grey"]
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


REFUSED = [
    (b"", "no PNG, JPEG or WebP"),
    (file_of(grey(), "GIF"), "no PNG, JPEG or WebP"),
    (FORMS["grey"][:-30], "damaged"),
    (FORMS["grey"][:60] + b"\0" * 9 + FORMS["grey"][69:], "damaged"),
    (FORMS["jpeg"][:-40], "ends too soon"),
    (FORMS["webp"][:-40], "damaged"),
    *((claiming(n, n), "more than 52 million pixels") for n in (8000, 12_000, 60_000)),
    *((claiming(*size), "65,535 pixels along a side") for size in [(1, 10**7), (10**7, 1)]),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_a_damaged_or_huge_file_is_refused_before_it_is_decoded(data, cause, monkeypatch):
    monkeypatch.setattr(ImageFile.ImageFile, "load", lambda self: pytest.fail("It was decoded."))
    with pytest.raises(ValueError, match=cause):
        read_picture(data)


def test_a_file_of_too_many_bytes_is_refused():
    with pytest.raises(ValueError, match="larger than 30 MB"):
        read_picture(FORMS["jpeg"] + bytes(picture_files.MOST_BYTES))


PEAK_WHILE_READING = """
import pathlib, re, sys
from qmcviz.data.picture_files import read_picture

def peak():
    return 1000 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])

data = pathlib.Path(sys.argv[1]).read_bytes()
before = peak()
read_picture(data)
print(peak() - before)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
@pytest.mark.parametrize("size", [(7200, 7200), (65_535, 790)])
def test_the_largest_png_is_held_only_once(size, tmp_path):
    Image.new("LA", size).save(tmp_path / "large.png", compress_level=1)
    command = [sys.executable, "-c", PEAK_WHILE_READING, tmp_path / "large.png"]
    n_bytes = int(subprocess.run(command, capture_output=True, check=True, timeout=200).stdout)
    assert n_bytes < 1.5 * 4 * size[0] * size[1]
