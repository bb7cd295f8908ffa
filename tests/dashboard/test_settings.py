import numpy as np
import pytest

from qmcviz import explore
from qmcviz.dashboard.state import link
from qmcviz.dashboard.state.settings import DISPLAY, Settings
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import GROUPS, VIEWS
from qmcviz.experiments.studies import STUDIES
from qmcviz.experiments.studies.export.study import Export


def read(query):
    return link.read(link.arguments_of(query))


def test_a_link_holds_every_setting_exactly():
    settings = Settings(
        sigma=1 / 3, compare=[], scramble=False, seed=2**32 - 1, beta=np.float32(1.2)
    )
    values, problems = read(link.query(settings.param.values()))
    assert problems == []
    assert values == {name: getattr(settings, name) for name in Settings.declared()}


@pytest.mark.parametrize("name", Settings.declared())
@pytest.mark.parametrize("text", ["nan", "-inf", "1e400", "-3", "<i>", "9" * 5000])
def test_each_bad_value_is_named_and_spares_the_others(name, text):
    other = "seed" if name == "bits" else "bits"
    values, (problem,) = read(f"{name}={text}&{other}=3&theme=dark")
    assert values == {other: 3}
    assert problem.startswith(f"{name} must be")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"s": 2.5}, "s must be a whole number from 1 to 4096; got 2.5"),
        ({"sigam": 1}, "Did you mean 'sigma'"),
        ({"view": "gramm"}, "Did you mean 'gram'"),
        ({"scramble": "no"}, "True or False"),
    ],
)
def test_explore_refuses_bad_settings(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        explore(**arguments)


def test_a_refused_value_changes_nothing_and_explorers_share_nothing():
    first, second = explore(), explore()
    first.settings.s = 512
    with pytest.raises(ValueError, match="s must be"):
        first.settings.s = 0
    assert (first.settings.s, second.settings.s) == (512, 256)


def test_every_study_has_a_view_in_one_group():
    assert list(VIEWS) == list(STUDIES)
    assert sorted(name for names in GROUPS.values() for name in names) == sorted(VIEWS)


@pytest.mark.parametrize(
    ("query", "detail"),
    [
        ("view=kernel&bits=1", True),
        ("view=kernel&present=true&controls=s,quantizer", True),
        ("view=kernel&bits=1&detail=false", False),
        ("view=kernel&bits=4&quantizer=phase", False),
        ("view=gram&bits=1", False),
    ],
)
def test_a_kernel_link_about_the_quantizer_shows_the_quantized_map(query, detail):
    values, _ = read(query)
    assert Settings(**link.with_implied(values)).detail == detail


@pytest.mark.parametrize("number", STEPS)
def test_a_step_of_the_tour_names_real_plots_and_controls_that_act(number):
    settings = explore(tour=number).settings
    step = settings.tour_step
    assert set(step.controls) <= {*settings.study().used(), "over"}
    assert set(step.plots) <= {plot.name for plot in VIEWS[settings.view].plots}
    assert len(step.controls) + step.has_bar == 1


def test_every_control_explains_itself_and_acts_on_some_view():
    studies = [Settings().frozen(Export), *map(Settings().study, VIEWS)]
    fields = {name for study in studies for name in study.settings()}
    fields.add("export_bits")  # it acts on the downloads of every view
    fields |= {"pin", "over", "gain"}  # they choose which studies a view runs
    for name, setting in Settings.declared().items():
        assert name in DISPLAY or (setting.doc and name in fields), name
