"""What an export takes, and what its rounding costs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from qmcviz.preparation.doubts import collected
from .description.models import Classifier, Description, FeatureMap, Regressor

_METHODS = {FeatureMap: "transform", Regressor: "predict", Classifier: "predict_proba"}


@dataclass(frozen=True, kw_only=True)
class ExportReport:
    """What `export` wrote, and how exact it is. The errors are None unless it was given rows.

    Attributes
    ----------
    paths : tuple of Path
        The files that were written. A `.c` file is followed by its header.
    table_bytes : int
        The memory that the model's tables of parameters take, in bytes.
    rms_error, largest_error : float or None
        The root mean square and the largest absolute difference between the exported predictions,
        probabilities or features and the library's own.
    relative_error : float or None
        `rms_error` divided by the standard deviation of the library's own values.
    changed_labels : float or None
        For a classifier, the share of the rows whose predicted class changes.
    """

    paths: tuple[Path, ...]
    table_bytes: int
    rms_error: float | None = None
    largest_error: float | None = None
    relative_error: float | None = None
    changed_labels: float | None = None


def errors_on(rows: Any, model: Any, exported: Description) -> dict[str, float]:
    """The errors of a report, by the names of its attributes."""
    method = _METHODS[type(exported)]
    exact = np.asarray(getattr(model, method)(rows), float)
    with collected([]):  # the library has just warned of the same
        errors = getattr(exported, method)(rows) - exact
        rms = float(np.sqrt(np.mean(errors**2)))
        spread = float(np.sqrt(np.mean(exact.var(axis=0))))
        found = {"rms_error": rms, "largest_error": float(np.abs(errors).max())}
        if spread:
            found["relative_error"] = rms / spread
        if isinstance(exported, Classifier):
            is_changed = exported.predict(rows) != np.asarray(model.predict(rows))
            found["changed_labels"] = float(is_changed.mean())
    return found
