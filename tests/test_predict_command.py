"""`qmcviz predict`, on files whole and in pieces."""

import csv
import gzip
import io

import numpy as np
import pandas as pd
import pytest

from qmcviz import (
    FourierFeatures,
    FourierRegressor,
    TableClassifier,
    TableRegressor,
    load,
    read_table,
    save,
)
from qmcviz.__main__ import main
from qmcviz.data.tables import pieces
from qmcviz.data.tables.reading import Options, Reading
from qmcviz.experiments.predicting import columns

REMARKS = ["=1+1", 'two\nlines,"quoted"', "-", "@sum", " padded ", "Zürich", "a;=b", ""]


def flats(n):
    rng = np.random.default_rng(n)
    table = pd.DataFrame({"code": [f"{k:05}" for k in range(n)], "area": rng.uniform(20, 90, n)})
    table["lean"] = rng.normal(size=n)
    table["town"] = rng.choice(["Oslo", "01", "Rome"], n)
    return table.assign(remark=np.resize(REMARKS, n)).round(2)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    table = flats(300).drop(columns=["code", "remark"])
    rent = 10 * table.area + 200 * (table.town == "01") + 20 * np.sin(np.arange(300) ** 2)
    save(TableRegressor().fit(table, rent), path := tmp_path_factory.mktemp("model") / "rent.npz")
    return path


def predict(model, table, out, *options):
    main(["predict", str(model), str(table), "-o", str(out), *options])
    return out


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit, match="2"):
        predict(*arguments)
    return capsys.readouterr().err


