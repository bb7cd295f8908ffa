"""From a fitted estimator to the description that the writers read."""

from collections.abc import Iterator

import numpy as np

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.time_units import SECONDS
from ..estimators.fourier_classifier import FourierClassifier
from ..estimators.fourier_features import FourierFeatures
from ..estimators.fourier_regressor import FourierRegressor
from ..estimators.pipelines import Model, features_of
from ..maps.bent import BentMap
from ..maps.extent import Extent
from ..maps.fourier import FourierMap
from ..prediction.intervals import Intervals
from ..prediction.probabilities import power_and_softness
from ..prediction.ridge import Ridge
from ..support.bends import Bends
from ..support.types import Array
from .description.inputs import PlainInputs, PreparedInputs
from .description.models import Classifier, ConformalScores, Description, FeatureMap, Regressor
from .description.waves import BentPart, StraightPart, Table, Waves
from .rounding import rounded


def plain_map(model: Model) -> FourierMap:
    """The model's map, if it is one that can be exported."""
    features = features_of(model)
    if not isinstance(features, FourierFeatures):
        raise ValueError(
            "QuantizedFeatures cannot be exported: a code jumps where an angle is rounded "
            "differently, so the model would not be the same. Fit it on FourierFeatures, and "
            "export that with bits=8 for a small file."
        )
    if features is model and features.map_.form == "complex":
        raise ValueError(
            "Features with form='complex' cannot be exported, as the formats hold real numbers. "
            "form='cos_sin' gives their real and imaginary parts."
        )
    return features.map_


def describe(
    preparation: TablePreparation | None, model: Model, bits: int, extent: Extent | None
) -> Description:
    """Of the parts that `parts_of` gives. `extent` says where the prepared rows lie."""
    fitted = plain_map(model)
    inputs = prepared_inputs(preparation) if preparation else _plain_inputs(model)
    waves = _waves(fitted, extent)
    if isinstance(model, FourierRegressor):
        conformal = _conformal(model.intervals_, inputs.width) if model.intervals_ else None
        head = _head(fitted, model.model_)
        bounds = () if model.bounds_ is None else map(tuple, model.bounds_.tolist())
        regressor = Regressor(inputs, waves, *head, model.y_ndim_ == 1, conformal, *bounds)
        return rounded(regressor, bits, extent, _target_spreads(model.model_))
    if isinstance(model, FourierClassifier):
        classifier = _classifier(model, inputs, waves)
        steepness = classifier.linear + classifier.curved / classifier.softness
        # A probability changes at most a quarter as fast as its logit.
        return rounded(classifier, bits, extent, np.full(len(model.classes_), 4 / steepness))
    return rounded(FeatureMap(inputs, waves, _amplitudes(fitted)), bits, extent, np.empty(0))


def prepared_inputs(preparation: TablePreparation) -> PreparedInputs:
    schema = preparation.schema_
    return PreparedInputs(schema.columns, schema.keys, schema.layouts)


def _plain_inputs(model: Model) -> PlainInputs:
    seconds = {place: SECONDS[unit] for place, unit in getattr(model, "time_units_", {}).items()}
    return PlainInputs(
        model.n_features_in_, tuple(getattr(model, "feature_names_in_", ())), seconds
    )


def _waves(fitted: FourierMap, extent: Extent | None) -> Waves:
    """What is the same for every row goes into the phases."""
    s, d = fitted.frequencies.shape
    centre = extent.centre if extent else np.zeros(d)
    phases = fitted.phases / (2 * np.pi) + _turns_at(centre, fitted)
    parts: list[StraightPart | BentPart] = []
    for first, bends in _bends_by_first_angle(fitted):
        part, constants = _bent_part(first, bends, np.arange(d))
        phases[first : first + len(constants)] += constants
        parts += [part] if len(part.inputs) else []
    if fitted.frequencies.any():
        first = int(fitted.frequencies.any(axis=1).argmax())
        inputs = np.flatnonzero(fitted.frequencies.any(axis=0)).astype(np.int32)
        table = _unscaled(fitted.frequencies[first:, inputs].T / (2 * np.pi))
        parts.append(StraightPart(first, inputs, centre[inputs], table))
    return Waves(phases % 1, tuple(parts), s - int(fitted.is_lone.sum()))


def _turns_at(row: Array, fitted: FourierMap) -> Array:
    """Of the straight part alone, less whole turns."""
    (turns,) = FourierMap.new_angles(fitted, np.dtype(float)).by_row(row[None])
    return turns - np.rint(turns)


def _bends_by_first_angle(fitted: FourierMap) -> Iterator[tuple[int, Bends]]:
    first = 0
    for bends in fitted.bends if isinstance(fitted, BentMap) else ():
        yield first, bends
        first += bends.table.shape[1]


def _bent_part(first: int, bends: Bends, inputs: Array) -> tuple[BentPart, Array]:
    """The part leaves out inputs with one knot. The array is what those add to each angle."""
    counts = np.diff(bends.knots.starts)
    varies = counts > 1
    is_kept = varies[bends.knots.inputs]
    starts = np.cumsum([0, *counts[varies]], dtype=np.int32)
    knots, table = bends.knots.values[is_kept], _unscaled(bends.table[is_kept])
    part = BentPart(first, inputs[varies].astype(np.int32), starts, knots, table)
    return part, bends.table[~is_kept].sum(axis=0, dtype=float)


def _unscaled(values: Array) -> Table:
    return Table(values, np.ones(len(values), values.dtype))


def _amplitudes(fitted: FourierMap) -> Array:
    """Of the cosines, and then of the sines."""
    return np.append(fitted.amplitudes, fitted.amplitudes[~fitted.is_lone])


def _head(fitted: FourierMap, model: Ridge) -> tuple[Table, Array]:
    """The coefficients of waves whose amplitude is 1, and the intercepts."""
    coefficients = model.coefficients
    if fitted.form == "complex":  # each cosine is followed by minus its sine
        coefficients = np.vstack([coefficients[::2], -coefficients[1::2]])
    return _unscaled(coefficients.T * _amplitudes(fitted)), np.asarray(model.intercepts, float)


def _target_spreads(model: Ridge) -> Array:
    # After `partial_fit`, the moments of a trained head are those of residuals, which errs small.
    spreads = np.sqrt(model.moments.target_squares / model.moments.weight)
    return np.where(spreads > 0, spreads, 1)


def _conformal(intervals: Intervals, d: int) -> ConformalScores:
    scale = intervals.scale
    n_predictions = len(scale.bends.knots.starts) - 1 - len(scale.inputs)
    inputs = np.append(scale.inputs, d + np.arange(n_predictions))
    log_scale, constants = _bent_part(0, scale.bends, inputs)
    scores = intervals.scores * np.exp(constants)
    return ConformalScores(log_scale, intervals.n_held_out, scores, intervals.shares)


def _classifier(
    model: FourierClassifier, inputs: PreparedInputs | PlainInputs, waves: Waves
) -> Classifier:
    calibration = model.calibration_
    power, softness = power_and_softness(model.model_) if calibration.curved else (0.0, 1.0)
    return Classifier(
        inputs,
        waves,
        *_head(plain_map(model), model.model_),
        classes=model.classes_,
        linear=float(calibration.linear),
        curved=float(calibration.curved * power),
        softness=softness,
        floor=float(calibration.floor(model.model_)),
        shifts=calibration.shifts,
        preferences=() if model.preferences is None else tuple(model.preferences.tolist()),
    )
