"""Finding the schema of a table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .cells import Spelling
from .column_fitting import CategoryOptions, category_column, date_column, number_column
from .columns import CategoryColumn, Column, DateColumn
from .dates import holds_dates
from .doubts import doubt
from .frames import floats_of, holds_floats, names_of
from .guessing import CATEGORY, DATE, NUMBER, guess_kind, sample_of
from .names import Layout, name_keys, places_by_name, places_of_all
from .reading import marks_a_gap
from .record import Record
from .roles import FREE_TEXT, guess_role
from .schema import Schema


def with_guessed_kinds(
    table: pd.DataFrame, given: dict[str, list[str] | None]
) -> dict[str, list[str]]:
    """The names of the columns of each kind. Those that are None are guessed."""
    names = {kind: list(each or ()) for kind, each in given.items()}
    named = [name for each in names.values() for name in each]
    if None not in given.values():
        return names
    own = names_of(table)
    taken = set(places_by_name(named, name_keys(named, {}), own, Record.of(table).places))
    is_typed = any(dtype.kind in "iufc" for dtype in table.dtypes)
    for place, (name, (_, column)) in enumerate(zip(own, table.items(), strict=True)):
        if place not in taken:
            kind = NUMBER if column.dtype.kind == "c" else guess_kind(column, is_typed=is_typed)
            if given[kind] is not None:
                continue
            if kind == CATEGORY and guess_role(name, column).reason == FREE_TEXT:
                doubt(f"Column {name!r} is left out as free text. Name it in categories to use it.")
            else:
                names[kind].append(name)
    return names


def fitted_schema(
    table: pd.DataFrame, names: dict[str, list[str]], options: CategoryOptions
) -> Schema:
    kinds = {name: kind for kind, each in names.items() for name in each}
    wanted = [name for each in names.values() for name in each]
    if not wanted:
        raise ValueError("X has no column to use. Name some as numbers, categories or dates.")
    record = Record.of(table)
    own = names_of(table)
    places = places_of_all(wanted, name_keys(wanted, {}), own, record.places)
    by_place = [column for _, column in table.items()]
    columns = []
    for name, place in zip(wanted, places, strict=True):
        values = by_place[place]
        known = _spelling_in_file(record, own[place], values)
        column = _fitted(kinds[name], name, values, known, options, record.dayfirst)
        if isinstance(column, CategoryColumn):
            column = _as_in_file(column, record, values)
        columns.append(column)
    keys = name_keys(own, record.places)
    used = tuple(keys[k] for k in places)
    others = {*keys, *name_keys(list(record.places), record.places)} - set(used)
    return Schema(tuple(columns), used, _layouts(own, places, record), tuple(sorted(others)))


def refitted_schema(schema: Schema, table: pd.DataFrame, options: CategoryOptions) -> Schema:
    """The same columns with the same spellings, and with the values of another table."""
    if unknown := schema.unknown_names(table):
        doubt(f"A model keeps the columns that it was saved with, and does not use {unknown[:5]}.")
    record = Record.of(table)
    columns = []
    for old, (_, values) in zip(schema.columns, schema.selected(table).items(), strict=True):
        if isinstance(old, DateColumn):
            new: Column = date_column(values, old, record.dayfirst)
        elif isinstance(old, CategoryColumn):
            new = category_column(old.name, values, old.spelling, options)
            new = replace(new, reads_as_numbers=old.reads_as_numbers and holds_floats(values.dtype))
            new = _as_in_file(new, record, values)
        else:
            new = number_column(old.name, values, old.spelling)
        columns.append(new)
    return replace(schema, columns=tuple(columns))


def _fitted(
    kind: str,
    name: str,
    values: pd.Series,
    known: Spelling | None,
    options: CategoryOptions,
    dayfirst: bool | None,
) -> Column:
    if values.dtype.kind == "c":
        raise ValueError(f"Complex data not supported, as in column {name!r}.")
    if kind == CATEGORY:
        return category_column(name, values, known, options)
    if kind == DATE or (not holds_floats(values.dtype) and holds_dates(sample_of(values))):
        start = DateColumn(name=name, spelling=known or Spelling(), is_number=kind == NUMBER)
        return date_column(values, start, dayfirst)
    return number_column(name, values, known)


def _as_in_file(column: CategoryColumn, record: Record, values: pd.Series) -> CategoryColumn:
    """With what the reader knows of how its categories were written."""
    name = str(values.name)
    if name in record.numbers:
        column = replace(column, reads_as_numbers=holds_floats(values.dtype))
    return replace(column, written=(*column.written, *record.written.get(name, ())))


def _spelling_in_file(record: Record, name: str, values: pd.Series) -> Spelling | None:
    """The reader left no marker in the column. So one that is there now is a real value."""
    spelling = record.spelling(name)
    if spelling.markers and holds_floats(values.dtype):
        numbers = floats_of(values)
        unseen = (each for each in spelling.markers if not marks_a_gap(numbers, [each]).any())
        spelling = replace(spelling, markers=tuple(unseen))
    return spelling if name in record.numbers or spelling.markers else None


def _layouts(names: list[str], places: list[int], record: Record) -> tuple[Layout, ...]:
    """Of the table, of the columns in use alone, of all that the reader gave, and of its file."""
    used = [names[place] for place in places]
    ranks = np.argsort(np.argsort(places)).tolist()
    layouts = [Layout(len(names), tuple(places)), Layout(len(places), tuple(ranks))]
    if set(used) <= set(record.places):
        as_read = {name: place for place, name in enumerate(record.places)}
        layouts.append(Layout(len(as_read), tuple(as_read[name] for name in used)))
        layouts.append(Layout(record.width, tuple(record.places[name] for name in used)))
    by_width = {layout.width: layout for layout in reversed(layouts)}
    return tuple(layout for layout in layouts if by_width[layout.width] is layout)
