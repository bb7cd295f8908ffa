"""`mmd_test` on rows that are not independent, and the size of a difference."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from helpers import autoregression
from scipy import signal, stats

from qmcviz import FourierFeatures, QuantizedFeatures, gram, mmd_test
from qmcviz.compute.two_sample import block_statistics, permutations
from qmcviz.compute.two_sample.blocks import block_edges, block_means
from qmcviz.compute.two_sample.dependence import block_for_samples

DEPENDENT = {
    "autoregressive": lambda rng: autoregression(rng, 2000, 0.9),
    "moving average": lambda rng: signal.lfilter(np.ones(8), 1, rng.normal(size=(3, 2000))).T,
    "repeated": lambda rng: rng.normal(size=(200, 8)).repeat(3, axis=0),
    "grouped": lambda rng: rng.normal(size=(100, 3)).repeat(20, 0) + rng.normal(size=(2000, 3)),
}


def alarms(make, n_trials, **options):
    def pvalue(seed):
        X, Y = np.split(make(np.random.default_rng(seed)), 2)
        features = FourierFeatures(32)
        return mmd_test(X, Y, features=features, n_permutations=99, rng=seed, **options).pvalue

    return sum(pvalue(seed) <= 0.05 for seed in range(n_trials))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The rows hold too few")
@pytest.mark.parametrize("kind", DEPENDENT)
def test_blocks_keep_the_level_that_single_rows_lose(kind):
    assert alarms(DEPENDENT[kind], 200, block="auto") <= 16
    assert alarms(DEPENDENT[kind], 20) >= 8


def test_independent_rows_are_shuffled_singly_whatever_their_difference(rng):
    blocks = [
        block_for_samples(rng.normal(size=(n, d)), 3 + rng.exponential(size=(n, d)))
        for n in (20, 100, 1000)
        for d in (1, 10)
        for _ in range(30)
    ]
    assert np.mean(np.array(blocks) > 1) < 0.03
    X, Y = rng.normal(size=(2, 80, 3))
    assert len({mmd_test(X, Y, block=b, rng=0).pvalue for b in (None, 1, "auto")}) == 1


def test_rare_categories_and_seasons_are_no_long_dependence(rng):
    rare = (rng.random((2, 600, 80)) < 0.005).astype(float)
    week = np.sin(2 * np.pi * np.arange(4000) / 7)[:, None] + 0.01 * rng.normal(size=(4000, 1))
    assert block_for_samples(*rare) <= 4
    assert block_for_samples(*np.split(week, 2)) <= 28


def test_a_few_repeats_are_found_and_so_is_a_slow_swing_of_a_long_sample(rng):
    X, Y = rng.normal(size=(2, 2000, 10))
    X[1::80] = X[::80]
    assert block_for_samples(X, Y) > 1
    long = rng.normal(size=(200, 1)).repeat(500, axis=0) + 3 * rng.normal(size=(100_000, 1))
    assert block_for_samples(*np.split(long, 2)) > 500


@pytest.mark.parametrize("block", ["auto", 150])
def test_too_few_stretches_give_a_warning_and_no_evidence(block, rng):
    X, Y = np.split(rng.normal(size=(600, 2)).cumsum(axis=0), 2)
    with pytest.warns(UserWarning, match="too few independent stretches"):
        result = mmd_test(X, Y, sigma="multiscale", block=block, n_permutations=99)
    assert (result.pvalue, result.is_conclusive) == (1, False)
    assert (result.widths.pvalue == 1).all()
    assert not result.column_scores.any()


def trimmed_by_hand(K, edges, labels):
    means = np.add.reduceat(np.eye(len(K)), edges[:-1]) / np.diff(edges)[:, None]
    centring = np.eye(len(means)) - 1 / len(means)
    G = centring @ means @ K @ means.T @ centring
    is_far = np.abs(np.subtract.outer(range(len(G)), range(len(G)))) > 1
    return np.einsum("il,ij,jl->l", labels, is_far * (G - G[is_far].mean()), labels)


@pytest.mark.parametrize("features", [None, FourierFeatures(16, sigma=1.5, random_state=0)])
def test_the_statistic_is_that_of_the_blocks_gram_matrix_without_neighbours(features, rng):
    X, Y = rng.normal(size=(83, 2)), rng.normal(size=(1130, 2))
    pooled = np.vstack([X, Y])
    K = features.fit(pooled).gram(pooled) if features else gram(pooled, sigma=1.5)
    labels = block_statistics.BlockLabels.of([83, 1130], 20, 30, np.random.default_rng(1))
    expected = trimmed_by_hand(K, labels.edges, permutations.all_labels(labels.permuted))

    options = {"features": features, "sigma": 1.5, "n_permutations": 30, "rng": 1}
    result = mmd_test(X, Y, block=20, **options)
    assert result.statistic == pytest.approx(mmd_test(X, Y, **options).statistic)
    np.testing.assert_allclose(
        result.null_distribution - result.statistic, expected[1:] - expected[0], atol=1e-10
    )


@pytest.mark.parametrize("features", [FourierFeatures(16), QuantizedFeatures(quantizer="semi")])
def test_dask_gives_what_memory_gives(features, rng):
    X, Y = np.split(autoregression(rng, 3000, 0.5), [1300])
    options = {"features": features, "block": "auto", "n_permutations": 50, "rng": 0}
    in_memory = mmd_test(X, Y, **options)
    lazy = mmd_test(da.from_array(X, 333), da.from_array(Y, 700), **options)
    assert lazy.block == in_memory.block > 1
    np.testing.assert_allclose(lazy.null_distribution, in_memory.null_distribution, atol=1e-10)
    assert lazy.effect_size == pytest.approx(in_memory.effect_size)


def test_a_small_sample_beside_thousands_of_blocks_is_judged_rightly(rng):
    X, Y = rng.normal(size=(9000, 2)), rng.normal(size=(40, 2))
    options = {"features": FourierFeatures(32), "block": 2, "n_permutations": 99, "rng": 0}
    single = mmd_test(X, Y, **options | {"block": None})
    assert mmd_test(X, Y, **options).pvalue == pytest.approx(single.pvalue, abs=0.05)
    assert mmd_test(X, Y + 1, **options).pvalue == 0.01


@pytest.mark.parametrize("block", [1, 7, 512, 600, 5000])
def test_block_means_are_plain_means(block, rng):
    rows = rng.normal(size=(2500, 2))
    edges = block_edges(len(rows), block)
    expected = [np.sin(part).mean(axis=0) for part in np.split(rows, edges[1:-1])]
    for form in (rows, da.from_array(rows, 410)):
        np.testing.assert_allclose(block_means(np.sin, form, edges), expected, atol=1e-12)


def test_column_scores_allow_for_blocks_and_still_find_a_step(rng):
    tables = [np.split(autoregression(rng, 3000, 0.9), 2) for _ in range(10)]
    quick = {"features": FourierFeatures(8), "n_permutations": 1}

    def highest(block):
        return [mmd_test(X, Y, block=block, **quick).column_scores.max() for X, Y in tables]

    assert max(highest("auto")) < 3 < np.median(highest(None))
    X, Y = tables[0]
    assert list(mmd_test(X, np.add(Y, [0, 2, 0]), block="auto", **quick).column_scores > 3) == [
        0,
        1,
        0,
    ]


def test_a_rare_value_in_a_small_sample_gets_no_more_than_fishers_evidence():
    X, Y = np.arange(600) < 1, np.arange(12) < 2
    exact = stats.fisher_exact([[1, 599], [2, 10]]).pvalue
    (score,) = mmd_test(X, Y, sigma=1.0, n_permutations=1).column_scores
    assert -np.log10(exact) / 2 < score < -np.log10(exact)


@pytest.mark.parametrize(("n", "features"), [(600, None), (8000, FourierFeatures(64))])
@pytest.mark.parametrize("shift", [0, 0.4, 1.5])
def test_the_effect_size_is_that_of_the_best_ranking_of_two_normals(n, features, shift, rng):
    X, Y = rng.normal(size=(2, n, 2))
    Y[:, 1] += shift
    result = mmd_test(X, Y, features=features, sigma="multiscale", n_permutations=19, rng=0)
    assert result.effect_size == pytest.approx(stats.norm.cdf(shift / 2**0.5), abs=1.5 / n**0.5)
    distances = [stats.ks_2samp(x, y).statistic for x, y in zip(X.T, Y.T, strict=True)]
    np.testing.assert_allclose(result.column_effects, distances)


def test_with_no_difference_the_choice_of_a_bandwidth_does_not_raise_the_effect_size(rng):
    tests = (
        mmd_test(*rng.normal(size=(2, 40, 3)), sigma="multiscale", n_permutations=1)
        for _ in range(100)
    )
    assert np.mean([test.effect_size for test in tests]) == pytest.approx(0.5, abs=0.02)


def test_a_pickle_keeps_the_effects_under_the_columns_names(rng):
    X, Y = (pd.DataFrame(rng.normal(k, size=(2 + k, 2)), columns=["a", "b"]) for k in (0, 50))
    result = pickle.loads(pickle.dumps(mmd_test(X, Y, rng=0)))
    assert (result.effect_size, result.block) == (1, 1)
    assert result.column_effects.to_dict() == {"a": 1, "b": 1}


@pytest.mark.parametrize("block", [0, -3, 2.5, "many", True])
def test_a_bad_block_is_named(block, X):
    with pytest.raises((TypeError, ValueError), match="block"):
        mmd_test(X, X, block=block)
