import numpy as np
import pandas as pd
import pytest
from distributed import Client
from hypothesis import given
from hypothesis import strategies as st

from qmcviz import FourierFeatures, explore, gram
from qmcviz.dashboard import sweeping
from qmcviz.dashboard.state import exploring, link
from qmcviz.experiments.exploring.drawing import drawn
from qmcviz.experiments.exploring.sentence import sentence
from qmcviz.experiments.framework.grid import Failure, Grid
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.prepared import prepare

SMALL = {"s": 16, "trials": 3, "rows": 30, "tests": 12, "max_iter": 4, "train_rows": 80, "seeds": 3}
BITS = {"bits": [2, 5], "quantizer": ["phase", "stochastic", "sigma_delta", "semi"]}


@pytest.mark.parametrize(
    ("view", "settings", "lists"),
    [
        ("gram", {"data": "gaussian"}, {"d": [1, 6], "s": [3, 16, 40]}),
        ("gram", {"shift": 1}, {"sequence": ["halton", "lattice", "mc"], "s": [7, 16]}),
        ("gram", {"learned": True, "learn": "global"}, {"b": [0.1, 1], "sigma": ["auto", 2]}),
        ("points", {"detail": True}, {"b": [0.1, 1], "kernel": ["laplacian", "matern32"]}),
        ("kernel", {}, {"learned": [False, True], "scramble": [False, True]}),
        ("learn", {}, {"learn": ["data", "global", "greedy", "weighted", "target"]}),
        ("quantize", {}, BITS),
        ("quantize", {"sequence": "lattice"}, {"row_bits": [40, 512]}),
        ("mmd", {"gap": 0.05}, BITS),
        ("mmd", {"sequence": "lattice", "n": 20}, {"multiscale": [False, True]}),
        ("predict", {}, {"data": ["diabetes", "wine"], "learned": [False, True]}),
        ("predict", {"versus": "quantizers"}, {"quantizer": ["phase", "semi"]}),
        ("picture", {"quantized": True}, {"bits": [2, 4]}),
    ],
    ids=str,
)
@pytest.mark.usefixtures("fresh_cache")
def test_a_cell_has_the_number_of_the_ordinary_view(view, settings, lists):
    explorer = explore(**SMALL | {"compare": (), "schemes": ("beta",)} | settings)
    table = explorer.sweep(view, **lists)
    assert list(table) == [*lists, "value", "low", "high", "baseline", "clear"]
    assert len(table) == np.prod([len(values) for values in lists.values()])
    for row in table.to_dict("records"):
        shown = explorer.settings.study(view, **{name: row[name] for name in lists}).result()
        expected = shown.headline.value, shown.headline.baseline
        np.testing.assert_allclose([row["value"], row["baseline"]], expected, rtol=1e-9)
        assert row["low"] <= row["value"] <= row["high"]
        assert row["clear"] == shown.headline.clear or view == "points"


def test_the_gram_error_is_that_of_the_library_and_of_the_plot():
    explorer = explore("wine", s=32, trials=1, rows=40, seed=5)
    (row,) = explorer.sweep("gram", sigma=[0.7]).itertuples()
    rows = prepare(explorer.settings.study("gram").source).test[:40]
    K = gram(rows, sigma=0.7)
    explorer.settings.sigma = 0.7
    plotted = explorer.result("gram").query("plot == 'frobenius' and x == 32").set_index("method").y
    for sequence, found in {"sobol": row.value, "mc": row.baseline}.items():
        Z = FourierFeatures(64, sigma=0.7, sequence=sequence, random_state=5).fit_transform(rows)
        assert found == pytest.approx(np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K))
        assert found == pytest.approx(plotted[sequence])


def test_a_fixed_memory_is_filled_and_never_passed():
    for bits in range(2, 9):
        table = explore(row_bits=1000, bits=bits, trials=1, schemes=()).result("quantize")
        assert (
            1000 - bits < table.query("plot == 'error_bits' and method == 'phase'").x.max() <= 1000
        )


@given(st.lists(st.integers(1, 13), min_size=1, max_size=3), st.booleans(), st.integers(1, 3))
def test_a_grid_runs_each_cell_once_and_its_corners_first(shape, shares, at_once):
    grid = Grid({f"axis {k}": range(n) for k, n in enumerate(shape)})
    runs = grid.run(
        lambda points: [tuple(point.values()) for point in points],
        together=["axis 0"] * shares,
        at_once=at_once,
    )
    cells = [cell for found in runs for cell in found.items()]
    assert sorted(cells) == [(place, place) for place in grid.places()]
    is_corner = [
        all(k in (0, n - 1) for k, n in list(zip(place, shape, strict=True))[shares:])
        for place, _ in cells
    ]
    assert is_corner == sorted(is_corner, reverse=True)


def test_a_cell_that_fails_has_its_cause_and_the_others_stand():
    explorer = explore(**SMALL)
    with pytest.warns(UserWarning, match="2 of the cells.*Your table, s = 4: No table is loaded"):
        table = explorer.sweep("gram", data=["own", "wine"], s=[4, 8])
    assert table.value.isna().tolist() == [True, True, False, False]
    with pytest.raises(ValueError, match="No table is loaded"):
        explorer.sweep("gram", data=["own"])


