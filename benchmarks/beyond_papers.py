"""What is in neither paper: frequencies learned from the data, and the best use of 3072 bits."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from common import Rows, available, load, median_sigma, relative_error, table
from sklearn.kernel_approximation import Nystroem, RBFSampler
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from qmcviz import FourierFeatures, QuantizedFeatures, gram
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.compute.quantizers import QUANTIZERS, make_quantizer

BUDGET = 3072  # bits a row


def from_the_data(folder: Path | None) -> None:
    names = ["cpu", "digits", "diabetes", "breast cancer", "wine", "housing", "census", "USPS"]
    cases = [(name, name, MinMaxScaler) for name in available(names, folder)]
    cases += [("cpu, standardised", name, StandardScaler) for name in available(["cpu"], folder)]
    widths = {"the median σ": 1, "half the median σ": 0.5}
    rows: Rows = []
    for width, (label, name, scaler) in product(widths, cases):
        train, test, *_ = load(name, folder, scaler, held_out=1 / 3)
        errors = held_out_errors(train, test[:1000], widths[width] * median_sigma(train))
        rows.append({"Width": width, "Data": label, **errors})
    table("Frobenius error of 256 columns", rows, "learning-from-data")


def held_out_errors(train: Any, test: Any, sigma: float) -> dict[str, float]:
    K = gram(test, sigma=sigma)
    gamma = 0.5 / sigma**2
    methods_and_trials = {
        "RBFSampler": (RBFSampler(gamma=gamma, n_components=256), 20),
        "Sobol'": (FourierFeatures(sigma=sigma), 20),
        "Nystroem": (Nystroem(gamma=gamma, n_components=min(256, len(train))), 5),
        "Learned from the data": (FourierFeatures(sigma=sigma, learn="data"), 3),
    }
    errors = {}
    for label, (method, trials) in methods_and_trials.items():
        fitted = (method.set_params(random_state=seed).fit(train) for seed in range(trials))
        errors[label] = float(np.mean([relative_error(f.transform(test), K) for f in fitted]))
    return errors


def within(bits_a_row: int, quantizer: str, **options: Any) -> int:
    """The most columns that fit."""
    scheme = make_quantizer(quantizer, **options)
    return bits_a_row // scheme.bits_per_row(scheme.block) * scheme.block


def settings_of(name: str) -> Iterator[dict[str, Any]]:
    """The settings of a quantizer that are tried."""
    kind = QUANTIZERS[name]
    grid: dict[str, Any] = {"order": (1, 2), "beta": (1.1, 1.3, 1.5, 1.9), "block": (2, 3, 5, 9)}
    depths = range(kind.bit_range[0], min(kind.bit_range[1], 6) + 1)
    for bits, *values in product(depths, *(grid[key] for key in kind.options)):
        options = {"bits": bits, **dict(zip(kind.options, values, strict=True))}
        if (options.get("block", 1) - 1) % options.get("order", 1) == 0:
            yield options


def best_uses(train: Any, test: Any) -> Iterator[dict[str, Any]]:
    """Each scheme's best setting is chosen on a few seeds, and measured on others."""
    sigma = median_sigma(train)
    exact = ExactGram(gram(test, sigma=sigma))

    def error(features: Any, seeds: range) -> float:
        maps = (features.set_params(random_state=seed).fit(train) for seed in seeds)
        return float(np.mean([exact.off_diagonal_error(f.gram(test)) for f in maps]))

    def quantized(name: str, learn: str | None, options: dict[str, Any]) -> QuantizedFeatures:
        features = FourierFeatures(within(BUDGET, name, **options), sigma=sigma, learn=learn)
        return QuantizedFeatures(features, quantizer=name, **options)

    yield {
        "Scheme": "float32",
        "Error": error(FourierFeatures(BUDGET // 32, sigma=sigma), range(40)),
    }
    for name, learn in [*product(QUANTIZERS, [None]), ("phase", "data")]:
        choosing, measuring = (range(1), range(1, 6)) if learn else (range(5), range(5, 45))
        tried = list(settings_of(name))
        best = tried[np.argmin([error(quantized(name, learn, each), choosing) for each in tried])]
        yield {
            "Scheme": f"{name}, learned" if learn else name,
            "Error": error(quantized(name, learn, best), measuring),
            "Setting": ", ".join(f"{key} {value}" for key, value in best.items()),
        }


def budget(folder: Path | None) -> None:
    rows: Rows = []
    for name in available(["digits", "cpu"], folder):
        train, test, *_ = load(name, folder)
        rows += [{"Data": name, **row} for row in best_uses(train, test[:300])]
    table(f"RMS kernel error in {BUDGET} bits a row", rows, "bit-budget")
