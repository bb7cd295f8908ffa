"""Whether a model's intervals and probabilities can be believed."""

import numpy as np
from sklearn.calibration import calibration_curve

from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.models import TargetModel, class_of_interest
from qmcviz.experiments.framework.result import Result, Series

_PLOT = "calibration"
_CONFIDENCE = 0.95
_MOST_POINTS = 1000
_MOST_BINS = 10
_LEAST_ROWS_A_BIN = 20


def interval_plot(method: str, model: TargetModel, rows: Array, y: Array) -> Result:
    """The true values of held-out rows against their predictions, which carry the intervals."""
    predicted = model.outputs(rows)
    shown = np.argsort(predicted[:_MOST_POINTS])
    x = predicted[shown]
    try:
        low, high = model.interval(rows, _CONFIDENCE).T
    except ValueError:
        title = "Too few rows for a band"
        line = Series(_PLOT, method, x, x)
    else:
        title = f"The {_CONFIDENCE:.0%} band holds {np.mean((low <= y) & (y <= high)):.0%}"
        line = Series(_PLOT, method, x, x, low=low[shown], high=high[shown])
    points = Series(_PLOT, "held-out rows", x, y[shown], "points")
    return _titled([line, points], title, "predicted value", "true value")


def reliability_plot(probabilities: dict[str, Array], dataset: Dataset, y: Array) -> Result:
    """For each method, how often a class is the true one against the probability that it got.

    Of more than two classes, it is each row's likeliest. The bins hold equal numbers of rows.
    """
    is_binary = len(dataset.classes) == 2
    n_bins = int(np.clip(len(y) // _LEAST_ROWS_A_BIN, 2, _MOST_BINS))
    series = []
    for method, outputs in probabilities.items():
        named = np.full(len(y), class_of_interest(dataset)) if is_binary else outputs.argmax(axis=1)
        stated = outputs[np.arange(len(y)), named]
        shares, means = calibration_curve(named == y, stated, n_bins=n_bins, strategy="quantile")
        series.append(Series(_PLOT, method, means, shares, "sweep"))
    values = np.concatenate([np.r_[each.x, each.y] for each in series])
    ends = [values.min(), values.max()]
    subject = f"class {dataset.classes[named[0]]}" if is_binary else "the likeliest class"
    return _titled(
        [Series(_PLOT, "identity line", ends, ends), *series],
        "Reliability diagram",
        f"probability of {subject}",
        "share of rows in that class",
    )


def _titled(series: list[Series], title: str, x: str, y: str) -> Result:
    return Result(series, "", facts={_PLOT: title, f"{_PLOT}_x": x, f"{_PLOT}_y": y})
