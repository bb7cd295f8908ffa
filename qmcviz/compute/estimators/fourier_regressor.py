"""Regression on Fourier features, with error bars and sample functions."""

import warnings
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import MultiOutputMixin, RegressorMixin

from qmcviz.preparation.doubts import first_few
from qmcviz.preparation.targets import ruling_row
from ..maps.protocol import FittedMap, real_features
from ..prediction.bounds import still_kept
from ..prediction.error_scale import ErrorScale
from ..prediction.held_out import HeldOut
from ..prediction.intervals import Intervals
from ..prediction.ridge import Ridge
from ..prediction.target import Target
from ..prediction.trained_head import TrainedHead
from ..support import checks, dask_arrays
from ..support.columns import column_names
from ..support.outliers import inlier_bounds
from ..support.types import Array, Rows, Seed
from .inputs import check_fitted, numeric_target, rows_to_fit
from .kept_rows import Batch
from .predictor import FourierPredictor, Transformer
from .uncertainty import held_out_variance, intervals_of, left_out


class FourierRegressor(MultiOutputMixin, RegressorMixin, FourierPredictor):
    """Ridge regression on Fourier features, with the uncertainty of a Gaussian process.

    Ridge regression is least squares with a penalty on the squared coefficients. Its prediction is
    also the mean of a Gaussian process's posterior, which is the distribution over functions given
    the training rows. The model works through the rows in blocks, and never holds the features of
    them all.

    Parameters
    ----------
    features : "auto", FourierFeatures, QuantizedFeatures or None
        The feature map, which is cloned. "auto" is the most accurate. It learns several maps, with
        linear and piecewise-linear angles, and combines them by stacking on held-out rows (see
        `knots` in `FourierFeatures`). None is 64 Fourier features with linear angles, learned from
        the target. Both have a fixed seed, and need no scaling of the inputs.
    ridge : "auto" or float
        The regularisation strength η, which multiplies the penalty and is `alpha` in scikit-learn's
        `Ridge`. "auto" maximises the marginal likelihood, which is the probability of the training
        targets averaged over all coefficients. Features with knots="auto" bring coefficients that
        were trained with them, and only a number here replaces those.
    verbose : bool
        Whether learning the features shows a progress bar.

    Attributes
    ----------
    features_ : FourierFeatures or QuantizedFeatures
        The fitted feature map.
    ridge_ : float
        The regularisation strength in use.
    coef_ : array of shape (m,) or (n_outputs, m)
        The coefficient of each of the m features.
    intercept_ : float or array of shape (n_outputs,)
        The constant term of the prediction.
    noise_ : float or array of shape (n_outputs,)
        The standard deviation of the noise in the target.

    References
    ----------
    Rahimi and Recht (2007). Random features for large-scale kernel machines. Advances in Neural
    Information Processing Systems 20.

    Rasmussen and Williams (2006). Gaussian Processes for Machine Learning. MIT Press.

    Lázaro-Gredilla, Quiñonero-Candela, Rasmussen and Figueiras-Vidal (2010). Sparse spectrum
    Gaussian process regression. Journal of Machine Learning Research 11.

    Examples
    --------
    >>> from sklearn.datasets import make_friedman1
    >>> from qmcviz import FourierRegressor
    >>> X, y = make_friedman1(1500, n_features=20, noise=1.0, random_state=0)
    >>> model = FourierRegressor().fit(X[:1000], y[:1000])
    >>> model.score(X[1000:], y[1000:]) > 0.9
    True
    >>> mean, std = model.predict(X[1000:], return_std=True)
    >>> model.predict_interval(X[1000:], confidence=0.9).shape
    (500, 2)
    >>> model.sample_y(X[1000:], n_samples=3).shape
    (500, 3)
    """

    _task = "regression"

    y_ndim_: int
    intervals_: Intervals | None = None  # an older pickle has none
    bounds_: Array | None = None  # the lower ones and the upper ones, which a table model sets

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit the features and the model. A row of weight k counts as k copies of it.

        Parameters
        ----------
        X : table of shape (n, d)
        y : array of shape (n,) or (n, n_outputs)
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        return self.fit_in_turns(X, y, sample_weight, None)

    def fit_in_turns(self, X: Any, y: Any, sample_weight: Any, turns: Array | None) -> Self:
        self._forget()
        self.__dict__.pop("bounds_", None)
        rows, target = self._checked_batch(X, y, sample_weight)
        self._learn(rows, column_names(X), replace(target, turns=turns), may_keep_rows=False)
        return self

    def outputs_to_calibrate(self, X: Any) -> Array:
        return self._from_features(self.model_.predict, X)

    def calibrate_on(self, rows: Array, y: Any, sample_weight: Any, outputs: Array) -> None:
        target = numeric_target(y, rows, sample_weight)
        if target.values.shape != outputs.shape:
            raise ValueError(f"y must have {outputs.shape[1]} outputs; got {target.n_outputs}.")
        scale = self.intervals_.scale if self.intervals_ else ErrorScale.even(target.n_outputs)
        weights = np.ones(len(rows)) if target.weights is None else target.weights
        self.intervals_ = Intervals.at_scale(scale, rows, outputs, target.values - outputs, weights)
        self.bounds_ = still_kept(self.bounds_, target.values)

    def partial_fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Update the model with a further batch of rows, for incremental learning.

        A first batch of 100 rows or more fits the features, and later rows update the model. After
        a smaller one, the model keeps the rows and fits the features again each time their number
        has doubled, until it has 4,096.

        Prediction intervals are calibrated only when the features are fitted. Later rows move their
        centres and keep their lengths, so they stay conservative unless the rows drift.

        Parameters
        ----------
        X : table of shape (n, d)
        y : array of shape (n,) or (n, n_outputs)
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        rows, target = self._checked_batch(X, y, sample_weight)
        self._learn(rows, column_names(X), target, may_keep_rows=True)
        return self

    def predict(self, X: Any, return_std: bool = False, *, with_noise: bool = False) -> Any:
        """Predict the target of each row.

        Parameters
        ----------
        X : table of shape (n, d)
        return_std : bool
            Whether to give the posterior standard deviation too, as `GaussianProcessRegressor`
            does. It measures the uncertainty about the function, without the noise.
        with_noise : bool
            Whether that deviation includes the noise, for a band that should hold a new `y`.

        Returns
        -------
        mean : array of shape (n,) or (n, n_outputs)
        std : array of the same shape
            It is returned only with `return_std`.
        """
        check_fitted(self)
        mean = self._shaped(self._from_features(partial(_predicted, self.model_, self.bounds_), X))
        if not return_std:
            return mean
        variance = partial(self.model_.variance, with_noise=checks.flag("with_noise", with_noise))
        return mean, self._shaped(self._from_features(variance, X)) ** 0.5

    def predict_interval(self, X: Any, confidence: float = 0.95) -> Array:
        """Prediction intervals, which hold a new row's target with the given probability.

        They come from split conformal prediction: the residuals of rows that were held out during
        `fit` set how long the intervals must be. The residuals are locally weighted, so an interval
        is longer where the errors are larger. No distribution of the noise is assumed, but new rows
        must be like the training rows. The coverage, which is the share of the targets inside their
        intervals, holds on average over rows. It is approximate, because the held-out rows also
        help to fit the model.

        Parameters
        ----------
        X : table of shape (n, d)
        confidence : float
            The coverage to aim for, between 0 and 1. It needs at least confidence / (1 −
            confidence) held-out rows.

        Returns
        -------
        array of shape (n, 2) or (n, n_outputs, 2)
            The lower and the upper bound.

        References
        ----------
        Lei, G'Sell, Rinaldo, Tibshirani and Wasserman (2018). Distribution-free predictive
        inference for regression. Journal of the American Statistical Association 113(523).
        """
        check_fitted(self)
        confidence = checks.between("confidence", confidence, 0, 1)
        if self.intervals_ is None:
            raise ValueError(
                "This model has no held-out rows to calibrate intervals on. It had fewer than 20 "
                "distinct rows or a constant target, or it was saved in format version 2. Fit it "
                "again, on 100 rows or more."
            )
        quantiles = self.intervals_.quantiles(confidence)
        parts = (self.features_.map_, self.model_, self.intervals_, quantiles, self.bounds_)
        bounds = self._from_rows(partial(_interval_ends, *parts), X)
        return (
            bounds if self.y_ndim_ == 1 else dask_arrays.reshaped_rows(bounds, (len(quantiles), 2))
        )

    def sample_y(self, X: Any, n_samples: int = 1, random_state: Seed = 0) -> Array:
        """Draw functions from the Gaussian process's posterior, and evaluate them at `X`.

        The posterior is the distribution over functions given the training rows, so the draws
        differ most where the model is uncertain. One seed gives the same functions at any rows, so
        they can be evaluated in batches.

        Parameters
        ----------
        X : table of shape (n, d)
        n_samples : int
            The number of functions.
        random_state : None, int, Generator or RandomState
            The seed of the draws.

        Returns
        -------
        array of shape (n, n_samples) or (n, n_outputs, n_samples)

        References
        ----------
        Rasmussen and Williams (2006). Gaussian Processes for Machine Learning. MIT Press.
        """
        check_fitted(self)
        n_samples = checks.count("n_samples", n_samples)
        rng = checks.generator("random_state", random_state)
        coefficients, intercepts = self.model_.drawn_functions(n_samples, rng)
        side_by_side = coefficients.reshape(len(coefficients), -1)
        values = self._from_features(partial(_linear, side_by_side, intercepts.ravel()), X)
        return values if self.y_ndim_ == 1 else dask_arrays.reshaped_rows(values, intercepts.shape)

    @property
    def coef_(self) -> Array:
        check_fitted(self)
        return self._shaped(self.model_.coefficients).T

    @property
    def intercept_(self) -> Any:
        check_fitted(self)
        return self._shaped(self.model_.intercepts)[()]

    @property
    def noise_(self) -> Any:
        check_fitted(self)
        return self._shaped(self.model_.typical_noise_variance)[()] ** 0.5

    def _calibrated(
        self, features: Transformer, model: Ridge, batch: Batch, held_out: HeldOut | None
    ) -> Ridge:
        if not features.uses_target:
            held_out = left_out(features.map_, model, *batch)
        self.intervals_ = intervals_of(features.map_, model, *batch, held_out) if held_out else None
        if held_out and isinstance(model, TrainedHead):  # its training residuals are too small
            weight_unit = model.moments.weight / model.moments.n_observations
            return replace(
                model, noise_variance=held_out_variance(batch[1], held_out) * weight_unit
            )
        return model

    def _checked_batch(self, X: Any, y: Any, sample_weight: Any) -> tuple[Rows, Target]:
        is_first = not self.__sklearn_is_fitted__()
        rows = rows_to_fit(self, X, reset=is_first)
        target = numeric_target(y, rows, sample_weight)
        n_outputs = target.values.shape[1]
        if is_first:
            self.y_ndim_ = y.ndim if hasattr(y, "ndim") else np.asarray(y).ndim
        elif n_outputs != len(self.model_.intercepts):
            raise ValueError(
                f"y must have {len(self.model_.intercepts)} outputs, as before; got {n_outputs}."
            )
        if not dask_arrays.is_lazy(rows):
            _warn_of_fill_values(target)
        return rows, target

    def _shaped(self, values: Rows) -> Rows:
        """Without the last axis, that of the outputs, if `y` had none."""
        return values[..., 0] if self.y_ndim_ == 1 else values


