import pickle
from itertools import combinations

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from helpers import peak_memory
from scipy import stats
from scipy.spatial.distance import pdist

from qmcviz import FourierFeatures, QuantizedFeatures, gram, mmd_test
from qmcviz.compute.two_sample import ranking
from qmcviz.compute.two_sample.column_evidence import column_evidence
from qmcviz.compute.two_sample.landmarks import landmark_maps
from qmcviz.compute.two_sample.permutations import all_labels, label_blocks
from qmcviz.compute.two_sample.sweep import multiscale_sweeps
from qmcviz.experiments.studies.mmd.samples import synthetic

KINDS = {
    "exact": None,
    "features": FourierFeatures(32),
    "complex": FourierFeatures(16, form="complex"),
    "phase": QuantizedFeatures(FourierFeatures(32)),
    "semi": QuantizedFeatures(FourierFeatures(32), quantizer="semi"),
}
every_kind = pytest.mark.parametrize("features", KINDS.values(), ids=KINDS)


def multiscale(X, Y, **options):
    return mmd_test(X, Y, **{"sigma": "multiscale", "n_permutations": 99, "rng": 0} | options)


@pytest.mark.parametrize("values", ["continuous", "tied"])
def test_the_level_is_exact_over_every_split_of_the_rows(values, rng):
    """Whichever split is the observed one, no more than a share α of them have p ≤ α."""
    rows = rng.normal(size=(9, 2)) if values == "continuous" else rng.integers(2, size=(9, 2))
    splits = [np.isin(range(9), first) for first in combinations(range(9), 4)]
    a = np.where(splits, 1 / 4, -1 / 5).T
    statistics = np.array([np.sum(a * (gram(rows, sigma=s) @ a), axis=0) for s in (0.2, 1, 5)])
    turns = (np.roll(statistics, -k, axis=1) for k in range(len(splits)))
    pvalues = np.array([ranking.pvalue(ranking.combined(t, np.array([1, 1, 2]))) for t in turns])
    assert all(np.mean(pvalues <= alpha) <= alpha + 1e-12 for alpha in pvalues)
    assert values == "tied" or len(set(pvalues)) == len(splits)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["exact", "phase"])
def test_false_alarms_are_about_alpha_with_unequal_sizes_and_mixed_columns(kind, rng):
    def pvalue():
        rows = np.c_[rng.normal(size=40), rng.integers(2, size=40)]
        return multiscale(rows[:10], rows[10:], features=KINDS[kind], rng=rng).pvalue

    assert stats.binomtest(sum(pvalue() <= 0.2 for _ in range(150)), 150, 0.2).pvalue > 0.001


def test_it_finds_the_ripple_that_the_median_misses(rng):
    pairs = [np.split(synthetic("arcs", 0.04, 2)(60, rng)[60:], 2) for _ in range(20)]
    found = [multiscale(*pair) for pair in pairs]
    at_median = [multiscale(*pair, sigma="median") for pair in pairs]
    assert sum(result.pvalue <= 0.05 for result in found) >= 19
    assert sum(result.pvalue <= 0.05 for result in at_median) <= 4
    assert np.median([result.sigma for result in found]) < at_median[0].sigma / 10


@pytest.mark.parametrize("kernel", ["gaussian", "laplacian", "matern32"])
def test_each_width_has_the_mmd_of_its_kernel(kernel, rng):
    X = rng.normal(size=(250, 3))
    Y = rng.normal(size=(520, 3)) * 1.2
    result = multiscale(X, Y, kernel=kernel)
    assert len(set(result.widths.kernel) | {kernel, "laplacian"}) == 2
    for name, sigma, mmd2 in result.widths[["kernel", "sigma", "mmd2"]].to_numpy():
        pairs = [(X, X), (Y, Y), (X, Y)]
        xx, yy, xy = (gram(*pair, kernel=name, sigma=sigma).mean() for pair in pairs)
        assert mmd2 == pytest.approx(xx + yy - 2 * xy)
    at_least = np.sum(result.null_distribution >= result.statistic)
    assert result.pvalue == (1 + at_least) / 100


def test_the_widths_span_the_distances_and_follow_their_unit(X):
    widths = multiscale(X[:30], X[30:]).widths
    short, long = np.quantile(pdist(X), [0.05, 0.95])
    np.testing.assert_allclose(widths.sigma[:8], np.geomspace(short / 3, 2 * long, 8))
    in_other_units = multiscale(1e6 * X[:30] + 1e9, 1e6 * X[30:] + 1e9).widths
    np.testing.assert_allclose(in_other_units.sigma, 1e6 * widths.sigma)
    np.testing.assert_allclose(in_other_units.pvalue, widths.pvalue)


