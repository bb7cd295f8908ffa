import pandas as pd
from driver import Visitor
from page_reading import curves, download, link
from playwright.sync_api import expect

from qmcviz import explore


def test_a_map_answers_a_finger_and_its_cell_is_the_ordinary_view(visit, browser, tmp_path):
    query = "view=gram&data=gaussian&s=16&trials=3&compare=&over=d:1:4:3,sigma:0.5:1:2"
    visitor = visit(query, width=390, height=900, touch=True)
    page = visitor.page
    visitor.until(lambda: "cells" not in visitor.answer and "sweep_map" in visitor.charts())
    page.touchscreen.tap(*visitor.on_screen("sweep_map", 1, 0))
    visitor.until(lambda: (link(visitor)["d"], link(visitor)["sigma"]) == ("2", "0.5"))
    table = explore("gaussian", s=16, trials=3).sweep("gram", d=[1, 2, 4], sigma=[0.5, 1])
    figures = f"The Gram error is {table.value[2]:.3g}, against {table.baseline[2]:.3g}"
    expect(page.locator("output").first).to_contain_text(f"d = 2, σ = 0.5. {figures}")
    expect(page.locator(".headline").last).to_contain_text(figures)

    visitor.click("Take it home")
    pd.testing.assert_frame_equal(pd.read_csv(download(visitor, "Numbers")), table)
    assert b"Gain over Monte Carlo" in download(visitor, "For slides").read()
    (path := tmp_path / "map.html").write_bytes(download(visitor, "Offline page").read())
    offline = Visitor(browser, path.as_uri())
    offline.until(lambda: offline.figure("sweep_map").locator("canvas").count())
    offline.page.mouse.move(*offline.on_screen("sweep_map", 1, 0))
    expect(offline.page.locator("output")).to_contain_text(figures)
    assert offline.problems == []
    offline.page.context.close()


def test_a_sweep_is_stopped_and_resumed_and_a_pin_reaches_its_picture(visit):
    visitor = visit("view=gram&s=64&trials=100&compare=&over=seed:0:99:100")
    page = visitor.page
    page.get_by_role("button", name="Stop", exact=True).click()
    visitor.until(lambda: "Stopped after" in visitor.answer)
    n_done = len(curves(visitor, "sweep_line")["Sobol'"])
    page.get_by_role("button", name="Resume").click()
    visitor.until(lambda: len(curves(visitor, "sweep_line")["Sobol'"]) > n_done)
    visitor.type("over_x_range", "3, many")
    expect(visitor.control("over_x_range").get_by_role("alert")).to_contain_text("seed must be")
    visitor.type("over_x_range", "0, 1, 2")
    visitor.until(lambda: "beats" in visitor.answer)
    page.locator(".pin").first.click()
    visitor.type("s", 8)
    visitor.until(lambda: "s = 64" in curves(visitor, "sweep_line"))
    visitor.click("Take it home")
    assert b"s = 64" in download(visitor, "For slides").read()
