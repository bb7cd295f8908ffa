import numpy as np
import pytest

from qmcviz import explore
from qmcviz.dashboard.state import exploring, link
from qmcviz.dashboard.state.settings import Settings


@pytest.fixture
def explorer():
    """With two pins, of which neither has the present settings."""
    explorer = explore(view="gram", s=16, trials=2, sigma=0.5, compare=())
    for changes in ({}, {}, {"sigma": 2, "sequence": "halton"}):
        explorer.settings.param.update(changes)
        exploring.take_pins(explorer.settings, {"pin": "true"})
    explorer.settings.param.update(sigma=2, sequence="sobol", gap=0.1)
    return explorer


def test_a_pin_is_named_by_what_differs_and_keeps_its_curves(explorer):
    assert list(exploring.pins_in_words(explorer.settings, "gram")) == [
        "σ = 0.5",
        "Sequence: Halton",
    ]
    curve = "plot == 'frobenius' and method == 'sobol' and variant == "
    then = explore(s=16, trials=2, sigma=0.5, compare=()).result("gram").query(curve + "''")
    np.testing.assert_array_equal(explorer.result().query(curve + "'pinned: σ = 0.5'").y, then.y)
    plotted = [each for each in explorer.plot().values()[0] if each.label == "σ = 0.5"]
    np.testing.assert_array_equal(plotted[0].dimension_values(1), then.y)


def test_the_link_brings_them_back_and_each_can_be_removed(explorer):
    settings = explorer.settings
    values, problems = link.read(link.arguments_of(link.query(settings.param.values())))
    assert (Settings(**values).pin, problems) == (settings.pin, [])
    first, second = settings.pin
    exploring.take_pins(settings, {"unpin": first})
    assert settings.pin == (second,)


def test_a_pin_that_cannot_be_computed_leaves_the_view_standing():
    settings = explore(s=4, trials=1, pin="data:own").settings
    result = exploring.pinned(settings, "gram").result()
    assert result.series
    assert "could not be computed. No table is loaded" in result.note


@pytest.mark.parametrize("pin", ["s:0", "nothing:1", "pin:s:3", "s:1|s:2|s:3|s:4|s:5", [3]])
def test_a_bad_pin_is_refused(pin):
    with pytest.raises((TypeError, ValueError), match="must"):
        explore(pin=pin)