@pytest.mark.parametrize("piece_bytes", [10**6, 30_000, 3001])
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}], ids=str)
def test_pieces_give_what_the_whole_table_does(piece_bytes, style, model, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", piece_bytes)
    table = flats(1500 if piece_bytes > 5000 else 400)
    table.loc[200:, "lean"] = np.nan
    text = "Flats for rent\n\n" + table.to_csv(index=False, **style)
    (path := tmp_path / "new.csv.gz").write_bytes(gzip.compress(text.encode()))
    out = predict(model, path, tmp_path / "out.csv", "--confidence", "0.8")
    found = pd.read_csv(out, dtype={"code": str, "town": str}, **style)
    assert list(found) == [*table, "prediction", "prediction_low", "prediction_high"]
    pd.testing.assert_frame_equal(found.iloc[:, :4], table.iloc[:, :4])
    np.testing.assert_allclose(found.prediction, load(model).predict(read_table(path)), rtol=1e-6)
    np.testing.assert_allclose(found.iloc[:, -2:], load(model).predict_interval(table, 0.8), 1e-6)


def test_text_stays_text_and_no_column_is_overwritten(model, tmp_path, capsys):
    flats(40).assign(**{"=cmd": "x", "prediction": "mine"}).to_csv(tmp_path / "a.csv", index=False)
    with open(predict(model, tmp_path / "a.csv", tmp_path / "b.csv"), newline="") as file:
        rows = list(csv.DictReader(file))
    expected = ["'=1+1", REMARKS[1], "'-", "'@sum", " padded ", "Zürich", "a;'=b", ""]
    assert [row["remark"] for row in rows[:8]] == expected
    assert list(rows[0])[5:8] == ["'=cmd", "prediction", "prediction (2)"]
    assert any(row["lean"].startswith("-") for row in rows)
    assert "the new one is 'prediction (2)'" in capsys.readouterr().err


def test_a_warning_names_the_rows_of_the_file(model, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 20_000)
    table = flats(3000).drop(columns="remark").astype({"area": object})
    table.loc[[2500, 2900], "area"] = 5000, "broken"
    table.loc[[5, 2000], "town"] = "Bergen"
    table.to_csv(tmp_path / "a.csv", index=False)
    predict(model, tmp_path / "a.csv", tmp_path / "b.csv")
    said = capsys.readouterr().err
    assert "1 of 3,000 rows lie far outside the training data, in 'area'" in said
    assert "data row 2,501" in said
    assert "never saw: 2 in 'town'" in said
    assert "'broken' in row 2902" in said


@pytest.mark.parametrize("name", ["a.parquet", "a.xlsx"])
def test_other_formats_give_the_same(name, model, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "_PIECE_CELLS", 100)
    table = flats(70).drop(columns="remark")
    named = table.rename_axis("number")
    named.to_parquet(tmp_path / name) if "parquet" in name else named.to_excel(tmp_path / name)
    found = pd.read_parquet(predict(model, tmp_path / name, tmp_path / "b.parquet"))
    assert list(found.number.astype(float)) == list(range(70))
    assert list(found.code) == list(table.code)
    np.testing.assert_allclose(found.prediction, load(model).predict(table), rtol=1e-6)


def test_a_classifier_gives_its_decision_and_its_probabilities(tmp_path):
    table = flats(200)[["area", "lean"]]
    fitted = TableClassifier(threshold=0.2).fit(table, (table.area + 20 * table.lean > 60) * 1.0)
    save(fitted, tmp_path / "model.npz")
    table.to_csv(tmp_path / "a.csv", index=False)
    found = pd.read_csv(predict(tmp_path / "model.npz", tmp_path / "a.csv", tmp_path / "b.csv"))
    np.testing.assert_allclose(
        found[["probability_0", "probability_1"]], fitted.predict_proba(table)
    )
    assert list(found.prediction) == list((found.probability_1 > 0.2) * 1)


def test_a_model_of_bare_numbers_takes_a_file_with_no_header(X, tmp_path):
    fitted = FourierRegressor(FourierFeatures(16, random_state=0)).fit(X, X[:, :2])
    save(fitted, tmp_path / "model.npz")
    np.savetxt(tmp_path / "a.txt", X)
    found = pd.read_csv(predict(tmp_path / "model.npz", tmp_path / "a.txt", tmp_path / "b.csv"))
    np.testing.assert_allclose(found[["prediction_1", "prediction_2"]], fitted.predict(X))


def test_a_failure_names_its_cause_and_leaves_the_earlier_output(model, X, tmp_path, capsys):
    table, out = tmp_path / "a.csv", tmp_path / "b.csv"
    out.write_text("earlier")
    flats(30).drop(columns="town").to_csv(table, index=False)
    save(FourierFeatures(8).fit(X), tmp_path / "map.npz")
    assert "'town'" in refusal(capsys, model, table, out)
    assert "predicts nothing" in refusal(capsys, tmp_path / "map.npz", table, out)
    assert "damaged" in refusal(capsys, table, table, out)
    assert "lost.csv" in refusal(capsys, model, tmp_path / "lost.csv", out)
    assert "would replace the table" in refusal(capsys, model, table, table)
    assert "must end in" in refusal(capsys, model, table, tmp_path / "b.xlsx")
    assert "confidence" in refusal(capsys, model, table, out, "--confidence", "95")
    assert out.read_text() == "earlier"
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.csv", "b.csv", "map.npz"]


def test_an_interruption_leaves_no_file(model, tmp_path, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 20_000)
    usual = columns.Predictions.columns_for

    def interrupted(self, table):
        if self.n_rows:
            raise KeyboardInterrupt
        return usual(self, table)

    monkeypatch.setattr(columns.Predictions, "columns_for", interrupted)
    flats(2000).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(SystemExit, match="130"):
        predict(model, tmp_path / "a.csv", tmp_path / "b.csv")
    assert [each.name for each in tmp_path.iterdir()] == ["a.csv"]


def test_only_a_piece_or_two_of_a_file_is_held_at_once(monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 30_000)
    file = io.BytesIO(flats(8000).to_csv(index=False).encode())
    bytes_a_row = len(file.getvalue()) / 8000
    n_rows = 0
    for piece in pieces.pieces(file, Reading(Options())):
        assert file.tell() - n_rows * bytes_a_row < 2.1 * pieces.PIECE_BYTES
        n_rows += len(piece.table)
    assert n_rows == 8000
