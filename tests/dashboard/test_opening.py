"""A click on a tab opens its view on something worth seeing, and changes nothing for good."""

import pandas as pd
import pytest

from qmcviz import explore
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.opening import Opening
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.views import VIEWS


def clicker(settings):
    opening = Opening(settings)
    return lambda view: settings.param.update(
        opening.changes_for(view, VIEWS[view].opening_changes)
    )


def test_a_tab_borrows_its_preset_and_the_next_gives_it_back():
    settings = explore(s=32).settings
    click = clicker(settings)
    click("predict")
    assert (settings.data, settings.ridge, settings.s) == ("friedman", 0.01, 32)
    click("size")
    assert (settings.data, settings.goal, settings.ridge) == ("digits", "score", 1)
    click("picture")
    assert (settings.data, settings.s) == ("diabetes", 512)
    click("gram")
    assert settings.param.values().items() >= (Settings.defaults() | {"s": 32}).items()


@pytest.mark.parametrize("chosen", ["wine", "diabetes"])
def test_data_that_was_chosen_stays(chosen):
    named = explore(chosen).settings
    clicker(named)("predict")
    picked = explore().settings
    click = clicker(picked)
    click("predict")
    picked.data = chosen
    click("size")
    assert (named.data, picked.data, picked.goal) == (chosen, chosen, "gram")


def test_only_a_link_that_someone_wrote_names_the_default_data():
    assert link.names_data({"data": "diabetes", "view": "gram"})
    assert not link.names_data(Settings.defaults())


def test_size_aims_at_the_score_of_a_table_that_has_a_target(X):
    table = pd.DataFrame(X, columns=list("abcd"))
    for target, goal in ((None, "gram"), ("d", "score")):
        settings = explore(table, target=target).settings
        assert settings.goal == "gram"
        clicker(settings)("size")
        assert (settings.data, settings.goal) == ("own", goal)


def test_links_and_the_tours_numbers_mean_what_they_meant():
    assert explore(view="predict").settings.data == "diabetes"
    views = [explore(tour=number).settings.view for number in range(1, 9)]
    assert views == ["gram", "kernel", "points", "gram", "learn", "quantize", "mmd", "predict"]
