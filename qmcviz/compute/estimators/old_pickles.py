"""Lets pickles load that name modules, classes or attributes which have since moved.

A pickle holds the module and the name of each class or function in it. Every pair that an earlier
release could write must keep leading to the same thing.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_PACKAGE = "qmcviz.compute"

# Old module and name → today's, both within the package.
_MOVED = {
    "features.FourierFeatures": "estimators.fourier_features.FourierFeatures",
    "quantized.QuantizedFeatures": "estimators.quantized_features.QuantizedFeatures",
    "transformer.KernelTransformer": "estimators.base.KernelTransformer",
    "feature_map.FeatureMap": "maps.fourier.FourierMap",
    "quantized_map.QuantizedMap": "maps.quantized.QuantizedMap",
    "discrepancy.box_discrepancy": "quality.box.box_discrepancy",
    "mmd.mmd_test": "two_sample.mmd.mmd_test",
    "permutations.MMDResult": "two_sample.result.MMDResult",
    "storage.load": "estimators.saving.load",
    "storage.save": "estimators.saving.save",
}
_RENAMED_ATTRIBUTES = {"_map": "map_", "_dtype": "dtype_"}


def add_aliases() -> None:
    """Put a stand-in for each old module where `pickle` looks for it."""
    for old, new in _MOVED.items():
        old_module, old_name = f"{_PACKAGE}.{old}".rsplit(".", 1)
        new_module, new_name = f"{_PACKAGE}.{new}".rsplit(".", 1)
        stand_in = sys.modules.setdefault(old_module, ModuleType(old_module))
        setattr(stand_in, old_name, getattr(import_module(new_module), new_name))


def with_new_names(state: dict[str, Any]) -> dict[str, Any]:
    """A pickled estimator's attributes, under today's names."""
    return {_RENAMED_ATTRIBUTES.get(name, name): value for name, value in state.items()}
