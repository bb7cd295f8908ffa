"""Data sets from OpenML, read from the cache. Nothing here uses the network."""

import gzip
import re
from functools import partial
from typing import IO, Any

import numpy as np
import pandas as pd

from .dataset import Dataset
from .openml_download import Checkpoint, cached_description, cached_path, is_downloaded

_MOST_ROWS = 10_000
_ROWS_AT_ONCE = 1000
_ATTRIBUTE = re.compile(r"""@attribute\s+('.*?'|".*?"|\S+)\s+(\S)""", re.IGNORECASE)
_PARSER = "liac-arff"  # scikit-learn's quicker "pandas" fails on classes named by numbers


class NotDownloadedError(ValueError):
    def __init__(self, label: str, data_id: int) -> None:
        super().__init__(
            f"{label} is on OpenML and has not been downloaded. Press Download on the page, "
            "or pass its name to explore()."
        )
        self.label = label
        self.data_id = data_id


def load(label: str, data_id: int, checkpoint: Checkpoint) -> Dataset:
    """The first rows of a dense data set of numbers, as `fetch_openml` would give them."""
    if not is_downloaded(data_id, checkpoint):
        raise NotDownloadedError(label, data_id)
    description = cached_description(data_id)
    with gzip.open(cached_path(description["url"]), "rt", encoding="utf-8") as file:
        table = _first_rows(file, checkpoint)
    y = table.pop(description["default_target_attribute"])
    X = table.drop(columns=_ignored(description), errors="ignore").to_numpy(float)
    code = (
        "from sklearn.datasets import fetch_openml\n\n"
        f"data = fetch_openml(data_id={data_id}, as_frame=False, parser={_PARSER!r})\n"
        f"X = data.data[:{_MOST_ROWS}]"
    )
    labels = tuple(table.columns.drop(_ignored(description), errors="ignore"))
    target_code = f"y = data.target[:{_MOST_ROWS}]"
    dataset = partial(Dataset, label, X, labels=labels, code=code, target_code=target_code)
    if y.dtype.kind == "f":
        return dataset(y.to_numpy())
    classes, positions = np.unique(y.to_numpy(str), return_inverse=True)
    names = tuple(classes.tolist())
    return dataset(positions, names, class_values=names)


def _first_rows(file: IO[str], checkpoint: Checkpoint) -> pd.DataFrame:
    """Below its header, a dense ARFF file is CSV. Only the rows that are wanted are parsed."""
    types: dict[str, type] = {}
    for line in file:
        if attribute := _ATTRIBUTE.match(line.strip()):
            name, type_starts_with = attribute.groups()
            types[name.strip("'\"")] = str if type_starts_with == "{" else float
        elif line.strip().lower() == "@data":
            break
    chunks = pd.read_csv(
        file,
        names=list(types),
        dtype=types,
        comment="%",
        quotechar="'",
        skipinitialspace=True,
        nrows=_MOST_ROWS,
        chunksize=_ROWS_AT_ONCE,
    )
    parts = []
    for chunk in chunks:
        checkpoint()
        parts.append(chunk)
    return pd.concat(parts)


def _ignored(description: dict[str, Any]) -> list[str]:
    """The columns that OpenML marks as no features. Each mark holds one name or a list."""
    marks = [description.get(key, []) for key in ("ignore_attribute", "row_id_attribute")]
    return [name for mark in marks for name in ([mark] if isinstance(mark, str) else mark)]
