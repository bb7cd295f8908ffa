import io

import numpy as np
import pandas as pd
import pytest

from qmcviz import explore, gram, load
from qmcviz.data.builtin import BUILTIN
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.studies.export import Export

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", '\'];raise SystemExit #"""\\', "{x}"]


def maps_of(study):
    return StudyMaps(prepare(study.source), study.map, study.learning)


def taken_home(explorer, **names):
    """The variables that the code leaves, and the map in the file."""
    facts = explorer.settings.frozen(Export).result().facts
    exec(facts["code"], names)
    return names, load(io.BytesIO(facts["file"]))


@pytest.mark.parametrize("data", [name for name, entry in BUILTIN.items() if not entry.openml_id])
@pytest.mark.parametrize("scaling", ["unit", "standard", "none"])
def test_the_code_and_the_file_give_the_map_on_the_page(data, scaling):
    explorer = explore(data, scaling=scaling, s=12, sequence="halton", kernel="cauchy", seed=4)
    names, model = taken_home(explorer)
    maps = maps_of(explorer.settings.frozen(Export))
    shown = maps.plain("halton", 12).transform(maps.data.test)
    np.testing.assert_allclose(names["Z"], shown, atol=1e-12)
    np.testing.assert_allclose(model.transform(names["test"]), shown, atol=1e-9)
    np.testing.assert_allclose(
        gram(names["test"][:9], kernel="cauchy", sigma=model.sigma_),
        maps.data.gram(maps.data.test[:9]),
    )


@pytest.mark.parametrize("quantizer", ["phase", "lloyd_max", "beta"])
def test_learned_and_quantized_maps_go_home_too(quantizer):
    settings = {"s": 12, "max_iter": 6, "learned": quantizer != "beta", "quantizer": quantizer}
    explorer = explore("wine", quantized=True, **settings)
    names, model = taken_home(explorer)
    study = explorer.settings.frozen(Export)
    maps = maps_of(study)
    shown = maps.quantized(study.quantizing.make(), 12, learned=study.learned)
    np.testing.assert_allclose(names["Z"], shown.transform(maps.data.test))
    np.testing.assert_allclose(model.decode(model.encode(names["test"])), names["Z"])


def test_a_users_text_stays_text(X, tmp_path):
    frame = pd.DataFrame(X, columns=HOSTILE).assign(label=["=2+2", "<b>"] * 30)
    frame.iloc[2, 1] = np.nan
    frame.to_csv(path := tmp_path / 'it\'s "a" table.csv', index=False, sep=";", decimal=",")
    for source in (path, frame):
        explorer = explore(source, s=8, samples="classes", tests=2)
        names, model = taken_home(explorer, data=frame)
        assert names["columns"] == list(model.feature_names_in_) == HOSTILE
        np.testing.assert_allclose(
            model.transform(pd.DataFrame(names["test"], columns=HOSTILE)), names["Z"]
        )
    assert "=" not in explorer.result("mmd").to_csv()


def gram_error(names, part, sigma):
    """Of the exported pipeline, on the first 100 of its training or its held-out rows."""
    rows = names[part][:100]
    Z = names["model"].transform(rows)
    K = gram(names["model"][0].transform(rows), sigma=sigma)
    return np.linalg.norm(Z @ Z.T - K) / np.linalg.norm(K)


def test_every_smallest_map_meets_the_tolerance_when_applied_and_the_next_smaller_does_not():
    options = {"tolerance": 0.06, "rows": 100, "learned": True, "max_iter": 10, "detail": True}
    searches = explore(**options).settings.study("size").result().facts["searches"]
    sigma = prepare(explore().settings.study().source).sigma
    assert {search.method for search in searches if search.best.passed} >= {
        "mc",
        "learned",
        "phase",
        "beta",
    }
    for search in searches:
        if search.best.passed and search.settings:
            explorer = explore(**options | search.settings, s=search.s)
            names, _ = taken_home(explorer)
            error = gram_error(names, "test", sigma)
            assert names["Z"].shape[1] == search.best.columns
            assert error == pytest.approx(search.best.error)
            assert error <= 0.06
            # The next size down on the ladder of four to a doubling, rebuilt by the library.
            s = max(round(2 ** (k / 4)) for k in range(49) if round(2 ** (k / 4)) < search.s)
            smaller, _ = taken_home(explore(**options | search.settings, s=s))
            assert max(gram_error(smaller, rows, sigma) for rows in ("train", "test")) > 0.06


def test_an_impossible_tolerance_is_said_to_be():
    settings = explore(
        "wine", kernel="laplacian", tolerance=0.001, schemes=(), compare=(), rows=20
    ).settings
    assert (
        settings.study("size").result().answer.startswith("No Fourier map of up to 8,192 columns")
    )
