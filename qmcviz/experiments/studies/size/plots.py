"""The searches as series, with the goal and the size of the row itself."""

from dataclasses import replace

import numpy as np

from qmcviz.compute.maps.protocol import FLOAT_BITS
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.result import Series, level
from .judges import ScoreJudge
from .search import MEASURES, Search


def n_row_values(data: PreparedData) -> int:
    """A category is one value, however many columns it is given."""
    return len(data.dataset.sources())


def row_bits(data: PreparedData) -> int:
    return FLOAT_BITS * n_row_values(data)


def gram_series(data: PreparedData, searches: list[Search], tolerance: float) -> list[Series]:
    series = []
    for measure in MEASURES:
        paths = [line for search in searches for line in _path(search, measure)]
        series += _with_guides(data, measure, paths, "tolerance", tolerance)
    return series


def score_series(data: PreparedData, searches: list[Search], judge: ScoreJudge) -> list[Series]:
    series = []
    for measure in (*MEASURES, "bytes"):
        errors = [line for search in searches for line in _path(search, measure)]
        paths = [replace(line, plot=f"score_{measure}", y=1 - np.array(line.y)) for line in errors]
        if paths and measure == "bytes":
            sizes = np.concatenate([line.x for line in paths])
            series += [*paths, level("score_bytes", "guide", sizes, judge.goal, "goal")]
        elif paths:
            series += _with_guides(data, measure, paths, "goal", judge.goal)
    return series


def _with_guides(
    data: PreparedData, measure: str, paths: list[Series], goal_name: str, goal: float
) -> list[Series]:
    plot = paths[0].plot
    own_size = n_row_values(data) if measure == "columns" else row_bits(data)
    sizes = np.concatenate([[own_size], *(line.x for line in paths)])
    heights = np.concatenate([[goal], *(line.y for line in paths)])
    ends = [heights[heights > 0].min(initial=heights.max()), heights.max()]
    if goal_name == "goal":
        ends = [heights.max(), heights.min()]  # it is named at its foot, away from the high scores
    row = Series(plot, "raw_row", [own_size] * 2, ends)
    return [*paths, level(plot, "guide", sizes, goal, goal_name), row]


def _path(search: Search, measure: str) -> list[Series]:
    """The sizes that a search tried, and a marker on the smallest that passed."""
    if measure not in search.measures:
        return []
    attempts = [search.tried[s] for s in sorted(search.tried)]
    sizes = [attempt.size(measure) for attempt in attempts]
    errors = [attempt.error for attempt in attempts]
    path = Series(measure, search.method, sizes, errors, variant=search.variant)
    if not search.best.passed:
        return [path]
    return [path, replace(path, x=[search.best.size(measure)], y=[search.best.error], kind="sweep")]
