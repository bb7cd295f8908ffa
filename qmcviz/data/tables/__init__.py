"""Reading users' tables."""

import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pandas as pd

from qmcviz.preparation.doubts import first_few
from qmcviz.preparation.record import Record
from .formats import FORMATS, guess_format
from .in_memory import from_memory, is_in_memory
from .limits import check_size
from .reading import Options, Reading
from .source import contents
from .text.cells import mark_missing, with_numeric_forms


def read(source: Any, reading: Reading) -> pd.DataFrame:
    """The table. `reading` holds the options, and is told how the table was understood."""
    options = reading.options
    if options.format is not None and options.format not in FORMATS:
        raise ValueError(f"format must be one of {list(FORMATS)}; got {options.format!r}.")
    if is_in_memory(source):
        table = from_memory(source, reading)
    else:
        data = contents(source, reading)
        kind = FORMATS[options.format or guess_format(data)]
        reading.note(f"Format: {kind.label}.")
        table = kind.parse(data, reading)
    check_size(*table.shape)
    if table.empty:
        raise ValueError("The table has no rows of data.")
    names = [str(name) for name in table.columns]
    earlier = Record.of(table)
    markers = with_numeric_forms(options.missing)
    table = mark_missing(table.set_axis(_distinct(names, reading), axis=1), markers)
    table.attrs["notes"] = reading.notes
    _record(table, names, markers, reading).after(earlier).attach_to(table)
    return table


def _record(
    table: pd.DataFrame,
    names_in_file: list[str],
    markers: tuple[str | float, ...],
    reading: Reading,
) -> Record:
    numbers = {}
    for name, name_in_file in zip(table.columns, names_in_file, strict=True):
        waiting = reading.spellings.get(name_in_file)
        if waiting and (decimal_and_unit := waiting.pop(0)):
            numbers[name] = decimal_and_unit
    places = dict(zip(table.columns, reading.places or range(table.shape[1]), strict=True))
    width = max(reading.file_width, table.shape[1])
    dayfirst = reading.options.dayfirst
    return Record(markers, width, places, numbers, reading.written, reading.empty, dayfirst)


def _distinct(names: list[str], reading: Reading) -> list[str]:
    given = set(names)
    copies: Counter[str] = Counter()
    distinct = []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in given:
            copies[name] += 1
        distinct.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    if renamed := [repr(name) for name in distinct if name not in given]:
        reading.note(f"Columns that share a name are numbered: {first_few(renamed)}.")
    return distinct


def read_table(
    source: Any,
    *,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    sheet: str | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    dayfirst: bool | None = None,
) -> pd.DataFrame:
    """Read a table, and infer its format, header and column types. Each option overrides a guess.

    A guess that could lose data gives a warning, and a file that is truly ambiguous raises a
    `ValueError`.

    Parameters
    ----------
    source : path, bytes, open file, array, or data frame of any library
        A file may be gzipped, or alone in a zip.
    format : str, optional
        "text", "xlsx", "xls", "ods", "parquet", "npy", "libsvm", "arff", "jsonl", "stata" or
        "matlab".
    encoding : str, optional
        The character encoding of a text file, such as "cp1252".
    separator : str, optional
        The delimiter, which is one character. A space stands for any run of white space.
    decimal : {".", ","}, optional
        The decimal mark.
    header : bool, optional
        Whether the first row holds the names of the columns.
    skip_rows : int, optional
        The number of rows above that first row.
    sheet : str, optional
        The name of a sheet, or of a MATLAB variable.
    missing : str, float or a list of them, optional
        Further markers of a missing value, such as −999.
    dayfirst : bool, optional
        Whether a date such as 07/03/2025 is in March. Dates stay text, and the table remembers it.

    Returns
    -------
    DataFrame
        Numbers are floats, and missing values NaN. `attrs["notes"]` says how the file was read.
        A `TablePreparation` that is fitted on it remembers the file's spellings.

    Examples
    --------
    >>> from qmcviz import read_table
    >>> read_table(b"plot;rain\\nA;41,5\\nB;-999\\n", missing=-999)
      plot  rain
    0    A  41.5
    1    B   NaN
    """
    options = Options.of_arguments(
        format=format,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
        sheet=sheet,
        missing=missing,
        dayfirst=dayfirst,
    )
    reading = Reading(options)
    table = read(source, reading)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=2)
    return table
