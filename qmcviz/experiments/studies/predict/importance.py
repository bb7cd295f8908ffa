"""Which columns a model leans on."""

import numpy as np

from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.models import TargetModel
from qmcviz.experiments.framework.result import Series, bars
from qmcviz.experiments.framework.scores import Measure

MOST_BARS = 10
_MOST_TRIED = 40
_SHUFFLES = 3


def column_bars(
    model: TargetModel, dataset: Dataset, held_out: Array, measure: Measure, moves: Array
) -> list[Series]:
    """How much the held-out score suffers when one column is shuffled among the rows.

    `moves` says how far each column moves the map's angles. Of a wide table, only those that move
    them most are tried.
    """
    sources = dataset.sources()
    tried = sorted(sources, key=lambda name: -moves[sources[name]].sum())[:_MOST_TRIED]
    rng = np.random.default_rng(0)
    orders = [rng.permutation(len(held_out)) for _ in range(_SHUFFLES)]
    unshuffled = measure.error(model.outputs(held_out))
    rows = held_out.copy()
    costs = {}
    for name in tried:
        errors = []
        for order in orders:
            checkpoint()
            rows[:, sources[name]] = held_out[:, sources[name]][order]
            errors.append(measure.error(model.outputs(rows)))
        rows[:, sources[name]] = held_out[:, sources[name]]
        costs[name] = max(float(np.mean(errors)) - unshuffled, 0)
    return bars("columns", "column", costs, MOST_BARS)
