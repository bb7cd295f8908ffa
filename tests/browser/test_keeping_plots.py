from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pandas as pd
from driver import Visitor
from page_reading import curves, download
from playwright.sync_api import expect

from qmcviz import explore


def test_a_view_is_taken_home_as_shapes_and_as_a_page_that_plays_offline(visit, browser, tmp_path):
    visitor = visit("view=kernel&s=12")
    visitor.click("Take it home")
    picture = ElementTree.parse(download(visitor, "For slides")).getroot()
    words = [text.text for text in picture.iterfind(".//{*}text")]
    assert {"Monte Carlo", "error"} <= set(words)
    assert len(picture.findall(".//{*}path")) > 50
    assert picture.findall(".//{*}image") == []

    (tmp_path / "kernel.html").write_bytes(download(visitor, "Offline page").read())
    offline = Visitor(browser, (tmp_path / "kernel.html").as_uri())
    expect(offline.page.locator(".bar output")).to_have_text("The mean of 12 of 12 cosines")
    offline.until(lambda: offline.charts().keys() == visitor.charts().keys())
    assert offline.answer == visitor.answer
    rounding = 2 * 2.0**-17  # of the mean and of the kernel, which keep 16 bits after the first
    for label, heights in curves(visitor, "error").items():
        np.testing.assert_allclose(curves(offline, "error")[label], heights, atol=rounding)
    offline.page.locator('.bar input[type="range"]').press("Home")
    expect(offline.page.locator(".bar output")).to_have_text("The mean of 1 of 12 cosines")
    offline.page.context.close()
    assert offline.problems == []


def test_saved_holoviews_plots_are_drawn_with_no_internet(browser, tmp_path):
    hv.save(explore(s=8, trials=2).plot("gram"), tmp_path / "gram.html", resources="inline")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto((tmp_path / "gram.html").as_uri())
        expect(page.locator(".bk-Figure")).to_have_count(2)


def test_a_name_with_characters_that_xml_forbids_gives_a_valid_svg(visit, rng):
    visitor = visit("view=drift")
    name = "a\x0bb\x01c\u2028d\uffffe"
    for place, rows in enumerate(rng.normal(size=(2, 60, 2))):
        data = pd.DataFrame(rows + 4 * place * np.eye(2)[0], columns=[name, "x"]).to_parquet()
        visitor.upload(f"\x02{place}.parquet", data, place)
    visitor.until(lambda: "most in 'a" in visitor.answer)
    visitor.click("Take it home")
    picture = ElementTree.parse(download(visitor, "For slides"))
    assert "a b c d\ufffde" in [text.text for text in picture.iterfind(".//{*}text")]
