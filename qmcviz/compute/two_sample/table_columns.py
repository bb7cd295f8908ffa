"""How much each column of a raw table differs, from the encoded columns that it became."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from qmcviz.preparation.comparing.encoding import Encoding
from ..support.types import Array
from .column_evidence import category_evidence, column_evidence
from .effect_size import column_effects


class Column(NamedTuple):
    name: str
    score: float
    partner: str  # if what changed is mostly how it goes with that column
    is_about_gaps: bool  # whether what changed is mostly how often it is missing
    effect: float  # the Kolmogorov–Smirnov distance; for categories, the largest of any part


def table_columns(
    first: Array, second: Array, encoding: Encoding, block: int, allowance: float
) -> list[Column]:
    """In the order of the table. `allowance` is the evidence that is taken off each score."""
    if encoding.scaler:  # only a value's own size shows what is mere rounding
        first, second = map(encoding.scaler.inverse_transform, (first, second))
    evidence = column_evidence(first, second, block)
    scores = evidence.scores
    effects = column_effects(first, second)
    sources, gap_places = encoding.sources, encoding.gap_places
    places_by_name = pd.Series(sources).groupby(sources).indices
    columns = []
    for name in encoding.preparation.schema_.names:
        places = places_by_name[name]
        j = places[scores[places].argmax()]
        score = scores[j] - np.log10(len(places))  # it is the best of so many
        partner = sources[evidence.partner[j]]
        is_paired = evidence.in_pairs[j] > evidence.alone[j] and partner != name
        one_hot = places[places < gap_places.start]
        if len(one_hot) > 1:
            score = max(score, category_evidence(first[:, one_hot], second[:, one_hot], block))
        columns.append(
            Column(
                name,
                max(float(score) - allowance, 0),
                partner if is_paired else "",
                int(j) in gap_places,
                float(effects[places].max()),
            )
        )
    return columns
