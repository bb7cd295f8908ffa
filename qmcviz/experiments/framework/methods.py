"""Everything that a plot can compare, by name.

A user's sequence may have any other name of one word. So the name of a new method has a space.
"""

from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.sequences import SEQUENCES
from .baselines import BASELINES

OTHERS = {
    "exact": "Exact kernel",
    "multiscale": "Exact, many bandwidths",
    "learned": "Learned",
    "target": "Learned from the target",
    "auto model": "Fourier “auto” model",
    "gradient boosting": "Gradient boosting",
    "mean": "guessing the mean",
    "largest_class": "guessing the largest class",
    "linear": "Linear model",
    "column": "",
    "partial dependence": "",
    "identity line": "",
    "held-out rows": "Held-out rows",
    "observed": "Your points",
    "rows": "Training rows",
    "value": "Unquantized value",
    "first": "Sample X",
    "second": "Sample Y",
    "null": "shuffled",
    "alternative": "X against Y",
    "witness": "Witness function",
    "scan statistic": "Evidence of a change",
    "the cut": "The cut",
    "the readings": "Readings",
    "mean level": "Mean between changes",
    "a change": "A change",
    "its precision": "Precision",
    "its recall": "Recall",
    "the threshold": "The threshold",
    "worst_box": "Worst box",
    "box": "box b",
    "slope": "",
    "raw_row": "the row itself",
    "the picture": "",
    "amplitude spectrum": "",
    "sweep cell": "",
    "within chance": "",
    "not computed": "Cannot be computed",
    "present setting": "Present setting",
    "error floor": "The floor",
    "direct mean": "Averaged directly",
    "the integrand": "The integrand",
    "box error": "Squared discrepancy",
    "largest error": "Largest squared error",
    "mean error": "Mean squared error",
    "spectral error": "Spectral norm",
    "chance": "",
    "guide": "",
}
_TABLES = (SEQUENCES, QUANTIZERS, BASELINES, KERNELS)


def names() -> list[str]:
    return [name for table in (*_TABLES, OTHERS) for name in table]


def label(method: str) -> str:
    for table in _TABLES:
        if method in table:
            return table[method].label
    return OTHERS[method]
