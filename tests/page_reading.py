"""What a browser test reads off the page."""

import io
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

BANDS, LINES, POINTS, LABELS = range(4)


def layer(visitor, chart, position):
    return visitor.charts()[chart]["layers"][position]


def points(visitor, chart="square", label=None):
    """The points of one series, or of all that have a name."""
    marks = layer(visitor, chart, POINTS)
    chosen = [name == label if label else name != "" for name in marks.get("label", [])]
    return np.c_[marks["x"], marks["y"]][chosen]


def curves(visitor, chart):
    lines = layer(visitor, chart, LINES)
    return dict(zip(lines.get("label", []), lines["ys"], strict=True))


def link(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query, keep_blank_values=True))


def controls(visitor):
    """The names of the controls on the page."""
    return visitor.page.locator("[data-field]:visible").evaluate_all(
        "all => all.map(one => one.dataset.field)"
    )


def download(visitor, label):
    button = visitor.page.get_by_role("button").filter(has_text=label)
    expect(button).to_be_enabled()
    with visitor.page.expect_download() as started:
        button.click()
    return io.BytesIO(started.value.path().read_bytes())
