"""The experiments of Avron et al. (2016), and frequencies learned from the data."""

import time
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from common import load, main, relative_error, table
from scipy import linalg
from sklearn.kernel_approximation import Nystroem, RBFSampler
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from qmcviz import FourierFeatures, box_discrepancy, explore, gram
from qmcviz.compute.quality.gram_errors import ExactGram

Rows = list[dict[str, Any]]
SEQUENCES = {
    "Halton": "halton_rr2",
    "Sobol'": "sobol",
    "Lattice": "lattice",
    "Digital net": "digital_net",
    "MC": "mc",
}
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


def median_sigma(X: Any) -> Any:
    return FourierFeatures(1, random_state=0).fit(X).sigma_


def draws(X: Any, s: int, sigma: float, sequence: str, trials: int) -> list[FourierFeatures]:
    seeds = range(1 if sequence == "halton_rr2" else trials)
    return [
        FourierFeatures(2 * s, sigma=sigma, sequence=sequence, random_state=k).fit(X) for k in seeds
    ]


def gram_errors(folder: Path) -> None:
    rows: Rows = []
    for name in ("cpu", "census", "USPS", "MNIST"):
        train, test, *_ = load(name, folder)
        sigma, test = median_sigma(train), test[:500]
        exact = ExactGram(gram(test, sigma=sigma))
        for s in (100, 400, 1600):
            rows.append({"Data": name, "s": s})
            for label, sequence in SEQUENCES.items():
                estimates = [f.gram(test) for f in draws(train[:1], s, sigma, sequence, 10)]
                errors = [(exact.spectral_error(K), exact.frobenius_error(K)) for K in estimates]
                rows[-1][label] = "{:.4f} / {:.4f}".format(*np.mean(errors, axis=0))
    table("Gram error, spectral / Frobenius", rows)


def discrepancies(folder: Path) -> None:
    rows: Rows = []
    for name, share, s in product(("cpu", "census"), (1, 0.25), (100, 400, 1600)):
        train = load(name, folder)[0]
        sigma, b = median_sigma(train), share * np.ptp(train, axis=0)
        rows.append({"Data": name, "Box": "b" if share == 1 else "b/4", "s": s})
        for label, sequence in SEQUENCES.items():
            sets = (f.frequencies_ for f in draws(train[:1], s, sigma, sequence, 3))
            rows[-1][label] = float(np.mean([box_discrepancy(w, b, sigma=sigma) for w in sets]))
    table("Box discrepancy", rows)


def traces(folder: Path) -> None:
    rows: Rows = []
    for name, share in product(("cpu", "housing"), (1, 0.25)):
        X = np.vstack(load(name, folder)[:2])
        options: Any = {"sequence": "halton_rr2", "learn": "global", "optimizer": "cg", "s": 100}
        result = explore(X, b=share, rows=500, **options).result("learn")
        run = result.query("method == 'learned' and plot != 'frequencies'")
        run = run.pivot(index="x", columns="plot", values="y")
        for step in run.index[[0, 10, -1]]:
            rows.append({"Data": name, "Box": "b" if share == 1 else "b/4", "Step": int(step)})
            labels = {"discrepancy": "Discrepancy", "largest": "Largest squared error"}
            labels |= {"mean": "Mean squared error", "frobenius": "Frobenius error"}
            rows[-1] |= {label: float(run[plot][step]) for plot, label in labels.items()}
    table("Learning traces", rows)


def ridge_errors(features: Any, data: list[Any], ridges: Any) -> list[float]:
    train, test, y, y_test = data
    Z, new = (features.transform(X).view(float) for X in (train, test))
    A, errors = Z.T @ Z, []
    for ridge in ridges:
        beta = linalg.cho_solve(linalg.cho_factor(A + ridge * np.eye(len(A))), Z.T @ y)
        errors.append(float(np.linalg.norm(new @ beta - y_test) / np.linalg.norm(y_test)))
    return errors


