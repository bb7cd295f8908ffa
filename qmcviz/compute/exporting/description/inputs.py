"""From raw rows to the rows of floats that the model was fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qmcviz.compute.support.types import Array
from qmcviz.preparation.cells import Spelling
from qmcviz.preparation.columns import CategoryColumn, Column, DateColumn, NumberColumn
from qmcviz.preparation.names import NameKey, name_keys, places_by_name
from qmcviz.preparation.reading import with_gaps_as_nan
from qmcviz.preparation.schema import Layout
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
        first = self.layouts[0]
        names, columns = names_and_columns(_with_index(rows, wanted))
        had_no_names = wanted == list(map(str, first.places))
        if names is not None and not (had_no_names and not set(wanted) <= set(names)):
            return _by_name(wanted, self.keys, names, columns)
        for layout in self.layouts:
            if layout.width == len(columns):
                return [columns[place] for place in layout.places]
        if not any(stem for stem, _ in self.keys) and not had_no_names:  # a file with no header
            return _by_name(wanted, self.keys, list(map(str, range(len(columns)))), columns)
        raise ValueError(
            f"Rows with no names must have the {first.width} columns that the model was fitted "
            f"on, or just {self.names[:20]}, in that order; got {len(columns)}."
        )


def _with_index(rows: Any, wanted: list[str]) -> Any:
    """A pandas frame may hold a wanted column as its index."""
    in_index = set(getattr(getattr(rows, "index", None), "names", ())) & set(wanted)
    return rows.reset_index() if in_index and in_index - set(rows.keys()) else rows


def _by_name(
    wanted: Sequence[str], keys: Sequence[NameKey], names: list[str], columns: list[Any]
) -> list[Any]:
    places = places_by_name(wanted, keys, names, {})
    if lacking := [name for name, place in zip(wanted, places, strict=True) if place is None]:
        raise ValueError(
            f"The rows must have each of their columns once, by name; they have not {lacking[:5]}. "
            f"Their own names begin {names[:5]}."
        )
    return [columns[place] for place in places if place is not None]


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
        if names and self.names:
            columns = _by_name(self.names, name_keys(self.names, {}), names, columns)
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
