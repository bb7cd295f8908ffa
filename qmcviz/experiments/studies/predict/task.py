"""One task of prediction, on which the exact kernel and each feature map are scored."""

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.support.types import Array
from ...framework.prepared import PreparedData
from .predictors import Predictor

MOST_TEST_ROWS = 1000


class Task:
    def __init__(self, data: PreparedData, ridge: float) -> None:
        assert data.split.y_train is not None
        assert data.split.y_test is not None
        self.data = data
        self.predictor = Predictor(bool(data.dataset.classes), ridge)
        self.test = data.test[:MOST_TEST_ROWS]
        self._y_train = data.split.y_train
        self._y_test = data.split.y_test[:MOST_TEST_ROWS]

    def score(self, predicted: Array) -> float:
        return self.predictor.score(predicted, self._y_test)

    def error(self, predicted: Array) -> float:
        """The relative error, or the share that is misclassified."""
        return 1 - self.score(predicted) if self.predictor.classifies else self.score(predicted)

    def losses(self, predicted: Array) -> Array:
        """For each held-out row: 1 if it is misclassified, or its squared error."""
        if self.predictor.classifies:
            return np.not_equal(predicted, self._y_test).astype(float)
        return (predicted - self._y_test) ** 2

    def shown(self, score: float) -> str:
        return f"{score:.1%}" if self.predictor.classifies else f"{score:.3g}"

    def exact_predictions(self) -> Array:
        K = self.data.gram(self.data.train)
        query = self.data.gram(self.test, self.data.train)
        (predicted,) = self.predictor.predict(K, self._y_train, query)
        return predicted

    def predictions(self, fitted: FittedMap) -> dict[str, Array]:
        """By variant. A map has two if its estimate quantizes one side alone."""
        train = fitted.left.transform(self.data.train)
        test = fitted.transform(self.test)
        factors = {"": (test, train)}  # of the kernel between held-out and training rows
        if fitted.left is not fitted:
            factors = {
                "test rows quantized": (test, train),
                "training rows quantized": (
                    fitted.left.transform(self.test),
                    fitted.transform(self.data.train),
                ),
            }
        predictions = self.predictor.predict_from(train, self._y_train, *factors.values())
        return dict(zip(factors, predictions, strict=True))
