import io
import runpy
import zipfile

import numpy as np
import onnxruntime
import pytest

from qmcviz import explore, export, load
from qmcviz.compute.exporting import writing
from qmcviz.experiments.framework.wording import file_size
from qmcviz.experiments.studies.export.standalone import standalone
from qmcviz.experiments.studies.export.study import Export, ModelExport
from qmcviz.experiments.studies.size.search import smallest

QUICK = {"max_iter": 20, "compare": (), "schemes": (), "train_rows": 300}


@pytest.fixture(scope="module")
def found():
    """The Size view's result, its smallest model as saved, and the variables of its code."""
    explorer = explore("wine", goal="score", least_score=0.9, **QUICK)
    result = explorer.settings.study("size").result()
    saved = explorer.settings.frozen(ModelExport, **result.facts["model"]).result()
    exec(saved.code, names := {})
    return result, saved, names


def test_the_bytes_and_the_score_on_the_page_are_those_of_the_exported_model(found, tmp_path):
    result, saved, names = found
    lightest = smallest(result.facts["searches"], "bytes")
    report = export(load(saved.file), tmp_path / "m.py", bits=lightest.export_bits)
    score = np.mean(runpy.run_path(tmp_path / "m.py")["predict"](names["test"]) == names["y_test"])

    passed = result.table().query("plot == 'score_bytes' and method != 'guide' and y >= 0.9")
    assert report.table_bytes == passed.x.min()
    assert score == pytest.approx(1 - lightest.best.error)
    assert f"a model of {file_size(report.table_bytes)}" in result.answer


def test_each_download_predicts_as_the_saved_model_does(found, tmp_path):
    _, saved, names = found
    downloads = standalone(saved, "model", 32).by_suffix
    (tmp_path / "m.py").write_bytes(downloads[".py"].content)
    graph = onnxruntime.InferenceSession(downloads[".onnx"].content)

    expected = load(saved.file).predict(names["test"])
    assert list(runpy.run_path(tmp_path / "m.py")["predict"](names["test"])) == list(expected)
    assert list(graph.run(None, {"X": np.float32(names["test"])})[0]) == list(expected)
    assert zipfile.ZipFile(io.BytesIO(downloads[".c"].content)).namelist() == ["model.c", "model.h"]


def test_the_note_says_what_rounding_costs_and_why_a_format_is_lacking(found, monkeypatch):
    monkeypatch.setattr(writing, "has_onnx", lambda: False)
    offered = standalone(found[1], "model", 8)
    assert list(offered.by_suffix) == [".py", ".c"]
    assert "Rounding changes the class of" in offered.note
    assert "pip install onnx" in offered.note


def test_a_quantized_map_is_refused_with_the_cause():
    saved = explore("wine", s=8, quantized=True).settings.frozen(Export).result()
    with pytest.raises(ValueError, match="Turn off Quantized map"):
        standalone(saved, "map", 32)


@pytest.mark.parametrize(
    ("n_bytes", "text"),
    [(999, "999 bytes"), (1000, "1.0 kB"), (9960, "10 kB"), (999_499, "999 kB"), (10**6, "1.0 MB")],
)
def test_a_size_is_rounded_to_two_or_three_figures(n_bytes, text):
    assert file_size(n_bytes) == text


def test_the_bits_of_an_export_may_be_a_number_or_text():
    assert explore(export_bits=8).settings.export_bits == "8"
    with pytest.raises(ValueError, match="export_bits"):
        explore(export_bits=4)
