"""What each stage of learning from the target gains, found by turning it off.

To try another value of any setting, add a line to BENT or STRAIGHT. The tables are those of tuning.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from common import Rows, main, table
from tables import TUNING, Task, tasks

from qmcviz import FourierClassifier, FourierRegressor
from qmcviz.compute.learning.target import settings as s
from qmcviz.compute.learning.target.settings import SETTINGS

Change = dict[str, Any]


def without(candidate: Any) -> Change:
    lists = {name: getattr(SETTINGS, name) for name in ("straight", "bent")}
    return {name: tuple(c for c in each if c is not candidate) for name, each in lists.items()}


def in_every_candidate(*lists: str, **values: Any) -> Change:
    return {name: tuple(replace(c, **values) for c in getattr(SETTINGS, name)) for name in lists}


BENT: dict[str, Change] = {
    "the sparse candidate": without(s.SPARSE),
    "the fine candidate": without(s.FINE),
    "the straight and the linear candidate": {"straight_share": 0},
    "stacking, not one winner": {"least_weight": 1, "linear_log_odds": (-np.inf, -np.inf)},
    "the second stage": {"second_rate": 0},
    "dropout": in_every_candidate("bent", dropout=0),
    "the group lasso": in_every_candidate("bent", group_lasso=0),
}
STRAIGHT: dict[str, Change] = {
    "the candidate for few inputs": without(s.FEW_INPUTS),
    "matching pursuit": {"pursuit_threshold": np.inf},
    "a concave group lasso": in_every_candidate("straight", easing=0),
    "its growth with the rows": in_every_candidate("straight", rows_for_growth=np.inf),
    "the noise floor": {"noise_floor": 0},
    "several folds": {"most_folds": 1},
}


@contextmanager
def changed(change: Change) -> Iterator[None]:
    before = dict(vars(SETTINGS))
    vars(SETTINGS).update(vars(replace(SETTINGS, **change)))
    try:
        yield
    finally:
        vars(SETTINGS).update(before)


def error(task: Task, features: str | None, seed: int) -> float:
    """For classes it is the root of the Brier score, which chance moves less than a count."""
    model = (FourierClassifier if task.classifies else FourierRegressor)(features)
    model.set_params(features__random_state=seed).fit(task.train, task.y_train)
    if not task.classifies:
        return task.error(model.predict(task.test))
    is_true = task.y_test[:, None] == model.classes_
    return float(np.sqrt(np.mean((model.predict_proba(task.test) - is_true) ** 2)))


def stages(
    name: str, features: str | None, changes: dict[str, Change], folder: Path | None
) -> None:
    tables = list(tasks(TUNING, folder))

    def log_errors(change: Change, seed: int = 0) -> Any:
        with changed(change):
            return np.log([error(task, features, seed) for task in tables])

    usual = log_errors({})
    runs = {"nothing, but with another seed": partial(log_errors, {}, 1)}
    runs |= {stage: partial(log_errors, change) for stage, change in changes.items()}
    rows: Rows = []
    for stage, run in runs.items():
        rises = run() - usual
        rows.append(
            {
                "Turned off": stage,
                "Mean rise, %": 100 * np.expm1(rises.mean()),
                "Median rise, %": 100 * np.expm1(np.median(rises)),
                "Greatest rise, %": 100 * np.expm1(rises.max()),
                "On": tables[rises.argmax()].name,
            }
        )
    table(f"How much the error of {name} angles rises without a stage", rows, f"stages-{name}")


if __name__ == "__main__":
    sections = {
        "bent": partial(stages, "bent", "auto", BENT),
        "straight": partial(stages, "straight", None, STRAIGHT),
    }
    main(__doc__, sections, data=True)
