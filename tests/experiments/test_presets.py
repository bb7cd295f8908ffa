"""Each preset's claim, held against its own numbers. `--seeds 10` tries ten seeds, not one."""

import numpy as np
import pytest

from qmcviz import explore
from qmcviz.compute.quality.star import star_discrepancy
from qmcviz.dashboard.views import VIEWS

pytestmark = pytest.mark.slow

PRESETS = {(name, preset.label): preset for name, view in VIEWS.items() for preset in view.presets}
CLAIMS = {}


def claim(view, label):
    return lambda check: CLAIMS.setdefault((view, label), check)


class Numbers:
    def __init__(self, view, changes):
        """A claim is about what the preset shows, so this computes no more than that."""
        explorer = explore(**changes)
        if "over" in changes:
            self.cells = explorer.sweep(view).eval("gain = baseline / value")
            return
        self.result = explorer.settings.study(view).result()
        self.table = self.result.table()

    def __call__(self, plot, method, variant=""):
        return self.table.query("plot == @plot and method == @method and variant == @variant")

    def last(self, *key):
        return self(*key).y.iloc[-1]

    def rms(self, *key):
        return np.sqrt(np.mean(self(*key).y ** 2))


@pytest.mark.parametrize("key", PRESETS, ids=" / ".join)
def test_the_claim_holds(key, seed):
    CLAIMS[key](Numbers(key[0], PRESETS[key].changes | {"seed": seed}))


def test_the_defaults_show_qmc_beat_monte_carlo():
    points, kernel, gram = (
        Numbers(view, {"detail": True}) for view in ("points", "kernel", "gram")
    )
    assert points.last("l2_star", "sobol") < points.last("l2_star", "mc") / 5
    assert kernel.rms("error", "sobol") < kernel.rms("error", "mc") / 2
    assert gram.last("frobenius", "sobol") < gram.last("frobenius", "mc") / 2


@claim("points", "Beat Sobol'")
def _(n):
    by_hand = (np.c_[np.arange(8), [3, 6, 1, 4, 7, 2, 5, 0]] + 0.5) / 8
    assert star_discrepancy(by_hand) < star_discrepancy(n("square", "sobol")[["x", "y"]].to_numpy())


@claim("points", "One point a cell")
def _(n):
    def cells(points):
        return np.histogram2d(points.x, points.y, 8, [(0, 1), (0, 1)])[0]

    assert (cells(n("square", "sobol")) == 1).all()
    assert (cells(n("square_mc", "mc")) == 0).mean() == pytest.approx((63 / 64) ** 64, abs=0.08)


@claim("points", "Halton collapses")
def _(n):
    assert n("square", "halton")[["x", "y"]].corr().iloc[0, 1] > 0.9
    halton, mc = (
        n(*key)[["x", "y"]].to_numpy() for key in (("square", "halton"), ("square_mc", "mc"))
    )
    assert star_discrepancy(halton) > 2 * star_discrepancy(mc)


@claim("points", "Heavy tails")
def _(n):
    sizes = n("frequencies", "sobol").x.abs()
    assert sizes.max() > 50 * sizes.median()


@claim("kernel", "Only 16 frequencies")
def _(n):
    assert n.rms("error", "mc") > 0.02
    assert n.rms("error", "sobol") > 0.01


@claim("kernel", "Learn inside the box")
def _(n):
    plane = n("plane", "learned")
    inside = (plane.x.abs() <= 1) & (plane.y.abs() <= 1)
    assert plane.value[inside].abs().max() < 0.02 < plane.value[~inside].abs().max()


@claim("kernel", "One bit")
def _(n):
    assert n.rms("error", "stochastic") > 3 * n.rms("error", "sobol")


@claim("gram", "Two columns")
def _(n):
    slopes = [
        np.polyfit(*np.log(n("frobenius", m)[["x", "y"]].T.values), 1)[0] for m in ("sobol", "mc")
    ]
    assert -1.1 < slopes[0] < -0.78
    assert slopes[1] == pytest.approx(-0.5, abs=0.12)


@claim("gram", "Where it stops helping")
def _(n):
    assert n.last("frobenius", "sobol") / n.last("frobenius", "mc") == pytest.approx(1, abs=0.1)


@claim("gram", "Learn from the data")
def _(n):
    assert (
        n.last("frobenius", "learned")
        < min(n.last("frobenius", m) for m in ("sobol", "halton")) / 3
    )


@claim("learn", "Watch in two dimensions")
def _(n):
    for plot in ("discrepancy", "frobenius"):
        assert n.last(plot, "learned") < n(plot, "learned").y.iloc[0] / 5


@claim("learn", "The whole box misleads")
def _(n):
    assert n.last("discrepancy", "learned") < n("discrepancy", "learned").y.iloc[0] / 1.2
    assert n.last("frobenius", "learned") > n("frobenius", "learned").y.iloc[0] * 1.2


