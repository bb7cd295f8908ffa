"""A Series of widths goes by name, wherever the columns have names."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from qmcviz import FourierFeatures, QuantizedFeatures, box_discrepancy, gram, load, mmd_test, save

WIDTHS = [0.1, 1.0, 3.0, 9.0]


def reloaded(model):
    save(model, file := io.BytesIO())
    return load(file.getvalue())


def plain(sigma):
    return FourierFeatures(16, sigma=sigma, random_state=0)


def quantized(sigma):
    return QuantizedFeatures(plain(sigma), random_state=0)


def null(frame, **options):
    return mmd_test(frame[:30], frame[30:], n_permutations=9, rng=0, **options).null_distribution


USES = {
    "fit": lambda frame, sigma: plain(sigma).fit_transform(frame),
    "gram": lambda frame, sigma: gram(frame, sigma=sigma),
    "gram, named by Y": lambda frame, sigma: gram(frame.to_numpy(), frame, sigma=sigma),
    "exact test": lambda frame, sigma: null(frame, sigma=sigma),
    "test with features": lambda frame, sigma: null(frame, features=plain(sigma)),
    "quantized test": lambda frame, sigma: null(frame, features=quantized(sigma)),
    "discrepancy": lambda frame, sigma: box_discrepancy(frame, sigma, sigma=sigma),
    "refit": lambda frame, sigma: clone(reloaded(plain(sigma).fit(frame))).fit_transform(frame),
    "quantized refit": lambda frame, sigma: reloaded(quantized(sigma).fit(frame)).fit_transform(
        frame
    ),
}
every_use = pytest.mark.parametrize("use", USES.values(), ids=USES)


@every_use
@pytest.mark.parametrize("names", [list("abcd"), [0, 1, 2, 3]])
def test_the_order_of_a_series_does_not_matter(use, names, X):
    frame = pd.DataFrame(X, columns=names)
    widths = pd.Series([*WIDTHS, 5.0], [*names, "spare"])
    np.testing.assert_array_equal(use(frame, widths[::-1]), use(frame, WIDTHS))


@every_use
def test_a_series_without_labels_goes_by_position(use, X):
    frame = pd.DataFrame(X, columns=list("abcd"))
    np.testing.assert_array_equal(use(frame, pd.Series(WIDTHS)), use(frame, WIDTHS))


@every_use
@pytest.mark.parametrize(("labels", "cause"), [("abcx", r"none for \['d'\]"), ("abcda", "repeats")])
def test_a_missing_or_repeated_name_is_refused(use, labels, cause, X):
    with pytest.raises(ValueError, match=cause):
        use(pd.DataFrame(X, columns=list("abcd")), pd.Series(1.0, list(labels)))


def test_a_test_with_features_accepts_their_widths_again_only_under_the_same_names(X):
    frame = pd.DataFrame(X, columns=list("abcd"))
    widths = pd.Series(WIDTHS, list("abcd"))
    expected = null(frame, features=plain(widths))
    np.testing.assert_array_equal(null(frame, features=plain(widths), sigma=widths[::-1]), expected)
    with pytest.raises(ValueError, match="Set it there"):
        null(frame, features=plain(widths), sigma=pd.Series(WIDTHS, list("dcba")))


def test_a_box_and_widths_in_two_orders_are_refused(X):
    widths = pd.Series(WIDTHS, list("abcd"))
    with pytest.raises(ValueError, match="b and sigma must name the columns in the order"):
        box_discrepancy(X, widths, sigma=widths[::-1])


def test_a_file_without_labels_still_gives_each_column_its_width(X):
    """It was saved with the widths c = 3, b = 2, a = 1, for the columns a, b, c."""
    model = load(Path(__file__).parent / "version_1" / "series_sigma.npz")
    frame = pd.DataFrame(X[:, :3], columns=list("bca"))
    assert model.fit(frame).sigma_.tolist() == [2, 3, 1]
