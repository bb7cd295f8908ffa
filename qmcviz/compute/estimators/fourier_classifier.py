"""Classification on Fourier features."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin

from ..learning.problem import AUTO
from ..maps.building import Fit
from ..prediction.held_out import HeldOut
from ..prediction.probabilities import VERSION_2_CALIBRATION, Calibration, preferences
from ..prediction.ridge import Ridge
from ..prediction.target import Target
from ..prediction.trained_head import TrainedHead
from ..support.columns import Names, column_names
from ..support.types import Array, Rows
from .class_weights import ClassWeight, with_class_weights, without_class_weights
from .fourier_features import FourierFeatures
from .inputs import check_fitted, class_target, rows_to_fit
from .kept_rows import Batch
from .predictor import FourierPredictor, Transformer
from .uncertainty import calibration_of


class FourierClassifier(ClassifierMixin, FourierPredictor):
    """A linear classifier on Fourier features, with one output for each class.

    With features="auto" it is logistic regression. Otherwise it is ridge regression on the one-hot
    encoding of the classes, in which each class has a target that is 1 in its own rows and 0 in the
    others. It works through the rows in blocks, and never holds the features of them all.

    Parameters
    ----------
    features : "auto", FourierFeatures, QuantizedFeatures or None
        The feature map, which is cloned. "auto" is the most accurate. It learns several maps, with
        linear and piecewise-linear angles, and combines them by stacking on held-out rows (see
        `knots` in `FourierFeatures`). None is 64 Fourier features with linear angles, learned from
        the target. Both have a fixed seed, and need no scaling of the inputs.
    ridge : "auto" or float
        The regularisation strength η, which multiplies a penalty on the squared coefficients and is
        `alpha` in `RidgeClassifier`. "auto" maximises the marginal likelihood, which is the
        probability of the training targets averaged over all coefficients. With features="auto", a
        number here asks for ridge regression.
    class_weight : None, "balanced" or dict
        The factor by which each class multiplies the weights of its rows. "balanced" gives all
        classes the same total weight. The probabilities are then those of the weighted table.
    verbose : bool
        Whether learning the features shows a progress bar.

    Attributes
    ----------
    classes_ : array
        The class labels, in the order of the outputs.
    features_ : FourierFeatures or QuantizedFeatures
        The fitted feature map.
    ridge_ : float
        The regularisation strength in use.
    coef_ : array of shape (n_classes, m), or (1, m) for two classes
        The coefficient of each of the m features in `decision_function`.
    intercept_ : array of shape (n_classes,), or (1,) for two classes
        The constant term of `decision_function`.

    References
    ----------
    Rahimi and Recht (2007). Random features for large-scale kernel machines. Advances in Neural
    Information Processing Systems 20.

    Lázaro-Gredilla, Quiñonero-Candela, Rasmussen and Figueiras-Vidal (2010). Sparse spectrum
    Gaussian process regression. Journal of Machine Learning Research 11.

    Examples
    --------
    >>> from sklearn.datasets import load_digits
    >>> from qmcviz import FourierClassifier
    >>> X, y = load_digits(return_X_y=True)
    >>> model = FourierClassifier().fit(X[::2], y[::2])
    >>> model.score(X[1::2], y[1::2]) > 0.95
    True
    """

    _task = "classification"

    classes_: Array
    calibration_ = VERSION_2_CALIBRATION  # for an older pickle
    threshold_: float | None = None  # for the second of two classes, which a table model sets

    def __init__(
        self,
        features: Transformer | str | None = None,
        *,
        ridge: float | str = "auto",
        class_weight: ClassWeight = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(features, ridge=ridge, verbose=verbose)
        self.class_weight = class_weight

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit the features and the model. A row of weight k counts as k copies of it.

        Parameters
        ----------
        X : table of shape (n, d)
        y : array of shape (n,)
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        return self.fit_in_turns(X, y, sample_weight, None)

    def fit_in_turns(self, X: Any, y: Any, sample_weight: Any, turns: Array | None) -> Self:
        self._forget()
        rows = rows_to_fit(self, X)
        target = self._weighted(replace(class_target(y, rows, sample_weight), turns=turns))
        self._learn(rows, column_names(X), target, may_keep_rows=False)
        return self._with_classes_of(target)

    def outputs_to_calibrate(self, X: Any) -> Array:
        return self._from_features(partial(self.calibration_.logits, self.model_), X)

    def calibrate_on(self, rows: Array, y: Any, sample_weight: Any, outputs: Array) -> None:
        target = self._weighted(class_target(y, rows, sample_weight, self.classes_))
        weights = np.ones(len(rows)) if target.weights is None else target.weights
        self.calibration_ = self.calibration_.renewed(outputs, target.class_indices(), weights)

    @property
    def preferences(self) -> Array | None:
        """`predict` takes the greatest probability times these, or with None the greatest score."""
        if self.threshold_ is not None:
            return preferences(self.threshold_)
        return np.ones(len(self.classes_)) if self.calibration_.shifts else None

    def partial_fit(self, X: Any, y: Any, classes: Any = None, sample_weight: Any = None) -> Self:
        """Update the model with a further batch of rows, for incremental learning.

        A first batch of 100 rows or more fits the features, and later rows update the model. After
        a smaller one, the model keeps the rows and fits the features again each time their number
        has doubled, until it has 4,096.

        Parameters
        ----------
        X : table of shape (n, d)
        y : array of shape (n,)
        classes : array, optional
            All the class labels that will occur. The first call needs them.
        sample_weight : array of shape (n,), optional

        Returns
        -------
        self
        """
        if isinstance(self.class_weight, str) and self.class_weight == "balanced":
            raise ValueError(
                "class_weight='balanced' needs all rows at once, so partial_fit cannot use it. "
                "Give a dict with a weight for each class."
            )
        is_first = not self.__sklearn_is_fitted__()
        if classes is None:
            if is_first:
                raise ValueError("classes must be passed on the first call to partial_fit.")
        elif not is_first and not np.array_equal(np.unique(classes), self.classes_):
            raise ValueError(f"classes must stay {self.classes_.tolist()}; got {classes!r}.")
        rows = rows_to_fit(self, X, reset=is_first)
        target = class_target(y, rows, sample_weight, classes if is_first else self.classes_)
        target = self._weighted(target)
        self._learn(rows, column_names(X), target, may_keep_rows=True)
        return self._with_classes_of(target)

    def predict(self, X: Any) -> Array:
        """The class with the highest score.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of shape (n,)
        """
        check_fitted(self)
        scores_of: Callable[[Array], Array] = self.model_.predict
        if (factors := self.preferences) is not None:
            scores_of = partial(_preferred, self.calibration_, self.model_, factors)
        return self._from_features(partial(_labels, scores_of, self.classes_), X)[:, 0]

    def decision_function(self, X: Any) -> Array:
        """A score for each class, near 1 for its own rows and near −1 for the others.

        Of two classes, it gives the second's score alone. With features="auto" the scores are
        logits, and for two classes the log odds of the second.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of shape (n, n_classes), or (n,) for two classes
        """
        check_fitted(self)
        scores = self._from_features(partial(_scores, self.coef_, self.intercept_), X)
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict_proba(self, X: Any) -> Array:
        """The probability of each class. It is found from the scores, and keeps their order.

        If the features were learned from the target, the probabilities are calibrated, so that they
        match how often each class occurs. As in Platt scaling and temperature scaling, the logits
        are rescaled to minimise the log loss on held-out rows.

        Parameters
        ----------
        X : table of shape (n, d)

        Returns
        -------
        array of shape (n, n_classes)
            The probabilities, in the order of `classes_`.

        References
        ----------
        Platt (1999). Probabilistic outputs for support vector machines and comparisons to
        regularized likelihood methods. Advances in Large Margin Classifiers.

        Guo, Pleiss, Sun and Weinberger (2017). On calibration of modern neural networks.
        International Conference on Machine Learning.
        """
        check_fitted(self)
        return self._from_features(partial(self.calibration_.probabilities, self.model_), X)

    @property
    def coef_(self) -> Array:
        check_fitted(self)
        return self._as_scores(self.model_.coefficients.T)

    @property
    def intercept_(self) -> Array:
        check_fitted(self)
        shift = 0 if isinstance(self.model_, TrainedHead) else 1
        return self._as_scores(self.model_.intercepts) - shift

    def _weighted(self, target: Target) -> Target:
        return with_class_weights(target, self.class_weight, is_ridge_given=self.ridge != "auto")

    def _fit_features(
        self, features: Transformer, rows: Rows, names: Names | None, target: Target
    ) -> Fit:
        """Weights of classes would have a head learn a few rows by heart. So it learns without.

        Adding their logarithms to its logits then gives the probabilities of the weighted table.
        """
        factors = target.class_factors
        has_head = isinstance(features, FourierFeatures) and features.knots == AUTO
        if factors is None or not (has_head and factors.all() and self.ridge == "auto"):
            return features.fit_checked(rows, names, target)
        fit = features.fit_checked(rows, names, without_class_weights(target))
        if fit.head is None:
            return replace(fit, held_out=None)  # those rows were scored with no weights
        return replace(
            fit, head=replace(fit.head, intercepts=fit.head.intercepts + np.log(factors))
        )

    def _as_scores(self, by_class: Array) -> Array:
        are_two = len(self.classes_) == 2
        if isinstance(self.model_, TrainedHead):
            return np.diff(by_class, axis=0) if are_two else by_class
        return 2 * (by_class[1:] if are_two else by_class)

    def _calibrated(
        self, features: Transformer, model: Ridge, batch: Batch, held_out: HeldOut | None
    ) -> Ridge:
        self.calibration_ = calibration_of(model, batch[1], held_out)
        return model

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"class_weight": None} | state)  # for an older pickle

    def _with_classes_of(self, target: Target) -> Self:
        assert target.classes is not None
        self.classes_ = target.classes
        return self


def _labels(scores_of: Callable[[Array], Array], classes: Array, Z: Array) -> Array:
    return classes[np.argmax(scores_of(Z), axis=1, keepdims=True)]


def _preferred(calibration: Calibration, model: Ridge, factors: Array, Z: Array) -> Array:
    return factors * calibration.probabilities(model, Z)


def _scores(coefficients: Array, intercepts: Array, Z: Array) -> Array:
    return Z @ coefficients.T + intercepts