def on_the_page(view, **settings):
    return exploring.chosen_sweep(explore(**settings).settings, view)


def test_the_page_marks_cells_that_need_too_much_memory_or_are_of_another_value():
    sweep = on_the_page("quantize", over="bits:1:3", **SMALL)
    result = drawn(sweep, sweep.cells_within_limits(lambda cells: None), shows_gain=True)
    assert [isinstance(cell, Failure) for _, cell in sorted(result.cells.items())] == [1, 0, 0]
    assert "Phase uses 2" in result.readout((0,))
    wide = pd.DataFrame(np.random.default_rng(0).random((12, 4000)))
    sweep = on_the_page("gram", data=wide, over="s:1:4096:2", trials=1)
    cells = sweep.cells_within_limits(lambda cells: None)
    assert isinstance(cells[0,], Headline)
    assert "MB of memory" in cells[1,].cause


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"over": "s:1:4096:100,sigma:0.1:9:100"}, "cells, and the page allows 625. 25 × 25 steps"),
        ({"over": "sigma,shift", "s": 4096, "trials": 200}, r"minutes.* \d+ × \d+ steps would fit"),
    ],
)
def test_too_large_a_grid_is_refused_before_any_cell(settings, cause):
    with pytest.raises(ValueError, match=cause):
        on_the_page("gram", **settings).cells_within_limits(pytest.fail)


@pytest.mark.parametrize(
    ("view", "lists", "cause"),
    [
        ("drift", {"s": [1]}, "view must be one of"),
        ("gram", {}, "Give the values"),
        ("gram", {"sigam": [1]}, "Did you mean 'sigma'"),
        ("gram", {"sigma": 1}, "sigma must be a list"),
        ("gram", {"s": [0]}, "s must be a whole number"),
        ("gram", {"gap": [0.1]}, "can be swept over .*got 'gap'"),
        ("gram", {"s": range(1, 200), "seed": range(200)}, "39,800 cells"),
    ],
)
def test_a_bad_argument_is_named(view, lists, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        explore().sweep(view, **lists)


def test_a_control_that_does_not_act_is_named():
    with pytest.warns(UserWarning, match=r"\['d'\] do not change the Gram error"):
        assert explore(**SMALL).sweep("gram", d=np.array([2, 3])).value.nunique() == 1
    assert [axis.name for axis in on_the_page("gram", over="d,sigma").axes] == ["sigma"]


@pytest.mark.parametrize(
    ("gains", "words"),
    [
        ([4, 3, 2, 2], "Sobol' beats Monte Carlo by up to 4.0×, at every one of these settings."),
        ([4, 3, 1, 1], "by up to 4.0×, and the clear gain ends above s = 16."),
        (
            [1, 1, 0.5, 0.25],
            "loses to Monte Carlo by up to 4.0×, and the clear loss ends below s = 32.",
        ),
        ([1, 1, 1, 1], "Nowhere can these trials tell Sobol' from Monte Carlo."),
    ],
)
def test_the_sentence_names_only_clear_cells(gains, words):
    quantity = Quantity("error", "sobol", "Sobol'")
    found = {
        (k,): Headline(
            quantity, 10**-k, 10**-k, 10**-k, (gain if gain != 1 else 9) * 10**-k, gain != 1
        )
        for k, gain in enumerate(gains)
    }
    sweep = on_the_page("gram", over="s:8:128:5")
    assert sentence(sweep, found, is_about_gain=True).endswith(words)


@pytest.mark.parametrize(
    "over", ["s,s", "a,b,c", "view", "compare", "s:9", "s:0:9", "s:1:9:1", "s:4:4"]
)
def test_a_bad_link_is_explained(over):
    values, (problem,) = link.read({"over": [over.encode()]})
    assert values == {}
    assert "must" in problem or "needs two values" in problem


def test_the_plot_leads_with_the_sweep_and_a_line_has_its_pins():
    explorer = explore("gaussian", over="d:1:4:3,sequence:sobol:halton", **SMALL)
    image = explorer.plot("gram").values()[0].values()[0]
    table = explorer.sweep("gram").eval("gain = baseline / value")
    np.testing.assert_allclose(image.dimension_values(2), table.gain)
    explorer.settings.param.update(over="d:1:4:3", pin=[{"data": "gaussian", **SMALL, "s": 4}])
    pins = sweeping.chosen_result(explorer.settings, "gram").pins
    np.testing.assert_allclose(
        pins["s = 4"].series[1].y, explorer.sweep("gram", d=[1, 2, 4], s=[4]).value
    )


def test_dask_gives_the_same_cells():
    lists = {"s": [4, 8], "sigma": [0.5, 1, 2]}
    explorer = explore(**SMALL)
    with Client(
        processes=False, protocol="inproc://", n_workers=1, dashboard_address=None
    ) as client:
        on_dask = explorer.sweep("gram", client=client, **lists)
    pd.testing.assert_frame_equal(on_dask, explorer.sweep("gram", **lists))
