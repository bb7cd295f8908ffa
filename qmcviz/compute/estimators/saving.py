"""Fitted estimators as .npz files. docs/formats.md describes the format."""

import io
import json
import os
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from sklearn.pipeline import Pipeline

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.schema import Schema
from ..support import checks
from ..support.files import replacing
from . import predictor_format, transformer_format
from .array_format import Arrays
from .built_in import build_in_preparation
from .pipelines import Model, as_one_estimator, features_of
from .predictor_format import Predictor
from .time_units import SECONDS

VERSION = 3
Place = str | os.PathLike[str] | IO[bytes]

# What NumPy, JSON and zip files raise, depending on where a file is damaged.
_DAMAGE = (
    AttributeError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)


def save(model: Model | Pipeline, path: Place) -> None:
    """Write a fitted estimator to a file of numbers and text, which every later release can open.

    Parameters
    ----------
    model : estimator or Pipeline
        A `FourierFeatures`, `QuantizedFeatures`, `FourierRegressor` or `FourierClassifier`. In a
        pipeline it may follow a `TablePreparation`, and then scikit-learn's linear scalers.
    path : path or binary file
        A file at `path` is replaced whole or not at all, and keeps its permissions.

    Returns
    -------
    None

    Examples
    --------
    >>> import numpy as np
    >>> import qmcviz
    >>> X = np.random.default_rng(0).random((50, 3))
    >>> features = qmcviz.FourierFeatures(16).fit(X)
    >>> qmcviz.save(features, "map.npz")
    >>> np.array_equal(qmcviz.load("map.npz").transform(X), features.transform(X))
    True
    """
    arrays = _to_arrays(as_one_estimator(model))
    if isinstance(path, str | os.PathLike):
        with replacing(path) as file:
            np.savez(file, **arrays)
    else:
        np.savez(path, **arrays)


def load(path: Place | bytes) -> Any:
    """Open a file that `save` wrote. No pickle is ever loaded, so the file cannot run code.

    Parameters
    ----------
    path : path, bytes or binary file

    Returns
    -------
    estimator
        The fitted estimator. If it was saved after a `TablePreparation`, it has that built in. It
        then takes the raw table, also to be fitted again or cross-validated.

    Examples
    --------
    >>> import io
    >>> import qmcviz
    >>> file = io.BytesIO()
    >>> qmcviz.save(qmcviz.FourierFeatures(16).fit([[0.0], [1.0]]), file)
    >>> qmcviz.load(file.getvalue()).transform([[0.5]]).shape
    (1, 16)
    """
    if isinstance(path, str | os.PathLike):
        with open(path, "rb") as file:
            return load(file)
    if isinstance(path, bytes):
        return load(io.BytesIO(path))
    try:
        with np.lib.npyio.NpzFile(path, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].item())
            if header["format"] != "qmcviz":
                raise ValueError(f"its format is {header['format']!r}")
            if checks.count("version", header["version"]) <= VERSION:
                return _from_arrays(header, arrays)
    except _DAMAGE as error:
        raise ValueError(f"The file is damaged, or is no saved qmcviz map: {error}") from error
    raise ValueError(
        f"The file has format version {header['version']}, and this qmcviz reads up to "
        f"{VERSION}. Upgrade qmcviz to open it."
    )


def _to_arrays(model: Model) -> dict[str, Any]:
    header, arrays = transformer_format.describe(features_of(model))
    header = {"format": "qmcviz", "version": VERSION, **header, "predictor": None}
    if isinstance(model, Predictor):
        header["predictor"], more_arrays = predictor_format.describe(model)
        arrays |= more_arrays
    if hasattr(model, "preparation_"):
        header["column_names"] = None  # those of the prepared rows are never seen
        header["preparation"] = {
            "max_categories": int(model.preparation_.max_categories),
            "encode_target": bool(model.preparation_.encode_target),
            "schema": model.preparation_.schema_.as_json(),
        }
    elif hasattr(model, "time_units_"):
        header["time_units"] = model.time_units_
    return {"header": json.dumps(header), **arrays}


def _from_arrays(header: dict[str, Any], arrays: Arrays) -> Model:
    model: Model
    model = features = transformer_format.rebuild(header, arrays)
    if header.get("predictor") is not None:  # version 1 has none of these keys
        model = predictor_format.rebuild(header["predictor"], arrays, features)
    if header.get("preparation") is not None:
        build_in_preparation(model, _preparation(dict(header["preparation"])))
    if units := header.get("time_units"):
        for unit in units.values():
            checks.choice("a unit of time", unit, SECONDS)
        model.time_units_ = {int(place): unit for place, unit in units.items()}
    return model


def _preparation(saved: dict[str, Any]) -> TablePreparation:
    if "schema" not in saved:
        return TablePreparation.of_schema(Schema.of_version_2(**saved))
    return TablePreparation.of_schema(Schema.from_json(saved.pop("schema")), **saved)
