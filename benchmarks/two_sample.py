"""The multiscale two-sample test beside MMD-FUSE and MMDAgg: level, power and speed."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from unittest import mock

import numpy as np
import two_sample_problems as problems
from common import main, table
from joblib import Parallel, delayed
from kt.mmdagg import mmdagg
from kt.mmdfuse import mmdfuse
from scipy import stats
from timing import in_turns, megabytes, seconds

from qmcviz import FourierFeatures, QuantizedFeatures, mmd_test

ALPHA = 0.05
PERMUTATIONS = 399

Test = Callable[..., bool]  # whether it rejects, given X, Y and a seed


def ours(X: Any, Y: Any, seed: int, **options: Any) -> bool:
    defaults: dict[str, Any] = {"sigma": "multiscale", "n_permutations": PERMUTATIONS}
    return mmd_test(X, Y, rng=seed, **defaults | options).pvalue <= ALPHA


def fuse(X: Any, Y: Any, seed: int, n_permutations: int = PERMUTATIONS) -> bool:
    return mmdfuse(X, Y, ALPHA, number_permutations=n_permutations, seed=seed)


def agg(X: Any, Y: Any, seed: int, n_permutations: int = PERMUTATIONS) -> bool:
    """It takes that many permutations for its quantiles, and as many again for its level."""
    return mmdagg(X, Y, ALPHA, B1=n_permutations, B2=n_permutations, seed=seed)


def with_features(m: int) -> Test:
    return partial(ours, features=FourierFeatures(m))


PEERS: dict[str, Test] = {"Multiscale, exact": ours, "MMD-FUSE": fuse, "MMDAgg": agg}


def _trial(problem: problems.Problem, tests: Mapping[str, Test], seed: int) -> list[Any]:
    X, Y = problem(np.random.default_rng([seed, 2]))
    outcomes = []
    for test in tests.values():
        start = time.perf_counter()
        outcomes.append([test(X, Y, seed), time.perf_counter() - start])
    return outcomes


def rejections(
    problem: problems.Problem, tests: Mapping[str, Test], trials: int
) -> dict[str, tuple[float, float]]:
    """Each test's share of rejections on the same samples, and its median seconds on one core."""
    work = (delayed(_trial)(problem, tests, seed) for seed in range(trials))
    outcomes = np.array(Parallel(-1)(work))
    shares = outcomes[:, :, 0].mean(axis=0)
    times = np.median(outcomes[:, :, 1], axis=0)
    return dict(zip(tests, zip(shares, times, strict=True), strict=True))


def _powers(problem: problems.Problem, tests: Mapping[str, Test], trials: int) -> dict[str, float]:
    return {name: share for name, (share, _) in rejections(problem, tests, trials).items()}


def level() -> None:
    trials = 2000
    one_bit = QuantizedFeatures(FourierFeatures(64), quantizer="stochastic", bits=1)
    cases = {
        "12 rows against 108": (problems.unequal_sizes, None),
        "Many ties": (problems.many_ties, None),
        "Mixed columns": (problems.mixed_columns, None),
        "12 rows against 108, 32 features": (problems.unequal_sizes, FourierFeatures(32)),
        "Mixed columns, phases of 4 bits": (
            problems.mixed_columns,
            QuantizedFeatures(FourierFeatures(32)),
        ),
        "Many ties, features of 1 bit": (problems.many_ties, one_bit),
    }
    low, high = np.divide(stats.binom.interval(0.95, trials, ALPHA), trials)
    rows = []
    for name, (problem, features) in cases.items():
        test = partial(ours, features=features, n_permutations=199)
        alarms = _powers(problem, {"False alarms": test}, trials)
        rows.append({"Samples": name, **alarms, "Band from": low, "Band to": high})
    table(f"False alarms at α = {ALPHA}, in {trials} trials", rows, "two-sample-level")


