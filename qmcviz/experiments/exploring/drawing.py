"""A sweep's cells as a result: a map if it has two axes, and a line along the first."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import ndimage

from qmcviz.compute.support.types import Array
from ..framework.grid import Failure, Place
from ..framework.headline import Headline, Quantity
from ..framework.result import Result, Series, Ticks
from ..framework.wording import counted, times
from .control_sweep import Axis, Cells, ControlSweep
from .sentence import Found, sentence

MAP = "sweep_map"
LINE = "sweep_line"
PRESENT = "present setting"
_MOST_TICKS = {MAP: 12, LINE: 6}


@dataclass(frozen=True, eq=False, kw_only=True)
class SweepResult(Result):
    sweep: ControlSweep
    cells: Cells
    quantity: Quantity
    shows_gain: bool
    present: Place = field(repr=False)  # the cell that is nearest to the present settings

    def as_csv(self) -> str:
        return self.sweep.table(self.cells).to_csv(index=False)

    def readout(self, place: Place) -> str:
        cell = self.cells.get(place)
        if not isinstance(cell, Headline):
            return f"{self.sweep.words_at(place)}. {cell.cause if cell else 'Not computed yet.'}"
        gain = times(max(cell.gain, 1 / cell.gain)) + (" better" if cell.gain > 1 else " worse")
        verdict = f" That is {gain}." if cell.quantity.is_error else ""
        verdict = verdict if cell.clear else " The trials cannot tell them apart."
        has_rival = cell.baseline == cell.baseline and cell.quantity.subject != cell.quantity.plain
        return f"{self.sweep.words_at(place)}. {cell.in_words()}{verdict * has_rival}"


def drawn(
    sweep: ControlSweep, cells: Cells, *, shows_gain: bool, is_running: bool = False
) -> SweepResult:
    """It raises the first cell's cause if all have failed."""
    found = {place: cell for place, cell in sorted(cells.items()) if isinstance(cell, Headline)}
    causes = [cell.cause for cell in cells.values() if isinstance(cell, Failure)]
    if not found:
        raise ValueError(causes[0] if causes else "It was stopped before its first cell.")
    marks = [_mark(axis, sweep.values[axis.name]) for axis in sweep.axes]
    present = tuple(0 if mark is None else round(mark) for mark in marks)
    quantity = found.get(present, next(iter(found.values()))).quantity
    across, *upward = sweep.axes
    series = _line(across, found, present[1:], quantity, sweep.values[across.name])
    ticks: dict[str, tuple[Ticks, Ticks]] = {
        LINE: (_ticks(across, LINE) if across.scale == "names" else {}, {})
    }
    if upward:
        series += _map(sweep, cells, marks, quantity, shows_gain=shows_gain, is_running=is_running)
        ticks[MAP] = _ticks(across, MAP), _ticks(upward[0], MAP)
    n_cells = len(sweep.grid.places())
    answer = f"{'Computed' if is_running else 'Stopped after'} {len(cells)} of {n_cells} cells."
    if len(cells) == n_cells:
        answer = sentence(sweep, found, is_about_gain=shows_gain)
    note = f"{counted(len(causes), 'cell')} could not be computed. {causes[0]}" if causes else ""
    return SweepResult(
        series,
        answer,
        note,
        ticks=ticks,
        progress=len(cells) / (n_cells + 1) if is_running else 1,
        sweep=sweep,
        cells=cells,
        quantity=quantity,
        shows_gain=shows_gain,
        present=present,
    )


def places_on_line(axis: Axis) -> Array:
    return np.arange(len(axis.values)) if axis.scale == "names" else np.array(axis.values, float)


def _mark(axis: Axis, value: Any) -> float | None:
    """A value's place among the axis's, which need not be whole. It is None if it has none."""
    if axis.scale == "names" or isinstance(value, str):
        return axis.values.index(value) if value in axis.values else None
    if not axis.values[0] <= value <= axis.values[-1]:
        return None
    scaled = np.log if axis.scale == "log" else np.asarray
    return float(np.interp(scaled(value), scaled(axis.values), range(len(axis.values))))


def _line(axis: Axis, found: Found, row: Place, quantity: Quantity, value: Any) -> list[Series]:
    along = {place[0]: cell for place, cell in found.items() if place[1:] == row}
    if not along:
        return []
    x = places_on_line(axis)[list(along)]
    y, low, high, baseline = (
        np.array([getattr(cell, name) for cell in along.values()])
        for name in ("value", "low", "high", "baseline")
    )
    is_one_method = len({cell.quantity.method for cell in along.values()}) == 1
    name = "" if is_one_method else f"The chosen {axis.label.lower()}"
    ours = Series(LINE, quantity.method, x, y, "sweep", low, high, name=name)
    plain = Series(LINE, quantity.plain_method, x, baseline, "sweep", name=_capital(quantity.plain))
    series = [ours] if is_one_method and quantity.subject == quantity.plain else [plain, ours]
    if (mark := _mark(axis, value)) is not None:
        heights = np.r_[y, baseline]
        place = mark if axis.scale == "names" else value
        series.append(Series(LINE, PRESENT, [place] * 2, [np.nanmin(heights), np.nanmax(heights)]))
    return series


def _map(
    sweep: ControlSweep,
    cells: Cells,
    marks: list[Any],
    quantity: Quantity,
    *,
    shows_gain: bool,
    is_running: bool,
) -> list[Series]:
    """While it runs, a cell that is still to come has the colour of the nearest that has."""
    shape = [len(axis.values) for axis in sweep.axes]
    colours = np.full(shape, np.nan)
    is_to_come = np.ones(shape, bool)
    marked: dict[str, list[Place]] = {"within chance": [], "not computed": []}
    for place, cell in cells.items():
        is_to_come[place] = False
        if isinstance(cell, Failure):
            marked["not computed"].append(place)
            continue
        colours[place] = cell.gain if shows_gain else cell.value
        marked["within chance"] += [] if cell.clear else [place]
    if is_running:
        _, nearest = ndimage.distance_transform_edt(is_to_come, return_indices=True)
        colours = colours[tuple(nearest)]
    x, y = map(np.arange, shape)
    series = [Series(MAP, "sweep cell", x, y, "image", value=colours.T)]
    names = {"within chance": f"Cannot be told from {quantity.plain}"}
    for method, places in marked.items():
        if places:
            across, upward = np.transpose(places)
            series.append(Series(MAP, method, across, upward, "points", name=names.get(method, "")))
    if None not in marks:
        corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) / 2
        series.append(Series(MAP, PRESENT, marks[0] + corners[0], marks[1] + corners[1]))
    return series


def _ticks(axis: Axis, plot: str) -> dict[int, str]:
    stride = 1 if axis.scale == "names" else -(-len(axis.ticks) // _MOST_TICKS[plot])
    return dict(list(enumerate(axis.ticks))[::stride])


def _capital(words: str) -> str:
    return words[0].upper() + words[1:]
