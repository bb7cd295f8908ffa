"""Fitted estimators as .npz files. docs/formats.md describes the format."""

import io
import json
import os
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from sklearn.base import is_regressor
from sklearn.pipeline import Pipeline

from qmcviz.preparation import TablePreparation
from qmcviz.preparation.schema import Schema
from qmcviz.preparation.time_units import SECONDS
from ..support import checks
from ..support.files import replacing
from . import predictor_format, transformer_format
from .array_format import Arrays
from .built_in import build_in
from .default_features import named_features
from .pipelines import Model, features_of, parts_of
from .predictor_format import Predictor
from .table_models import TableClassifier, TableModel, TableRegressor

VERSION = 4
_LONGEST_END_RECORD = 22 + 2**16  # of a zip file, in bytes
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


def save(model: Model | TableModel | Pipeline, path: Place) -> None:
    """Write a fitted estimator to a file of numbers and text, which every later release can open.

    Parameters
    ----------
    model : estimator or Pipeline
        Any of qmcviz's models or feature maps. In a pipeline, one that sees only numbers may follow
        a `TablePreparation`, and then scikit-learn's linear scalers.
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
    arrays = _to_arrays(model)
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
            _check_is_whole(path)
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


def _check_is_whole(file: IO[bytes]) -> None:
    """One wrong bit in a zip file's directory can rename an array, or hide all that follow it."""
    archive = zipfile.ZipFile(file)
    if broken := archive.testzip():
        raise ValueError(f"{broken} cannot be read")
    file.seek(max(file.seek(0, os.SEEK_END) - _LONGEST_END_RECORD, 0))
    end_record = file.read().rpartition(b"PK\x05\x06")[2]
    if int.from_bytes(end_record[6:8], "little") != len(archive.infolist()):
        raise ValueError("its directory does not list all its arrays")


def _to_arrays(whole: Model | TableModel | Pipeline) -> dict[str, Any]:
    preparation, model = parts_of(whole)
    header, arrays = transformer_format.describe(features_of(model))
    header = {"format": "qmcviz", "version": VERSION, **header, "predictor": None}
    if isinstance(model, Predictor):
        header["predictor"], more_arrays = predictor_format.describe(model)
        arrays |= more_arrays
    if preparation:
        header["column_names"] = None  # those of the prepared rows are never seen
        header["preparation"] = {
            "max_categories": int(preparation.max_categories),
            "encode_target": bool(preparation.encode_target),
            "schema": preparation.schema_.as_json(),
        }
    elif hasattr(model, "time_units_"):
        header["time_units"] = model.time_units_
    if isinstance(whole, TableModel):
        header["table"] = _table_header(whole)
    return {"header": json.dumps(header | {"arrays": list(arrays)}), **arrays}


def _table_header(model: TableModel) -> dict[str, Any]:
    """The roles, and the arguments that neither the preparation nor the estimator keeps."""
    kinds = {kind: getattr(model, kind) for kind in ("numbers", "categories", "dates")}
    given: dict[str, Any] = {
        kind: list(map(str, each)) for kind, each in kinds.items() if each is not None
    }
    given |= {
        name: str(vars(model)[name]) for name in ("group", "time") if vars(model)[name] is not None
    }
    if isinstance(model.random_state, int | np.integer):
        given["random_state"] = int(model.random_state)
    if named_features(model.features):
        given["features"] = model.features
    return {"parameters": given, "roles": {row[0]: row[1:3] for row in model.columns_.itertuples()}}


def _from_arrays(header: dict[str, Any], arrays: Arrays) -> Model | TableModel:
    if lacking := set(header.get("arrays", ())) - set(arrays):
        raise ValueError(f"it lacks the arrays {sorted(lacking)}")
    model: Model
    model = features = transformer_format.rebuild(header, arrays)
    if header.get("predictor") is not None:  # version 1 has none of these keys
        model = predictor_format.rebuild(header["predictor"], arrays, features)
    if units := header.get("time_units"):
        for unit in units.values():
            checks.choice("a unit of time", unit, SECONDS)
        model.time_units_ = {int(place): unit for place, unit in units.items()}
    if header.get("preparation") is None:
        return model
    preparation = _preparation(dict(header["preparation"]))
    if len(preparation.sources()) != model.n_features_in_:
        raise ValueError("the preparation does not suit the map")
    if table := header.get("table"):
        kind = TableRegressor if is_regressor(model) else TableClassifier
        options = {name: getattr(preparation, name) for name in ("max_categories", "encode_target")}
        if not is_regressor(model):
            options["threshold"] = model.__dict__.pop("threshold_", None)
        unfitted = kind(**model.get_params(deep=False) | options | table["parameters"])
        return unfitted.hold(preparation, model, table["roles"])
    build_in(preparation, model)
    return model


def _preparation(saved: dict[str, Any]) -> TablePreparation:
    if "schema" not in saved:
        return TablePreparation.of_schema(Schema.of_version_2(**saved))
    return TablePreparation.of_schema(Schema.from_json(saved.pop("schema")), **saved)