def test_moved_labels_order_the_permutations_as_the_unbiased_mmd_does(X, rng):
    K = gram(X, sigma=0.4)
    a = all_labels(label_blocks(12, 48, 50, rng, unbiased=True))[:, 1:]
    off_diagonal = K - np.eye(60)
    unbiased = [
        off_diagonal[x][:, x].sum() / (12 * 11)
        + off_diagonal[~x][:, ~x].sum() / (48 * 47)
        - 2 * K[x][:, ~x].mean()
        for x in (a > 0).T
    ]
    assert np.corrcoef(unbiased, np.sum(a * (K @ a), axis=0))[0, 1] == pytest.approx(1, abs=1e-12)


def test_many_features_give_the_exact_mmd_at_each_width(rng):
    X, Y = rng.normal(size=(2, 80, 2))
    exact = multiscale(X, Y + 1).widths
    estimate = multiscale(X, Y + 1, features=FourierFeatures(4096)).widths
    np.testing.assert_allclose(estimate.sigma, exact.sigma)
    np.testing.assert_allclose(estimate.mmd2, exact.mmd2, rtol=0.05)


@every_kind
def test_awkward_samples(features):
    def pvalue(X, Y):
        return multiscale(X, Y, features=features).pvalue

    assert pvalue(np.full((9, 2), 1e6), np.full((300, 2), 1e6)) == 1
    assert pvalue([0, 1, 2, 3], [3, 2, 1, 0]) == 1
    assert pvalue(np.zeros(30), np.ones(20)) == 0.01
    # Four rows can be paired in three ways, and this one parts them most. With few features, a
    # second pairing can tie with it by coming first at some narrow width.
    fewest = multiscale([0, 1], [2, 3], features=features, n_permutations=999).pvalue
    allowed = [1 / 3] if features is None else [1 / 3, 2 / 3]
    assert fewest in [pytest.approx(share, abs=0.05) for share in allowed]


@every_kind
@pytest.mark.parametrize("sigma", ["median", "multiscale"])
def test_the_witness_parts_the_samples_by_their_mmd(features, sigma, rng):
    X = rng.normal(size=(40, 2))
    Y = rng.normal(size=(60, 2)) + 1
    result = pickle.loads(pickle.dumps(multiscale(X, Y, features=features, sigma=sigma)))
    (mmd2,) = result.widths.query("kernel == @result.kernel and sigma == @result.sigma").mmd2
    assert result.witness(X).mean() - result.witness(Y).mean() == pytest.approx(mmd2)
    if features is None:
        means = [gram(Y[:5], rows, kernel=result.kernel, sigma=result.sigma) for rows in (X, Y)]
        np.testing.assert_allclose(result.witness(Y[:5]), means[0].mean(1) - means[1].mean(1))


def test_named_columns_name_the_scores_and_order_the_witness(rng):
    X, Y = (pd.DataFrame(rows, columns=[*"abc"]) for rows in rng.normal(size=(2, 100, 3)))
    result = multiscale(X, Y.assign(b=Y.b + 1))
    assert result.column_scores.idxmax() == "b"
    np.testing.assert_array_equal(result.witness(X[[*"cab"]]), result.witness(X.to_numpy()))
    with pytest.raises(ValueError, match=r"it has not \['c'\]"):
        result.witness(X[[*"ab"]])
    with pytest.raises(ValueError, match="the samples' 3 columns"):
        result.witness(np.ones((4, 2)))


