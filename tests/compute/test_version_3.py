"""The files and pickles were written by the release of format version 3, from table.csv."""

import copy
import io
import pickle
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
from sklearn.exceptions import InconsistentVersionWarning
from sklearn.utils.validation import has_fit_parameter

from qmcviz import FourierClassifier, FourierRegressor, QuantizedFeatures, load, read_table, save

FOLDER = Path(__file__).parent / "version_3"
EXPECTED = np.load(FOLDER / "expected.npz")
TABLE = read_table(FOLDER / "table.csv")
X = TABLE.drop(columns="target").assign(lift=TABLE.lift.mask(TABLE.index < 4))
KINDS = {"regressor": FourierRegressor, "classifier": FourierClassifier, "codes": QuantizedFeatures}


def answers(model):
    if isinstance(model, FourierRegressor):
        return model.predict_interval(X, confidence=0.9)
    return model.predict_proba(X) if isinstance(model, FourierClassifier) else model.encode(X)


def saved(model):
    save(model, file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("name", KINDS)
def test_files_and_pickles_keep_their_class_and_their_answers(name):
    with warnings.catch_warnings(action="ignore", category=InconsistentVersionWarning):
        pickled = pickle.loads((FOLDER / "loaded.pickle").read_bytes())[name]
    for old in (load(FOLDER / f"{name}.npz"), pickled):
        for model in (old, load(saved(old)), pickle.loads(pickle.dumps(old)), copy.copy(old)):
            assert type(model) is KINDS[name]
            assert has_fit_parameter(model, "sample_weight") == (name != "codes")
            np.testing.assert_allclose(answers(model), EXPECTED[name], rtol=1e-6)


def test_a_loaded_transformer_keeps_the_index_under_pandas_output():
    model = load(FOLDER / "codes.npz").set_output(transform="pandas")
    assert model.transform(X[5:9]).index.tolist() == [5, 6, 7, 8]
    assert model.fit_transform(X[50:], TABLE.target[50:]).index[0] == 50


@pytest.mark.slow
def test_any_wrong_bit_in_the_directory_is_refused_or_harmless():
    """The trained head's arrays are ones that another model may lack."""
    data = (FOLDER / "regressor.npz").read_bytes()
    rows = X[:3]
    expected = load(data).predict_interval(rows, 0.9)
    start = zipfile.ZipFile(io.BytesIO(data)).start_dir
    for k in range(start, len(data)):
        try:
            loaded = load(data[:k] + bytes([data[k] ^ 1 << k % 8]) + data[k + 1 :])
        except ValueError:
            continue
        np.testing.assert_array_equal(loaded.predict_interval(rows, 0.9), expected)


def test_a_file_of_today_is_refused_without_any_arrays_that_it_had():
    parts = dict(np.load(io.BytesIO(saved(load(FOLDER / "regressor.npz")))))
    del parts["intercepts"], parts["noise_variance"]
    np.savez(file := io.BytesIO(), **parts)
    with pytest.raises(ValueError, match=r"lacks the arrays \['intercepts', 'noise_variance'\]"):
        load(file.getvalue())
