"""Sweeps with no page, for the explorer's `sweep` and `plot`."""

import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from ..compute.support import checks
from ..experiments.exploring.control_sweep import Axis, Cells, ControlSweep
from ..experiments.exploring.drawing import SweepResult, drawn
from ..experiments.framework.grid import Failure
from .state import exploring
from .state.axes import axis_through, can_be_swept
from .state.parameters import listed
from .state.settings import Settings

MOST_CELLS = 10_000  # on one machine


def table(settings: Settings, view: str, lists: Mapping[str, Any], client: Any) -> pd.DataFrame:
    sweep = exploring.sweep_along(
        settings, view, *(_axis(settings, *each) for each in lists.items())
    )
    if not lists and not (sweep := exploring.chosen_sweep(settings, view) or sweep).axes:
        raise ValueError("Give the values of a setting to sweep, such as sigma=[0.5, 1, 2].")
    n_cells = math.prod(len(axis.values) for axis in sweep.axes)
    if n_cells > MOST_CELLS and client is None:
        raise ValueError(
            f"This sweep has {n_cells:,} cells. Up to {MOST_CELLS:,} fit, or more on a Dask client."
        )
    if unknown := [name for name in lists if name not in sweep.values]:
        known = exploring.sweepable(settings, view)
        raise ValueError(f"The {view} view can be swept over {known}; got {unknown[0]!r}.")
    if idle := sweep.idle():
        warnings.warn(
            f"With these settings, {idle} do not change the {sweep.kind.number}.", stacklevel=3
        )
    cells = _cells(sweep, client)
    failures = {place: cell for place, cell in cells.items() if isinstance(cell, Failure)}
    if failures:
        first = min(failures)
        cause = f"At {sweep.words_at(first)}: {failures[first].cause}"
        if len(failures) == len(cells):
            raise ValueError(cause)
        warnings.warn(f"{len(failures)} of the cells could not be computed. {cause}", stacklevel=3)
    return sweep.table(cells)


def chosen_result(
    settings: Settings, view: str, *, within_limits: bool = False
) -> SweepResult | None:
    """That of the setting `over`, with its pins."""
    sweep = exploring.chosen_sweep(settings, view)
    if sweep is None:
        return None

    def result_of(each: ControlSweep) -> SweepResult:
        cells = each.cells_within_limits(lambda cells: None) if within_limits else _cells(each)
        return drawn(each, cells, shows_gain=settings.gain)

    pins = exploring.pinned_sweeps(settings, view, sweep)
    return replace(result_of(sweep), pins={words: result_of(each) for words, each in pins.items()})


def _axis(settings: Settings, name: str, values: Any) -> Axis:
    offered = {each.name: each for each in settings.declared().values() if can_be_swept(each)}
    setting = checks.choice("A swept setting", name, offered)
    return axis_through(setting, listed(setting, values))


def _cells(sweep: ControlSweep, client: Any = None) -> Cells:
    return {place: cell for found in sweep.cells(client) for place, cell in found.items()}