CHANGES = {
    "mean": lambda column, rng: column + 0.5,
    "spread": lambda column, rng: column * 1.6,
    "shape": lambda column, rng: np.sign(column) * 0.9 + 0.4 * rng.normal(size=len(column)),
    "stuck": lambda column, rng: np.where(rng.random(len(column)) < 0.25, 0, column),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("shared", [0, 2], ids=["independent", "correlated"])
def test_one_changed_column_of_twenty_comes_first(change, shared, rng):
    for changed in range(0, 20, 4):
        rows = rng.normal(size=(800, 20)) + shared * rng.normal(size=(800, 1))
        X, Y = np.split(rows / rows.std(), 2)
        Y[:, changed] = CHANGES[change](Y[:, changed], rng)
        assert column_evidence(X, Y).scores.argmax() == changed


@pytest.mark.parametrize("features", [None, FourierFeatures(16)], ids=["exact", "features"])
def test_a_pair_whose_correlation_alone_changed_comes_first(features, rng):
    for _ in range(5):
        X, Y = rng.normal(size=(2, 300, 20))
        Y[:, 11] = 0.6 * Y[:, 4] + 0.8 * Y[:, 11]
        scores = multiscale(X, Y, features=features).column_scores
        assert set(np.argsort(scores)[-2:]) == {4, 11}


def test_a_shuffled_column_comes_before_those_that_it_went_with(rng):
    X, Y = rng.normal(size=(2, 300, 8)) + 2 * rng.normal(size=(2, 300, 1))
    Y[:, 5] = rng.permutation(Y[:, 5])
    assert column_evidence(X, Y).scores.argmax() == 5


def test_unchanged_columns_seldom_score_three(rng):
    def scores():
        rows = np.c_[rng.normal(size=(300, 4)), rng.random((300, 4)) < [0, 0.01, 0.1, 0.5]]
        return column_evidence(rows[:60], rows[60:]).scores

    assert np.mean(np.array([scores() for _ in range(150)]) > 3) < 0.005


def test_a_value_that_becomes_the_commoner_changes_no_dependence(rng):
    def rows(n_ones):
        switch = np.arange(400) < n_ones
        return np.c_[switch, 2 * switch + rng.normal(size=400)]

    assert column_evidence(rows(195), rows(205)).scores.max() < 2


def test_rounding_is_no_evidence_but_a_shift_far_from_the_origin_is(rng):
    X = np.c_[rng.choice([0.62, 0.71, 0.98], 400), np.full(400, 0.3), rng.normal(1.7e12, 1, 400)]
    Y = np.c_[X[:, 0].astype(np.float32), np.full(400, 0.1 + 0.2), X[:, 2] + 0.5]
    rounded, constant, far = column_evidence(X, Y).alone
    assert (rounded, constant) == (0, 0)
    assert far > 5


def test_a_result_with_features_outlives_its_lazy_rows_and_pickles_small(rng):
    rows = rng.normal(size=(8000, 4))
    rows[:4000, 2] += 1
    lazy = da.ones(rows.shape, chunks=-1).map_blocks(lambda ones: ones * rows, meta=rows[:0])
    result = mmd_test(lazy[:4000], lazy[4000:], features=FourierFeatures(8), n_permutations=9)
    rows[:] = 0
    saved = pickle.dumps(result)
    assert len(saved) < 10_000
    assert pickle.loads(saved).column_scores.argmax() == 2


@pytest.mark.slow
def test_past_the_exact_limit_it_picks_features_and_keeps_to_blocks(rng):
    X, Y = rng.normal(size=(2, 20_000, 2))
    Y[:, 1] *= 1.1
    with peak_memory() as peak:
        result = multiscale(X, Y)
    assert (result.pvalue, result.column_scores.argmax()) == (0.01, 1)
    assert peak.bytes < 40_000 * 256 * 8 / 2  # half the features of a single width


@pytest.mark.parametrize("kind", ["exact", "features", "phase"])
def test_lazy_rows_give_the_results_of_memory(kind, rng):
    rows = rng.normal(size=(300 if kind == "exact" else 5000, 3))
    rows[:100, 2] += 1
    lazy = da.from_array(rows, chunks=(2100, 2))
    found, wanted = (multiscale(X[:100], X[100:], features=KINDS[kind]) for X in (lazy, rows))
    pd.testing.assert_frame_equal(found.widths, wanted.widths)
    assert found.pvalue == wanted.pvalue
    np.testing.assert_allclose(found.column_scores, wanted.column_scores)
    np.testing.assert_allclose(found.witness(lazy).compute(), wanted.witness(rows), atol=1e-12)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sigma": "multi-scale"}, "Did you mean 'multiscale'"),
        ({"features": FourierFeatures(sigma=2.0)}, "picks the widths itself"),
        ({"features": FourierFeatures(learn="target")}, "invalid"),
    ],
)
def test_bad_input_names_its_cause(options, cause, X):
    with pytest.raises(ValueError, match=cause):
        multiscale(X, X, **options)


def test_landmarks_give_the_exact_kernel_with_themselves_and_nearly_so_elsewhere(rng):
    rows = rng.normal(size=(4000, 2))
    sweeps = multiscale_sweeps("gaussian", rows, rng)
    fitted = landmark_maps(sweeps, rows, rng)[4]
    for others, tolerance in [(fitted.landmarks[:50], 1e-5), (rows[:50], 1e-2)]:
        exact = gram(rows[:50], others, sigma=sweeps[0].widths[4])
        np.testing.assert_allclose(fitted.gram(rows[:50], others), exact, atol=tolerance)


@pytest.mark.slow
@pytest.mark.parametrize("n_rows", [1501, 5001])
def test_landmarks_find_a_slight_change_of_scale_in_many_columns(n_rows, rng):
    X, Y = rng.normal(size=(2, n_rows, 20))
    wider = (1 + 1.6 / np.sqrt(n_rows)) * Y
    assert mmd_test(X, wider, sigma="multiscale", n_permutations=99, rng=0).pvalue == 0.01
