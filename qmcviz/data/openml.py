"""Data sets from OpenML, through scikit-learn's loader and its cache.

Loading never downloads. Only `download` does, and it is called only when a user asks.
"""

import warnings
from pathlib import Path
from typing import Any
from urllib.request import urlopen

import numpy as np
from sklearn.datasets import fetch_openml, get_data_home

from .dataset import Dataset

_DESCRIPTION = "https://www.openml.org/api/v1/json/data/{}"
_SECONDS_TO_ANSWER = 4
_MOST_ROWS = 10_000
_PARSER = "liac-arff"  # the quicker "pandas" fails on classes named by numbers, with pandas 3.1


class NotDownloadedError(ValueError):
    def __init__(self, label: str, data_id: int) -> None:
        super().__init__(
            f"{label} is on OpenML and has not been downloaded. Press Download on the page, "
            "or pass its name to explore()."
        )
        self.label, self.data_id = label, data_id


def _marker(data_id: int) -> Path:
    """The loader cannot be asked what it has cached, so a finished download leaves this file."""
    return Path(get_data_home()) / f"qmcviz-has-openml-{data_id}"


def _fetch(data_id: int) -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A network error")
        return fetch_openml(data_id=data_id, as_frame=False, parser=_PARSER, n_retries=1, delay=0.1)


def download(label: str, data_id: int) -> None:
    if _marker(data_id).exists():
        return
    try:
        # The loader has no time limit, and would hang on a network that drops its requests.
        urlopen(_DESCRIPTION.format(data_id), timeout=_SECONDS_TO_ANSWER).close()
        _fetch(data_id)
    except OSError as error:
        raise ValueError(
            f"{label} could not be downloaded: OpenML is out of reach ({error}). "
            "Are you offline? The other data sets need no internet."
        ) from None
    _marker(data_id).touch()


def load(data_id: int, label: str, d: int) -> Dataset:
    if not _marker(data_id).exists():
        raise NotDownloadedError(label, data_id)
    bunch = _fetch(data_id)
    X, y = bunch.data[:_MOST_ROWS].astype(float), bunch.target[:_MOST_ROWS].copy()
    code = (
        "from sklearn.datasets import fetch_openml\n\n"
        f"X = fetch_openml(data_id={data_id}, as_frame=False, parser={_PARSER!r}).data"
        f"[:{_MOST_ROWS}]"
    )
    if y.dtype.kind in "iuf":
        return Dataset(label, X, y.astype(float), code=code)
    classes, y = np.unique(y.astype(str), return_inverse=True)
    return Dataset(label, X, y, tuple(classes.tolist()), code=code)
