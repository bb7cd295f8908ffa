"""The pickles were written by the release of format version 1, after each model had been used."""

import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import InconsistentVersionWarning

import qmcviz


def unpickled(name):
    with warnings.catch_warnings(action="ignore", category=InconsistentVersionWarning):
        return pickle.loads((Path(__file__).parent / "version_1" / name).read_bytes())


@pytest.fixture(scope="module")
def old():
    return unpickled("objects.pickle")


def test_methods_that_cloudpickle_wrote_load_too():
    methods = unpickled("methods.pickle")
    Z = qmcviz.FourierFeatures(4, random_state=0).fit_transform(np.eye(2))
    np.testing.assert_allclose(methods["transform"](np.eye(2)), Z)
    np.testing.assert_allclose(methods["gram"](np.eye(2)), Z @ Z.T)


def test_fitted_models_give_the_features_and_codes_that_they_gave(old, tmp_path):
    expected = old["expected"]
    X = expected["X"]
    for name, model in old["models"].items():
        qmcviz.save(model, tmp_path / "map.npz")
        for copy in (model, pickle.loads(pickle.dumps(model)), qmcviz.load(tmp_path / "map.npz")):
            np.testing.assert_allclose(copy.transform(X), expected[name], atol=1e-12)
            if isinstance(model, qmcviz.QuantizedFeatures):
                np.testing.assert_array_equal(copy.encode(X), expected[f"{name}_codes"])
                assert copy.features_.frequencies_.shape[1] == 3
        assert vars(model).keys() == vars(clone(model).fit(X)).keys()
    assert old["float32"].transform(X).dtype == np.float32


def test_a_seed_gives_an_unlearned_map_what_it_gave(old):
    X = old["expected"]["X"]
    for name, model in (old["models"] | {"phase": old["unfitted"]}).items():
        if name != "learned":
            features = clone(model).fit_transform(X)
            np.testing.assert_allclose(features, old["expected"][name], atol=1e-12)


def test_functions_and_results_load_too(old):
    assert old["functions"] == {name: vars(qmcviz)[name] for name in old["functions"]}
    X = old["expected"]["X"]
    again = qmcviz.mmd_test(X[:6], X[6:], n_permutations=9, rng=0)
    assert type(old["result"]) is type(again)
    np.testing.assert_allclose(old["result"].null_distribution, again.null_distribution)