def _warn_of_fill_values(target: Target) -> None:
    """Only the user can tell a fill value from a rare true one, so the model fits it either way."""
    places = np.arange(len(target.values))
    places = places if target.weights is None else places[target.weights > 0]
    values = target.values[places]
    low, high = inlier_bounds(values)
    is_far = (values < low) | (values > high)
    for output, column in enumerate(values.T):
        if (ruling := ruling_row(column)) is not None:
            is_far[ruling, output] = True
    if is_far.any():
        warnings.warn(
            f"y has the values {np.unique(values[is_far])[:5].tolist()}, which lie far from all "
            f"others and will dominate a least-squares fit. They are in row "
            f"{first_few(places[is_far.any(axis=1)])}, counted from 0. If they are mistakes or "
            "stand for missing values, drop those rows.",
            stacklevel=5,
        )


def _predicted(model: Ridge, bounds: Array | None, Z: Array) -> Array:
    return model.predict(Z) if bounds is None else model.predict(Z).clip(*bounds)


def _interval_ends(
    fitted: FittedMap,
    model: Ridge,
    intervals: Intervals,
    quantiles: Array,
    bounds: Array | None,
    rows: Rows,
) -> Array:
    ends = intervals.bounds(quantiles, rows, model.predict(real_features(fitted, rows)))
    ends = ends if bounds is None else ends.clip(*bounds[:, :, None])
    return ends.reshape(len(ends), 2 * len(quantiles))


def _linear(coefficients: Array, intercepts: Array, Z: Array) -> Array:
    return Z @ coefficients + intercepts
