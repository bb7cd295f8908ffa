import io

import numpy as np
import pytest
from PIL import Image

from qmcviz import FourierFeatures, FourierRegressor, QuantizedFeatures, explore
from qmcviz.dashboard.state import link
from qmcviz.data.pictures import SAMPLES
from qmcviz.experiments.studies.picture.regression import RIDGE, Pixels

SMALL = {"view": "picture", "s": 24, "seeds": 2, "sigma": 0.08}


def colours(table, plot):
    """A row for each pixel, and a column for each of red, green and blue."""
    by_channel = table[table["plot"] == plot].groupby("variant", sort=False).value
    return np.column_stack([values for _, values in by_channel])


def opening(**settings):
    return explore(**SMALL | settings).settings.study().result()


def png(array):
    Image.fromarray((255 * array).round().astype(np.uint8)).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.mark.parametrize(
    "settings",
    [{}, {"bits": 3}, {"quantizer": "semi"}, {"s": 100, "seen": 0.01, "kernel": "matern32"}],
)
def test_the_picture_is_what_the_librarys_regressor_predicts(settings):
    explorer = explore(**SMALL | settings, seed=3)
    values = explorer.settings
    result = values.study().result()
    features = FourierFeatures(2 * values.s, kernel=values.kernel, sigma=0.08, random_state=3)
    if values.quantized:
        bits = settings.get("bits")
        features = QuantizedFeatures(
            features, quantizer=values.quantizer, bits=bits, random_state=3
        )
    pixels = Pixels.of(SAMPLES["flower"].make(), values.seen)
    model = FourierRegressor(features, ridge=RIDGE).fit(
        pixels.X[pixels.seen], pixels.Y[pixels.seen]
    )
    expected = model.predict(pixels.X).clip(0, 1)
    np.testing.assert_allclose(colours(result.table(), "rebuilt"), expected, atol=2e-3)
    assert not set(pixels.seen) & set(pixels.scored)
    score = -10 * np.log10(np.mean((expected - pixels.Y)[pixels.scored] ** 2))
    assert float(result.facts["score"].split()[0]) == pytest.approx(score, abs=0.06)


@pytest.mark.parametrize(
    "change",
    [
        {"sequence": "halton"},
        {"s": 25},
        {"sigma": 0.1},
        {"kernel": "cauchy"},
        {"quantizer": "beta"},
        {"bits": 2},
        {"seen": 0.1},
        {"picture": "pattern"},
    ],
    ids=str,
)
def test_each_control_acts_on_the_picture(change):
    before, after = (colours(opening(**each).table(), "rebuilt") for each in ({}, change))
    assert np.abs(after - before).max() > 0.02


def test_the_answer_names_no_lead_where_there_is_none():
    assert "are level" in opening(s=64, sigma=0.3, seeds=8).answer
    alone = opening(sequence="mc")
    assert alone.finding is None
    assert not np.allclose(*(colours(alone.table(), plot) for plot in ("rebuilt", "rebuilt_mc")))


def test_play_ends_on_the_picture_and_a_large_map_is_shown_coarse_first():
    partials = []
    study = explore(view="picture", s=600, seen=0.02, seeds=1).settings.study()
    result = study.run(partials.append)
    assert "coarse" in partials[0].answer
    frames = result.facts["frames"]
    scores = frames["plots"]["rebuilt"]["scores"]
    assert (frames["sizes"][0], frames["sizes"][-1]) == (1, 600)
    assert len(frames["plots"]["rebuilt"]["colours"]) == len(scores) - 1
    assert f"{scores[-1]:.1f} dB" == result.facts["score"]


def test_the_spectrum_of_one_wave_peaks_at_its_frequency():
    across, down = np.meshgrid(*[(np.arange(128) + 0.5) / 128] * 2)
    wave = 0.5 + 0.4 * np.cos(2 * np.pi * (5 * across - 3 * down))
    table = explore(**SMALL, picture=png(wave)).result()
    spectrum = table.query("plot == 'spectrum' and method == 'amplitude spectrum'")
    assert spectrum.nlargest(2, "value")[["x", "y"]].abs().to_numpy().tolist() == [[5, 3], [5, 3]]
    assert (spectrum.nlargest(2, "value").eval("x * y") > 0).all()
    drawn = table.query("plot == 'spectrum' and method == 'sobol'")[["x", "y"]][:24]
    frequencies = FourierFeatures(48, sigma=0.08, random_state=0).fit(np.eye(2)).frequencies_
    np.testing.assert_allclose(2 * np.pi * drawn, frequencies)


def test_a_picture_of_ones_own_keeps_its_shape_and_is_in_no_link(tmp_path):
    (path := tmp_path / "flat.png").write_bytes(png(np.full((50, 200), 0.4)))
    explorer = explore(**SMALL, picture=str(path))
    table = explorer.result()
    assert np.isfinite(table.y).all()
    np.testing.assert_allclose(colours(table, "rebuilt"), np.full((32 * 128, 3), 0.4), atol=1e-3)
    values, problems = link.read(link.arguments_of(link.query(explorer.settings.param.values())))
    assert "picture" not in values
    assert "upload it again" in problems[0]
    with pytest.raises(ValueError, match="Upload a picture"):
        explore(picture="own").result("picture")
    with pytest.raises(ValueError, match="Did you mean 'flower'"):
        explore(picture="flowers")
