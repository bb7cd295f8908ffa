"""The page with a column of groups or of times, and with a threshold."""

import numpy as np
import pytest
from helpers import noisier_log, subjects
from scipy import stats
from sklearn.linear_model import Ridge
from sklearn.metrics import precision_score, recall_score

from qmcviz import explore, load
from qmcviz.experiments.framework import auto_model, validation
from qmcviz.experiments.framework.evidence import LEVEL, from_paired_losses_in_clusters
from qmcviz.experiments.studies.export.study import Export, ModelExport

SMALL = {"s": 8, "trials": 1, "max_iter": 4, "train_rows": 300}


def taken_home(settings, result, table):
    """The variables that the code leaves, and the model in the file."""
    saved = settings.frozen(ModelExport, **result.facts["model"]).result()
    exec(saved.code, names := {"data": table})
    return names, load(saved.file)


def scores(result):
    return result.table().query("plot == 'size'").groupby("method").y.last()


@pytest.mark.slow
def test_every_model_is_scored_on_new_groups_once_they_are_named(rng):
    table = subjects(rng, 90, 8)
    flattered = explore(table, roles={"subject": "left out"}, **SMALL).settings
    assert "give 'subject' the role 'group'" in flattered.own.warnings[0]
    assert scores(flattered.study("predict").result())["auto model"] < 0.5

    settings = explore(table, roles={"subject": "group"}, **SMALL).settings
    assert settings.own.warnings == []
    result = settings.study("predict").result()
    assert result.answer.startswith("On new groups: ")
    assert "new groups of 'subject'" in result.note
    assert scores(result).between(0.7, 1.15).all()  # none has memorised, nor been tuned to
    names, model = taken_home(settings, result, table)
    assert not set(names["train"].subject) & set(names["test"].subject)
    assert names["score"] == pytest.approx(scores(result)["auto model"])
    np.testing.assert_allclose(
        model.predict_interval(table, 0.8), names["model"].predict_interval(table, 0.8), atol=1e-6
    )


@pytest.mark.slow
def test_size_and_drift_follow_a_column_of_times(rng):
    table = noisier_log(rng, 600).sample(frac=1, random_state=0)
    assert "give 'when' the role 'time'" in explore(table).settings.own.warnings[0]
    options = {"goal": "score", "schemes": (), "sides": "order", "tolerance": 0.1}
    settings = explore(table, roles={"when": "time"}, **SMALL, **options).settings
    result = settings.study("size").result()
    assert result.answer.startswith("On later rows: ")
    names, model = taken_home(settings, result, table)
    assert names["train"].when.max() < names["test"].when.min()
    assert model.score(names["test"], names["y_test"]) == pytest.approx(
        names["model"].score(names["test"], names["y_test"]), abs=0.02
    )
    exec(settings.frozen(Export).result().code, names)
    assert names["Z"].shape == (200, 16)
    assert "2025-01" in settings.study("drift").result().cut.when


def test_groups_that_leave_nothing_to_train_on_are_refused(rng):
    table = subjects(rng, 4, 3).assign(subject=list("aaaaaaaaabcd"))
    with pytest.raises(ValueError, match="too few"):
        explore(table, roles={"subject": "group"})


def test_a_wild_target_is_named(rng):
    table = subjects(rng, 200, 1)
    table.loc[41, "target"] = -999
    assert "-999, in row 42" in explore(table).settings.own.warnings[0]


@pytest.mark.parametrize("m", [5, 80])
def test_a_fold_picks_the_ridge_that_fits_on_its_training_rows_do(m, rng):
    Z = rng.normal(size=(60, m))
    y = Z[:, 0] + rng.normal(size=60)
    fold = training, held_out = np.arange(40), np.arange(40, 60)
    centred = y - y[training].mean()

    def validated(ridge):
        model = Ridge(ridge, fit_intercept=False).fit(Z[training], centred[training])
        return np.mean((model.predict(Z[held_out]) - centred[held_out]) ** 2), ridge

    expected = pytest.approx(min(map(validated, np.logspace(3, -6, 19))), rel=1e-4)
    assert validation.validate_features(Z, y, fold=fold) == expected
    assert validation.validate_gram(Z @ Z.T, y, fold) == expected


def test_the_rows_of_a_cluster_count_once(rng):
    for shift in np.linspace(0, 2, 30):
        ours, theirs = rng.random(12), rng.random(12) + shift * rng.random()
        found = from_paired_losses_in_clusters(
            ours.repeat(50), theirs.repeat(50), np.arange(12).repeat(50)
        )
        assert found.is_clear == (stats.ttest_rel(ours, theirs).pvalue < LEVEL)


@pytest.mark.slow
@pytest.mark.parametrize("rare", ["a", "z"])
def test_precision_and_recall_are_those_of_the_model_to_take_home(rare, rng, monkeypatch):
    table = subjects(rng, 600, 1).drop(columns="subject")
    table["target"] = np.where(table.a + rng.normal(size=600) > 1, rare, "m")
    settings = explore(table, **SMALL).settings
    settings.study("predict").result()
    monkeypatch.setattr(auto_model, "estimator_for", None)  # no model may be fitted again
    settings.threshold = 0.234
    result = settings.study("predict").result()
    shown = result.table().query("plot == 'threshold' and x == 0.234").groupby("method").y.last()
    names, model = taken_home(settings, result, table)
    for predicted in (names["predicted"], model.predict(names["test"])):
        arguments = names["y_test"] == rare, predicted == rare
        assert shown["its precision"] == pytest.approx(precision_score(*arguments))
        assert shown["its recall"] == pytest.approx(recall_score(*arguments))
