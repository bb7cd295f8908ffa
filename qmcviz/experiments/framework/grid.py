"""Running anything at every combination of some values: for sweeps, and for the benchmarks."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, TypeVar

import joblib

from qmcviz.compute.support.threads import each, n_threads, slices

T = TypeVar("T")
Place = tuple[int, ...]  # of a cell, along each axis
Point = dict[str, Any]  # a cell's value on each axis, by name


@dataclass(frozen=True)
class Failure:
    """What a cell holds if its values were refused. The other cells still stand."""

    cause: str


@dataclass(frozen=True)
class Grid:
    axes: Mapping[str, Sequence[Any]]

    def places(self) -> list[Place]:
        """The last axis changes fastest."""
        return list(product(*(range(len(values)) for values in self.axes.values())))

    def point(self, place: Place) -> Point:
        return {name: self.axes[name][k] for name, k in zip(self.axes, place, strict=True)}

    def run(
        self,
        compute: Callable[[list[Point]], list[T]],
        *,
        together: Collection[str] = (),
        at_once: int = 1,
        in_processes: bool = False,
        client: Any = None,
    ) -> Iterator[dict[Place, T | Failure]]:
        """The cells, a few at a time. A coarse grid comes first, and is then refined.

        `compute` gets a batch of points that differ only along the axes in `together`, so that they
        can share work. Batches run on `at_once` threads, or `in_processes` on all cores, or on a
        Dask `client`.
        """
        batches = self._batches(together)
        points = [list(map(self.point, batch)) for batch in batches]
        attempt = partial(_attempt, compute)
        if client is not None or in_processes:
            for batch, found in zip(batches, _elsewhere(attempt, points, client), strict=True):
                yield dict(zip(batch, found, strict=True))
            return
        for some in slices(len(batches), at_once):
            places = [place for batch in batches[some] for place in batch]
            outcomes = [outcome for found in each(attempt, points[some]) for outcome in found]
            yield dict(zip(places, outcomes, strict=True))

    def _batches(self, together: Collection[str]) -> list[list[Place]]:
        apart = [
            (k, len(self.axes[name])) for k, name in enumerate(self.axes) if name not in together
        ]
        batches: dict[Place, list[Place]] = {}
        for place in self.places():
            batches.setdefault(tuple(place[k] for k, _ in apart), []).append(place)

        def coarseness(batch: list[Place]) -> float:
            return min((_stride(batch[0][k], n) for k, n in apart), default=0)

        return sorted(batches.values(), key=coarseness, reverse=True)


def _elsewhere(task: Callable[[Any], T], jobs: list[Any], client: Any) -> Iterator[T]:
    """In order, from the workers of a Dask client, or else from processes of this machine."""
    if client is not None:
        return (future.result() for future in client.map(task, jobs, pure=False))
    parallel = joblib.Parallel(n_threads(), return_as="generator", batch_size=1)
    return parallel(map(joblib.delayed(task), jobs))


def _stride(place: int, n: int) -> float:
    """The coarsest grid that has this place takes every so many. Each has both ends."""
    return math.inf if place in (0, n - 1) else place & -place


def _attempt(compute: Callable[[list[Point]], list[T]], points: list[Point]) -> list[T | Failure]:
    try:
        return list(compute(points))
    except ValueError as error:
        if len(points) == 1:
            return [Failure(str(error))]
    return [outcome for point in points for outcome in _attempt(compute, [point])]


def rows_over(
    measure: Callable[..., Mapping[str, Any]], *, at_once: int = 1, **axes: Sequence[Any]
) -> list[Point]:
    """A row for each combination, with its values and then what `measure` finds for them."""
    grid = Grid(axes)
    cells: dict[Place, Any] = {}
    for found in grid.run(lambda points: [measure(**point) for point in points], at_once=at_once):
        cells |= found
    if failure := next((cell for cell in cells.values() if isinstance(cell, Failure)), None):
        raise ValueError(failure.cause)
    return [grid.point(place) | dict(cells[place]) for place in grid.places()]
