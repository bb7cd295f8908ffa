"""The manual's recipe for PyTorch. That is no dependency, so `.ci/run` brings it from conda."""

import re
from pathlib import Path

import numpy as np
import pytest

import qmcviz

torch = pytest.importorskip("torch")
MANUAL = (Path(__file__).parent.parent / "docs" / "exporting.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [{}, {"n_components": 7}, {"form": "cos"}, {"learn": "data"}, {"learn": "target"}],
    ids=str,
)
def test_the_recipe_gives_the_same_features_and_their_gradients(X, options):
    (recipe,) = re.findall(r"```py\n(.*?)```", MANUAL, re.DOTALL)
    exec(recipe, names := {})
    features = qmcviz.FourierFeatures(**{"n_components": 16, "max_iter": 5} | options)
    expected = features.fit(X, X.sum(axis=1)).transform(X)
    waves = names["Waves"](features)
    found = waves(torch.tensor(X))
    np.testing.assert_allclose(found.detach(), expected, atol=1e-12)
    found.sum().backward()
    assert waves.frequencies.grad.abs().sum() > 0
