import itertools
from fractions import Fraction

import numpy as np
import pytest
from helpers import peak_memory
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from scipy.stats import qmc

from qmcviz import point_set
from qmcviz.compute.sequences import SEQUENCES, Sequence
from qmcviz.compute.sequences.lattice import generating_vector

either_way = pytest.mark.parametrize("scramble", [True, False])


def counts(points, *cells):
    """How many points each cell of a grid holds."""
    index = (points * cells + 1e-12).astype(int)
    return np.bincount(np.ravel_multi_index(index.T, cells), minlength=np.prod(cells))


def is_net(points, base, t, m):
    """Whether every elementary box of volume base^(t − m) holds base^t points."""
    shapes = itertools.product(range(m - t + 1), repeat=points.shape[1])
    cells = ([base**k for k in shape] for shape in shapes if sum(shape) == m - t)
    return all((counts(points, *shape) == base**t).all() for shape in cells)


def binary_nets(draw):
    assert is_net(draw(256, 2), 2, t=0, m=8)
    assert is_net(draw(256, 3), 2, t=1, m=8)
    assert is_net(draw(256, 4), 2, t=3, m=8)
    assert all(is_net(column[:, None], 2, t=0, m=7) for column in draw(128, 300).T)


def one_point_in_each_cell_of_prime_powers(draw):
    assert (counts(draw(180, 3), 4, 9, 5) == 1).all()
    assert (counts(draw(701, 126)[:, -1:], 701) == 1).all()


def a_net_in_a_prime_base(draw):
    assert is_net(draw(125, 4), 5, t=0, m=3)


def even_in_each_column(draw):
    assert all((counts(column[:, None], 90) == 1).all() for column in draw(90, 20).T)


def orthogonal_blocks(draw):
    for block in np.split(special.ndtri(draw(14, 5)), [5, 10]):
        np.testing.assert_allclose(np.triu(block @ block.T, 1), 0, atol=1e-9)


def as_uneven_as_chance(draw):
    assert 0.001 < stats.chisquare(counts(draw(4096, 2), 16, 16)).pvalue < 0.999


PROMISES = {
    "mc": as_uneven_as_chance,
    "sobol": binary_nets,
    "digital_net": binary_nets,
    "niederreiter": binary_nets,
    "halton": one_point_in_each_cell_of_prime_powers,
    "halton_rr2": one_point_in_each_cell_of_prime_powers,
    "faure": a_net_in_a_prime_base,
    "lattice": even_in_each_column,
    "orthogonal": orthogonal_blocks,
}


@pytest.mark.parametrize("name", SEQUENCES)
class TestContract:
    @given(
        s=st.integers(1, 300), d=st.integers(1, 40), scramble=st.booleans(), seed=st.integers(0, 99)
    )
    def test_inside_the_cube_and_repeatable(self, name, s, d, scramble, seed):
        points = point_set(name, s, d, scramble=scramble, rng=seed)
        assert points.shape == (s, d)
        assert points.min() > 1e-12
        assert points.max() < 1 - 1e-12
        np.testing.assert_array_equal(points, point_set(name, s, d, scramble=scramble, rng=seed))

    @either_way
    def test_a_thousand_columns_each_spread_out(self, name, scramble):
        points = point_set(name, 100, 1000, scramble=scramble, rng=0)
        assert ((points > 0) & (points < 1)).all()
        assert min(len(np.unique(column)) for column in points.T) >= 99

    @either_way
    def test_two_draws_differ_exactly_when_randomised(self, name, scramble, rng):
        first, second = (point_set(name, 8, 3, scramble=scramble, rng=rng) for _ in range(2))
        assert np.array_equal(first, second) != SEQUENCES[name].is_random(scramble)

    def test_each_point_is_uniform_when_randomised_and_averages_converge(self, name, rng):
        if SEQUENCES[name].is_random(True):
            draws = np.array([point_set(name, 5, 3, rng=rng) for _ in range(400)])
            assert stats.kstest(draws.reshape(400, -1), "uniform", axis=0).pvalue.min() > 1e-4
            means = draws.prod(axis=2).mean(axis=1)
            assert abs(means.mean() - 1 / 8) < 4 * stats.sem(means)
        assert point_set(name, 2**13, 3, rng=0).prod(axis=1).mean() == pytest.approx(
            1 / 8, abs=0.005
        )

    @either_way
    def test_promised_stratification(self, name, scramble):
        """A new sequence fails here until its promise is entered in `PROMISES`."""
        PROMISES[name](lambda s, d: point_set(name, s, d, scramble=scramble, rng=1))


def test_scrambled_halton_is_scipys_in_the_memory_of_its_points():
    seed = np.random.default_rng(5).integers(2**63)
    expected = qmc.Halton(150, rng=seed).random(300)
    np.testing.assert_allclose(point_set("halton", 300, 150, rng=5), expected, rtol=1e-15)
    with peak_memory() as peak:
        points = point_set("halton", 1024, 1000, rng=0)
    assert peak.bytes < 1.5 * points.nbytes


def test_the_origin_moves_by_half_a_cell():
    assert point_set("sobol", 8, 2, scramble=False)[0].tolist() == [1 / 16, 1 / 16]


def test_a_zero_of_a_scrambled_set_moves_too(monkeypatch):
    raw = qmc.Sobol(256, rng=30).random(2**14)
    monkeypatch.setitem(SEQUENCES, "given", Sequence("Given", lambda s, d, rng: raw.copy()))
    assert point_set("given", *raw.shape)[raw == 0].tolist() == [2**-15]


def test_halton_rr2_is_its_definition():
    permutations = {2: [0, 1], 3: [0, 2, 1], 5: [0, 4, 2, 1, 3], 7: [0, 4, 2, 6, 1, 5, 3]}

    def inverse(index, p):
        return Fraction(permutations[p][index % p] + inverse(index // p, p), p) if index else 0

    expected = [[float(inverse(1000 + 701 * k, p)) for p in permutations] for k in range(9)]
    np.testing.assert_allclose(point_set("halton_rr2", 9, 4), expected)


def test_digital_net_is_sobol_with_one_shift():
    net, plain = point_set("digital_net", 16, 5, rng=0), qmc.Sobol(5, scramble=False).random(16)
    shifts = (net * 2**30).astype(int) ^ (plain * 2**30).astype(int)
    assert (shifts == shifts[0]).all()


def test_niederreiter_follows_its_own_polynomials():
    # Rows x/p, 1/p, x/p² of p = x² + x + 1 expand to .110…, .011… and .001…
    third = point_set("niederreiter", 8, 3, scramble=False)[[1, 2, 4], 2]
    assert (third * 8).tolist() == [0b100, 0b110, 0b011]


def test_each_lattice_component_minimises_the_criterion():
    s, d = 61, 5

    def p2(z):
        t = np.outer(range(s), z) % s / s
        return (1 + np.pi**2 / d * (t * t - t + 1 / 6)).prod(axis=1).mean()

    z = generating_vector(s, d)
    for j in range(1, d):
        assert p2(z[: j + 1]) == pytest.approx(min(p2([*z[:j], c]) for c in range(1, s)), rel=1e-12)
    assert generating_vector(89, 2) == (1, 34)  # the Fibonacci lattice


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("sobol", 0, 1), "s must"), (("mc", 4, 2.5), "d must"), (("sobol", 1, 30_000), "to 21201")],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        point_set(*arguments)
