"""Fitted estimators as .npz files. docs/formats.md describes the format."""

import io
import json
import os
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from ..support import checks
from ..support.files import replacing
from . import predictor_format, transformer_format
from .predictor import Transformer
from .predictor_format import Predictor
from .transformer_format import Arrays

VERSION = 2
Model = Transformer | Predictor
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


def save(model: Model, path: Place) -> None:
    """Write a fitted transformer, regressor or classifier.

    A file at `path` is replaced whole or not at all, and keeps its permissions.
    """
    if not isinstance(model, Model):
        raise TypeError(
            "model must be a FourierFeatures, a QuantizedFeatures, a FourierRegressor or a "
            f"FourierClassifier; got {model!r}."
        )
    check_is_fitted(model)
    arrays = _to_arrays(model)
    if isinstance(path, str | os.PathLike):
        with replacing(path) as file:
            np.savez(file, **arrays)
    else:
        np.savez(path, **arrays)


def load(path: Place | bytes) -> Any:
    """The estimator that `save` wrote. No pickle is ever loaded."""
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
    features = model.features_ if isinstance(model, Predictor) else model
    header, arrays = transformer_format.describe(features)
    header = {"format": "qmcviz", "version": VERSION, **header, "predictor": None}
    if isinstance(model, Predictor):
        header["predictor"], more_arrays = predictor_format.describe(model)
        arrays |= more_arrays
    return {"header": json.dumps(header), **arrays}


def _from_arrays(header: dict[str, Any], arrays: Arrays) -> Model:
    features = transformer_format.rebuild(header, arrays)
    if header.get("predictor") is None:  # version 1 has no such key
        return features
    return predictor_format.rebuild(header["predictor"], arrays, features)
