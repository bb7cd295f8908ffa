"""Pairs of distributions for the two-sample test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.prepared import PreparedData

ARC_SIGMA = 0.05

# Draws X′, X and Y, n rows each: twice from the first distribution, then from the second.
Sampler = Callable[[int, np.random.Generator], Array]


@dataclass(frozen=True)
class Pair:
    """`draw(gap, n, d, rng)` gives the first distribution at a gap of 0. None uses the data."""

    label: str
    draw: Callable[[float, int, int, np.random.Generator], Array] | None
    has_dimension: bool = False


def _arc(gap: float, n: int, d: int, rng: np.random.Generator) -> Array:
    """A quarter circle, with a ripple of height `gap` (Zhang et al., 2024)."""
    angle = rng.uniform(0, np.pi / 2, (n, 1))
    return np.c_[np.cos(angle), np.sin(angle)] + gap * np.sin(6 * angle)


def _shifted(gap: float, n: int, d: int, rng: np.random.Generator) -> Array:
    """A standard normal cloud whose mean moves by 20 `gap`, along the first axis."""
    return rng.standard_normal((n, d)) + 20 * gap * (np.arange(d) == 0)


def _widened(gap: float, n: int, d: int, rng: np.random.Generator) -> Array:
    """A standard normal cloud, 1 + 10 `gap` times as wide."""
    return rng.standard_normal((n, d)) * (1 + 10 * gap)


PAIRS = {
    "arcs": Pair("Two arcs", _arc),
    "mean": Pair("A shift of mean", _shifted, has_dimension=True),
    "scale": Pair("A shift of scale", _widened, has_dimension=True),
    "classes": Pair("Two classes of the data", None),
}


def synthetic(name: str, gap: float, d: int) -> Sampler:
    draw = PAIRS[name].draw
    assert draw is not None
    return lambda n, rng: np.vstack([draw(each, n, d, rng) for each in (0.0, 0.0, gap)])


def subsets(first: Array, second: Array) -> Sampler:
    """Rows drawn with replacement, so that every sample is independent of the others."""
    return lambda n, rng: np.vstack([rng.choice(rows, n) for rows in (first, first, second)])


def class_rows(data: PreparedData, number: int) -> tuple[str, Array]:
    """The name and the training rows of a class counted from 1, or of the last if there are fewer.

    A numeric target has two classes: below and above its median.
    """
    y = data.split.y_train
    if y is None:
        raise ValueError("Two classes need a target or group column; this table has none.")
    names = [f"class {name}" for name in data.dataset.classes]
    if not names:
        names = ["the lower half of the target", "the upper half of the target"]
        y = y > np.median(y)
    index = min(number, len(names)) - 1
    rows = data.train[y == index]
    if len(rows) == 0:
        raise ValueError(f"There are no training rows of {names[index]}; pick another class.")
    return names[index], rows
