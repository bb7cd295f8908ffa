"""What a walker uploads."""

import io

import numpy as np
import pandas as pd
from PIL import Image

_DAYS = pd.date_range("2025-03-01", periods=7).strftime("%d/%m/%Y")  # in either order


def _table(seed, n_rows):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.normal(size=(n_rows, 3)).round(3), columns=["a", "b", "<i>c"])
    return table.assign(site=rng.choice(["north", "south", "east"], n_rows))


def _photo(seed, kind):
    pixels = np.random.default_rng(seed).integers(0, 256, (6, 8, 3), np.uint8)
    Image.fromarray(pixels).resize((80, 60)).save(file := io.BytesIO(), kind)
    return file.getvalue()


TABLES = {
    "plain.csv": _table(0, 90).to_csv(index=False).encode(),
    "with target.csv": _table(1, 120).eval("target = a * b").to_csv(index=False).encode(),
    "dated.csv": _table(3, 84).assign(day=_DAYS.repeat(12)).to_csv(index=False).encode(),
    "two classes.csv": _table(4, 90).eval("target = a > 0.5").to_csv(index=False).encode(),
    "one column.csv": _table(2, 30)[["a"]].to_csv(index=False).encode(),
}
PHOTOS = {"one.png": _photo(0, "PNG"), "two.webp": _photo(1, "WEBP")}
REFUSED = {"empty.csv": b"", "pickle.csv": b"\x80\x04pickled"}
