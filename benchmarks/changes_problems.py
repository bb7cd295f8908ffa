"""Made-up logs for the benchmark of changes. Sizes are in standard deviations of the noise."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from drift import autoregressive, filtered
from numpy.random import Generator

Noise = Callable[[Generator, int], Any]
Process = Callable[[Generator, int], tuple[Any, list[int]]]  # the rows, and their changes

NORMAL = autoregressive(0, 1)


def unchanging(noise: Noise) -> Process:
    return lambda rng, n: (noise(rng, n), [])


def along(curve: Callable[[Any], Any], noise: Noise = NORMAL) -> Noise:
    """The curve is a function of the row's number."""
    return lambda rng, n: curve(np.arange(n))[:, None] + noise(rng, n)


def day(hours: Any) -> Any:
    return 2 * np.sin(2 * np.pi * hours / 24)


def clustered(rng: Generator, n: int) -> Any:
    """GARCH(1, 1): calm and wild spells, as in the returns of shares."""
    values, variance = [0.0], 1.0
    for shock in rng.normal(size=n):
        variance = 0.05 + 0.1 * values[-1] ** 2 + 0.85 * variance
        values.append(np.sqrt(variance) * shock)
    return np.array(values[1:])


_NOISES: dict[str, Noise] = {
    "independent": NORMAL,
    "AR(0.5)": autoregressive(0.5, 1),
    "AR(0.9)": autoregressive(0.9, 1),
    "AR(0.9), three columns": autoregressive(0.9, 3),
    "AR(0.9) under as much noise": lambda rng, n: autoregressive(0.9, 1)(rng, n) + NORMAL(rng, n),
    "moving average of 2": partial(filtered, [1, 0.9], 0, 1),
    "moving average of 10": partial(filtered, np.ones(10), 0, 1),
    "Student's t, 2 degrees": lambda rng, n: rng.standard_t(2, n),
    "Cauchy": lambda rng, n: rng.standard_cauchy(n),
    "counts, mean 0.3": lambda rng, n: rng.poisson(0.3, n),
    "counts with memory": lambda rng, n: rng.poisson(
        np.exp(1 + autoregressive(0.8, 1)(rng, n) / 2)
    ),
    "hours of a day": along(day, autoregressive(0.3, 1)),
    "days of a week": along(lambda days: 3.0 * (days % 7 > 4)),
    "hours of a week": along(lambda hours: day(hours) + 2 * (hours % 168 >= 120)),
    "GARCH": clustered,
}
STATIONARY = {name: unchanging(noise) for name, noise in _NOISES.items()}
TRENDING = {
    "a line": unchanging(along(lambda t: 5 * t / len(t))),
    "exponential growth": unchanging(along(lambda t: np.exp(3 * t / len(t)))),
    "an S-curve": unchanging(along(lambda t: 8 / (1 + np.exp(5 - 10 * t / len(t))))),
}


def steps(count: int, size: float, noise: Noise, rng: Generator, n: int) -> tuple[Any, list[int]]:
    """Up or down in the first column, at uneven places."""
    length = n // (count + 1)
    places = length * np.arange(1, count + 1) + rng.integers(-length // 4, length // 4, count)
    X = noise(rng, n)
    X[:, 0] += (np.arange(n)[:, None] >= places) @ rng.choice([-size, size], count)
    return X, places.tolist()


def halfway(
    change: Callable[[Generator, Any], Any], rng: Generator, n: int
) -> tuple[Any, list[int]]:
    """The first of three columns changes."""
    X = rng.normal(size=(n, 3))
    X[n // 2 :, 0] = change(rng, X[n // 2 :])
    return X, [n // 2]


CHANGING: dict[str, tuple[Process, int]] = {
    "one step of 2": (partial(steps, 1, 2, NORMAL), 50),
    "one step of 3": (partial(steps, 1, 3, NORMAL), 50),
    "seven steps of 2": (partial(steps, 7, 2, NORMAL), 1000),
    "seven steps of 1": (partial(steps, 7, 1, NORMAL), 1000),
    "seven steps of 3, in one column of five": (partial(steps, 7, 3, autoregressive(0, 5)), 1000),
    "seven steps of 3, in AR(0.7)": (partial(steps, 7, 3, autoregressive(0.7, 1)), 1000),
    "seven steps of 3, in a daily season": (partial(steps, 7, 3, along(day)), 1000),
    "twice the spread": (partial(halfway, lambda rng, X: 2 * X[:, 0]), 1000),
    "two modes at the same spread": (
        partial(halfway, lambda rng, X: 0.95 * np.sign(X[:, 0]) + rng.normal(0, 0.3, len(X))),
        1000,
    ),
    "a new correlation of 0.8": (partial(halfway, lambda rng, X: X[:, :2] @ [0.6, 0.8]), 1000),
}
