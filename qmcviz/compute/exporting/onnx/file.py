"""A whole graph, with its inputs and its outputs."""

from collections.abc import Collection

import numpy as np
from numpy.typing import DTypeLike
from onnx import ValueInfoProto, helper

from qmcviz.preparation.columns import CategoryColumn
from ..categories import plain_text
from ..description.inputs import PreparedInputs
from ..description.models import Classifier, Description, FeatureMap, Regressor
from . import model as nodes
from .graph import ML_DOMAIN, ML_OPSET, OPSET, Graph, element_type, integers
from .inputs import prepared

_IR_VERSION = 7  # the oldest that has this opset, so that old runtimes open the file
_PLAIN = "X has a row of finite numbers for each case. A row with NaN gives NaN."
_PREPARED = (
    "Each column is an input of shape (n, 1). Numbers are doubles, with NaN for a gap. Dates are "
    "seconds since the start of 1970 in UTC, but Unix times keep their unit. Categories are texts "
    "as they were written in training, empty for a gap."
)

Output = tuple[str, DTypeLike, tuple[int, ...]]  # a value, its type, and the shape of one row


def onnx_files(model: Description) -> dict[str, bytes]:
    """By suffix."""
    inputs = _inputs(model)
    taken = {each.name for each in inputs.values()}
    graph = Graph(_unused("_", {name[:k] for name in taken for k in range(len(name) + 1)}))
    if isinstance(model.inputs, PreparedInputs):
        X = prepared(graph, model.inputs, {column: each.name for column, each in inputs.items()})
    else:
        X = graph.cast("X", np.float64)
    outputs = [
        _declared(graph.apply("Identity", value, output=_unused(key, taken)), dtype, shape)
        for key, (value, dtype, shape) in _outputs(graph, model, X).items()
    ]
    domains = {node.domain for node in graph.nodes}
    opsets = {"": OPSET} | ({ML_DOMAIN: ML_OPSET} if ML_DOMAIN in domains else {})
    whole = helper.make_model(
        helper.make_graph(graph.nodes, "qmcviz", list(inputs.values()), outputs, graph.constants),
        opset_imports=[helper.make_opsetid(*each) for each in opsets.items()],
        ir_version=_IR_VERSION,
        producer_name="qmcviz",
        doc_string=_PREPARED if isinstance(model.inputs, PreparedInputs) else _PLAIN,
    )
    return {".onnx": whole.SerializeToString()}


def _inputs(model: Description) -> dict[str, ValueInfoProto]:
    """By the name of each column."""
    if not isinstance(model.inputs, PreparedInputs):
        return {"X": _declared("X", np.float32, (model.inputs.width,))}
    names = model.inputs.names
    texts = {each.name for each in model.inputs.columns if isinstance(each, CategoryColumn)}
    return {
        name: _declared(
            plain_text("column", name or _unused("unnamed", names)).decode(),
            object if name in texts else np.float64,
            (1,),
        )
        for name in names
    }


def _outputs(graph: Graph, model: Description, X: str) -> dict[str, Output]:
    if isinstance(model, FeatureMap):
        return {"features": (nodes.features(graph, model, X), float, (model.waves.width,))}
    assert isinstance(model, Regressor | Classifier)
    outputs = nodes.outputs(graph, model, X)
    shape = model.intercepts.shape
    if isinstance(model, Classifier):
        classes = nodes.class_labels(model.classes)
        return {
            "label": (nodes.labels(graph, model, classes, outputs), classes.dtype, ()),
            "probabilities": (nodes.probabilities(graph, model, outputs), float, shape),
        }
    if model.is_one_column:
        return {"prediction": (graph.apply("Reshape", outputs, integers(-1)), float, ())}
    return {"prediction": (outputs, float, shape)}


def _declared(name: str, dtype: DTypeLike, row_shape: tuple[int, ...]) -> ValueInfoProto:
    return helper.make_tensor_value_info(name, element_type(dtype), ["n", *row_shape])


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name
