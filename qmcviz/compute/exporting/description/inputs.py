"""From raw rows to the rows of floats that the model was fitted on."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.preparation.cells import Spelling
from qmcviz.preparation.columns import CategoryColumn, Column, DateColumn, NumberColumn
from qmcviz.preparation.names import Layout, NameKey, name_keys, places_in_table, places_of_all
from qmcviz.preparation.reading import with_gaps_as_nan
from .containers import distinct_cells, names_and_columns, plain_numbers


@dataclass(frozen=True, eq=False)
class PreparedInputs:
    """The columns are in the order of their outputs. Each has a key, and a place in each layout."""

    columns: tuple[Column, ...]
    keys: tuple[NameKey, ...]
    layouts: tuple[Layout, ...]

    @property
    def names(self) -> list[str]:
        """In the order of the table that the model was fitted on."""
        return [self.columns[k].name for k in np.argsort(self.layouts[0].places)]

    @property
    def width(self) -> int:
        return sum(len(column.outputs) for column in self.columns)

    def read(self, rows: Any) -> Array:
        pairs = zip(self.columns, self._selected(rows), strict=True)
        return np.hstack([_encoded(column, cells) for column, cells in pairs])

    def _selected(self, rows: Any) -> list[Any]:
        wanted = [column.name for column in self.columns]
        names, columns = names_and_columns(_with_index(rows, wanted))
        labels = len(columns) if names is None else names
        return [columns[k] for k in places_in_table(wanted, self.keys, self.layouts, labels, {})]


def _with_index(rows: Any, wanted: list[str]) -> Any:
    """A pandas frame may hold a wanted column as its index."""
    in_index = set(getattr(getattr(rows, "index", None), "names", ())) & set(wanted)
    return rows.reset_index() if in_index and in_index - set(rows.keys()) else rows


def _encoded(column: Column, cells: Any) -> Array:
    if isinstance(column, CategoryColumn | DateColumn):
        return column.encode(column.read(distinct_cells(cells)))  # type: ignore[arg-type]
    numbers = with_gaps_as_nan(_numbers(column, cells)[:, None], [column])
    return np.where(np.isnan(numbers), column.fill, numbers)


def _numbers(column: NumberColumn, cells: Any) -> Array:
    numbers = plain_numbers(cells)
    return column.read(distinct_cells(cells)) if numbers is None else numbers


@dataclass(frozen=True, eq=False)
class PlainInputs:
    """For a model with no preparation, which takes finite numbers.

    A column of times counts in the unit that it was fitted in. `seconds` has that unit by place.
    """

    width: int
    names: tuple[str, ...] = ()
    seconds: dict[int, float] = field(default_factory=dict)

    def read(self, rows: Any) -> Array:
        names, columns = names_and_columns(rows)
        if self.names and names and names != [str(place) for place in range(len(names))]:
            places = places_of_all(self.names, name_keys(self.names, {}), names, {})
            columns = [columns[place] for place in places]
        if len(columns) != self.width:
            raise ValueError(f"The rows must have {self.width} columns; got {len(columns)}.")
        return np.column_stack([self._finite(k, cells) for k, cells in enumerate(columns)])

    def _finite(self, place: int, cells: Any) -> Array:
        name = self.names[place] if self.names else str(place)
        numbers = plain_numbers(np.asarray(cells))
        if numbers is None and place in self.seconds:
            days = DateColumn(name=name, spelling=Spelling()).read(distinct_cells(cells))
            numbers = days * (86_400 / self.seconds[place])
        elif numbers is None:
            numbers = _numbers(NumberColumn(name=name, spelling=Spelling()), cells)
        if not np.isfinite(numbers).all():
            raise ValueError(
                f"Column {name!r} must hold finite numbers. This model was exported without a "
                "TablePreparation, so it cannot fill gaps."
            )
        return numbers
