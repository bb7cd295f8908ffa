"""What the benchmarks share: the data, and Markdown tables for their results."""

import argparse
import platform
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from sklearn import datasets
from sklearn.decomposition import PCA
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import MinMaxScaler

Rows = list[dict[str, Any]]
RESULTS = Path(__file__).parent.parent / "docs" / "results"
FILES = {
    "cpu": "cpu_act",
    "census": "census_house",
    "USPS": "usps_test",
    "MNIST": "mnist_5k",
    "housing": "housing",
}
BUNDLED = {
    "digits": "digits",
    "diabetes": "diabetes",
    "breast cancer": "breast_cancer",
    "wine": "wine",
}


def read(name: str, folder: Path | None) -> tuple[Any, Any]:
    """The unscaled rows and their targets."""
    if name in BUNDLED:
        return getattr(datasets, f"load_{BUNDLED[name]}")(return_X_y=True)
    assert folder is not None
    values = pd.read_csv(folder / f"{FILES[name]}.csv.gz").to_numpy(float)
    return values[:, :-1], values[:, -1]


def load(name: str, folder: Path, scaler: Any = MinMaxScaler, held_out: float = 0.2) -> list[Any]:
    """Training rows, held-out rows and their targets. Images are reduced to 250 columns by PCA."""
    X, y = read(name, folder)
    train, test, *targets = train_test_split(X, y, test_size=held_out, random_state=0)
    step = PCA(250, random_state=0) if name in ("USPS", "MNIST") else scaler()
    return [step.fit_transform(train), step.transform(test), *targets]


def relative_error(Z: Any, K: Any) -> float:
    return float(np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K))


def table(title: str, rows: Rows, name: str = "") -> None:
    """Print the rows. With a `name`, also keep them beside the manual."""
    if name:
        RESULTS.mkdir(exist_ok=True)
        pd.DataFrame(rows).to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.4g")

    def cell(value: Any) -> str:
        return f"{value:.3g}" if isinstance(value, float) else str(value)

    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, ["---"] * len(names), *([cell(row.get(n, "")) for n in names] for row in rows)]
    print(f"\n{title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def main(about: str | None, sections: Mapping[str, Callable[..., None]], *, data: bool) -> None:
    parser = argparse.ArgumentParser(description=about)
    if data:
        files = ", ".join(f"{name}.csv.gz" for name in FILES.values())
        parser.add_argument("folder", type=Path, help=f"holds {files}, each with its target last")
    parser.add_argument("--only", nargs="+", choices=sections, default=list(sections))
    arguments = parser.parse_args()
    print(f"{joblib.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in arguments.only:
        sections[name](*([arguments.folder] if data else []))
