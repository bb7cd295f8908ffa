"""Fitted transformers as .npz files. docs/formats.md describes the format."""

import io
import json
import os
import zipfile
import zlib
from typing import IO

import numpy as np
from sklearn.utils.validation import check_is_fitted

from ..support import checks
from ..support.files import replacing
from .file_format import VERSION, Model, from_arrays, to_arrays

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
    """Write a fitted transformer.

    A file at `path` is replaced whole or not at all, and keeps its permissions.
    """
    if not isinstance(model, Model):
        raise TypeError(f"model must be a FourierFeatures or a QuantizedFeatures; got {model!r}.")
    check_is_fitted(model)
    arrays = to_arrays(model)
    if isinstance(path, str | os.PathLike):
        with replacing(path) as file:
            np.savez(file, **arrays)
    else:
        np.savez(path, **arrays)


def load(path: Place | bytes) -> Model:
    """The transformer that `save` wrote. No pickle is ever loaded."""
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
                return from_arrays(header, arrays)
    except _DAMAGE as error:
        raise ValueError(f"The file is damaged, or is no saved qmcviz map: {error}") from error
    raise ValueError(
        f"The file has format version {header['version']}, and this qmcviz reads up to "
        f"{VERSION}. Upgrade qmcviz to open it."
    )
