"""Building an ONNX graph, a node at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike
from onnx import NodeProto, TensorProto, helper, numpy_helper

from qmcviz.compute.support.types import Array

OPSET = 13  # every operator used here has kept its arguments since
ML_DOMAIN = "ai.onnx.ml"
ML_OPSET = 2

Operand = str | Array | np.generic  # the name of a value in the graph, or a constant


def element_type(dtype: DTypeLike) -> int:
    return helper.np_dtype_to_tensor_dtype(np.dtype(dtype))


def integers(*values: int) -> Array:
    return np.array(values, np.int64)


class Graph:
    """The name of each value that it makes begins with `prefix`."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self.nodes: list[NodeProto] = []
        self.constants: list[TensorProto] = []

    def apply(self, operator: str, *operands: Operand, output: str = "", **attributes: Any) -> str:
        """Add a node, and give the name of its value."""
        names = [each if isinstance(each, str) else self._constant(each) for each in operands]
        output = output or f"{self._prefix}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def cast(self, value: Operand, dtype: DTypeLike, output: str = "") -> str:
        return self.apply("Cast", value, to=element_type(dtype), output=output)

    def sliced(self, value: Operand, start: int, end: int, axis: int) -> str:
        return self.apply("Slice", value, integers(start), integers(end), integers(axis))

    def side_by_side(self, values: Sequence[str]) -> str:
        return self.apply("Concat", *values, axis=1)

    def _constant(self, value: Array | np.generic) -> str:
        name = f"{self._prefix}c{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(value), name))
        return name
