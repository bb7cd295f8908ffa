"""Smaller defaults, so that a walk spends its time on steps and not on trials."""

from qmcviz.dashboard.state import axes
from qmcviz.dashboard.state.settings import Settings
from qmcviz.experiments.studies.size import study as size_study

DEFAULTS = {
    "s": 32,
    "trials": 2,
    "tests": 12,
    "seeds": 2,
    "max_iter": 8,
    "rows": 40,
    "train_rows": 100,
    "tolerance": 0.15,
    "side_rows": 150,
}
COSTLY = ("s", "trials", "tests", "seeds", "max_iter")


def shrink_defaults(assign=setattr):
    for name, value in DEFAULTS.items():
        assign(Settings.param[name], "default", value)
    assign(size_study, "MOST_FREQUENCIES", 128)  # a hopeless search would climb for minutes
    assign(axes, "STEPS", 3)
    assign(axes, "RANGES", axes.RANGES | dict.fromkeys(COSTLY, (2, 12)) | {"train_rows": (20, 80)})
