"""All that a model knows of its table: the order, names, kinds and spellings of the columns."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .cells import Spelling
from .columns import (
    CYCLES,
    NEW,
    CategoryColumn,
    Column,
    DateColumn,
    Floats,
    NumberColumn,
    TargetEncodedColumn,
)
from .doubts import collected
from .frames import cells_of, has_names, is_array, names_of
from .guessing import CATEGORY, DATE, NUMBER
from .names import Layout, NameKey, name_keys, places_in_table  # older pickles look for Layout here
from .reading import check_lost_categories, read_days, read_numbers
from .record import Record

_KINDS: dict[str, type[Column]] = {
    NUMBER: NumberColumn,
    CATEGORY: CategoryColumn,
    DATE: DateColumn,
    "target-encoded": TargetEncodedColumn,
}


@dataclass(frozen=True)
class Schema:
    """The columns are in the order of their outputs. Each has a key, and a place in each layout.

    The first layout is that of the table that `fit` saw.
    """

    columns: tuple[Column, ...]
    keys: tuple[NameKey, ...]
    layouts: tuple[Layout, ...]
    other_keys: tuple[NameKey, ...] = ()  # of the columns that were seen and are not used

    @property
    def names(self) -> list[str]:
        """In the order of the table that `fit` saw."""
        return [self.columns[k].name for k in np.argsort(self.layouts[0].places)]

    @property
    def target_encoded(self) -> dict[int, TargetEncodedColumn]:
        """Those columns, by their places among all."""
        columns = enumerate(self.columns)
        return {k: each for k, each in columns if isinstance(each, TargetEncodedColumn)}

    def names_of_kind(self, kind: str) -> list[str]:
        """As the arguments of `TablePreparation` would give them."""
        return [column.name for column in self.columns if _kind_as_given(column) == kind]

    def selected(self, table: pd.DataFrame) -> pd.DataFrame:
        """Just the schema's columns, in its order. A table with no names goes by its width."""
        wanted = [column.name for column in self.columns]
        if set(table.index.names) & (set(wanted) - set(table.columns)):
            table = table.reset_index(allow_duplicates=True)
        labels = table.shape[1] if is_array(table) else names_of(table)
        in_file = Record.of(table).places
        return table.iloc[:, places_in_table(wanted, self.keys, self.layouts, labels, in_file)]

    def unknown_names(self, table: pd.DataFrame) -> list[str]:
        """Of the table's columns that neither `fit` nor the reader of its file has seen."""
        names = names_of(table) if has_names(table) else []
        known = {*self.keys, *self.other_keys}
        keys = name_keys(names, Record.of(table).places)
        return [name for name, key in zip(names, keys, strict=True) if key not in known]

    def encoded(self, table: pd.DataFrame) -> Floats:
        """A row of floats for each row of the table."""
        record = Record.of(table)
        table = self.selected(table)
        starts = np.cumsum([0, *(len(column.outputs) for column in self.columns)])
        numbers = self._numbers()
        block = read_numbers(table.iloc[:, list(numbers)], list(numbers.values()), record)
        np.copyto(block, [column.fill for column in numbers.values()], where=np.isnan(block))
        if len(numbers) == len(self.columns):
            return block
        rows = np.empty((len(table), starts[-1]))
        rows[:, starts[list(numbers)]] = block
        for k, column in enumerate(self.columns):
            outputs = slice(starts[k], starts[k + 1])
            if isinstance(column, DateColumn):
                rows[:, outputs] = column.encode(
                    read_days(table.iloc[:, k], column, record.dayfirst)
                )
            elif isinstance(column, CategoryColumn):
                if table.columns[k] in record.numbers:
                    check_lost_categories(table.iloc[:, k], column)
                rows[:, outputs] = column.encode(column.read(cells_of(table.iloc[:, k])))
        return rows

    def gaps(self, table: pd.DataFrame) -> pd.DataFrame:
        numbers = self._numbers()
        selected = self.selected(table).iloc[:, list(numbers)]
        with collected([]):  # it is for `encoded` to warn
            block = read_numbers(selected, list(numbers.values()), Record())
        names = [column.name for column in numbers.values()]
        return pd.DataFrame(np.isnan(block), table.index, names)

    def category_places(self, table: pd.DataFrame) -> NDArray[np.intp]:
        """For each row and each target-encoded column, the place of its category."""
        table = self.selected(table)
        columns = self.target_encoded.items()
        with collected([]):  # it is for `encoded` to warn
            return np.column_stack([each.read(cells_of(table.iloc[:, k])) for k, each in columns])

    def new_categories(self, table: pd.DataFrame) -> dict[str, int]:
        """For each column of categories, how many rows have one that `fit` never saw."""
        table = self.selected(table)
        with collected([]):  # it is for `encoded` to warn
            return {
                column.name: int(np.sum(column.read(cells_of(table.iloc[:, k])) == NEW))
                for k, column in enumerate(self.columns)
                if isinstance(column, CategoryColumn) and column.knows_most
            }

    def _numbers(self) -> dict[int, NumberColumn]:
        return {k: each for k, each in enumerate(self.columns) if isinstance(each, NumberColumn)}

    def as_json(self) -> dict[str, Any]:
        kinds = {kind: name for name, kind in _KINDS.items()}
        return {
            "columns": [{"kind": kinds[type(each)], **asdict(each)} for each in self.columns],
            "keys": self.keys,
            "other_keys": self.other_keys,
            "layouts": [asdict(layout) for layout in self.layouts],
        }

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Schema":
        columns = tuple(map(_column_from_json, saved["columns"]))
        keys, other_keys = (
            tuple((str(stem), int(copy)) for stem, copy in saved[name])
            for name in ("keys", "other_keys")
        )
        layouts = tuple(Layout(**_with_tuples(layout)) for layout in saved["layouts"])
        fits = (
            len(layout.places) == len(columns) and set(layout.places) <= set(range(layout.width))
            for layout in layouts
        )
        if len(keys) != len(columns) or not layouts or not all(fits):
            raise ValueError("the preparation does not give each column its name and its place")
        return cls(columns, keys, layouts, other_keys)

    @classmethod
    def of_version_2(cls, fills: dict[str, float], categories: dict[str, list[str]]) -> "Schema":
        """From all that format version 2 keeps. It does not know the order of the table."""
        columns: list[Column] = [
            NumberColumn(name=name, spelling=Spelling(), fill=float(fill))
            for name, fill in fills.items()
        ]
        for name, kept in categories.items():
            has_all = 2 < len(kept) < 20  # of two it keeps one, and of many the commonest 20
            columns.append(
                CategoryColumn(name=name, spelling=Spelling(), kept=tuple(kept), knows_most=has_all)
            )
        keys = name_keys([column.name for column in columns], {})
        return cls(tuple(columns), tuple(keys), (Layout(len(keys), tuple(range(len(keys)))),))


def _kind_as_given(column: Column) -> str:
    if isinstance(column, DateColumn):
        return NUMBER if column.is_number else DATE
    return NUMBER if isinstance(column, NumberColumn) else CATEGORY


def _column_from_json(saved: dict[str, Any]) -> Column:
    fields = _with_tuples(saved)
    fields["spelling"] = Spelling(**_with_tuples(saved["spelling"]))
    if "effects" in saved:
        fields["effects"] = tuple(tuple(map(float, row)) for row in saved["effects"])
    column = _KINDS[fields.pop("kind")](**fields)
    is_sound = (
        column.spelling.decimal in (".", ",")
        and np.isfinite(fields.get("fill", 0))
        and set(fields.get("cycles", ())) <= set(CYCLES)
        and (not isinstance(column, TargetEncodedColumn) or _has_all_effects(column))
    )
    if not is_sound:
        raise ValueError(f"the preparation of column {column.name!r} is not one that qmcviz writes")
    return column


def _has_all_effects(column: TargetEncodedColumn) -> bool:
    shape = len(column.responses), len(column.kept)
    return np.shape(column.effects) == shape and bool(np.isfinite(column.effects).all())


def _with_tuples(saved: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in saved.items()}