def tuned(data: list[Any], s: int) -> tuple[float, float]:
    """The σ and η with which Monte Carlo does best over three folds of the training rows."""
    X, y = data[0], data[2]
    sigmas, ridges = median_sigma(X) * 2.0 ** np.arange(-1, 5), 10.0 ** np.arange(-8, 1)
    held = [np.arange(len(X)) % 3 == k for k in range(3)]
    errors = [
        np.mean([ridge_errors(features, [X[~h], X[h], y[~h], y[h]], ridges) for h in held], axis=0)
        for features in (draws(X[:1], s, sigma, "mc", 1)[0] for sigma in sigmas)
    ]
    i, j = np.unravel_index(np.argmin(errors), np.shape(errors))
    return sigmas[i], ridges[j]


def regression(folder: Path) -> None:
    sets = {name: load(name, folder) for name in ("cpu", "census")}
    chosen = {"cpu": tuned(sets["cpu"], 300), "census": tuned(sets["census"], 400)}
    table(
        "Tuned", [{"Data": name, "σ": float(c[0]), "η": float(c[1])} for name, c in chosen.items()]
    )

    def error(name: str, maps: list[FourierFeatures]) -> str:
        return f"{np.mean([ridge_errors(f, sets[name], chosen[name][1:]) for f in maps]):.4f}"

    rows: Rows = []
    for (name, s), published in CLASSICAL.items():
        rows.append({"Data": name, "s": s})
        for (label, sequence), theirs in zip(SEQUENCES.items(), published, strict=True):
            maps = draws(sets[name][0], s, chosen[name][0], sequence, 10 if name == "cpu" else 3)
            rows[-1][label] = f"{error(name, maps)} ({theirs:.4f})"
    table("Regression with classical sets: ours (the paper's)", rows)

    rows = []
    for (name, s), published in ADAPTIVE.items():
        options: Any = {"sigma": chosen[name][0], "sequence": "halton_rr2", "random_state": 0}
        rows.append({"Data": name, "s": s})
        for (label, (learn, box)), theirs in zip(LEARNED.items(), published, strict=True):
            features = FourierFeatures(s, form="complex", learn=learn, box=box, **options)
            features.set_params(max_iter=200 if name == "cpu" else 5 if learn == "greedy" else 30)
            rows[-1][label] = f"{error(name, [features.fit(sets[name][0])])} ({theirs:.4f})"
        features = FourierFeatures(
            2 * s, learn="data", max_iter=200 if name == "cpu" else 30, **options
        )
        rows[-1]["data"] = error(name, [features.fit(sets[name][0])])
    table("Regression with learned sets: ours (the paper's)", rows)


def from_the_data(folder: Path) -> None:
    names = ("cpu", "digits", "diabetes", "breast cancer", "wine", "housing", "census", "USPS")
    cases = [(name, MinMaxScaler) for name in names] + [("cpu", StandardScaler)]
    for width, title in ((1, "the median σ"), (0.5, "half the median σ")):
        rows: Rows = []
        for name, scaler in cases:
            train, test, *_ = load(name, folder, scaler, held_out=1 / 3)
            sigma, test = width * median_sigma(train), test[:1000]
            K, peer = gram(test, sigma=sigma), {"gamma": 0.5 / sigma**2, "n_components": 256}
            methods = {
                "RBFSampler": (RBFSampler(**peer), 20),
                "Sobol'": (FourierFeatures(sigma=sigma), 20),
                "Nystroem": (Nystroem(**peer | {"n_components": min(256, len(train))}), 5),
                "data": (FourierFeatures(sigma=sigma, learn="data"), 3),
            }
            row: dict[str, Any] = {
                "Data": name + (", standardised" if scaler is StandardScaler else "")
            }
            for label, (method, trials) in methods.items():
                errors, seconds = [], []
                for seed in range(trials):
                    start = time.perf_counter()
                    method.set_params(random_state=seed).fit(train)
                    seconds.append(time.perf_counter() - start)
                    errors.append(relative_error(method.transform(test), K))
                row[label] = float(np.mean(errors))
            row["RBFSampler / data"] = f"{row['RBFSampler'] / row['data']:.1f}×"
            row["data / Nystroem"] = f"{row['data'] / row['Nystroem']:.1f}×"
            rows.append(row | {"Seconds to learn": f"{np.median(seconds):.1f}"})
        table(f"Frobenius error of 256 columns at {title}", rows)


if __name__ == "__main__":
    sections = {"data": from_the_data, "gram": gram_errors, "discrepancy": discrepancies}
    main(__doc__, sections | {"traces": traces, "regression": regression}, data=True)
