import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qmcviz import FourierFeatures, gram
from qmcviz.compute.quality.gram_errors import ExactGram, spectral_norm
from qmcviz.compute.quality.star import l2_star_discrepancy, star_discrepancy, worst_box


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(1, 9)), min_size=1, max_size=12))
def test_star_discrepancy_equals_a_search_over_boxes_even_with_ties(cells):
    points = np.array(cells) / 10
    edges = [k / 10 + shift for k in range(1, 11) for shift in (-1e-9, 1e-9)]
    boxes = itertools.product(edges, edges)
    worst = max(abs(x * y - (points < (x, y)).all(axis=1).mean()) for x, y in boxes)
    assert star_discrepancy(points) == pytest.approx(worst, abs=1e-7)
    width, height, _ = worst_box(points)
    shares = [
        (points < np.add((width, height), shift)).all(axis=1).mean() for shift in (-1e-9, 1e-9)
    ]
    assert max(abs(share - width * height) for share in shares) == pytest.approx(worst, abs=1e-7)
    assert l2_star_discrepancy(points) <= worst


@pytest.mark.parametrize("n", [5, 200])
def test_spectral_norm_equals_the_largest_singular_value(n, rng):
    A = rng.normal(size=(n, n))
    A = A + A.T - 3 * np.eye(n)
    assert spectral_norm(A) == pytest.approx(np.linalg.norm(A, 2), rel=1e-5)
    assert spectral_norm(0 * A) == 0


def test_spectral_gaps_are_the_least_that_hold(X):
    K, estimate = gram(X), FourierFeatures(16, sigma=1.0, random_state=0).fit(X).gram(X)
    below, above = ExactGram(K).spectral_gaps(estimate, 0.1)
    K, estimate = K + 0.1 * np.eye(60), estimate + 0.1 * np.eye(60)
    assert np.linalg.eigvalsh(estimate - (1 - below) * K)[0] == pytest.approx(0, abs=1e-10)
    assert np.linalg.eigvalsh((1 + above) * K - estimate)[0] == pytest.approx(0, abs=1e-10)