@claim("learn", "Weights alone")
def _(n):
    frames = [frame for _, frame in n("frequencies", "learned").groupby("step")]
    assert frames[0].x.tolist() == frames[-1].x.tolist()
    assert frames[-1].value.min() == 0


@claim("quantize", "See noise shaping")
def _(n):
    assert n("state", "sigma_delta").y.abs().max() <= 1
    rounded = n("row", "sigma_delta").y.to_numpy()
    assert np.abs(np.cumsum(n("row", "value").y - rounded)).max() <= 2


def test_noise_shaping_moves_the_error_to_high_frequencies_and_stochastic_rounding_does_not():
    n = Numbers("quantize", PRESETS["quantize", "See noise shaping"].changes | {"detail": True})
    shaped, flat = (n("spectrum", method).y for method in ("sigma_delta", "stochastic"))
    assert shaped.iloc[-1] > 10 * shaped.iloc[0]
    assert flat.max() < 1.5 * flat.min()


@claim("quantize", "Signs distort")
def _(n):
    assert n.last("error_bits", "universal") > 0.7 * n("error_bits", "universal").y.iloc[1]
    assert n.last("error_bits", "semi") < 0.5 * n("error_bits", "semi").y.iloc[1]


@claim("quantize", "The golden ratio")
def _(n):
    assert n("error_bits", "beta").x.max() / 512 == 13 / 16


@claim("mmd", "No difference")
def _(n):
    power = n.table.query("plot == 'power'")
    assert set(power.method) == {"exact", "mc", "sobol", "phase"}
    assert power.y.between(0.025, 0.075).all()


@claim("mmd", "One bit")
def _(n):
    def needs(plot, method):
        return n(plot, method).query("y >= 0.9").x.min()

    assert needs("power", "stochastic") > needs("power", "sobol")


@claim("mmd", "Signs win")
def _(n):
    assert n.last("power", "universal") > n.last("power", "exact") + 0.02


@claim("mmd", "Threes against eights")
def _(n):
    assert n.last("power", "phase") > 0.9


@claim("curve", "Too few frequencies")
def _(n):
    at_the_edges = [n("deviation", name).y.iloc[[0, -1]].mean() for name in ("sobol", "exact")]
    assert at_the_edges[0] < 0.75 * at_the_edges[1]


@claim("curve", "A rough kernel")
def _(n):
    smooth = Numbers("curve", {"sigma": 2.0})
    between = "-0.3 < x < 0.6"
    rough_band, smooth_band = (each("deviation", "exact").query(between).y for each in (n, smooth))
    assert rough_band.min() > 3 * smooth_band.max()


@claim("curve", "Nystroem, far away")
def _(n):
    assert n.last("deviation", "nystroem") < 0.01
    assert n.last("deviation", "sobol") > 0.95


@claim("gram", "Away from the data")
def _(n):
    assert n.last("frobenius", "nystroem") > 10 * n.last("frobenius", "sobol")


@claim("predict", "Useless columns")
def _(n):
    assert n.last("size", "target") < 0.8 * n.last("size", "exact")
    bars = n.table.query("plot == 'columns'")
    assert set(bars.variant[:5]) == {f"column {k}" for k in range(1, 6)}
    assert bars.x.iloc[5] < bars.x.iloc[4] / 20


@claim("size", "Aim at a score")
def _(n):
    def fewest(method):
        return n("score_columns", method).query("y >= 0.95").x.min()

    assert fewest("target") <= min(fewest("sobol"), fewest("nystroem")) / 2


@claim("predict", "Digits")
def _(n):
    assert n.last("size", "sobol") == pytest.approx(n.last("size", "exact"), abs=0.015)


@claim("predict", "A smooth target")
def _(n):
    assert n.last("size", "sobol") == pytest.approx(n.last("size", "exact"), rel=0.02)


@claim("predict", "One bit a value")
def _(n):
    assert (
        n("bits", "beta").query("x == 512").y.item() < n("bits", "sobol").query("x == 512").y.item()
    )


@claim("size", "Learn it smaller")
def _(n):
    def fewest(method):
        return n("columns", method).query("y <= 0.02").x.min()

    assert fewest("learned") < fewest("sobol") / 4


@claim("size", "A rough estimate")
def _(n):
    assert n.table.query("plot == 'bits' and method != 'guide' and y <= 0.1").x.min() < 64 * 32


@claim("data", "Unscaled columns")
def _(n):
    assert 100 < n("distances", "guide", "σ").x.iloc[0] < 1000


@claim("data", "Many dimensions")
def _(n):
    occupied = n("distances", "rows").query("y > 0.001").x
    assert occupied.min() > 0.7 * occupied.max()


@claim("mmd", "The median fails")
def _(n):
    assert n.last("power", "exact") < 0.15
    assert n.last("power", "multiscale") > 0.95


def drift_pvalue(n):
    return n("widths", "guide").value.iloc[0]


