import numpy as np
import pandas as pd
import pytest
from helpers import assert_has_every_plot

from qmcviz import explore
from qmcviz.dashboard.views import VIEWS

SMALL = {"s": 8, "trials": 1, "tests": 2, "max_iter": 2, "tolerance": 0.3, "samples": "classes"}


@pytest.fixture
def frame(X):
    table = pd.DataFrame(X, columns=list("abcd"))
    return table.assign(
        sparse=np.where(table.a > 0.9, 1, np.nan), note="text", label=["x", "y"] * 30
    )


def test_what_is_left_out_is_said_with_the_reason(frame, tmp_path):
    frame.loc[3, "a"], frame.loc[5, "b"], frame.loc[7, "label"] = np.nan, np.inf, None
    frame.to_csv(path := tmp_path / "t.csv", index_label="id")
    own = explore(path).settings.own
    np.testing.assert_array_equal(own.dataset.X, frame.drop([3, 5, 7])[list("abcd")])
    assert own.dataset.classes == ("x", "y")
    notes = " ".join(own.notes)
    for reason in (
        "count the rows: 'id'",
        "missing: 'sparse'",
        "dates: 'note'",
        "data row 4, 6, 8",
    ):
        assert reason in notes


def test_guesses_spare_real_columns(X, tmp_path):
    frame = pd.DataFrame({"year": range(1800, 2000), "b": np.resize(X, 200)})
    frame.assign(label=[f"row {k}" for k in range(200)]).to_csv(
        path := tmp_path / "t.csv", index=False
    )
    assert explore(path).settings.table.columns == ("year", "b")
    assert explore(frame.assign(label=1.5), columns=["label", "b"]).settings.table.columns == (
        "b",
        "label",
    )


def test_columns_and_target_can_be_picked(frame, X):
    data = explore(frame, columns=["a", "c"], target="d").settings.table
    np.testing.assert_array_equal(np.c_[data.X, data.y], X[:, [0, 2, 3]])
    assert explore(X, target=3).settings.table.X.shape == (60, 3)
    assert explore(X).settings.table.y is None


@pytest.mark.parametrize("kind", ["plain", "one column", "constant", "ten rows"])
def test_every_view_runs_on_it(kind, frame):
    tables = {"one column": frame[["a", "label"]], "constant": frame.assign(a=1, b=1, c=0, d=0)}
    explorer = explore((tables | {"plain": frame, "ten rows": frame.head(10)})[kind], **SMALL)
    for name in VIEWS:
        assert_has_every_plot(explorer, name)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda t: t, {"target": "z"}, "target must be a column"),
        (lambda t: t, {"columns": ["note"]}, "columns must hold numbers"),
        (lambda t: t, {"columns": ["a", "sparse"]}, "rows are complete.*'sparse' has the most"),
        (lambda t: t[["note"]], {}, "no column of numbers"),
        (lambda t: "digit", {}, "Did you mean 'digits'"),
        (lambda t: "digits", {"target": "a"}, "table of your own"),
        (lambda t: np.ones((3, 3, 3)), {}, "rows and columns"),
    ],
)
def test_bad_tables_name_their_cause(change, options, cause, frame):
    with pytest.raises(ValueError, match=cause):
        explore(change(frame), **options)


def test_views_that_need_a_target_say_so(X):
    for view in ("predict", "mmd"):
        with pytest.raises(ValueError, match="target"):
            explore(X, **SMALL).result(view)
