"""What `features=None` and `features="auto"` stand for, in a model that holds features."""

from typing import Any, Self

from sklearn.base import BaseEstimator

from ..learning.problem import AUTO
from .fourier_features import FourierFeatures

_LARGE_TABLE_ROWS = 30_000


def is_auto(features: object) -> bool:
    return isinstance(features, str) and features == AUTO


def named_features(features: object, n_rows: int = 0) -> FourierFeatures | None:
    """The transformer that a model's `features` stands for, unless it is one itself."""
    if is_auto(features):
        n_components = 1024 if n_rows >= _LARGE_TABLE_ROWS else 512
        return FourierFeatures(n_components, form="cos", learn="target", knots=AUTO, random_state=0)
    return FourierFeatures(64, learn="target", random_state=0) if features is None else None


class WithDefaultFeatures(BaseEstimator):
    features: Any

    def _named_features(self, features: Any) -> FourierFeatures | None:
        return named_features(features)

    def set_params(self, **params: Any) -> Self:
        """Set the parameters, as in scikit-learn.

        Where `features` is None or "auto", one such as `features__n_components` changes the
        features that it stands for.

        Parameters
        ----------
        **params : dict

        Returns
        -------
        self
        """
        is_nested = any(name.startswith("features__") for name in params)
        if is_nested and (named := self._named_features(params.get("features", self.features))):
            params["features"] = named
        return super().set_params(**params)
