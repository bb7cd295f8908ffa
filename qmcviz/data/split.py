"""Training and held-out rows, scaled by what the training rows show."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from .dataset import Dataset

MOST_TRAINING_ROWS = 6000
MOST_HELD_OUT_ROWS = 2000


@dataclass(frozen=True)
class Scaling:
    label: str
    scaler: Any  # a scikit-learn scaler class, or None


SCALINGS = {
    "unit": Scaling("To [0, 1]", MinMaxScaler),
    "standard": Scaling("Standardised", StandardScaler),
    "none": Scaling("Left alone", None),
}


@dataclass(frozen=True, eq=False)
class Split:
    """Both sets of rows are in random order, so any prefix is a sample."""

    train: NDArray[np.float64]
    test: NDArray[np.float64]
    y_train: NDArray[Any] | None
    y_test: NDArray[Any] | None
    scaler: Any


def split_options(n_rows: int) -> dict[str, int]:
    """The arguments of `train_test_split`: a third is held out, and large tables are sampled."""
    held_out = min(n_rows // 3, MOST_HELD_OUT_ROWS)
    training = min(n_rows - held_out, MOST_TRAINING_ROWS)
    return {"train_size": training, "test_size": held_out, "random_state": 0}


def split(data: Dataset, scaling: str) -> Split:
    first, second = train_test_split(np.arange(len(data.X)), **split_options(len(data.X)))
    train, test, scaler = data.X[first], data.X[second], SCALINGS[scaling].scaler
    if scaler is not None:
        scaler = scaler().fit(train)
        train, test = scaler.transform(train), scaler.transform(test)
    y_train, y_test = (None if data.y is None else data.y[rows] for rows in (first, second))
    return Split(train, test, y_train, y_test, scaler)
