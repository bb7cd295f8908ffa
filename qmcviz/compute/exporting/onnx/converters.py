"""Converters for skl2onnx, so that the estimators convert inside a person's own pipeline."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from onnx import TensorProto, helper
from skl2onnx import update_registered_converter
from skl2onnx.common.data_types import (
    DoubleTensorType,
    FloatTensorType,
    Int64TensorType,
    StringTensorType,
)

from qmcviz.compute.estimators.fourier_classifier import FourierClassifier
from qmcviz.compute.estimators.fourier_features import FourierFeatures
from qmcviz.compute.estimators.fourier_regressor import FourierRegressor
from qmcviz.compute.estimators.pipelines import parts_of
from qmcviz.preparation import TablePreparation
from qmcviz.preparation.columns import CategoryColumn
from ..describing import describe, plain_map, prepared_inputs
from ..description.models import Classifier, FeatureMap, LinearModel
from ..single_precision import check_single_precision
from . import model as nodes
from .graph import ML_DOMAIN, ML_OPSET, OPSET, Graph
from .inputs import prepared

_CLASSIFIER_OPTIONS = {
    "zipmap": [True, False, "columns"],
    "nocl": [True, False],
    "output_class_labels": [False, True],
}

Builder = Callable[[Graph, Any], None]  # it adds the nodes of one of skl2onnx's operators


def register() -> None:
    builders: dict[type, Builder] = {
        TablePreparation: _add_preparation,
        FourierFeatures: _add_model,
        FourierRegressor: _add_model,
        FourierClassifier: _add_model,
    }
    for kind, builder in builders.items():
        update_registered_converter(
            kind,
            f"Qmcviz{kind.__name__}",
            _set_shapes,
            _converter(builder),
            options=_CLASSIFIER_OPTIONS if kind is FourierClassifier else None,
        )


def _real(operator: Any) -> type:
    """The outputs are doubles if any input is."""
    has_doubles = any(isinstance(each.type, DoubleTensorType) for each in operator.inputs)
    return np.float64 if has_doubles else np.float32


def _set_shapes(operator: Any) -> None:
    estimator = operator.raw_operator
    n_rows = operator.inputs[0].get_first_dimension()
    if isinstance(estimator, FourierClassifier):
        width = len(estimator.classes_)
        are_texts = _labels(estimator).dtype == object
        operator.outputs[0].type = (StringTensorType if are_texts else Int64TensorType)([n_rows])
    elif isinstance(estimator, FourierRegressor):
        width = np.size(estimator.intercept_)
    else:
        width = len(estimator.get_feature_names_out())
    tensor = DoubleTensorType if _real(operator) is np.float64 else FloatTensorType
    operator.outputs[-1].type = tensor([n_rows, width])


def _labels(classifier: FourierClassifier) -> Any:
    """skl2onnx knows only texts and integers."""
    labels = nodes.class_labels(classifier.classes_)
    return labels if labels.dtype == object else labels.astype(np.int64)


def _converter(build: Builder) -> Callable[[Any, Any, Any], None]:
    def convert(scope: Any, operator: Any, container: Any) -> None:
        if container.target_opset < OPSET:
            raise ValueError(f"target_opset must be {OPSET} or more; got {container.target_opset}.")
        graph = Graph(scope.get_unique_variable_name("qmcviz") + "_")
        build(graph, operator)
        for constant in graph.constants:
            is_text = constant.data_type == TensorProto.STRING  # which it cannot copy from a tensor
            content = list(constant.string_data) if is_text else constant
            container.add_initializer(constant.name, constant.data_type, constant.dims, content)
        for node in graph.nodes:
            container.add_node(
                node.op_type,
                list(node.input),
                list(node.output),
                op_domain=node.domain,
                op_version=ML_OPSET if node.domain == ML_DOMAIN else OPSET,
                name=scope.get_unique_operator_name(node.op_type),
                **{each.name: helper.get_attribute_value(each) for each in node.attribute},
            )

    return convert


def _add_preparation(graph: Graph, operator: Any) -> None:
    """It takes an input for each column, or one of numbers for the whole table."""
    inputs = prepared_inputs(operator.raw_operator)
    columns = [
        (graph.sliced(each.full_name, k, k + 1, axis=1), isinstance(each.type, StringTensorType))
        for each in operator.inputs
        for k in range(each.type.shape[1])
    ]
    layout = next((each for each in inputs.layouts if each.width == len(columns)), None)
    if layout is None:
        raise ValueError(f"The inputs must be the columns {inputs.names[:20]}, in that order.")
    values = {}
    for column, place in zip(inputs.columns, layout.places, strict=True):
        values[column.name], is_text = columns[place]
        if is_text != isinstance(column, CategoryColumn):
            wanted = "numbers" if is_text else "strings"
            raise ValueError(f"The input for column {column.name!r} must hold {wanted}.")
    graph.cast(prepared(graph, inputs, values), _real(operator), operator.outputs[0].full_name)


def _add_model(graph: Graph, operator: Any) -> None:
    estimator = operator.raw_operator
    if parts_of(estimator)[0]:
        raise ValueError("This model has its preparation built in; convert it with qmcviz.export.")
    fitted = plain_map(estimator)
    model = describe(None, estimator, 32, fitted.extent)
    if _real(operator) is np.float32:
        check_single_precision(model, fitted.extent, "Declare the input as a DoubleTensorType.")
    X = graph.side_by_side([graph.cast(each.full_name, np.float64) for each in operator.inputs])
    give = partial(graph.cast, dtype=_real(operator), output=operator.outputs[-1].full_name)
    if isinstance(model, FeatureMap):
        give(nodes.features(graph, model, X))
        return
    assert isinstance(model, LinearModel)
    outputs = nodes.outputs(graph, model, X)
    if isinstance(model, Classifier):
        labels = nodes.labels(graph, model, _labels(estimator), outputs)
        graph.apply("Identity", labels, output=operator.outputs[0].full_name)
        outputs = nodes.probabilities(graph, model, outputs)
    give(outputs)
