"""Which columns a model leans on."""

from qmcviz.compute.prediction.importance import shuffling_costs
from qmcviz.compute.support.types import Array
from qmcviz.data.dataset import Dataset
from qmcviz.experiments.framework.models import TargetModel
from qmcviz.experiments.framework.result import Series, bars
from qmcviz.experiments.framework.scores import Measure

MOST_BARS = 10
_MOST_TRIED = 40


def column_bars(
    model: TargetModel, dataset: Dataset, held_out: Array, measure: Measure, moves: Array
) -> list[Series]:
    """How much the held-out score suffers when one column is shuffled among the rows.

    `moves` says how far each column moves the map's angles. Of a wide table, only those that move
    them most are tried.
    """
    sources = dataset.sources()
    tried = sorted(sources, key=lambda name: -moves[sources[name]].sum())[:_MOST_TRIED]
    costs = shuffling_costs(
        lambda rows: measure.error(model.outputs(rows)),
        held_out,
        {name: sources[name] for name in tried},
    )
    return bars("columns", "column", costs, MOST_BARS)
