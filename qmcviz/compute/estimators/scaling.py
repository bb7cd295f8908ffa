"""Building a scaling of the columns into a fitted transformer."""

from dataclasses import replace

from sklearn.base import clone

from ..support.types import Array
from .fourier_features import FourierFeatures
from .quantized_features import QuantizedFeatures


def build_in_scaling(
    model: FourierFeatures | QuantizedFeatures, scale: Array, offset: Array
) -> None:
    """Make a model that was fitted to the rows scale · x + offset take the rows x."""
    if isinstance(model, FourierFeatures):
        model.map_ = model.map_.after_scaling(scale, offset)
        model.sigma = model.sigma_ = model.sigma_ / scale
    else:
        build_in_scaling(model.features_, scale, offset)
        model.features = clone(model.features_)
        model.map_ = replace(model.map_, plain=model.features_.map_)
