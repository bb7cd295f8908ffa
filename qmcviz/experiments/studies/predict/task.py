"""One task of prediction, on which the exact kernel and each feature map are scored."""

from dataclasses import replace

import numpy as np

from qmcviz.compute.maps.protocol import FittedMap
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.prepared import PreparedData
from qmcviz.experiments.framework.scores import AUC, Measure
from qmcviz.experiments.framework.validation import Choice
from .predictors import RidgePredictor, SVMPredictor


class Task:
    """It has the held-out rows that `measure` scores. With no SVM, classes get ridge regression."""

    def __init__(self, data: PreparedData, measure: Measure, *, uses_svm: bool) -> None:
        assert data.split.y_train is not None
        n_classes = len(data.dataset.classes)
        self.data = data
        self.measure = measure
        self.test = data.test[: len(measure.y)]
        self.targets = data.split.y_train  # as the predictor takes them
        self.predictor: RidgePredictor | SVMPredictor = RidgePredictor()
        if uses_svm:
            self.predictor = SVMPredictor(n_classes, ranks=isinstance(measure, AUC))
        elif n_classes:
            self.targets = np.eye(n_classes)[self.targets]

    def exact_outputs(self, choice: Choice) -> Array:
        data = replace(self.data, sigma=choice.sigma)
        K = data.gram(data.train)
        query = data.gram(self.test, data.train)
        (outputs,) = self.predictor.predict(K, self.targets, choice.ridge, query)
        return outputs

    def outputs(self, fitted: FittedMap, ridge: float) -> dict[str, Array]:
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
        outputs = self.predictor.predict_from(train, self.targets, ridge, *factors.values())
        return dict(zip(factors, outputs, strict=True))
