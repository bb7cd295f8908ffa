"""Plots in words, for a reader who cannot see them."""

import numpy as np

from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.result import Series
from qmcviz.experiments.framework.wording import counted


def series_label(series: Series) -> str:
    return ", ".join(filter(None, [series.name or label(series.method), series.variant]))


def describe(title: str, x: str, y: str, series: list[Series]) -> str:
    """The title and the axes, then a sentence for each named series, or for its last frame."""
    sentences = {series_label(each): each for each in series if series_label(each)}
    details = [f"{name}: {_summary(each)}." for name, each in sentences.items()]
    axes = f"{y} against {x}" if y else f"bars of {x}" if x else "a picture"
    return " ".join([f"{title}. It shows {axes}.", *details])


def _summary(series: Series) -> str:
    x = np.asarray(series.x, float)
    y = np.asarray(series.y, float)
    if series.kind == "image":
        return f"a heat map of values {_range(series.value)}"
    if series.kind == "photo":
        return f"{len(x)} by {len(y)} pixels"
    if len(x) == 0:
        return "none"
    if series.variant == "draws":
        return "a few functions that it finds likely"
    if series.kind == "points":
        return f"{counted(len(x), 'point')}, across {_range(x)} and upward {_range(y)}"
    if series.kind == "span":
        return _range(x)
    if series.kind == "line" and series.low is not None and y[0] == y[-1] == 0:
        return f"a histogram {_range(x)} that peaks at {x[np.argmax(y)]:.3g}"
    if x[0] == x[-1]:
        return f"at {x[0]:.3g}"
    return f"from {y[0]:.3g} at {x[0]:.4g} to {y[-1]:.3g} at {x[-1]:.4g}"


def _range(values: np.ndarray) -> str:
    known = np.asarray(values)[np.isfinite(values)]
    return f"from {known.min():.3g} to {known.max():.3g}" if known.size else "that are unknown"
