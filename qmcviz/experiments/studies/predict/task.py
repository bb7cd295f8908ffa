"""One task of prediction, on which the exact kernel and each feature map are scored."""

from ....compute.maps.protocol import FittedMap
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

    def exact_score(self) -> float:
        K = self.data.gram(self.data.train)
        query = self.data.gram(self.test, self.data.train)
        (predicted,) = self.predictor.predict(K, self._y_train, query)
        return self.predictor.score(predicted, self._y_test)

    def scores(self, fitted: FittedMap) -> dict[str, float]:
        """The map's score by variant. It has two if its estimate quantizes one side alone."""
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
        return {
            variant: self.predictor.score(predicted, self._y_test)
            for variant, predicted in zip(factors, predictions, strict=True)
        }
