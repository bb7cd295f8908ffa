"""One messy file means the same to the library, the page, a loaded file and every export."""

import io

import numpy as np
import pandas as pd
import pytest
from exported import exported

from qmcviz import FourierFeatures, TableRegressor, explore, load, read_table, save
from qmcviz.experiments.studies.export.study import ModelExport

N = 120
SPELLINGS = {
    "work": [" {}", "{}  ", "\u00a0{}", "{}"],
    "floor": ["{:02}", "{:04}", " {}", "{:.2f}"],
    "lift": [("TRUE", "FALSE"), (" true", " false"), ("yes", "no")],
    "sold": ["%d/%m/%Y", "%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%M:%S+00:00"],
}


def messy(seed):
    """The cells as they are written, and the true values of the numbers and the dates."""
    rng = np.random.default_rng(seed)
    work, floor, lift, sold = (
        each[(seed + len(name)) % len(each)] for name, each in SPELLINGS.items()
    )
    true = pd.DataFrame(
        {
            "area": np.where(rng.random(N) < 0.1, np.nan, rng.integers(40, 400, N) / 2),
            "sold": pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(900, size=N), "D"),
        }
    )
    cells = {
        "id": np.arange(N).astype(str),
        "work": [work.format(each) for each in rng.choice(["Private", "État", "None of it"], N)],
        "floor": [floor.format(each) for each in rng.choice([0, 1, 2, 7], N)],
        "lift": rng.choice(lift, N, p=rng.permutation([0.3, 0.7])),
        "area": true.area.map("{} sqm".format, na_action="ignore").fillna("?"),
        "sold": true.sold.dt.strftime(sold),
        "y": rng.normal(size=N).astype(str),
    }
    return pd.DataFrame(cells, dtype=object), true


def with_surprises(cells):
    """Gaps and categories that training never saw."""
    later = cells.copy()
    later.loc[0:2, ["work", "floor", "lift"]] = [["", "", ""], ["new", "99", "?"], ["NA"] * 3]
    return later


@pytest.mark.parametrize("seed", range(4))
def test_all_agree_on_every_row(seed, tmp_path):
    cells, true = messy(seed)
    file = cells.to_csv(index=False).encode()
    table = read_table(file)
    features = FourierFeatures(32, sigma=30.0, random_state=0)
    kinds = {"categories": ["work", "floor", "lift"], "dates": ["sold"]}
    model = TableRegressor(features, ridge=1e-6, **kinds).fit(table, table.y)
    save(model, saved := io.BytesIO())

    roles = {"floor": "category", "sold": "date"}
    settings = explore(io.BytesIO(file), target="y", roles=roles).settings
    assert model.columns_.role.to_dict() == {name: r.name for name, r in settings.own.roles.items()}
    of_the_page = load(settings.frozen(ModelExport).result().file)
    np.testing.assert_array_equal(of_the_page.preparation_.transform(cells), settings.own.dataset.X)

    later = with_surprises(cells)
    for_c = later[["work", "floor", "lift"]].join(true)
    for whole, loaded in ((model, load(saved.getvalue())), (of_the_page, of_the_page)):
        expected = whole.predict(read_table(later.to_csv(index=False).encode()))
        np.testing.assert_allclose(loaded.predict(later), expected, atol=1e-9)
        for suffix, rows in {".py": later, ".c": for_c, ".onnx": for_c}.items():
            found = exported(loaded, tmp_path, suffix)["predict"](rows)
            np.testing.assert_allclose(found, expected, atol=1e-3 * expected.std(), err_msg=suffix)


@pytest.mark.parametrize(
    "values", [[True, False, False], [True, True, False], [1, 2, 10, 2], [-1, 0, 1], [0.5, 1, 1]]
)
def test_in_c_a_category_that_is_a_number_is_its_own_code(values, tmp_path):
    table = pd.DataFrame({"it": values * 20})
    features = FourierFeatures(16, sigma=1.0, random_state=0)
    model = TableRegressor(features, categories=["it"]).fit(table, table.it.to_numpy(float))
    predict = exported(model, tmp_path, ".c")["predict"]
    expected = model.predict(table)
    for rows in (table.astype(float), table.astype(str).astype(object)):
        np.testing.assert_allclose(predict(rows), expected, atol=1e-4)
    new = pd.DataFrame({"it": ["77", None]}, dtype=object)
    np.testing.assert_allclose(predict(new), model.predict(new), atol=1e-4)


@pytest.mark.parametrize("suffix", [".py", ".c", ".onnx"])
def test_unix_times_keep_their_unit(suffix, tmp_path):
    table = pd.DataFrame({"at": 1.7e12 + 3.6e6 * np.arange(100)})
    features = FourierFeatures(16, sigma=1.0, random_state=0)
    y = np.sin(2 * np.pi * np.arange(100) / 24)
    model = TableRegressor(features, dates=["at"]).fit(table, y)
    assert "at: sin of day" in model.preparation_.get_feature_names_out()
    predict = exported(model, tmp_path, suffix)["predict"]
    np.testing.assert_allclose(predict(table), model.predict(table), atol=1e-4)
