"""Publishing, as far as it needs no browser."""

import base64
import json
import re
import zlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from qmcviz import explore
from qmcviz.__main__ import main
from qmcviz.commands.serve import hosts_of
from qmcviz.dashboard import publishing
from qmcviz.dashboard.site import building, writing
from qmcviz.dashboard.site.ladders import ladder
from qmcviz.dashboard.site.packing import rounded
from qmcviz.dashboard.state.axes import can_be_swept
from qmcviz.dashboard.state.settings import Settings


def contents_of(index):
    return json.loads(re.search(r'id="contents">(.*?)</script>', index.read_text())[1])


def stills_of(index):
    """By the values of their controls. This reader shares no code with the browser's."""
    contents = contents_of(index)
    scripts = [index, *(index.parent / name for name in contents.get("packFiles", []))]
    texts = dict(re.findall(r'\["(\w+)"\] = "(.*?)"', "".join(p.read_text() for p in scripts)))
    packs = [zlib.decompress(base64.b64decode(texts[name])) for name in contents["packs"]]

    def read(pack, start, end):
        return packs[pack][start:end]

    def with_arrays(value):
        if value.get("kind") == "floats":
            planes = np.frombuffer(read(*value["part"]), np.uint8).reshape(8, -1)
            return planes.T.copy().view("<f8").ravel()
        return np.frombuffer(base64.b64decode(value["floats"])) if "floats" in value else value

    (sheet,) = contents["sheets"]
    return {
        tuple(cell["values"]): json.loads(read(*cell["at"]), object_hook=with_arrays)
        for cell in sheet["cells"]
    }


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["site", "deeper/one.html"])
def test_each_setting_has_the_answer_and_the_numbers_of_the_explorer(name, tmp_path):
    explorer = explore("wine", trials=2, compare=(), rows=20)
    index = explorer.publish(tmp_path / name, "gram", s=[64, 8], sequence=["sobol", "halton"])
    assert len(files_in(tmp_path)) == (1 if name.endswith("html") else 4)
    stills = stills_of(index)
    assert len(stills) == 4
    for (s, sequence), still in stills.items():
        result = explorer.settings.study("gram", s=int(s), sequence=sequence).result()
        assert (still["answer"], still["note"]) == (result.answer, result.note)
        for plot in still["scene"]["plots"]:
            expected = [series for series in result.series if series.plot == plot["name"]]
            for series, stored in zip(expected, plot["series"], strict=True):
                column = "value" if series.kind == "image" else "y"
                np.testing.assert_allclose(stored[column], np.ravel(vars(series)[column]), 1e-5)
    assert explorer.settings.s == 256


@given(arrays(float, st.integers(1, 40), elements=st.floats(-1e12, 1e12) | st.just(np.nan)))
def test_rounding_is_invisible_at_the_scale_of_an_array(numbers):
    stored = rounded(numbers)
    is_known = np.isfinite(numbers)
    assert np.array_equal(np.isfinite(stored), is_known)
    if is_known.any():
        assert np.abs(stored - numbers)[is_known].max() <= 1e-4 * np.ptp(numbers[is_known])


@pytest.mark.slow
def test_a_hundred_settings_take_under_5_mb_and_about_what_was_said(tmp_path, capsys):
    lists = {"seed": range(10), "sigma": np.linspace(0.5, 3, 10)}
    explore(s=16, trials=2, compare=()).publish(tmp_path, "gram", **lists)
    megabytes = sum(map(len, files_in(tmp_path).values())) / 1e6
    said = float(re.search(r"100 settings will take about ([\d.]+) MB", capsys.readouterr().err)[1])
    assert megabytes < 5
    assert said == pytest.approx(megabytes, rel=0.2)


@pytest.mark.parametrize(
    ("lists", "error", "words"),
    [
        ({"s": range(1, 1001), "seed": range(10**5)}, ValueError, "100,000,000 settings"),
        ({"s": 16}, TypeError, "s must be a list"),
        ({"s": []}, ValueError, "s must be a list"),
        ({"s": [0, 4]}, ValueError, "s must be"),
        ({"size": [1, 2]}, ValueError, "'size'"),
        ({"gap": [0, 0.1]}, ValueError, "The points view has the settings"),
        ({"sigma": ["cv"], "s": [2, 4]}, ValueError, "needs a target"),
    ],
)
def test_bad_lists_are_refused_with_their_cause_and_nothing_is_written(
    lists, error, words, X, tmp_path
):
    with pytest.raises(error, match=words):
        explore(X).publish(tmp_path / "site", "points", **lists)
    assert list(tmp_path.iterdir()) == []


def test_a_control_that_changes_nothing_warns_and_one_that_needs_a_switch_gets_it(tmp_path):
    with pytest.warns(UserWarning, match=r"\['d'\] change nothing"):
        explore(s=4).publish(tmp_path, "points", d=[2, 3])
    index = explore(s=4, seeds=1).publish(tmp_path, "picture", bits=[1, 3])
    assert contents_of(index)["sheets"][0]["opening"]["quantized"] == "true"
    assert stills_of(index)["1",]["controls"]["bits"]["text"] == "2"


