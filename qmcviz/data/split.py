"""Training and held-out rows, scaled by what the training rows show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import train_test_split

from ..preparation.arrangement import Arrangement
from ..preparation.scalings import SCALINGS, Scaler
from .dataset import Dataset

MOST_TRAINING_ROWS = 6000
MOST_HELD_OUT_ROWS = 2000


@dataclass(frozen=True, eq=False)
class Split:
    """Both sets of rows are in random order, so any prefix is a sample."""

    train: NDArray[np.float64]
    test: NDArray[np.float64]
    y_train: NDArray[Any] | None
    y_test: NDArray[Any] | None
    scaler: Scaler | None
    train_arrangement: Arrangement | None = None
    test_arrangement: Arrangement | None = None


def split_options(n_rows: int, most_training_rows: int = MOST_TRAINING_ROWS) -> dict[str, int]:
    """The arguments of `train_test_split`: a third is held out, and large tables are sampled.

    More training rows come after the same first ones, and leave the same rows held out.
    """
    held_out = min(n_rows // 3, MOST_HELD_OUT_ROWS)
    training = min(n_rows - held_out, most_training_rows)
    return {"train_size": training, "test_size": held_out, "random_state": 0}


def split_places(
    n_rows: int,
    most_training_rows: int = MOST_TRAINING_ROWS,
    arrangement: Arrangement | None = None,
) -> list[NDArray[np.int_]]:
    """Of the training rows, and of the held-out ones."""
    if arrangement is None:
        return train_test_split(np.arange(n_rows), **split_options(n_rows, most_training_rows))
    training, held_out = arrangement.split()
    return [training[:most_training_rows], held_out[:MOST_HELD_OUT_ROWS]]


def places_in(
    data: Dataset, most_training_rows: int = MOST_TRAINING_ROWS
) -> list[NDArray[np.int_]]:
    return split_places(len(data.X), most_training_rows, data.arrangement)


def n_not_held_out(data: Dataset) -> int:
    if data.arrangement is None:
        return split_options(len(data.X), len(data.X))["train_size"]
    return len(data.arrangement.split()[0])


def split(data: Dataset, scaling: str) -> Split:
    training, held_out = places = places_in(data)
    train = data.X[training]
    test = data.X[held_out]
    if scaler := SCALINGS[scaling].fitted(train):
        train = scaler.transform(train)
        test = scaler.transform(test)
    y_train, y_test = (None if data.y is None else data.y[each] for each in places)
    arrangements = (data.arrangement and data.arrangement[each] for each in places)
    return Split(train, test, y_train, y_test, scaler, *arrangements)
