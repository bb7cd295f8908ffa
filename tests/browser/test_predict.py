import numpy as np
import pandas as pd
import pytest
from driver import Visitor
from helpers import subjects
from page_reading import LABELS, LINES, controls, download, layer, link, points
from playwright.sync_api import expect

from qmcviz import explore

SMALL = {"data": "friedman", "s": 8, "trials": 1, "max_iter": 20, "train_rows": 200}
QUERY = "view=predict&" + "&".join(f"{name}={value}" for name, value in SMALL.items())


def expect_effect_of(visitor, name):
    expect(visitor.figure("dependence_1").locator(".title")).to_have_text(f"Effect of {name}")


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "finger"])
def test_a_bar_shows_its_columns_effect_by_pointer_by_keyboard_and_offline(
    touch, visit, browser, tmp_path
):
    table = explore(**SMALL).result("predict")
    names = list(table.query("plot == 'columns'").variant)
    visitor = visit(QUERY, touch=touch)
    expect_effect_of(visitor, names[0])

    def press(visitor, place):
        middle = np.mean(visitor.charts()["columns"]["x_range"])
        spot = visitor.on_screen("columns", middle, -place)
        (visitor.page.touchscreen.tap if touch else visitor.page.mouse.click)(*spot)

    press(visitor, 2)
    expect_effect_of(visitor, names[2])
    (drawn,) = layer(visitor, "dependence_1", LINES)["ys"]
    np.testing.assert_allclose(drawn, table.query("plot == 'dependence_3'").y, rtol=1e-6)

    bars = visitor.figure("columns").locator(".canvas")
    bars.press("Enter")
    expect_effect_of(visitor, names[3])
    bars.press("Shift+Enter")
    expect_effect_of(visitor, names[2])

    visitor.click("Take it home")
    (tmp_path / "predict.html").write_bytes(download(visitor, "Offline page").read())
    offline = Visitor(browser, (tmp_path / "predict.html").as_uri(), touch=touch)
    expect_effect_of(offline, names[0])
    offline.until(lambda: "columns" in offline.charts())
    press(offline, 1)
    expect_effect_of(offline, names[1])
    offline.page.context.close()
    assert offline.problems == []


def test_a_category_of_an_own_table_gets_bars_and_tuning_can_be_turned_off(visit, rng):
    frame = pd.DataFrame({"a": rng.random(150), "<b>city": rng.choice(["<i>x", "y", "z"], 150)})
    frame["target"] = 3 * frame.a + (frame["<b>city"] == "y")
    visitor = visit("view=data&s=8&trials=1")
    visitor.upload("mine.csv", frame.to_csv(index=False).encode())
    visitor.until(lambda: "mine.csv" in visitor.answer)
    visitor.open("Predict")
    expect_effect_of(visitor, "a")
    visitor.figure("columns").locator(".canvas").press("Enter")
    expect_effect_of(visitor, "<b>city")
    assert set(layer(visitor, "dependence_1", LABELS)["text"]) == {"<i>x", "y", "z"}

    assert "tune" not in controls(visitor)
    visitor.control("tune_own").locator("input").click()
    expect(visitor.page.locator("p.note")).to_contain_text("These are not tuned")


def test_groups_are_named_a_threshold_is_dragged_and_new_rows_are_predicted(visit, rng):
    frame = subjects(rng, 60, 6)
    frame["target"] = np.where(frame.target + 2 * frame.a > 1.5, "<b>ill", "well")
    visitor = visit("view=data&s=8&trials=1")
    page = visitor.page
    visitor.upload("mine.csv", frame.to_csv(index=False).encode())
    page.get_by_label("Role of subject").select_option("group")
    expect(page.get_by_text("The held-out rows are new groups of 'subject'.")).to_be_visible()
    visitor.open("Predict")
    visitor.until(lambda: "On new groups: " in visitor.answer)

    visitor.until(lambda: len(points(visitor, "threshold")))
    (handle,) = points(visitor.settled().painted(), "threshold")
    page.mouse.move(*visitor.on_screen("threshold", *handle))
    page.mouse.down()
    page.mouse.move(*visitor.on_screen("threshold", 0.2, handle[1]), steps=5)
    page.mouse.up()
    expect(visitor.figure("threshold")).to_contain_text("At 0.2: precision")
    visitor.until(lambda: link(visitor)["threshold"] == "0.2")
    expect(page.locator("p.note")).to_contain_text("At a threshold of 0.2, class <b>ill")

    visitor.upload("new.csv", frame.drop(columns="b").to_csv(index=False).encode())
    expect(page.get_by_role("alert")).to_contain_text("'b'")
    frame.loc[7, "c"] = 1e4
    visitor.upload("new.csv", frame.to_csv(index=False).encode())
    for threshold in (0.2, 0.7):
        visitor.type("threshold", threshold)
        expect(page.locator("p.note")).to_contain_text(f"At a threshold of {threshold}")
        expect(page.get_by_role("alert")).to_contain_text("1 of 360 rows lie far outside")
        found = pd.read_csv(download(visitor, "Predictions (CSV)"))
        assert list(found.prediction == "<b>ill") == list(found["probability_<b>ill"] > threshold)