def test_a_setting_that_fails_is_marked_and_the_others_stand(X, tmp_path):
    with pytest.warns(UserWarning, match="1 of the settings could not be computed"):
        index = explore(X, s=4).publish(tmp_path, "points", sigma=[1, "cv"])
    stills = stills_of(index)
    assert "needs a target" in stills["cv",]["failure"]
    assert stills["1.0",]["answer"]


@pytest.mark.parametrize("where", ["computing", "writing"])
def test_an_interruption_leaves_the_earlier_site_whole(where, tmp_path, monkeypatch):
    explore().publish(tmp_path, "points", s=[4, 8])
    earlier = files_in(tmp_path)
    replacing = writing.replacing

    def interrupt(path):
        if where == "computing" or path.name == "index.html":
            raise KeyboardInterrupt
        return replacing(path)

    hook = (building, "packed") if where == "computing" else (writing, "replacing")
    monkeypatch.setattr(*hook, interrupt)
    with pytest.raises(KeyboardInterrupt):
        explore().publish(tmp_path, "kernel", s=[2, 3])
    assert earlier.items() <= files_in(tmp_path).items()


def test_a_new_site_removes_the_old_ones_files_and_no_others(tmp_path):
    explore().publish(tmp_path / "used", "points", s=[4, 8])
    own = [tmp_path / "used" / name for name in ("notes.txt", f"{writing.FILES}/{'a' * 20}.js")]
    for path in own:
        path.write_text("mine")
    for folder in ("used", "fresh"):
        explore().publish(tmp_path / folder, "kernel", s=[2, 3])
    used, fresh = ({path.name for path in files_in(tmp_path / each)} for each in ("used", "fresh"))
    assert used == fresh | {path.name for path in own}


def test_a_strangers_index_and_a_file_in_the_way_are_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("my course")
    with pytest.raises(FileExistsError, match="no page of qmcviz"):
        explore().publish(tmp_path, "points")
    with pytest.raises(NotADirectoryError, match="no folder"):
        explore().publish(tmp_path / "index.html" / "site", "points")
    assert files_in(tmp_path) == {tmp_path / "index.html": b"my course"}


@pytest.mark.parametrize(("view", "is_told"), [("data", True), ("drift", True), ("curve", False)])
def test_it_says_so_before_an_own_table_goes_in(view, is_told, X, tmp_path, capsys):
    explore(X, s=4).publish(tmp_path, view)
    before, _, _ = capsys.readouterr().err.partition("Computing")
    assert ("your own table" in before) == is_told


def test_every_setting_that_can_be_a_control_has_a_ladder_of_good_values():
    settings = Settings()
    for name, setting in settings.declared().items():
        if can_be_swept(setting):
            values = ladder(settings, name)
            assert list(map(setting.checked, values)) == values
            assert len(values) == len(set(values)) >= 2, name


def test_the_command_publishes_a_view_of_a_table(X, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(X, columns=list("abcy")).to_csv("mine.csv", index=False)
    main(["publish", "out", "kernel", "s=4,8", "seed=3", "--table", "mine.csv", "--target", "y"])
    assert "index.html" in capsys.readouterr().out
    stills = stills_of(tmp_path / "out" / "index.html")
    assert [still["data_name"] for still in stills.values()] == ["mine.csv"] * 2
    for words in (["out", "kernel", "s"], ["out", "nothing"], ["course.html"]):
        with pytest.raises(SystemExit, match="2"):
            main(["publish", *words])


@pytest.mark.slow
def test_the_command_publishes_the_course_with_a_worksheet_that_has_no_answers(
    tmp_path, monkeypatch
):
    first_two = publishing.course.sheets()[1:3]
    monkeypatch.setattr(publishing.course, "sheets", lambda: first_two)
    main(["publish", str(tmp_path)])
    worksheet = (tmp_path / contents_of(tmp_path / "index.html")["pages"]["Worksheet"]).read_text()
    assert worksheet.count('href="../index.html?') == 10
    assert "Answers" not in worksheet


def test_the_command_warns_of_an_open_address_and_allows_the_students_host(monkeypatch, capsys):
    calls = []
    monkeypatch.setattr("panel.serve", lambda pages, port, **options: calls.append(options))
    main([])
    assert "login" not in capsys.readouterr().err
    main(["--address", "0.0.0.0", "--host", "lecture.example.org"])
    assert "no login" in capsys.readouterr().err
    assert [options["address"] for options in calls] == ["localhost", "0.0.0.0"]
    assert "lecture.example.org:5006" in calls[1]["websocket_origin"]
    with pytest.raises(ValueError, match="--host must be"):
        hosts_of("0.0.0.0", ["http://lecture.example.org"], 5006)
