"""The data sets that a link may name."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from sklearn import datasets

from . import openml
from .dataset import Dataset

CLOUD_ROWS = 1500


@dataclass(frozen=True)
class Builtin:
    """`load(label, d)` gives the data set. Only a synthetic one heeds the dimension d."""

    label: str
    load: Callable[[str, int], Dataset]
    has_dimension: bool = False
    openml_id: int | None = None
    sigma: float | None = None  # the width that a paper uses on the unscaled columns


def _bundled(loader: str, label: str, d: int) -> Dataset:
    bunch = getattr(datasets, loader)()
    classes = tuple(map(str, bunch.get("target_names", ())))
    code = f"from sklearn.datasets import {loader}\n\nX = {loader}().data"
    return Dataset(label, bunch.data.astype(float), bunch.target, classes, code=code)


def _cloud(draw: str, label: str, d: int) -> Dataset:
    """Independent coordinates, with a smooth target that varies along the diagonal."""
    rng = np.random.default_rng(0)
    X = getattr(rng, draw)((CLOUD_ROWS, d))
    along = X.sum(axis=1)
    y = np.sin((along - along.mean()) / along.std()) + 0.1 * rng.standard_normal(CLOUD_ROWS)
    code = f"import numpy as np\n\nX = np.random.default_rng(0).{draw}(({CLOUD_ROWS}, {d}))"
    return Dataset(label, X, y, code=code)


def _clusters(label: str, d: int) -> Dataset:
    X, y = datasets.make_blobs(CLOUD_ROWS, d, centers=4, cluster_std=3, random_state=0)
    code = (
        "from sklearn.datasets import make_blobs\n\n"
        f"X, _ = make_blobs({CLOUD_ROWS}, {d}, centers=4, cluster_std=3, random_state=0)"
    )
    return Dataset(label, X, y, tuple("ABCD"), code=code)


def _cosines(label: str, d: int) -> Dataset:
    """The regression problem of Zhang et al. (2021)."""
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (5000, 5))
    y = (X + np.cos(X**2) + np.cos(X)).sum(axis=1) + 0.5 * rng.standard_normal(len(X))
    code = "import numpy as np\n\nX = np.random.default_rng(0).uniform(-1, 1, (5000, 5))"
    return Dataset(label, X, y, code=code)


def _from_openml(label: str, data_id: int) -> Builtin:
    return Builtin(label, partial(openml.load, data_id), openml_id=data_id)


BUILTIN: dict[str, Builtin] = {
    "diabetes": Builtin("Diabetes", partial(_bundled, "load_diabetes")),
    "digits": Builtin("Digits", partial(_bundled, "load_digits")),
    "breast_cancer": Builtin("Breast cancer", partial(_bundled, "load_breast_cancer")),
    "wine": Builtin("Wine", partial(_bundled, "load_wine")),
    "gaussian": Builtin("Gaussian cloud", partial(_cloud, "standard_normal"), has_dimension=True),
    "uniform": Builtin("Uniform cloud", partial(_cloud, "random"), has_dimension=True),
    "clusters": Builtin("Four clusters", _clusters, has_dimension=True),
    "cosines": Builtin("Sum of cosines", _cosines, sigma=2.5**0.5),
    "cpu": _from_openml("cpu (OpenML)", 197),
    "usps": _from_openml("USPS (OpenML)", 41082),
    "mnist": _from_openml("MNIST (OpenML)", 554),
}


def load_builtin(name: str, d: int) -> Dataset:
    return BUILTIN[name].load(BUILTIN[name].label, d)
