"""The nodes of a model, from its prepared rows `X` in float64.

A runtime computes whatever depends on constants alone when it loads the graph. So the tables can
stay in their few bits in the file.
"""

import numpy as np
from numpy.typing import DTypeLike

from qmcviz.compute.support.types import Array
from ..categories import plain_text
from ..description.models import Classifier, FeatureMap, LinearModel, Regressor
from ..description.waves import BentPart, StraightPart, Table, Waves
from .graph import Graph, integers

F = np.float64


def features(graph: Graph, model: FeatureMap, X: str) -> str:
    return graph.apply("Mul", graph.cast(_waves(graph, model.waves, X), F), model.amplitudes)


def outputs(graph: Graph, model: LinearModel, X: str) -> str:
    """With a column for each output."""
    head = graph.cast(model.head.values.T, model.waves.phases.dtype)
    sums = graph.cast(graph.apply("MatMul", _waves(graph, model.waves, X), head), F)
    values = graph.apply("Add", graph.apply("Mul", sums, model.head.scales), model.intercepts)
    if isinstance(model, Regressor) and model.lowest:
        for beyond, bounds in (("Less", model.lowest), ("Greater", model.highest)):
            is_beyond = graph.apply(beyond, values, np.array(bounds))  # which NaN never is
            values = graph.apply("Where", is_beyond, np.array(bounds), values)
    return values


def labels(graph: Graph, model: Classifier, classes: Array, scores: str) -> str:
    if model.preferences:
        shares = probabilities(graph, model, scores)
        scores = graph.apply("Mul", shares, np.array(model.preferences))
    best = graph.apply("ArgMax", scores, axis=1, keepdims=0)
    return graph.apply("Gather", classes, best, axis=0)


def class_labels(classes: Array) -> Array:
    """As a graph can hold them: integers in 64 bits, floats, truth values, or else text."""
    typed = np.array(classes.tolist()) if classes.dtype == object else classes
    if typed.dtype.kind in "bf":
        return typed
    if typed.dtype.kind in "iu":
        return typed.astype(np.uint64 if typed.max() >= 2**63 else np.int64)
    return np.array([plain_text("class", label) for label in classes], object)


def probabilities(graph: Graph, model: Classifier, scores: str) -> str:
    logits = graph.apply("Mul", scores, F(model.linear))
    if model.curved:
        ratios = graph.cast(graph.apply("Div", scores, F(model.softness)), np.float32)
        curved = graph.cast(graph.apply("Asinh", ratios), F)  # runtimes have it for float32 alone
        logits = graph.apply("Add", logits, graph.apply("Mul", curved, F(model.curved)))
    if model.shifts:
        logits = graph.apply("Add", logits, np.array(model.shifts))
    shares = graph.apply("Mul", graph.apply("Softmax", logits, axis=1), F(1 - model.floor))
    return graph.apply("Add", shares, F(model.floor / len(model.classes)))


def _waves(graph: Graph, waves: Waves, X: str) -> str:
    real = waves.phases.dtype
    n_angles = len(waves.phases)
    # This is 0, or NaN for a row with a gap, which must not pass for a number.
    zeros = graph.apply("ReduceSum", graph.apply("Sub", X, X), integers(1))
    turns = graph.apply("Add", graph.cast(zeros, real), waves.phases)
    for part in waves.parts:
        is_bent = isinstance(part, BentPart)
        sums = _bent(graph, part, X, real) if is_bent else _straight(graph, part, X, real)  # type: ignore[arg-type]
        margins = integers(0, part.first, 0, n_angles - part.first - part.table.width)
        turns = graph.apply("Add", turns, graph.apply("Pad", sums, margins))
    fractions = graph.apply("Sub", turns, graph.apply("Round", turns))
    radians = graph.apply("Mul", fractions, real.type(2 * np.pi))
    of_cosines = graph.apply("Add", radians, real.type(np.pi / 2))  # Cos may lack float64
    of_sines = [graph.sliced(radians, 0, waves.n_sines, axis=1)] if waves.n_sines else []
    return graph.apply("Sin", graph.side_by_side([of_cosines, *of_sines]))


def _straight(graph: Graph, part: StraightPart, X: str, real: DTypeLike) -> str:
    """The rows are centred before they lose any digits."""
    centred = graph.apply("Sub", graph.apply("Gather", X, part.inputs, axis=1), part.centre)
    scaled = graph.apply("Clip", graph.apply("Mul", centred, part.table.scales), F(-1e25), F(1e25))
    return graph.apply("MatMul", graph.cast(scaled, real), graph.cast(part.table.values, real))


def _bent(graph: Graph, part: BentPart, X: str, real: DTypeLike) -> str:
    """Each input has a ramp from 0 to 1 across each of its intervals, which adds that one's rise.

    Its first knot gets a ramp that is always 1, and that adds the value there.
    """
    n_knots = len(part.knots)
    smallest = np.min_scalar_type(-1 - int(part.inputs.max()))
    inputs = graph.cast(np.repeat(part.inputs, np.diff(part.starts)).astype(smallest), np.int64)
    is_first = graph.apply("Identity", np.isin(np.arange(n_knots), part.starts))
    knots = graph.apply("Identity", part.knots)
    before = _shifted(graph, knots, n_knots)
    widths = graph.apply("Max", graph.apply("Sub", knots, before), F(np.finfo(F).tiny))
    offsets = graph.apply("Sub", graph.apply("Gather", X, inputs, axis=1), before)
    ramps = graph.apply("Clip", graph.apply("Div", offsets, widths), F(0), F(1))
    ramps = graph.apply("Max", graph.cast(ramps, real), graph.cast(is_first, real))

    table = _floats(graph, part.table, real)
    has_before = graph.cast(graph.apply("Not", is_first), real)
    has_before = graph.apply("Reshape", has_before, integers(-1, 1))
    rises = graph.apply(
        "Sub", table, graph.apply("Mul", _shifted(graph, table, n_knots), has_before)
    )
    return graph.apply("MatMul", ramps, rises)


def _shifted(graph: Graph, rows: str, n_rows: int) -> str:
    """Each row is replaced by the one before it, and the first stays."""
    first, all_but_last = (graph.sliced(rows, 0, end, axis=0) for end in (1, n_rows - 1))
    return graph.apply("Concat", first, all_but_last, axis=0)


def _floats(graph: Graph, table: Table, real: DTypeLike) -> str:
    scales = graph.cast(table.scales[:, None], real)
    return graph.apply("Mul", graph.cast(table.values, real), scales)
