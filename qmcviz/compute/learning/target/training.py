"""The training loop, which straight and bent angles share."""

from collections.abc import Iterator
from itertools import islice
from typing import Protocol

import numpy as np

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from .training_set import TrainingSet

_WARM_UP = 0.06  # the share of the updates over which the rate rises


class Trainable(Protocol):
    def start(self, rows: TrainingSet) -> int:
        """Begin a stage on these rows, with a new optimiser. Give the rows of a batch."""

    def update(self, batches: Array, rates: Array) -> float:
        """One update for each batch of places among the rows, at that share of the peak rate.

        Give the mean squared error over the latest batches.
        """


def train(
    model: Trainable, rows: TrainingSet, n_steps: int, n_updates: int, rng: np.random.Generator
) -> Iterator[float]:
    """The error after each step. The rate warms up, and then falls in a straight line to 0."""
    batches = _batches(rows.weights, min(model.start(rows), len(rows)), rng)
    done = np.arange(1, n_updates + 1) / (n_updates + 1)
    rates = np.minimum(done / _WARM_UP, 1) * (1 - done)
    error = 1.0
    for part in np.array_split(rates, n_steps) if n_steps else ():
        checkpoint()
        if len(part):
            error = model.update(np.array(list(islice(batches, len(part)))), part)
        yield error


def _batches(weights: Array, size: int, rng: np.random.Generator) -> Iterator[Array]:
    """Places of rows. In each pass, a row comes up about as often as its weight says."""
    ends = np.cumsum(weights) / weights.sum()
    n_batches = -(-len(weights) // size)
    n = n_batches * size
    while True:
        places = ends[:-1].searchsorted((np.arange(n) + rng.random()) / n)
        yield from rng.permutation(places).reshape(n_batches, size)
