"""What the benchmarks share: the data, and Markdown tables for their results."""

import argparse
import platform
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from plots import RESULTS, draw
from sklearn import datasets
from sklearn.decomposition import PCA
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import MinMaxScaler

from qmcviz import FourierFeatures
from qmcviz.data.builtin import BUILTIN, load_builtin
from qmcviz.data.openml_download import download

Rows = list[dict[str, Any]]
FILES = {
    "cpu": "cpu_act",
    "census": "census_house",
    "USPS": "usps_test",
    "MNIST": "mnist_5k",
    "housing": "housing",
}
# The built-in name of each, and as many rows as its file has.
ON_OPENML = {"cpu": ("cpu", 8192), "USPS": ("usps", 2007), "MNIST": ("mnist", 5000)}
BUNDLED = {
    "digits": "digits",
    "diabetes": "diabetes",
    "breast cancer": "breast_cancer",
    "wine": "wine",
}


def read(name: str, folder: Path | None) -> tuple[Any, Any]:
    """The unscaled rows and their targets: bundled, or from the folder, or else from OpenML."""
    if name in BUNDLED:
        return getattr(datasets, f"load_{BUNDLED[name]}")(return_X_y=True)
    if path := _file(name, folder):
        values = pd.read_csv(path).to_numpy(float)
        return values[:, :-1], values[:, -1]
    builtin, n_rows = ON_OPENML[name]
    dataset = load_builtin(builtin, 0)
    assert dataset.y is not None
    return dataset.X[:n_rows], dataset.y[:n_rows]


def available(names: Iterable[str], folder: Path | None) -> list[str]:
    """Those that can be read. It downloads what it must, and says what it leaves out."""
    return [name for name in names if name not in FILES or _file(name, folder) or _fetched(name)]


def _file(name: str, folder: Path | None) -> Path | None:
    path = folder and folder / f"{FILES[name]}.csv.gz"
    return path if path and path.exists() else None


@cache
def _fetched(name: str) -> bool:
    if name not in ON_OPENML:
        print(f"Leaving out {name}, which needs {FILES[name]}.csv.gz in a folder.")
        return False
    entry = BUILTIN[ON_OPENML[name][0]]
    assert entry.openml_id is not None
    try:
        download(entry.label, entry.openml_id)
    except (OSError, ValueError) as error:
        print(f"Leaving out {name}. {error}")
        return False
    return True


def load(
    name: str, folder: Path | None, scaler: Any = MinMaxScaler, held_out: float = 0.2
) -> list[Any]:
    """Training rows, held-out rows and their targets. Images are reduced to 250 columns by PCA."""
    X, y = read(name, folder)
    train, test, *targets = train_test_split(X, y, test_size=held_out, random_state=0)
    step = PCA(250, random_state=0) if name in ("USPS", "MNIST") else scaler()
    return [step.fit_transform(train), step.transform(test), *targets]


def median_sigma(X: Any) -> Any:
    return FourierFeatures(1, random_state=0).fit(X).sigma_


def relative_error(Z: Any, K: Any) -> float:
    return float(np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K))


def table(title: str, rows: Rows, name: str = "") -> None:
    """Print the rows. With a `name`, also keep them and their plot beside the manual."""
    if not rows:
        print(f"\n{title}: there is no data for it.")
        return
    if name:
        RESULTS.mkdir(exist_ok=True)
        pd.DataFrame(rows).to_csv(RESULTS / f"{name}.csv", index=False, float_format="%.4g")
        draw(name)

    def cell(value: Any) -> str:
        return f"{value:.3g}" if isinstance(value, float) else str(value)

    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, ["---"] * len(names), *([cell(row.get(n, "")) for n in names] for row in rows)]
    print(f"\n{title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def main(about: str | None, sections: Mapping[str, Callable[..., None]], *, data: bool) -> None:
    parser = argparse.ArgumentParser(description=about)
    if data:
        files = ", ".join(f"{name}.csv.gz" for name in FILES.values())
        parser.add_argument(
            "folder",
            nargs="?",
            type=Path,
            help=f"may hold {files}, each with its target last. Without it, the data is "
            "scikit-learn's and OpenML's",
        )
    parser.add_argument("--only", nargs="+", choices=sections, default=list(sections))
    arguments = parser.parse_args()
    if data and arguments.folder and not arguments.folder.is_dir():
        parser.error(f"folder must be a folder that exists; got {arguments.folder}")
    print(f"{joblib.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in arguments.only:
        sections[name](*([arguments.folder] if data else []))
