import numpy as np
import pandas as pd
import pytest
from helpers import peak_memory
from scipy import stats

from qmcviz import FourierFeatures, QuantizedFeatures, gram, mmd_test
from qmcviz.compute.two_sample.permutations import label_blocks

KINDS = {
    "exact": None,
    "features": FourierFeatures(32),
    "complex": FourierFeatures(16, form="complex"),
    "stochastic": QuantizedFeatures(FourierFeatures(64), quantizer="stochastic", bits=1),
    "sigma_delta": QuantizedFeatures(FourierFeatures(96), quantizer="sigma_delta"),
    "semi": QuantizedFeatures(FourierFeatures(32), quantizer="semi"),
}
every_kind = pytest.mark.parametrize("features", KINDS.values(), ids=KINDS)


@every_kind
def test_false_alarms_are_about_alpha_and_a_real_shift_is_found(features, rng):
    def pvalue(shift):
        X, Y = rng.normal(size=(15, 2)), rng.normal(size=(25, 2)) + shift
        return mmd_test(X, Y, features=features, n_permutations=39, rng=rng).pvalue

    alarms = sum(pvalue(0) <= 0.1 for _ in range(300))
    assert stats.binomtest(alarms, 300, 0.1).pvalue > 0.001
    assert pvalue(3) == 1 / 40


@pytest.mark.parametrize("kind", ["exact", "features", "complex", "stochastic", "semi"])
def test_statistic_and_pvalue_agree_with_scipy(kind, rng):
    pooled = np.r_[rng.normal(size=(6, 2)), rng.normal(size=(5, 2)) + 0.7]
    features = KINDS[kind] and type(KINDS[kind])(
        **KINDS[kind].get_params(deep=False) | {"random_state": 0}
    )
    K = gram(pooled) if features is None else features.fit(pooled).gram(pooled).real

    def statistic(i, j):
        return K[i][:, i].mean() + K[j][:, j].mean() - K[i][:, j].mean() - K[j][:, i].mean()

    expected = stats.permutation_test(
        (np.arange(6), np.arange(6, 11)), statistic, alternative="greater"
    )
    options = {"features": features} if features else {"sigma": 1.0}
    result = mmd_test(pooled[:6], pooled[6:], n_permutations=40_000, rng=0, **options)
    assert result.statistic == pytest.approx(expected.statistic)
    assert result.pvalue == pytest.approx(expected.pvalue, abs=0.01)
    assert result.null_distribution.shape == (40_000,)


def test_permutations_across_blocks_are_uniform(rng):
    a = np.vstack([block.draw() for block in label_blocks(1000, 4000, 400, rng)])
    assert ((a > 0).sum(axis=0) == 1000).all()
    assert (a[:1000, 0] > 0).all()
    counts = (a[1500:2500, 1:] > 0).sum(axis=0)  # rows on both sides of a block's edge
    expected = stats.hypergeom(5000, 1000, 1000)
    assert (counts.mean(), counts.std()) == pytest.approx(
        (expected.mean(), expected.std()), rel=0.1
    )


@every_kind
def test_awkward_samples(features, rng):
    def pvalue(X, Y):
        return mmd_test(X, Y, features=features, n_permutations=99, rng=0).pvalue

    assert pvalue(np.full((9, 2), 1e6), np.full((30, 2), 1e6)) == 1
    assert pvalue([0, 1, 2, 3], [3, 2, 1, 0]) == 1
    mostly_zero = np.r_[np.zeros(160), rng.normal(5, 1, 40)]
    assert pvalue(mostly_zero, rng.permutation(mostly_zero)) > 0.9
    assert pvalue(mostly_zero, -mostly_zero) == 0.01


def test_a_seed_repeats_the_test_and_the_features_stay_unfitted(X):
    features = FourierFeatures(16)
    first, second = (mmd_test(X[:20], X[20:], features=features, rng=3) for _ in range(2))
    np.testing.assert_array_equal(first.null_distribution, second.null_distribution)
    assert vars(features) == vars(FourierFeatures(16))


def test_features_need_memory_for_one_block_of_rows(rng):
    X, Y = rng.normal(size=(2, 30_000, 1))
    with peak_memory() as peak:
        mmd_test(X, Y, features=FourierFeatures(256), n_permutations=499)
    assert peak.bytes < 60_000 * 256 * 8 / 2


@pytest.mark.parametrize(
    ("X", "Y", "options", "cause"),
    [
        ([1], [1, 2], {}, "X has too few rows"),
        ([1, 2], [1, np.nan], {}, "Y contains NaN at row 1"),
        (np.ones((3, 2)), np.ones((3, 3)), {}, "got 2 and 3"),
        (
            pd.DataFrame(np.eye(2), columns=[*"ab"]),
            pd.DataFrame(np.eye(2), columns=[*"ba"]),
            {},
            "order",
        ),
        (np.ones(9000), np.ones(9000), {}, "at most 10,000 rows.*features="),
        ([1, 2], [1, 2], {"n_permutations": 0}, "n_permutations"),
        ([1, 2], [1, 2], {"features": 64}, "features must be"),
        ([1, 2], [1, 2], {"features": FourierFeatures(), "sigma": 2.0}, "Set it there"),
    ],
)
def test_bad_input_names_its_cause(X, Y, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        mmd_test(X, Y, **options)
