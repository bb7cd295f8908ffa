"""Tables 1 and 2 of the QMC paper, and the talk's greedy sequences: ridge regression."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from common import Rows, available, load, median_sigma, table
from paper_sequences import SEQUENCES
from scipy import linalg

from qmcviz import FourierFeatures
from qmcviz.experiments.framework.validation import best_for_monte_carlo

# The size s, the method, the paper's error, and a fitted map for each trial.
Entry = tuple[int, str, float, list[FourierFeatures]]

LEARNED = {
    "Halton": (None, 1),
    "Global b": ("global", 1),
    "Global b/4": ("global", 0.25),
    "Greedy b": ("greedy", 1),
    "Greedy b/4": ("greedy", 0.25),
}
# The paper's two regression tables, in the order of SEQUENCES and of LEARNED.
CLASSICAL = {
    ("cpu", 100): (0.0367, 0.0383, 0.0374, 0.0376, 0.0383),
    ("cpu", 500): (0.0339, 0.0344, 0.0348, 0.0343, 0.0349),
    ("cpu", 1000): (0.0334, 0.0339, 0.0337, 0.0335, 0.0338),
    ("census", 400): (0.0529, 0.0747, 0.0801, 0.0755, 0.0791),
    ("census", 1200): (0.0553, 0.0588, 0.0694, 0.0587, 0.0670),
    ("census", 1800): (0.0498, 0.0613, 0.0608, 0.0583, 0.0600),
}
ADAPTIVE = {
    ("cpu", 100): (0.0304, 0.0315, 0.0296, 0.0307, 0.0296),
    ("cpu", 300): (0.0303, 0.0278, 0.0293, 0.0274, 0.0269),
    ("cpu", 500): (0.0348, 0.0347, 0.0348, 0.0328, 0.0291),
    ("census", 400): (0.0529, 0.1034, 0.0997, 0.0598, 0.0655),
    ("census", 800): (0.0545, 0.0702, 0.0581, 0.0522, 0.0501),
    ("census", 1200): (0.0553, 0.0639, 0.0481, 0.0525, 0.0498),
    ("census", 1800): (0.0498, 0.0568, 0.0476, 0.0685, 0.0548),
    ("census", 2200): (0.0519, 0.0487, 0.0515, 0.0694, 0.0504),
}


def draws(X: Any, s: int, sigma: float, sequence: str) -> list[FourierFeatures]:
    seeds = range(1 if sequence == "halton_rr2" else 10)
    return [
        FourierFeatures(2 * s, sigma=sigma, sequence=sequence, random_state=k).fit(X) for k in seeds
    ]


def ridge_error(features: Any, data: list[Any], ridge: float) -> float:
    train, test, y, y_test = data
    Z, new = (features.transform(X).view(float) for X in (train, test))
    factor = linalg.cho_factor(Z.T @ Z + ridge * np.eye(Z.shape[1]))
    predictions = y.mean() + new @ linalg.cho_solve(factor, Z.T @ (y - y.mean()))
    return float(np.linalg.norm(predictions - y_test) / np.linalg.norm(y_test))


def regression(folder: Path | None) -> None:
    classical: Rows = []
    learned: Rows = []
    for name in available(["cpu", "census"], folder):
        data = train, _, y, _ = load(name, folder)
        sigma, ridge = best_for_monte_carlo(train, y, "gaussian", median_sigma(train))
        for rows, maps in ((classical, classical_maps), (learned, learned_maps)):
            for s, method, theirs, trials in maps(name, train, sigma):
                errors = [ridge_error(features, data, ridge) for features in trials]
                figures = {"Error": float(np.mean(errors)), "Deviation": float(np.std(errors))}
                figures |= {"The paper's": theirs, "σ": sigma, "η": ridge}
                rows.append({"Data": name, "s": s, "Method": method, **figures})
    table("Table 1", classical, "regression-classical")
    table("Table 2", learned, "regression-learned")


def classical_maps(name: str, X: Any, sigma: float) -> Iterator[Entry]:
    for s in (s for data, s in CLASSICAL if data == name):
        for (label, sequence), theirs in zip(SEQUENCES.items(), CLASSICAL[name, s], strict=True):
            yield s, label, theirs, draws(X, s, sigma, sequence)


def learned_maps(name: str, X: Any, sigma: float) -> Iterator[Entry]:
    """The larger table gets fewer steps, to bound the time."""
    steps, greedy_steps = (200, 200) if name == "cpu" else (30, 5)
    options: Any = {"sigma": sigma, "sequence": "halton_rr2", "max_iter": steps, "random_state": 0}
    for s in (s for data, s in ADAPTIVE if data == name):
        for (label, (learn, box)), theirs in zip(LEARNED.items(), ADAPTIVE[name, s], strict=True):
            features = FourierFeatures(s, form="complex", learn=learn, box=box, **options)
            if learn == "greedy":
                features.set_params(max_iter=greedy_steps)
            yield s, label, theirs, [features.fit(X)]
