"""What a study gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from qmcviz.compute.support.types import Array
from .evidence import Finding
from .headline import Headline
from .users_text import csv_cell

Window = tuple[float, float, float, float]  # left, right, bottom, top
Ticks = Mapping[int, str]  # each name, by its place
COLUMNS = ["plot", "method", "variant", "step", "x", "y", "low", "high", "value"]
CHANNELS = ("red", "green", "blue")
# In a table these get plots of their own, so that a query for a plot finds only what it compares.
ANNOTATIONS = ("worst_box", "box", "slope", "raw_row", "witness", "chance", "direct mean")
_GUIDES = (
    *ANNOTATIONS,
    "guide",
    "the cut",
    "the readings",
    "mean level",
    "the threshold",
    "identity line",
    "present setting",
)


@dataclass(frozen=True, eq=False)
class Series:
    """The numbers of one method in one plot.

    A "sweep" is a line with a marker at each measurement. An "image" has a `value` for every
    pair of `y` and `x`, and a "photo" has three: red, green and blue, from 0 to 1.
    `low` and `high` bound a band, and the `value` of "points" is their weight.
    A "span" shades the whole height of its plot between two values of `x`. A "bar" reaches
    from 0 to its one `x`, and its `variant` is its name.
    """

    plot: str
    method: str
    x: Any
    y: Any
    kind: Literal["line", "sweep", "points", "image", "photo", "span", "bar"] = "line"
    low: Any = None
    high: Any = None
    value: Any = None
    variant: str = ""  # what sets it apart from the method's main series, such as "expected"
    step: int | None = None  # the one frame of an animation that it belongs to
    name: str = ""  # for the legend, in place of the method's own

    def table(self) -> pd.DataFrame:
        if self.kind == "photo":
            channels = zip(CHANNELS, np.moveaxis(self.value, -1, 0), strict=True)
            images = (replace(self, kind="image", variant=name, value=v) for name, v in channels)
            return pd.concat(image.table() for image in images)
        x, y = np.meshgrid(self.x, self.y) if self.kind == "image" else (self.x, self.y)
        numbers = {"x": x, "y": y, "low": self.low, "high": self.high, "value": self.value}
        given = {name: values for name, values in numbers.items() if values is not None}
        table = pd.DataFrame({name: np.ravel(values) for name, values in given.items()})
        step = np.nan if self.step is None else self.step
        plot = self.plot
        if self.method in ANNOTATIONS:
            plot = f"{plot}_{self.method}".replace(" ", "_")
        named = table.assign(plot=plot, method=self.method, variant=self.variant, step=step)
        return named.reindex(columns=COLUMNS)


@dataclass(frozen=True, eq=False)
class Result:
    """The plots' numbers, and the sentence that they add up to."""

    series: list[Series]
    answer: str
    note: str = ""  # how the numbers were made
    facts: Mapping[str, Any] = field(default_factory=dict)  # for titles, axes and controls
    windows: Mapping[str, Window] = field(default_factory=dict)  # plots with fixed axes
    progress: float = 1.0
    finding: Finding | None = None  # the comparison that the answer rests on
    code: str = ""  # Python that gives the same
    headline: Headline | None = None
    pins: Mapping[str, "Result"] = field(default_factory=dict)  # under what sets each apart
    ticks: Mapping[str, tuple[Ticks, Ticks]] = field(default_factory=dict)  # of axes of names

    def curves(self) -> list[Series]:
        """What a pin keeps: lines and points, of an animation its last frame, and no guides."""
        last = max((series.step or 0 for series in self.series), default=0)
        return [
            series
            for series in self.series
            if series.kind in ("line", "sweep", "points")
            and len(series.x)
            and series.method not in _GUIDES
            and series.variant != "draws"
            and series.step in (None, last)
        ]

    def table(self) -> pd.DataFrame:
        ghosts = [
            replace(series, variant=", ".join(filter(None, [series.variant, f"pinned: {words}"])))
            for words, pin in self.pins.items()
            for series in pin.curves()
        ]
        tables = (series.table() for series in self.series + ghosts if len(series.x))
        return pd.concat(tables, ignore_index=True)

    def as_csv(self) -> str:
        table = self.table()
        for name in ("plot", "method", "variant"):
            table[name] = table[name].map({text: csv_cell(text) for text in table[name].unique()})
        return table.to_csv(index=False)


Report = Callable[[Result], None]


def as_bytes(colours: Array) -> Array:
    """A photo's colours, from 0 to 255."""
    return np.round(255 * colours).astype(np.uint8)


def level(plot: str, method: str, x: Any, y: float, variant: str = "") -> Series:
    """A horizontal line across the range of `x`."""
    return Series(plot, method, [min(x), max(x)], [y, y], variant=variant)


def slopes(errors: Series) -> list[Series]:
    """The two rates to judge a curve by, drawn from where it starts."""
    ends = np.asarray(errors.x)[[0, -1]]
    return [
        Series(errors.plot, "slope", ends, errors.y[0] * (ends[0] / ends) ** power, variant=name)
        for name, power in (("1/√s", 0.5), ("1/s", 1.0))
    ]


def broken_line(*strokes: Array) -> Array:
    """Rows of coordinates as one list, with the NaN between them that lifts the pen."""
    return np.concatenate([np.c_[rows, np.full(len(rows), np.nan)].ravel() for rows in strokes])


def bars(plot: str, method: str, lengths: Mapping[str, float], most: int) -> list[Series]:
    """The longest few, from the top down. `y` counts down from 0."""
    longest = sorted(lengths, key=lambda name: -lengths[name])[:most]
    return [
        Series(plot, method, [lengths[name]], [-place], "bar", variant=name)
        for place, name in enumerate(longest)
    ]


def histogram(plot: str, method: str, values: Any, edges: Array) -> Series:
    """The share of the values in each bin, as a filled outline."""
    counts, _ = np.histogram(values, edges)
    heights = np.r_[0, counts.repeat(2) / len(values), 0]
    return Series(plot, method, edges.repeat(2), heights, low=0 * heights, high=heights)
