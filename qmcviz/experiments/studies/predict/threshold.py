"""Of two classes, how precision and recall follow the threshold at which the rarer is predicted."""

from dataclasses import replace

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.models import class_of_interest
from qmcviz.experiments.framework.result import Result, Series

_PLOT = "threshold"
_MARKER = "the threshold"
_THRESHOLDS = np.arange(1, 100) / 100


def threshold_plot(probabilities: Array, dataset: Dataset, y: Array) -> Result:
    """It holds what `at_threshold` needs to draw it, for the held-out rows."""
    flagged = class_of_interest(dataset)
    facts = {"flagged": dataset.classes[flagged], _PLOT: (probabilities[:, flagged], y == flagged)}
    return Result([], "", facts=facts)


def at_threshold(result: Result, threshold: float) -> Result:
    """With the plot, a sentence, and that threshold in the model to take home."""
    if _PLOT not in result.facts:
        return result
    facts = dict(result.facts)
    probabilities, is_member = facts.pop(_PLOT)
    facts["model"] = facts["model"] | {"cutoff": threshold}
    x = np.union1d(_THRESHOLDS, [threshold])
    is_predicted = probabilities > x[:, None]
    n_predicted = is_predicted.sum(axis=1)
    n_right = (is_predicted & is_member).sum(axis=1)
    has_any = n_predicted > 0
    series = [
        Series(_PLOT, "its precision", x[has_any], n_right[has_any] / n_predicted[has_any]),
        Series(_PLOT, "its recall", x, n_right / max(is_member.sum(), 1)),
        Series(_PLOT, _MARKER, [threshold, threshold], [0, 1.04]),
        Series(_PLOT, _MARKER, [threshold], [1.04], "points"),
    ]
    place = x.searchsorted(threshold)
    sentence = (
        f"At a threshold of {threshold:g}, class {facts['flagged']} is predicted for "
        f"{n_predicted[place]:,} held-out rows, and rightly for {n_right[place]:,}. Precision is "
        f"their share of those rows, and recall their share of that class's {is_member.sum():,}."
    )
    note = f"{result.note} {sentence}" if result.note else ""
    windows = {**result.windows, _PLOT: (0, 1, 0, 1.08)}
    return replace(result, series=result.series + series, note=note, facts=facts, windows=windows)
