"""A view's number at every combination of the values of some controls."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import pandas as pd

from qmcviz.compute.support.threads import n_threads, serial_blas
from ..framework import cache
from ..framework.grid import Failure, Grid, Place, Point
from ..framework.headline import Headline
from ..framework.measured import MeasuredStudy
from ..framework.memory import MOST_BYTES, check_demands

MOST_CELLS = 625  # on a page
MOST_SECONDS = 600
_COLUMNS = ("value", "low", "high", "baseline", "clear")

Cells = dict[Place, Headline | Failure]


@dataclass(frozen=True)
class Axis:
    """A swept setting."""

    name: str
    values: tuple[Any, ...]
    label: str
    symbol: str  # such as σ
    ticks: tuple[str, ...]  # each value by itself
    words: tuple[str, ...]  # and with its setting, such as "σ = 0.5"
    scale: Literal["log", "linear", "names"]


@dataclass(frozen=True, eq=False)
class ControlSweep:
    kind: type[MeasuredStudy]
    values: Mapping[str, Any]  # of all the study's settings, the swept ones too
    axes: tuple[Axis, ...]

    @property
    def grid(self) -> Grid:
        return Grid({axis.name: axis.values for axis in self.axes})

    def key(self) -> tuple[object, ...]:
        """Equal for two sweeps that have the same cells."""
        first = self._cell(self.grid.point((0,) * len(self.axes)))
        return self.axes, first.key_of(first.settings())

    def idle(self) -> list[str]:
        """The swept settings that change the number in no cell."""
        return [axis.name for axis in self.axes if not self._acts(axis.name)]

    def _acts(self, name: str) -> bool:
        others = Grid({axis.name: axis.values for axis in self.axes if axis.name != name})
        return any(name in self._cell(others.point(place)).acting() for place in others.places())

    def cells(self, client: Any = None) -> Iterator[Cells]:
        """A few at a time, with no limit on time or memory."""
        compute = partial(_headlines, self.kind, self.values, within_limits=False)
        return self.grid.run(
            compute, together=self.kind.together, at_once=n_threads(), client=client
        )

    def cells_within_limits(self, report: Callable[[Cells], None]) -> Cells:
        """For a shared page. Cells run side by side only if their memory allows it."""
        seconds, n_bytes = self._costs()
        self._check_size(seconds)
        at_once = max(min(n_threads(), MOST_BYTES // max(n_bytes, 1)), 1)
        compute = partial(_headlines, self.kind, self.values, within_limits=True)
        cells: Cells = {}
        for found in self.grid.run(compute, together=self.kind.together, at_once=at_once):
            cells = cells | found
            report(cells)
        return cells

    def table(self, cells: Cells) -> pd.DataFrame:
        """A row for each combination. One that has no number has NaN."""
        grid = self.grid
        nothing = dict.fromkeys(_COLUMNS, math.nan) | {"clear": False}
        rows = []
        for place in grid.places():
            found = vars(cell) if isinstance(cell := cells.get(place), Headline) else nothing
            rows.append(grid.point(place) | {name: found[name] for name in _COLUMNS})
        return pd.DataFrame(rows)

    def words_at(self, place: Place) -> str:
        return ", ".join(axis.words[k] for axis, k in zip(self.axes, place, strict=True))

    def _cell(self, point: Point) -> MeasuredStudy:
        return self.kind.bare({**self.values, **point})

    def _costs(self) -> tuple[float, int]:
        """The seconds of all cells, and the memory of the largest."""
        grid = self.grid
        if len(places := grid.places()) > MOST_CELLS:
            self._refuse(f"has {len(places):,} cells, and the page allows {MOST_CELLS}", MOST_CELLS)
        seconds = 0.0
        n_bytes = 0
        for study in map(self._cell, map(grid.point, places)):
            try:
                demands = study.memory_demands()
                check_demands(demands)
                seconds += study.seconds()
            except ValueError:  # the cell will show this cause
                continue
            n_bytes = max([n_bytes, *(demand.n_bytes for demand in demands)])
        return seconds, n_bytes

    def _check_size(self, seconds: float) -> None:
        if seconds > MOST_SECONDS:
            n_cells = int(len(self.grid.places()) * MOST_SECONDS / seconds)
            allowed = f"the page allows {MOST_SECONDS // 60}"
            self._refuse(f"would take roughly {seconds / 60:,.0f} minutes, and {allowed}", n_cells)

    def _refuse(self, cause: str, n_cells: int) -> None:
        side = int(n_cells ** (1 / len(self.axes)))
        fitting = f"{' × '.join([str(side)] * len(self.axes))} steps would fit"
        advice = fitting if side >= 2 else "Lower s, or the number of trials"
        raise ValueError(f"This sweep {cause}. {advice}. A notebook's explorer.sweep allows more.")


def _headlines(
    kind: type[MeasuredStudy],
    values: Mapping[str, Any],
    points: list[Point],
    *,
    within_limits: bool,
) -> list[Headline]:
    """Only those that the cache lacks are computed."""
    studies = [kind.bare({**values, **point}) for point in points]
    for study, point in zip(studies, points, strict=True) if within_limits else ():
        check_demands(study.memory_demands())
        for name, adjustment in study.adjustments({}).items():
            if name in point and adjustment.value not in (None, point[name]):
                raise ValueError(adjustment.reason)  # the cell would be of another value

    def compute(lacking: list[int]) -> list[Headline]:
        return studies[lacking[0]].headlines([studies[k] for k in lacking])

    with serial_blas():
        return cache.all_cached([study.headline_key() for study in studies], compute)
