"""The nodes that prepare a table's columns. Each column is a value of shape (n, 1)."""

from collections.abc import Mapping

import numpy as np

from qmcviz.preparation.columns import CYCLES, NEW, NEW_GAP, CategoryColumn, Column, DateColumn
from qmcviz.preparation.reading import numbers_for_a_gap
from ..categories import places_by_text, plain_text
from ..description.inputs import PreparedInputs
from .graph import ML_DOMAIN, Graph, integers

F = np.float64


def prepared(graph: Graph, inputs: PreparedInputs, values: Mapping[str, str]) -> str:
    """The prepared rows in float64. `values` has each column's value in the graph, by its name."""
    columns = [column for column in inputs.columns if column.outputs]
    return graph.side_by_side([_encoded(graph, each, values[each.name]) for each in columns])


def _encoded(graph: Graph, column: Column, cells: str) -> str:
    if isinstance(column, CategoryColumn):
        return _of_categories(graph, column, cells)
    cells = graph.cast(cells, F)
    if isinstance(column, DateColumn):
        return _of_dates(graph, column, cells)
    is_known = _is_finite(graph, cells)
    for marker in np.unique(numbers_for_a_gap(column.spelling.markers)):
        differs = graph.apply("Not", graph.apply("Equal", cells, marker))
        is_known = graph.apply("And", is_known, differs)
    return graph.apply("Where", is_known, cells, F(column.fill))


def _is_finite(graph: Graph, values: str) -> str:
    return graph.apply("Less", graph.apply("Abs", values), F(np.inf))


def _of_dates(graph: Graph, column: DateColumn, times: str) -> str:
    days = graph.apply("Div", times, F(column.units_in_a_day))
    days = graph.apply("Where", _is_finite(graph, days), days, F(column.fill))
    earliest, latest = column.span
    parts = [graph.apply("Div", graph.apply("Sub", days, F(earliest)), F(latest - earliest or 1))]
    for cycle in column.cycles:
        radians = graph.apply("Mul", days, F(2 * np.pi / CYCLES[cycle]))
        parts.append(graph.apply("Sin", graph.apply("Add", radians, np.array([np.pi / 2, 0]))))
    return graph.side_by_side(parts)


def _of_categories(graph: Graph, column: CategoryColumn, texts: str) -> str:
    """A text's place picks a row of the encoding. The places of new ones count from its end."""
    n_kept = len(column.kept)
    codes = {text: place for text, place in places_by_text(column).items() if place < n_kept}
    places = graph.apply(
        "LabelEncoder",
        graph.apply("Reshape", texts, integers(-1)),
        domain=ML_DOMAIN,
        keys_strings=[plain_text("category", text) for text in codes],
        values_int64s=list(codes.values()),
        default_int64=NEW,
    )
    encoding = column.encode(np.array([*range(n_kept), NEW_GAP, NEW]))
    is_one_hot = np.isin(encoding, (0, 1)).all()
    table = graph.cast(encoding.astype(np.int8) if is_one_hot else encoding, F)
    return graph.apply("Gather", table, places, axis=0)
