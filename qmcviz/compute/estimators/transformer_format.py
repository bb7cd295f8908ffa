"""A fitted transformer as a JSON header and arrays of numbers, and back."""

from typing import Any

import numpy as np
import pandas as pd

from ..maps.bent import BentMap
from ..maps.extent import Extent
from ..maps.fourier import FORMS, FourierMap, n_frequencies
from ..maps.quantized import QuantizedMap
from ..quantizers import make_quantizer, name_of
from ..support import checks
from ..support.types import Array
from .array_format import Arrays, arrays_of_bends, finite_numbers, read_bends
from .fourier_features import FourierFeatures
from .predictor import Transformer
from .quantized_features import QuantizedFeatures

_DTYPES = {"float32": np.dtype(np.float32), "float64": np.dtype(np.float64)}


def describe(model: Transformer) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and the arrays."""
    features = model.features_ if isinstance(model, QuantizedFeatures) else model
    bends = features.map_.bends if isinstance(features.map_, BentMap) else ()
    has_names = hasattr(model, "feature_names_in_")
    header = {
        "parameters": _parameters(features),
        "sigma_labels": _labels(features.sigma),
        "form": features.map_.form,
        "n_columns": features.map_.n_columns,
        "n_bends": len(bends),
        "column_names": list(model.feature_names_in_) if has_names else None,
        "quantized": _quantized_header(model) if isinstance(model, QuantizedFeatures) else None,
    }
    arrays = {
        "frequencies": features.map_.frequencies,
        "weights": features.map_.weights,
        "phases": features.map_.phases,
        "sigma": features.sigma_,
        "trace": features.trace_,
    }
    if extent := features.map_.extent:
        arrays |= {"centre": extent.centre, "reach": extent.reach}
    for k, each in enumerate(bends):
        arrays |= arrays_of_bends(f"bends_{k}", each)
    return header, arrays


def _quantized_header(model: QuantizedFeatures) -> dict[str, Any]:
    quantizer = model.map_.quantizer
    return {
        "parameters": _parameters(model),
        "quantizer": name_of(quantizer),
        "options": quantizer.arguments(),
        "seed": model.map_.seed,
        "dtype": model.dtype_.name,
    }


def _parameters(model: Transformer) -> dict[str, Any]:
    """The constructor's arguments as JSON can hold them. A generator, unlike a seed, is lost."""
    parameters = model.get_params(deep=False)
    if not isinstance(parameters["random_state"], int | np.integer):
        parameters["random_state"] = None
    for name, value in parameters.items():
        is_model = isinstance(value, FourierFeatures)
        parameters[name] = _parameters(value) if is_model else np.asarray(value).tolist()
    return parameters


def _labels(sigma: object) -> list[str | float] | None:
    """The index of a Series of bandwidths, if JSON can hold it."""
    if not isinstance(sigma, pd.Series):
        return None
    labels = sigma.index.tolist()
    return labels if all(isinstance(label, str | int | float) for label in labels) else None


def rebuild(header: dict[str, Any], arrays: Arrays) -> Transformer:
    features = FourierFeatures(**header["parameters"])
    features.map_ = _fourier_map(header, arrays)
    d = features.map_.frequencies.shape[1]
    sigma = finite_numbers(arrays, "sigma", (), (d,))
    features.sigma_ = sigma if sigma.ndim else float(sigma)
    features.sigma = _sigma_argument(header, sigma)
    features.trace_ = finite_numbers(arrays, "trace", (arrays["trace"].size,))
    features.n_iter_ = max(len(features.trace_), 1)
    model = _quantized(header["quantized"], features) if header["quantized"] else features
    for part in (features, model):
        part.n_features_in_ = d
        if header["column_names"] is not None:
            part.feature_names_in_ = np.array(header["column_names"], dtype=object).reshape(d)
    return model


def _fourier_map(header: dict[str, Any], arrays: Arrays) -> FourierMap:
    form = header["form"]
    checks.choice("form", form, FORMS)
    n_columns = checks.count("n_columns", header["n_columns"])
    s = n_frequencies(n_columns, form)
    d = arrays["frequencies"].shape[-1]
    weights = finite_numbers(arrays, "weights", (s,))
    checks.one_or_each("weights", weights, s, allow_zero=True)
    frequencies = finite_numbers(arrays, "frequencies", (s, d))
    straight = (frequencies, weights, finite_numbers(arrays, "phases", (s,)), form, n_columns)
    n_bends = checks.count("n_bends", header.get("n_bends", 0), 0, s)
    bends = tuple(read_bends(arrays, f"bends_{k}", d) for k in range(n_bends))
    if sum(each.table.shape[1] for each in bends) > s:
        raise ValueError("there are more bends than angles")
    extent = None
    if "centre" in arrays or "reach" in arrays:
        extent = Extent(*(finite_numbers(arrays, name, (d,)) for name in ("centre", "reach")))
    if bends:
        return BentMap(*straight, bends, extent=extent)
    return FourierMap(*straight, extent=extent)


def _sigma_argument(header: dict[str, Any], fitted: Array) -> Any:
    """`sigma` as it was given, so that fitting again gives each column the same bandwidth."""
    given = header["parameters"]["sigma"]
    if header.get("sigma_labels") is not None:
        return pd.Series(given, index=header["sigma_labels"])
    # A file without labels shows that it had a Series only by bandwidths that fitting rearranged.
    is_list = isinstance(given, list) and fitted.ndim == 1
    if is_list and given != fitted.tolist() and set(fitted.tolist()) <= set(given):
        return pd.Series(fitted, index=header["column_names"])
    return given


def _quantized(saved: dict[str, Any], features: FourierFeatures) -> QuantizedFeatures:
    parameters = dict(saved["parameters"])
    if inner := parameters["features"]:
        sigma = features.sigma if isinstance(features.sigma, pd.Series) else inner["sigma"]
        parameters["features"] = FourierFeatures(**inner | {"sigma": sigma})
    quantizer = make_quantizer(saved["quantizer"], **saved["options"])
    plain = features.map_
    if plain.form != quantizer.form or plain.n_columns % quantizer.block:
        raise ValueError("the map does not suit its quantizer")
    model = QuantizedFeatures(**parameters)
    model.features_ = features
    model.map_ = QuantizedMap(plain, quantizer, checks.count("seed", saved["seed"], 0, 2**63 - 1))
    model.dtype_ = checks.choice("dtype", saved["dtype"], _DTYPES)
    return model
