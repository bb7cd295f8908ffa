import io

import numpy as np
from page_reading import controls, download
from PIL import Image
from playwright.sync_api import expect

from qmcviz.dashboard.views import VIEWS


def shown(visitor, name):
    """The figure's pixels, as the screen has them."""
    canvas = visitor.painted().figure(name).locator(".canvas")
    return np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB"), float)


def test_play_and_the_bits_change_the_picture(visit):
    visitor = visit("view=picture&s=64&seeds=2")
    whole = shown(visitor, "rebuilt")
    assert abs(whole.shape[0] - whole.shape[1]) <= 1
    assert np.abs(whole - shown(visitor, "original")).mean() < 30
    visitor.click("Step")
    expect(visitor.page.locator(".bar output")).to_have_text("1 of 64 frequencies")
    visitor.until(lambda: np.abs(shown(visitor, "rebuilt") - whole).mean() > 10)
    visitor.click("Play")
    expect(visitor.page.locator(".bar output")).to_have_text("64 of 64 frequencies")
    visitor.until(lambda: np.abs(shown(visitor, "rebuilt") - whole).mean() < 1)
    visitor.type("bits", 2)
    expect(visitor.control("quantized").locator("input")).to_be_checked()
    visitor.until(lambda: np.abs(shown(visitor, "rebuilt") - whole).mean() > 3)


def test_a_picture_is_uploaded_upright_for_its_visitor_alone_and_taken_home(visit):
    visitor = visit("view=picture&s=16&seeds=2")
    image = Image.new("RGB", (90, 90), "blue")
    image.paste("red", (0, 0, 45, 45))
    image.save(file := io.BytesIO(), "PNG")
    visitor.upload("mine.png", file.getvalue())
    visitor.until(lambda: shown(visitor, "original")[40, 40].tolist() == [255, 0, 0])
    assert shown(visitor, "original")[-40, 40].tolist() == [0, 0, 255]

    visitor.upload("mine.png", file.getvalue()[:-20])
    expect(visitor.page.get_by_role("alert")).to_contain_text("damaged")
    assert shown(visitor, "original")[40, 40].tolist() == [255, 0, 0]
    visitor.settled().click("Take it home")
    assert b"<image" in download(visitor, "For slides (SVG)").getvalue()

    other = visit("view=picture&picture=own&s=16&seeds=2")
    expect(other.page.get_by_role("alert")).to_contain_text("upload it again")
    assert shown(other, "original")[40, 40].tolist() != [255, 0, 0]


def test_all_tabs_fit_and_each_opens_on_its_point(visit):
    visitor = visit("s=32")
    bar = visitor.page.locator(".tab-bar")
    assert bar.get_by_role("tab").count() == len(VIEWS)
    assert bar.evaluate("bar => bar.scrollWidth <= bar.clientWidth")
    visitor.open("Predict")
    visitor.until(lambda: "data=friedman" in visitor.page.url)
    visitor.open("Gram")
    visitor.until(lambda: "data=diabetes" in visitor.page.url)
    expect(visitor.page.locator("p.note")).to_contain_text("It wins because")


def test_on_a_phone_the_tours_control_stands_by_its_text(visit):
    visitor = visit("tour=6", width=390, height=844, touch=True)
    expect(visitor.page.locator(".banner .control-bits")).to_be_in_viewport()
    visitor.type("bits", 2)
    visitor.until(lambda: "2-bit" in visitor.answer)
    visitor.click("Next")
    expect(visitor.page.locator(".banner .control-gap")).to_be_in_viewport()
    assert controls(visitor) == ["gap"]
