from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from qmcviz import explore, point_set
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.views import VIEWS

BANDS, LINES, POINTS = range(3)


def points(visitor, chart="square"):
    layer = visitor.charts()[chart]["layers"][POINTS]
    return np.c_[layer["x"], layer["y"]]


def curves(visitor, chart):
    layer = visitor.charts()[chart]["layers"][LINES]
    return dict(zip(layer["label"], layer["ys"], strict=True))


def link(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query, keep_blank_values=True))


def test_every_view_draws_on_digits(visit):
    visitor = visit("data=digits&view=mmd&samples=classes&s=32&trials=2&tests=6&max_iter=8")
    for view in VIEWS.values():
        visitor.open(view.label)
        assert "could not" not in visitor.answer
        charts = visitor.charts()
        assert set(charts) == {plot.name for plot in view.plots}
        for name, chart in charts.items():
            assert any(len(column) for layer in chart["layers"] for column in layer.values()), name
            assert np.diff(chart["x_range"]) > 0
    visitor.open("Kernel")
    visitor.click("Only 16 frequencies")
    expect(visitor.page.locator(".claim")).to_contain_text("With few cosines", timeout=60_000)
    visitor.click("The formula")
    expect(visitor.page.locator(".katex").first).to_be_visible()
    expect(visitor.control("bits")).to_have_css("opacity", "1")  # it was unused in other views


def test_each_control_changes_the_data_that_it_should(visit):
    visitor = visit("view=kernel&quantizer=stochastic")

    def changed_by(action):
        def plotted():
            box = visitor.charts()["plane"]["layers"][1]["x"]
            return dict(enumerate(curves(visitor, "error").values())) | {"box": box}

        before = plotted()
        action()
        visitor.until(lambda: plotted() != before)
        visitor.settled()
        return {key for key, values in plotted().items() if values != before[key]}

    chosen, monte_carlo, quantized = range(3)
    assert changed_by(lambda: visitor.choose("sequence", "Halton")) == {chosen, quantized}
    assert changed_by(lambda: visitor.type("s", 50)) == {chosen, monte_carlo, quantized}
    assert changed_by(lambda: visitor.type("b", 0.5)) == {"box"}
    assert changed_by(lambda: visitor.control("bits").get_by_role("slider").press("Home")) == {
        quantized
    }
    for sigma in (0.1, 100):
        before = visitor.charts()["curve"]["x_range"]
        visitor.type("sigma", sigma)
        visitor.until(lambda before=before: visitor.charts()["curve"]["x_range"] != before)
        charts = visitor.settled().charts()
        assert charts["curve"]["x_range"][1] == pytest.approx(3 * sigma, rel=0.1)
        assert charts["curve"]["layers"][LINES]["xs"][0][-1] == pytest.approx(3 * sigma, rel=0.1)
    assert charts["plane"]["x_range"][1] == pytest.approx(200, rel=0.1)


def test_the_last_of_20_quick_changes_shows_for_that_visitor_alone(visit):
    visitor, other = visit(), visit()
    slider = visitor.control("s").get_by_role("slider")
    slider.focus()
    for _ in range(20):
        visitor.page.keyboard.press("ArrowLeft")  # four presses halve s
    visitor.until(lambda: len(points(visitor)) == 8)
    visitor.until(lambda: link(visitor)["s"] == "8")
    visitor.type("s", "many")  # the reply to this comes after all that the changes have caused
    expect(visitor.control("s")).to_contain_text("s must be a whole number from 1 to 4096")
    visitor.settled()
    np.testing.assert_allclose(points(visitor), point_set("sobol", 8, 10, rng=0)[:, :2])
    np.testing.assert_allclose(points(other), point_set("sobol", 256, 10, rng=0)[:, :2])
    assert (link(visitor)["s"], link(other)["s"]) == ("8", "256")
    expect(other.control("quantizer")).to_contain_text("unused")


def test_a_link_names_its_bad_values_applies_the_rest_and_restores_the_page(visit):
    visitor = visit(
        "s=-3&sigma=inf&bits=nonsense&data=/etc/passwd&<b>x</b>=1&sequence=halton&seed=7"
    )
    notice = visitor.page.get_by_role("alert").first.inner_text()
    for cause in ("got -3", "got inf", "got 'nonsense'", "got '/etc/passwd'", "'<b>x</b>'"):
        assert cause in notice
    np.testing.assert_allclose(points(visitor), point_set("halton", 256, 10, rng=7)[:, :2])

    visitor.type("s", 40)
    visitor.open("Gram")
    visitor.until(lambda: link(visitor)["view"] == "gram")
    assert set(link(visitor)) == set(Settings.declared())
    again = visit(urlsplit(visitor.page.url).query)
    assert again.answer == visitor.answer
    table = explore(s=40, sequence="halton", seed=7).result("gram")
    expected = table.query("plot == 'frobenius' and method == 'halton'").y
    np.testing.assert_allclose(curves(again, "frobenius")["Halton"], expected)


def test_learning_plays_pauses_steps_and_resets_in_a_narrow_window(visit):
    visitor = visit("view=learn&learn=global&s=16&max_iter=100", width=480)
    expect(visitor.control("s")).to_be_hidden(timeout=60_000)
    counter, learned = visitor.page.locator(".step"), points(visitor, "frequencies")

    def traced():
        return len(curves(visitor, "discrepancy")["Learned"])

    visitor.click("Reset")
    visitor.until(lambda: traced() == 1)
    assert not np.allclose(points(visitor, "frequencies"), learned)
    visitor.click("Step")
    visitor.until(lambda: traced() == 2)
    expect(counter).to_contain_text("Step 1 of")
    visitor.click("Play")
    visitor.until(lambda: traced() > 4)
    visitor.click("Pause")
    visitor.page.get_by_role("button", name="Play").wait_for()
    paused = traced()
    visitor.click("Step")
    visitor.until(lambda: traced() != paused)
    assert traced() == paused + 1
    visitor.open("Data")  # the last tab
