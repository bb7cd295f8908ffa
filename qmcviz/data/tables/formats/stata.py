"""Stata's dta files, by pandas."""

import io

import pandas as pd

from qmcviz.quiet import ignoring
from ..reading import Reading
from .stata_size import check_stata_size
from .value_labels import partly_labelled


def read_stata(data: bytes, reading: Reading) -> pd.DataFrame:
    check_stata_size(data, reading)
    try:
        table = _read(data, with_labels=True)
    except ValueError as error:
        if "labels" not in str(error):
            raise
        reading.doubt("Some values share a label, so all columns keep their numbers.")
        table = _read(data, with_labels=False)
    if names := [name for name, column in table.items() if _is_partly_labelled(column)]:
        numbers = _read(data, with_labels=False)
        for name in names:
            reading.checkpoint()
            table[name] = partly_labelled(name, numbers[name].astype(float), table[name], reading)
    for name, column in table.items():
        if column.dtype.kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
            table[name] = column.mask(column == "")
    return table.astype({name: float for name in table if table[name].dtype.kind in "iuf"})


def _read(data: bytes, *, with_labels: bool) -> pd.DataFrame:
    with ignoring(UnicodeWarning):
        return pd.read_stata(io.BytesIO(data), convert_categoricals=with_labels)


def _is_partly_labelled(column: pd.Series) -> bool:
    """Whether it has a set of labels, and a value that is not in that set."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return False
    return not all(isinstance(category, str) for category in column.cat.categories)
