"""The data sets that a link may name."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from sklearn import datasets
from sklearn.utils import Bunch

from . import openml
from .dataset import Dataset

CLOUD_ROWS = 1500
_SEEDING = "import numpy as np\n\nrng = np.random.default_rng(0)\n"


@dataclass(frozen=True)
class Builtin:
    """`make(label, d)` gives the data set, unless it is on OpenML.

    Only a synthetic one heeds the dimension d.
    """

    label: str
    make: Callable[[str, int], Dataset] | None = None
    has_two_classes: bool = field(default=False, kw_only=True)
    has_dimension: bool = False
    openml_id: int | None = None
    sigma: float | None = None  # the width that a paper uses on the unscaled columns


def _bundled(loader: Callable[[], Bunch], label: str, d: int) -> Dataset:
    bunch = loader()
    classes = tuple(map(str, bunch.get("target_names", ())))
    code = f"from sklearn.datasets import {loader.__name__}\n\nX = {loader.__name__}().data"
    return Dataset(
        label,
        bunch.data.astype(float),
        bunch.target,
        classes,
        labels=tuple(map(str, bunch.feature_names)),
        code=code,
        target_code=f"y = {loader.__name__}().target",
    )


def _cloud(draw: Callable[..., NDArray[np.float64]], label: str, d: int) -> Dataset:
    """Independent coordinates, with a smooth target that varies along the diagonal."""
    rng = np.random.default_rng(0)
    X = draw(rng, (CLOUD_ROWS, d))
    along = X.sum(axis=1)
    y = np.sin((along - along.mean()) / along.std()) + 0.1 * rng.standard_normal(CLOUD_ROWS)
    call = f"{draw.__name__}(({CLOUD_ROWS}, {d}))"
    code = f"{_SEEDING}X = rng.{call}"
    target_code = (
        "along = X.sum(axis=1)\n"
        "y = np.sin((along - along.mean()) / along.std()) + 0.1 * rng.standard_normal(len(X))"
    )
    return Dataset(label, X, y, code=code, target_code=target_code)


def _clusters(label: str, d: int) -> Dataset:
    X, y = datasets.make_blobs(CLOUD_ROWS, d, centers=4, cluster_std=3, random_state=0)
    code = (
        "from sklearn.datasets import make_blobs\n\n"
        f"X, y = make_blobs({CLOUD_ROWS}, {d}, centers=4, cluster_std=3, random_state=0)"
    )
    return Dataset(label, X, y, tuple("ABCD"), code=code)


def _cosines(label: str, d: int) -> Dataset:
    """The regression problem of Zhang et al. (2024)."""
    rng = np.random.default_rng(0)
    X = rng.uniform(-1, 1, (5000, 5))
    y = (X + np.cos(X**2) + np.cos(X)).sum(axis=1) + 0.5 * rng.standard_normal(len(X))
    code = f"{_SEEDING}X = rng.uniform(-1, 1, (5000, 5))"
    target_code = "y = (X + np.cos(X**2) + np.cos(X)).sum(axis=1) + 0.5 * rng.standard_normal(5000)"
    return Dataset(label, X, y, code=code, target_code=target_code)


def _friedman(label: str, d: int) -> Dataset:
    """Friedman's (1991) first problem. Only the first five columns matter."""
    X, y = datasets.make_friedman1(CLOUD_ROWS, 20, noise=1.0, random_state=0)
    code = (
        "from sklearn.datasets import make_friedman1\n\n"
        f"X, y = make_friedman1({CLOUD_ROWS}, 20, noise=1.0, random_state=0)"
    )
    return Dataset(label, X, y, code=code)


BUILTIN: dict[str, Builtin] = {
    "diabetes": Builtin("Diabetes", partial(_bundled, datasets.load_diabetes)),
    "digits": Builtin("Digits", partial(_bundled, datasets.load_digits)),
    "breast_cancer": Builtin(
        "Breast cancer", partial(_bundled, datasets.load_breast_cancer), has_two_classes=True
    ),
    "wine": Builtin("Wine", partial(_bundled, datasets.load_wine)),
    "gaussian": Builtin(
        "Gaussian cloud", partial(_cloud, Generator.standard_normal), has_dimension=True
    ),
    "uniform": Builtin("Uniform cloud", partial(_cloud, Generator.random), has_dimension=True),
    "clusters": Builtin("Four clusters", _clusters, has_dimension=True),
    "cosines": Builtin("Sum of cosines", _cosines, sigma=2.5**0.5),
    "friedman": Builtin("Five useful columns of 20", _friedman),
    "cpu": Builtin("cpu (OpenML)", openml_id=197),
    "usps": Builtin("USPS (OpenML)", openml_id=41082),
    "mnist": Builtin("MNIST (OpenML)", openml_id=554),
}


def load_builtin(name: str, d: int, checkpoint: Callable[[], None] = lambda: None) -> Dataset:
    entry = BUILTIN[name]
    if entry.openml_id is not None:
        return openml.load(entry.label, entry.openml_id, checkpoint)
    assert entry.make is not None
    return entry.make(entry.label, d)
