"""Fitted transformers as .npz files. docs/formats.md describes the format."""

import io
import json
import os
import uuid
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from . import checks
from .checks import Array
from .feature_map import FORMS, FeatureMap, n_frequencies
from .features import FourierFeatures
from .quantized import QuantizedFeatures
from .quantized_map import QuantizedMap
from .quantizers import QUANTIZERS, make_quantizer

VERSION = 1
Model = FourierFeatures | QuantizedFeatures
Place = str | os.PathLike[str] | IO[bytes]
_DAMAGE = (AttributeError, EOFError, LookupError, MemoryError, OSError, RuntimeError, TypeError)


def save(model: Model, path: Place) -> None:
    """Write a fitted transformer. A file at `path` is replaced whole or not at all."""
    if not isinstance(model, Model):
        raise TypeError(f"model must be a FourierFeatures or a QuantizedFeatures; got {model!r}.")
    check_is_fitted(model)
    arrays = _arrays(model)
    if not isinstance(path, str | os.PathLike):
        np.savez(path, allow_pickle=False, **arrays)
        return
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot save to {os.fspath(path)!r}: its folder does not exist.")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            np.savez(file, allow_pickle=False, **arrays)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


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
                return _model(header, arrays)
    except (*_DAMAGE, ValueError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"The file is damaged, or is no saved qmcviz map: {error}") from error
    raise ValueError(
        f"The file has format version {header['version']}, and this qmcviz reads up to "
        f"{VERSION}. Upgrade qmcviz to open it."
    )


def _parameters(model: Model) -> dict[str, Any]:
    """As JSON can hold them. A random generator, unlike a seed, is not kept."""
    values = model.get_params(deep=False)
    if not isinstance(values["random_state"], int | np.integer):
        values["random_state"] = None
    return {
        name: _parameters(value)
        if isinstance(value, FourierFeatures)
        else np.asarray(value).tolist()
        for name, value in values.items()
    }


def _arrays(model: Model) -> dict[str, Any]:
    features = model.features_ if isinstance(model, QuantizedFeatures) else model
    fitted, names = features._map, getattr(model, "feature_names_in_", None)
    header: dict[str, Any] = {
        "format": "qmcviz",
        "version": VERSION,
        "parameters": _parameters(features),
        "form": fitted.form,
        "n_columns": fitted.n_columns,
        "column_names": None if names is None else list(names),
        "quantized": None,
    }
    if isinstance(model, QuantizedFeatures):
        quantizer = model._map.quantizer
        header["quantized"] = {
            "parameters": _parameters(model),
            "quantizer": next(name for name, kind in QUANTIZERS.items() if kind is type(quantizer)),
            "options": {name: getattr(quantizer, name) for name in ("bits", *quantizer.options)},
            "seed": model._map.seed,
            "dtype": model._dtype.name,
        }
    return {
        "header": json.dumps(header),
        **{name: getattr(fitted, name) for name in ("frequencies", "weights", "phases")},
        "sigma": features.sigma_,
        "trace": features.trace_,
    }


def _numbers(arrays: Any, name: str, *shapes: tuple[int, ...]) -> Array:
    values = arrays[name]
    if values.dtype.kind != "f" or not np.isfinite(values).all() or values.shape not in shapes:
        raise ValueError(f"{name} must be finite numbers of shape {shapes[0]}")
    return values.astype(float)


def _model(header: dict[str, Any], arrays: Any) -> Model:
    checks.choice("form", header["form"], FORMS)
    form, n_columns = header["form"], checks.count("n_columns", header["n_columns"])
    s, d = n_frequencies(n_columns, form), arrays["frequencies"].shape[-1]
    features = FourierFeatures(**header["parameters"])
    weights = checks.one_or_each("weights", _numbers(arrays, "weights", (s,)), s, allow_zero=True)
    features._map = FeatureMap(
        _numbers(arrays, "frequencies", (s, d)),
        weights,
        _numbers(arrays, "phases", (s,)),
        form,
        n_columns,
    )
    sigma = _numbers(arrays, "sigma", (), (d,))
    features.sigma_ = sigma if sigma.ndim else float(sigma)
    features.trace_ = _numbers(arrays, "trace", (arrays["trace"].size,))
    features.n_iter_ = max(len(features.trace_), 1)
    model = _quantized(header["quantized"], features) if header["quantized"] else features
    for part in (features, model):
        part.n_features_in_ = d
        if header["column_names"] is not None:
            part.feature_names_in_ = np.array(header["column_names"], dtype=object).reshape(d)
    return model


def _quantized(saved: dict[str, Any], features: FourierFeatures) -> QuantizedFeatures:
    inner = saved["parameters"]["features"]
    model = QuantizedFeatures(
        **saved["parameters"] | {"features": inner and FourierFeatures(**inner)}
    )
    quantizer, plain = make_quantizer(saved["quantizer"], **saved["options"]), features._map
    if plain.form != quantizer.form or plain.n_columns % quantizer.block:
        raise ValueError("the map does not suit its quantizer")
    seed = checks.count("seed", saved["seed"], 0, 2**63 - 1)
    model.features_, model._map = features, QuantizedMap(plain, quantizer, seed)
    model._dtype = np.dtype(
        checks.choice("dtype", saved["dtype"], {"float32": "f", "float64": "d"})
    )
    return model