def power() -> None:
    tests = PEERS | {"Median σ, exact": partial(ours, sigma="median")}
    rows = [
        {"Problem": name, **_powers(problem, tests, 300)}
        for name, problem in problems.DIFFERENT.items()
    ]
    table("Power in 300 trials", rows, "two-sample-power")


def features_needed() -> None:
    tests = {f"{m} features": with_features(m) for m in (16, 64, 256, 1024)} | {"Exact": ours}
    names = [
        "Arcs, g = 0.015",
        "Four blobs, one widened",
        "Means moved, d = 8",
        "Scale changed, d = 20",
        "Digits, a class missing",
    ]
    rows = [{"Problem": name, **_powers(problems.DIFFERENT[name], tests, 150)} for name in names]
    table("Power in 150 trials, by the features at each width", rows, "two-sample-features")


def power_against_seconds() -> None:
    most_rows = {"MMD-FUSE": 800, "MMDAgg": 800}  # beyond these they take too long to repeat
    tests = PEERS | {"Multiscale, 64 features": with_features(64)}
    rows = []
    for n in (100, 200, 400, 800, 1600):
        affordable = {name: test for name, test in tests.items() if n <= most_rows.get(name, n)}
        outcomes = rejections(partial(problems.moved_means, n=n, shift=0.07), affordable, 80)
        for name, (share, taken) in outcomes.items():
            rows.append({"Test": name, "Rows a sample": n, "Power": share, "Seconds": taken})
    table("Eight means moved by 0.07, in 80 trials", rows, "two-sample-seconds")


def speed() -> None:
    rng = np.random.default_rng(0)
    X, Y = rng.normal(size=(2, 500, 10))
    rows = []
    for count in (199, 999, 1999):
        works = (partial(test, X, Y, 0, n_permutations=count) for test in PEERS.values())
        rows.append({"Permutations": count, **dict(zip(PEERS, in_turns(*works), strict=True))})
    table("Seconds for 500 + 500 rows of 10 columns", rows, "two-sample-speed")


def many_rows() -> None:
    """Where landmarks take over from the exact kernel, beside both other ways to test."""
    n = 5000
    cases = {
        "Means moved, d = 8": partial(problems.moved_means, n=n, shift=0.026),
        "Scale changed, d = 20": partial(problems.scaled, n=n, factor=1.012),
        "Four blobs, one widened": partial(problems.four_blobs, n=n, factor=1.12),
        "Ripple, d = 2": partial(problems.ripple, 2, 3, 0.24, n=n),
    }

    def exact(X: Any, Y: Any, seed: int) -> bool:
        with mock.patch("qmcviz.compute.two_sample.mmd.MOST_EXACT_MULTISCALE_ROWS", 2 * n):
            return ours(X, Y, seed, n_permutations=99)

    tests: dict[str, Test] = {
        "Exact": exact,
        "Landmarks": partial(ours, n_permutations=99),
        "256 Fourier features": partial(with_features(256), n_permutations=99),
    }
    rows = [{"Problem": name, **_powers(problem, tests, 30)} for name, problem in cases.items()]
    table(f"Power on {n} + {n} rows, in 30 trials", rows, "two-sample-many-rows")


def growth() -> None:
    def whole_answer(X: Any, Y: Any) -> Any:
        return mmd_test(X, Y, sigma="multiscale").column_scores

    rows = []
    for n in (1500, 1501, 5000, 5001, 50_000):
        work = partial(whole_answer, *np.random.default_rng(0).normal(size=(2, n, 10)))
        peaks: list[float] = []
        taken = seconds(partial(_note_peak, work, peaks), 0, 1)
        rows.append({"Rows a sample": n, "Seconds": taken, "Peak MB": peaks[0]})
    table("As it runs by itself, with 999 permutations", rows, "two-sample-growth")


def _note_peak(work: Callable[[], Any], peaks: list[float]) -> None:
    peaks.append(megabytes(work))


if __name__ == "__main__":
    sections = [level, power, features_needed, power_against_seconds, speed, many_rows, growth]
    main(__doc__, {section.__name__: section for section in sections}, data=False)
