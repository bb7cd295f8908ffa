"""Estimating each category's effect on the target, from all rows or by cross-fitting.

Here `places` is what `Schema.category_places` gives: each row's category in each encoded column.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import KFold
from sklearn.preprocessing import TargetEncoder

from .columns import LEAST_ROWS_FOR_AN_EFFECT, Floats, TargetEncodedColumn
from .schema import Schema
from .targets import Responses

Folds = Iterable[tuple[NDArray[np.intp], NDArray[np.intp]]]  # training rows, and held-out ones

_N_FOLDS = 5


def with_effects(schema: Schema, places: NDArray[np.intp], responses: Responses) -> Schema:
    """The schema, with the effects that all the rows show."""
    columns = list(schema.columns)
    for (k, column), own_places in zip(schema.target_encoded.items(), places.T, strict=True):
        columns[k] = _fitted(column, own_places, responses)
    return replace(schema, columns=tuple(columns))


def cross_fitted(
    schema: Schema, places: NDArray[np.intp], responses: Responses, folds: Folds | None = None
) -> Floats:
    """The outputs of the target-encoded columns, in which no row's own target has a part.

    The folds are random unless they are given. A row that none holds out gets no effect.
    """
    columns = schema.target_encoded.values()
    outputs = np.zeros((len(places), len(columns), len(responses.names)))
    if folds is None:
        folds = KFold(min(_N_FOLDS, len(places)), shuffle=True, random_state=0).split(places)
    for training, held_out in folds:
        of_training = replace(responses, values=responses.values[training])
        for k, column in enumerate(columns):
            fitted = _fitted(column, places[training, k], of_training)
            outputs[held_out, k] = fitted.encode(places[held_out, k])
    return outputs.reshape(len(places), -1)


def _fitted(
    column: TargetEncodedColumn, places: NDArray[np.intp], responses: Responses
) -> TargetEncodedColumn:
    effects = (_effects(places, response, len(column.kept)) for response in responses.values.T)
    return replace(column, responses=responses.names, effects=tuple(effects))


def _effects(places: NDArray[np.intp], response: Floats, n_kept: int) -> tuple[float, ...]:
    """For each kept category, its smoothed mean response less the mean of all rows."""
    encoder = TargetEncoder(target_type="continuous").fit(places[:, None], response)
    seen, counts = np.unique(places, return_counts=True)  # in the encoder's order
    has_effect = (seen >= 0) & (seen < n_kept) & (counts >= LEAST_ROWS_FOR_AN_EFFECT)
    effects = np.zeros(n_kept)
    effects[seen[has_effect]] = encoder.encodings_[0][has_effect] - encoder.target_mean_
    return tuple(effects.tolist())
