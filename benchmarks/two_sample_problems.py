"""Pairs of samples for the two-sample benchmarks. Each function draws a fresh pair."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from common import read
from numpy.random import Generator
from sklearn.preprocessing import scale

from qmcviz.experiments.studies.mmd.samples import synthetic

Pair = tuple[Any, Any]
Problem = Callable[[Generator], Pair]
N = 200  # rows a sample, unless a problem says otherwise


def four_blobs(rng: Generator, n: int = N, factor: float = 2) -> Pair:
    """Unit normals at (±20, ±20). In the second sample, one of them is wider."""
    centres = rng.choice([-20, 20], (2, n, 2))
    noise = rng.normal(size=(2, n, 2))
    noise[1, (centres[1] > 0).all(axis=1)] *= factor
    return tuple(centres + noise)


def moved_means(rng: Generator, n: int = N, shift: float = 0.12) -> Pair:
    return rng.normal(size=(n, 8)), rng.normal(size=(n, 8)) + shift


def scaled(rng: Generator, n: int = N, factor: float = 1.06) -> Pair:
    return rng.normal(size=(n, 20)), factor * rng.normal(size=(n, 20))


def arcs(gap: float, rng: Generator) -> Pair:
    _, first, second = np.split(synthetic("arcs", gap, 2)(60, rng), 3)
    return first, second


def ripple(d: int, waves: int, height: float, rng: Generator, n: int = N) -> Pair:
    """The uniform density, and 1 + height · Π sin(2π · waves · x), drawn by rejection."""
    proposed = rng.random((10 * n, d))
    density = 1 + height * np.sin(2 * np.pi * waves * proposed).prod(axis=1)
    return rng.random((n, d)), proposed[2 * rng.random(10 * n) < density][:n]


def heavy_tails(rng: Generator) -> Pair:
    """Student's t with 5 degrees of freedom, at the variance of the normal."""
    return rng.normal(size=(N, 3)), np.sqrt(3 / 5) * rng.standard_t(5, (N, 3))


def small_and_large(rng: Generator) -> Pair:
    return rng.normal(size=(40, 4)), 1.3 * rng.normal(size=(360, 4))


@cache
def _standardised(name: str) -> Any:
    return scale(read(name, None)[0])


def _halves(name: str, rng: Generator) -> Pair:
    rows = rng.permutation(_standardised(name))
    return rows[:N], rows[N : 2 * N]


def shifted_column(rng: Generator) -> Pair:
    first, second = _halves("breast cancer", rng)
    second[:, rng.integers(30)] += 0.6
    return first, second


def shuffled_column(rng: Generator) -> Pair:
    first, second = _halves("diabetes", rng)
    rng.shuffle(second[:, rng.integers(10)])
    return first, second


def added_noise(rng: Generator) -> Pair:
    first, second = _halves("breast cancer", rng)
    return first, second + 0.22 * rng.normal(size=second.shape)


def missing_class(rng: Generator) -> Pair:
    rows, digits = read("digits", None)
    order = rng.permutation(len(rows))
    others = order[N:][digits[order[N:]] != rng.integers(10)]
    return rows[order[:N]] / 16, rows[others[:N]] / 16


DIFFERENT: dict[str, Problem] = {
    "Four blobs, one widened": four_blobs,
    "Means moved, d = 8": moved_means,
    "Scale changed, d = 20": scaled,
    "Arcs, g = 0.015": partial(arcs, 0.015),
    "Arcs, g = 0.04": partial(arcs, 0.04),
    "Ripple, d = 1": partial(ripple, 1, 3, 0.5),
    "Ripple, d = 2": partial(ripple, 2, 2, 0.9),
    "Heavy tails, d = 3": heavy_tails,
    "40 rows against 360": small_and_large,
    "Breast cancer, a column shifted": shifted_column,
    "Breast cancer, noise added": added_noise,
    "Diabetes, a column shuffled": shuffled_column,
    "Digits, a class missing": missing_class,
}


def unequal_sizes(rng: Generator) -> Pair:
    return rng.normal(size=(12, 3)), rng.normal(size=(108, 3))


def many_ties(rng: Generator) -> Pair:
    return tuple(rng.poisson(0.7, (2, 50, 2)))


def mixed_columns(rng: Generator) -> Pair:
    """A skewed number, a rare yes or no, and a category of four values."""
    rows = np.c_[rng.lognormal(size=100), rng.random(100) < 0.05, np.eye(4)[rng.choice(4, 100)]]
    return rows[:40], rows[40:]
