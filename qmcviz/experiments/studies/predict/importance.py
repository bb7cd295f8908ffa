"""Which columns a model leans on."""

from collections.abc import Callable

import numpy as np

from ....compute.maps.fourier import FourierMap
from ....compute.support.cancel import checkpoint
from ....compute.support.types import Array
from ...framework.result import Series, bars
from .task import Task

_MOST_BARS = 10
_MOST_TRIED = 40
_SHUFFLES = 3


def column_bars(task: Task, fitted: FourierMap, predict: Callable[[Array], Array]) -> list[Series]:
    """How much the held-out score suffers when one column is shuffled among the rows.

    Of a wide table, only the columns that move the map's angles most are tried.
    """
    moves = np.mean(fitted.frequencies**2, axis=0) * task.data.train.var(axis=0)
    sources = task.data.dataset.sources()
    tried = sorted(sources, key=lambda name: -moves[sources[name]].sum())[:_MOST_TRIED]
    rng = np.random.default_rng(0)
    orders = [rng.permutation(len(task.test)) for _ in range(_SHUFFLES)]
    unshuffled = task.error(predict(task.test))
    rows = task.test.copy()
    costs = {}
    for name in tried:
        errors = []
        for order in orders:
            checkpoint()
            rows[:, sources[name]] = task.test[:, sources[name]][order]
            errors.append(task.error(predict(rows)))
        rows[:, sources[name]] = task.test[:, sources[name]]
        costs[name] = max(float(np.mean(errors)) - unshuffled, 0)
    return bars("columns", "column", costs, _MOST_BARS)