def clear_columns(n):
    return list(n.table.query("plot == 'columns' and x >= 3").variant)


@claim("drift", "A worn bearing")
def _(n):
    assert drift_pvalue(n) < 0.01
    assert clear_columns(n) == ["vibration", "temperature"]


@claim("drift", "A broken link")
def _(n):
    assert drift_pvalue(n) < 0.01
    assert set(clear_columns(n)) == {"load", "current"}
    assert n("column_1", "first")[["x", "y"]].corr().iloc[0, 1] > 0.9
    assert abs(n("column_1", "second")[["x", "y"]].corr().iloc[0, 1]) < 0.15


@claim("drift", "No change")
def _(n):
    assert drift_pvalue(n) > 0.05
    assert clear_columns(n) == []


@claim("drift", "When did it change?")
def _(n):
    assert drift_pvalue(n) < 0.01
    assert clear_columns(n) == ["vibration"]
    assert (n("scan", "the cut").x.iloc[0] - 1) // 24 == 31 + 30 + 5  # days since 1 March


@claim("drift", "Several changes")
def _(n):
    days = (n("log", "a change").x.dropna().unique() - 1) / 24  # since 1 March
    np.testing.assert_allclose(days, [19, 45, 66, 82], atol=0.5)


@claim("drift", "It only wanders")
def _(n):
    assert "a change" not in set(n.table.method)
    assert drift_pvalue(n) > 0.05
    assert clear_columns(n) == []


@claim("drift", "Two grapes")
def _(n):
    assert set(clear_columns(n)[:2]) == {"alcohol", "proline"}


def brightness(n, plot):
    pixels = n.table[n.table["plot"] == plot]
    return pixels.groupby(["y", "x"]).value.mean().unstack().to_numpy()


def roughness(picture):
    """How far a pixel is from the mean of its two neighbours."""
    return np.abs(np.diff(picture, 2)).mean()


def picture_error(n, plot, part=np.s_[:]):
    return np.mean((brightness(n, plot) - brightness(n, "original"))[part] ** 2)


@claim("picture", "Streaks")
def _(n):
    assert n.result.finding.is_clear
    assert n.result.finding.subject < n.result.finding.other / 1.25


@claim("picture", "A blur")
def _(n):
    assert roughness(brightness(n, "rebuilt")) < roughness(brightness(n, "original")) / 20
    assert n.result.finding.ratio < 1.05


@claim("picture", "A smear")
def _(n):
    original = brightness(n, "original")
    assert np.corrcoef(brightness(n, "rebuilt").ravel(), original.ravel())[0, 1] > 0.6
    assert picture_error(n, "rebuilt") > 1.5 * picture_error(Numbers("picture", {}), "rebuilt")


@claim("picture", "Grain")
def _(n):
    unrounded = brightness(Numbers("picture", {"sigma": 0.04, "seeds": 1}), "rebuilt")
    assert roughness(brightness(n, "rebuilt")) > 5 * roughness(unrounded)


@claim("picture", "Sharp edges")
def _(n):
    broad, fine = (picture_error(n, "rebuilt", np.s_[14:50, x : x + 16]) for x in (8, 106))
    assert fine > 3 * broad


@claim("gram", "When does QMC pay?")
def _(n):
    wins = n.cells.query("clear and gain > 1")
    assert n.cells.query("gain == gain.max()").d.iloc[0] <= 3
    narrowest = wins.groupby("d").sigma.min()
    assert narrowest[2] < narrowest[10] < narrowest[64]
    assert n.cells.query("clear and gain < 1").empty


@claim("learn", "Which b suits which σ?")
def _(n):
    gains = n.cells.pivot(index="sigma", columns="b", values="gain")
    assert gains.loc[0.37:].idxmax(axis=1).between(0.45, 1.2).all()
    assert gains.loc[2].min() > 2 > gains.loc[0.37].min()


@claim("quantize", "How many bits?")
def _(n):
    errors = n.cells.set_index("bits").value
    assert errors.idxmin() in (3, 4)
    assert min(errors[2], errors[8]) > 1.15 * errors.min()


@claim("mmd", "σ against bits")
def _(n):
    power = n.cells.query("bits >= 2").pivot(index="sigma", columns="bits", values="value")
    assert np.ptp(power, axis=0).min() > 0.7
    assert np.ptp(power.mean()) < 0.03


@claim("learn", "Herding")
def _(n):
    rate = n("rate", "learned").query("x >= 16")
    assert -1 < np.polyfit(np.log(rate.x), np.log(rate.y), 1)[0] < -0.6


@claim("gram", "The floor")
def _(n):
    floor, nystroem, sobol = (
        n("frobenius", name).y.to_numpy() for name in ("error floor", "nystroem", "sobol")
    )
    assert (floor < np.minimum(nystroem, sobol)).all()
    assert nystroem[-1] / nystroem[0] < sobol[-1] / sobol[0] / 3
