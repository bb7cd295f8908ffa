from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import onnx
import pandas as pd
from page_reading import controls, download
from PIL import Image
from playwright.sync_api import expect

from qmcviz import load

HOSTILE = ["<img src=x onerror=console.error('ran')>", "=1+1", "$$x$$"]


def test_a_table_is_uploaded_corrected_used_and_taken_home(visit, rng, tmp_path):
    visitor = visit("view=data&s=16&tolerance=0.1&schemes=&compare=")
    page = visitor.page
    big = pd.DataFrame(rng.random((135_000, 10))).add_prefix("x").to_csv(index=False).encode()
    assert len(big) > 25e6
    visitor.upload("big.csv", big)
    visitor.until(lambda: "big.csv has 135,000 rows of 10 columns" in visitor.answer)

    visitor.upload("bad.csv", b"\x80\x04pickled")
    expect(page.get_by_role("alert")).to_contain_text("a pickle")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(10**8 + 1)
    page.locator('input[type="file"]').set_input_files(huge.name)
    expect(page.get_by_role("alert")).to_contain_text("larger than 100 MB")
    assert "big.csv" in visitor.answer

    table = pd.DataFrame(rng.random((90, 3)), columns=HOSTILE).assign(kind=["<b>a", "b"] * 45)
    table.iloc[:6, 0] = -200
    visitor.upload("<i>mine.csv", table.to_csv(index=False, sep=";", decimal=",").encode("utf-16"))
    visitor.until(lambda: "<i>mine.csv has 90 rows of 4 columns" in visitor.answer)
    assert page.locator("th").all_inner_texts()[-4:] == [*HOSTILE, "kind"]
    visitor.click("Override how the file is read")
    visitor.type("missing", -200)
    expect(page.locator(".roles tbody tr").first).to_contain_text("7%")
    page.get_by_label("Role of =1+1").select_option("left out")
    visitor.until(lambda: "of 3 columns" in visitor.answer)
    page.get_by_label("Role of =1+1").select_option("number")
    visitor.until(lambda: "of 4 columns" in visitor.answer)
    page.get_by_label("Role of kind").select_option("number")
    expect(page.get_by_role("alert")).to_contain_text("holds no numbers")
    expect(page.get_by_label("Role of kind")).to_have_value("category")

    visitor.open("Predict")
    assert "Which column do you want to predict?" in visitor.answer
    visitor.click("Predict kind")
    visitor.until(lambda: "Nothing clearly beats guessing" in visitor.answer)
    visitor.open("Data")
    expect(page.locator(".notes")).to_contain_text("2 classes")
    assert page.locator('img[src="x"]').count() == 0

    other = visit("view=data&data=own")
    assert "Diabetes" in other.answer
    expect(other.page.get_by_role("alert")).to_contain_text("never holds a table")

    visitor.open("Size")
    visitor.choose("goal", "A small Gram error")  # with a target, it opens on the score
    visitor.until(lambda: "An error of 0.1 takes" in visitor.answer)
    visitor.click("Apply the fewest bits")
    visitor.click("Take it home")
    expect(page.locator(".map-code .code")).to_contain_text("QuantizedFeatures(features")
    assert repr(HOSTILE) in page.locator(".map-code .code").inner_text()
    expect(page.locator(".model-code .code")).to_contain_text("FourierClassifier(features)")
    predictor = load(download(visitor, "The model"))
    assert set(predictor.predict(pd.DataFrame(np.eye(len(HOSTILE)), columns=HOSTILE))) <= set(
        predictor.classes_
    )
    model = load(download(visitor, "The map"))
    assert list(model.feature_names_in_) == HOSTILE
    assert f"{model.bits_per_row_:,} bits a row" in page.locator("p.note").inner_text()
    numbers = pd.read_csv(download(visitor, "Numbers"))
    assert model.bits_per_row_ in set(numbers.query("plot == 'bits' and y <= 0.1").x)
    picture = np.asarray(Image.open(download(visitor, "Plots")).convert("RGB"))
    assert (picture == (0xE6, 0x9F, 0)).all(axis=2).sum() > 1000  # Monte Carlo's colour

    expect(page.locator(".standalone-note")).to_contain_text("Turn off Quantized map")
    page.get_by_role("switch", name="Quantized map").click()
    exec(download(visitor, "Python (.py, ").read(), module := {"__name__": "builtins"})
    predictor = load(download(visitor, "The model"))
    rows = pd.DataFrame(np.eye(len(HOSTILE)), columns=HOSTILE)
    assert list(module["predict"](rows)) == list(predictor.predict(rows))
    assert ZipFile(download(visitor, "C (.zip, ")).namelist() == ["model.c", "model.h"]
    assert onnx.load(download(visitor, "ONNX (.onnx, ")).graph.output[0].name == "label"


def test_a_presentation_shows_only_the_named_controls_and_the_tour_moves_on(visit):
    visitor = visit("tour=2&present=true&controls=s,grid")
    page = visitor.page

    assert (controls(visitor), page.get_by_role("tab").count()) == (["s"], 0)
    visitor.click("Next")
    visitor.until(lambda: "the square is filled" in visitor.answer and "tour=3" in page.url)
    assert sorted(controls(visitor)) == ["grid", "s"]
    assert page.locator("h2").evaluate("h => parseFloat(getComputedStyle(h).fontSize)") >= 30
    assert len(visitor.charts()["square"]["layers"][2]["x"]) == 64


def test_two_uploads_are_compared_then_grouped_and_taken_home(visit, rng):
    visitor = visit("view=drift")
    page = visitor.page

    old, new = (pd.DataFrame(rows, columns=HOSTILE) for rows in rng.normal(size=(2, 120, 3)))
    old["site"] = ["<b>a", "b", "c"] * 40
    old.loc[old.site == "c", "=1+1"] += 3
    visitor.upload(
        "new.csv", new.assign(**{"$$x$$": new["$$x$$"] + 4}).to_csv(index=False).encode(), 1
    )
    visitor.until(lambda: "Upload a table below" in visitor.answer)
    visitor.upload("<i>old.csv", old.to_csv(index=False).encode(), 0)
    visitor.until(lambda: "They differ, most in '$$x$$'" in visitor.answer)
    expect(page.locator(".notes").first).to_contain_text("'site': only the first table has it")
    expect(page.locator(".legend")).to_contain_text("new.csv")
    expect(page.locator("h3").last).to_have_text("Most typical of new.csv")
    visitor.upload("bad.csv", b"\x80\x04pickled", 1)
    expect(page.get_by_role("alert")).to_contain_text("has not changed")
    assert "most in '$$x$$'" in visitor.answer

    visitor.choose("sides", "Two groups of one table")
    expect(page.locator(".legend")).to_contain_text("site: <b>a")
    visitor.choose("second_class", "c")
    visitor.until(lambda: "most in '=1+1'" in visitor.answer)
    visitor.click("Take it home")
    expect(page.locator(".study-code .code")).to_contain_text("table[groups == '<b>a']")
    numbers = pd.read_csv(download(visitor, "Numbers"))
    assert numbers.query("plot == 'columns'").variant.iloc[0] == "'=1+1"
    assert HOSTILE[0].encode() not in download(visitor, "Offline page").read()
    picture = ElementTree.parse(download(visitor, "For slides"))
    assert HOSTILE[0] in [text.text for text in picture.iterfind(".//{*}text")]
    assert page.locator('img[src="x"]').count() == 0
