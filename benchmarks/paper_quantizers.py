"""The figures of the quantization paper, by the settings of its authors' published code."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from common import Rows, table
from scipy import linalg
from sklearn.datasets import load_digits
from sklearn.model_selection import train_test_split
from sklearn.svm import SVC

from qmcviz import FourierFeatures, QuantizedFeatures, explore, gram
from qmcviz.compute.support.threads import n_threads
from qmcviz.data.builtin import load_builtin
from qmcviz.experiments.framework.grid import rows_over

RUNS = 30
BITS = (1, 2, 3)
SIGMA = 2.5**0.5
Options = dict[str, Any]
Trial = Callable[[Any, int], Sequence[float]]  # scores a map with a seed, for semi both ways round

AUTHORS_TEST: Options = {
    "threshold_from": "simulation",
    "sigma": 0.0316,
    "alpha": 0.1,
    "tests": 2000,
}
OUR_TEST: Options = {"sigma": 0.05, "alpha": 0.05, "tests": 1000, "permutations": 199}
ARCS: Options = {"view": "mmd", "sequence": "mc", "gap": 0.05, "s": 510, "block": 4, "beta": 1.5}


def schemes(first: int, second: int, beta: float, block: int) -> dict[str, Options]:
    """Given the blocks λ of both orders of Sigma-Delta, and β with its own block."""
    return {
        "Beta": {"quantizer": "beta", "beta": beta, "block": block},
        "Sigma-Delta 1": {"quantizer": "sigma_delta", "order": 1, "block": first},
        "Sigma-Delta 2": {"quantizer": "sigma_delta", "order": 2, "block": second},
        "Stochastic": {"quantizer": "stochastic"},
        "Lloyd–Max": {"quantizer": "lloyd_max"},
        "Semi": {"quantizer": "semi"},
        "Unquantized": {},
    }


def compare(
    trial: Trial, sigma: float, sizes: list[int], rivals: dict[str, Options], runs: int = RUNS
) -> Rows:
    """Each scheme on Monte Carlo frequencies, at each number m of features."""
    cases = [
        (name, bits)
        for name in rivals
        for bits in ((1,) if name in ("Semi", "Unquantized") else BITS)
    ]

    def measure(case: tuple[str, int], m: int) -> dict[str, Any]:
        name, bits = case
        features: Any = FourierFeatures(m, sigma=sigma, sequence="mc", form="cos")
        if rivals[name]:
            features = QuantizedFeatures(features, bits=bits, **rivals[name])
        scores = [trial(features.set_params(random_state=seed), seed) for seed in range(runs)]
        return {"scores": np.array(scores), "memory": getattr(features, "bits_per_row_", 32 * m)}

    rows: Rows = []
    for cell in rows_over(measure, case=cases, m=sizes, at_once=n_threads()):
        name, bits = cell["case"]
        for side, scores in zip([name, f"{name}, training rows"], cell["scores"].T, strict=False):
            sizes_of = {"Bits": bits, "Features": cell["m"], "Bits a row": cell["memory"]}
            figures = {"Value": scores.mean(), "Standard error": scores.std(ddof=1) / runs**0.5}
            rows.append({"Scheme": side, **sizes_of, **figures})
    return rows


def pointwise(folder: Path | None) -> None:
    rng = np.random.default_rng(0)
    distances = np.linspace(0, 5, 1001)[1:]
    X, steps = rng.normal(size=(2, 1000, 50))
    Y = X + steps * (distances / np.linalg.norm(steps, axis=1))[:, None]
    exact = gram(X, Y, sigma=SIGMA).diagonal()

    def trial(features: Any, seed: int) -> list[float]:
        estimate = features.fit(X).gram(X, Y).diagonal()
        return [float(np.sqrt(np.mean((estimate - exact) ** 2)))]

    rows = compare(trial, SIGMA, [3000], schemes(2, 3, 1.1, 2), runs=10)
    table("Figure 6: RMS kernel error", rows, "quantized-pointwise")


def ridge(folder: Path | None) -> None:
    data = load_builtin("cosines", 5)
    train, test, y, y_test = train_test_split(data.X, data.y, test_size=1000, random_state=0)

    def trial(features: Any, seed: int) -> list[float]:
        Z = features.fit_transform(train)
        plain = _unquantized_side(features)
        fit = Z if plain is None else plain.transform(train)
        beta = linalg.solve(fit.T @ fit + np.eye(fit.shape[1]), fit.T @ y, assume_a="pos")
        predictions = [features.transform(test) @ beta]
        if plain is not None:  # the dual solution is the residual, as η = 1
            predictions.append(plain.transform(test) @ (Z.T @ (y - fit @ beta)))
        return [np.mean((each - y_test) ** 2) for each in predictions]

    rows = compare(trial, SIGMA, [240, 480, 960, 1920], schemes(15, 15, 1.9, 12))
    table("Figures 1, 7 and 8: mean squared error", rows, "quantized-ridge")


def svm(folder: Path | None) -> None:
    X, y = load_digits(return_X_y=True)
    X = X / 16

    def trial(features: Any, seed: int) -> list[float]:
        train, test, y_train, y_test = train_test_split(X, y, test_size=0.2, random_state=seed)
        plain = _unquantized_side(features.fit(train))
        queries = [features.gram(test, train)]
        if plain is not None:
            queries.insert(0, features.gram(train, test).T)
        model = SVC(kernel="precomputed").fit((plain or features).gram(train), y_train)
        return [100 * model.score(query, y_test) for query in queries]

    rows = compare(trial, np.sqrt(32 * X.var()), [120, 240, 480, 960], schemes(2, 3, 1.1, 2))
    table("Figures 2, 9 and 10: accuracy in %", rows, "quantized-svm")


def _unquantized_side(features: Any) -> Any:
    """What semi trains on. The others have none."""
    return features.features_ if getattr(features, "quantizer", "") == "semi" else None


def power(folder: Path | None) -> None:
    """The authors' experiment at each number of bits, and ours beside it at one bit."""
    authors = [row for bits in BITS for row in _powers(AUTHORS_TEST, bits)]
    table("Figures 4, 11 and 12: power", authors, "quantized-mmd")
    table("The same with permutation tests", _powers(OUR_TEST, 1), "quantized-mmd-permutations")

    few: dict[str, Any] = {"s": 30, "bits": 1}
    explorer = explore(**ARCS | AUTHORS_TEST | few)
    sigmas = [0.016, 0.0316, 0.05, 0.08, 0.12]
    cells = explorer.sweep(sigma=sigmas, quantizer=["beta", "stochastic"], afresh=[True, False])
    rows = cells.query("afresh or quantizer == 'stochastic'")
    shown = rows[["sigma", "quantizer", "afresh", "value"]].to_dict("records")
    table("Power of 60 features, against σ", shown, "quantized-mmd-bandwidths")


def _powers(test: Options, bits: int) -> Rows:
    """Each run of the MMD view has one order of Sigma-Delta."""
    first = {"beta": "Beta", "sigma_delta": "Sigma-Delta 1", "stochastic": "Stochastic"}
    first |= {"semi": "Semi", "mc": "Unquantized"} if bits == 1 else {}
    runs: list[tuple[dict[str, str], Options]] = [
        (first, {"quantizer": "beta", "schemes": [name for name in first if name != "mc"]}),
        ({"sigma_delta": "Sigma-Delta 2"}, {"quantizer": "sigma_delta", "schemes": [], "order": 2}),
    ]
    rows: Rows = []
    for names, settings in runs:
        block = 3 + settings.get("order", 1)
        coding: dict[str, Any] = {"bits": bits, "block": block}
        result = explore(**ARCS | test | settings | coding).result()
        for method, name in names.items():
            own = result[result.method == method]
            by_size, by_memory = (own[own["plot"] == plot] for plot in ("power", "power_bits"))
            for m, memory, value in zip(by_size.x, by_memory.x, by_size.y, strict=True):
                sizes = {"Bits": bits, "Features": int(m), "Bits a row": int(memory)}
                rows.append({"Scheme": name, **sizes, "Value": value})
    return rows
