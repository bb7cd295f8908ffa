"""An answer agrees with its plots and its note, and no settings end in an exception."""

import random
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qmcviz import explore
from qmcviz.dashboard.state.parameters import Choice, Flag, MultiChoice
from qmcviz.dashboard.state.settings import DISPLAY, Settings
from qmcviz.dashboard.state.tour import PICTURE_S, STEPS
from qmcviz.dashboard.views import VIEWS
from qmcviz.experiments.framework.evidence import LEVEL, from_trials, from_trials_or_wins
from qmcviz.experiments.studies.export.study import Export, ModelExport

SMALL = {"s": 8, "trials": 2, "tests": 3, "max_iter": 2, "rows": 20, "train_rows": 40, "n": 8}
SMALL |= {"tolerance": 0.3, "seeds": 2, "seen": 0.05}


def result_of(view, **settings):
    return explore(view=view, **settings).settings.study().result()


@pytest.mark.parametrize(
    ("view", "settings"),
    [
        ("gram", {}),
        ("gram", {"learned": True}),
        ("quantize", {"s": 64}),
        ("predict", {"versus": "quantizers", "data": "cosines", "s": 64, "ridge": 0.01}),
        ("picture", {}),
        ("mmd", {}),
    ],
)
def test_one_trial_says_that_it_cannot_judge(view, settings):
    one = {"trials": 1, "seeds": 1, "tests": 1}
    assert "cannot judge" in result_of(view, **SMALL | one | settings).answer


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("detail", [False, True])
def test_monte_carlo_is_never_compared_with_itself(view, detail):
    result = result_of(view, **SMALL, sequence="mc", detail=detail)
    assert not re.search("Monte Carlo,? (and|than|from) Monte Carlo", result.answer + result.note)


@pytest.mark.parametrize("alpha", [0.001, 0.003, 0.007])
def test_a_small_alpha_can_be_reached_and_has_its_line(alpha):
    table = result_of("mmd", alpha=alpha, gap=0.2, tests=5, s=16).table()
    assert table.query("plot == 'power' and method == 'exact'").y.tolist() == [1, 1]
    assert table.query("plot == 'power_chance'").y.tolist() == [alpha, alpha]


@pytest.mark.parametrize("learn", ["target", "greedy", "data"])
def test_learn_compares_the_end_of_its_trace_with_the_dotted_line(learn):
    result = result_of("learn", learn=learn, s=32, max_iter=20)
    errors = result.table().query("plot == 'frobenius'").groupby("method").y
    assert (result.finding.subject, result.finding.other) == tuple(
        errors.last()[["learned", "sobol"]]
    )
    assert result.answer.endswith("Sobol' unlearned.")
    assert f"from {errors.first().learned:.2g} to {errors.last().learned:.2g}" in result.note


def test_the_tours_error_falls_in_every_plot_that_it_shows():
    step = STEPS[5]
    table = result_of(**step.changes).table()
    for plot in set(step.plots) - {"frequencies"}:
        errors = table.query(f"plot == '{plot}' and method == 'learned'").y.to_numpy()
        assert errors[-1] < 1.5 * errors.min() < errors[0] / 5


def test_a_steady_lead_is_clear_where_a_few_bad_trials_hide_it_from_students_test():
    ours = np.full(16, 1.0) + np.arange(16) / 1000
    theirs = np.r_[0.99, np.full(13, 1.1), 30, 300]
    assert stats.binomtest(15, 16).pvalue < LEVEL < stats.binomtest(14, 16).pvalue
    assert not from_trials(ours, theirs, 1.05).is_clear
    assert from_trials_or_wins(ours, theirs, 1.05).is_clear
    assert not from_trials_or_wins(ours, np.r_[0.99, theirs[:1], theirs[2:]], 1.05).is_clear


@pytest.mark.slow
def test_the_pictures_on_show_agree_with_the_answer_or_the_note_says_that_they_do_not():
    for s, agrees in ((PICTURE_S, True), (256, False)):
        result = result_of("picture", s=s)
        ours, theirs = (float(result.facts[name].split()[0]) for name in ("score", "score_mc"))
        assert result.finding.is_clear
        assert (ours > theirs, "exceptions" not in result.note) == (agrees, agrees)


def awkward_tables():
    rng = np.random.default_rng(0)
    numbers = pd.DataFrame(rng.random((40, 2)), columns=["a", "b"])
    return {
        "no target": {"data": numbers},
        "ten rows of one column": {"data": numbers[:10][["a"]]},
        "a rare class": {"data": numbers.assign(y=["x"] * 38 + ["z"] * 2), "target": "y"},
        "two values": {"data": numbers.round(), "target": "b"},
    }


@pytest.mark.slow
@pytest.mark.parametrize("table", awkward_tables())
@pytest.mark.parametrize("view", VIEWS)
def test_any_mix_of_menus_and_switches_gives_a_result_or_a_clear_refusal(
    view, table, monkeypatch, fresh_cache
):
    monkeypatch.setattr("qmcviz.experiments.studies.size.study.MOST_FREQUENCIES", 32)
    rng = random.Random(f"{view} {table}")
    settings = explore(**awkward_tables()[table], **SMALL).settings
    for _ in range(4):
        for name, setting in Settings.declared().items():
            if name in (*DISPLAY, "data") or isinstance(setting, MultiChoice):
                continue
            if isinstance(setting, Choice | Flag):
                values = [False, True] if isinstance(setting, Flag) else list(setting.table)
                setattr(settings, name, rng.choice(values))
        for study in (settings.study(view), *map(settings.frozen, [Export, ModelExport])):
            try:
                result = study.result_within_limits(lambda partial: None)
            except ValueError as refusal:
                raiser = refusal.__traceback__
                while raiser.tb_next:
                    raiser = raiser.tb_next
                is_ours = raiser.tb_frame.f_globals["__name__"].startswith("qmcviz.")
                assert is_ours, (refusal, study.settings())  # noqa: PT017
            else:
                assert result.answer or result.file
