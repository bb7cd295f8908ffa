"""Published sites and embedded views, as a student uses them."""

import random
import sys
from dataclasses import replace

import live_views
import numpy as np
import pandas as pd
import pytest
from driver import Visitor, free_port, running
from page_reading import controls, curves, download, link
from playwright.sync_api import expect

from qmcviz import explore
from qmcviz.dashboard import course
from qmcviz.dashboard.site import building, writing

LISTS = {"s": [4, 16, 64], "sequence": ["sobol", "halton"], "sigma": [0.5, "auto", 3]}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return explore().publish(
        tmp_path_factory.mktemp("host") / "a class" / "site", "kernel", **LISTS
    )


@pytest.fixture
def read(browser):
    """Opens an address. No reader may log an error or reach beyond this machine."""
    readers = []

    def read(url, **options):
        readers.append(Visitor(browser, url, **options))
        return readers[-1]

    yield read
    for reader in readers:
        reader.page.context.close()
        assert reader.problems == []


def words_of(visitor):
    return [visitor.page.locator(name).first.inner_text() for name in ("h2", ".answer", "p.note")]


def test_a_walk_through_a_site_agrees_with_the_served_page_at_its_address(site, read, visit):
    reader = read(site.as_uri()).settled()
    served = visit("view=kernel")
    chance = random.Random(0)
    for _ in range(8):
        name = chance.choice(list(LISTS))
        if name == "sequence":
            reader.control(name).get_by_role("combobox").select_option(chance.choice(LISTS[name]))
        else:
            reader.control(name).get_by_role("slider").press(
                chance.choice(["Home", "End", "ArrowLeft"])
            )
        shown = {n: reader.control(n).locator('select, [type="text"]').input_value() for n in LISTS}
        reader.until(
            lambda shown=shown: (
                link(reader).get("s") == shown["s"]
                and link(reader)["sequence"] == shown["sequence"]
                and link(reader)["sigma"].removesuffix(".0") == shown["sigma"]
            )
        )
        served.control("sequence").get_by_role("combobox").select_option(shown["sequence"])
        served.type("s", shown["s"])
        served.type("sigma", shown["sigma"])
        served.until(lambda: words_of(served) == words_of(reader))
        for label, heights in curves(served, "error").items():
            np.testing.assert_allclose(curves(reader, "error")[label], heights, atol=1e-4)
    query = reader.page.url.partition("?")[2]
    assert words_of(visit(query)) == words_of(reader)
    reader.page.reload()
    assert words_of(reader.settled()) == words_of(served)


def test_a_site_works_from_any_folder_of_a_host_and_on_a_dark_phone(site, read):
    port = free_port()
    host = [sys.executable, "-m", "http.server", str(port), "--bind", "127.0.0.1"]
    with running([*host, "--directory", str(site.parents[2])], port, "/a%20class/site/") as server:
        reader = read(f"{server.url}?s=20&theme=dark", width=360, touch=True).settled()
        page = reader.page
        expect(page.get_by_role("alert")).to_contain_text("lacks s=20")
        page.locator('.bar input[type="range"]').press("Home")
        expect(page.locator(".bar output")).to_have_text("The mean of 1 of 16 cosines")
        reader.type("s", 60)
        expect(reader.control("s")).to_contain_text("lacks 60")
        expect(reader.control("s").get_by_role("textbox")).to_have_value("64")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        expect(page.locator("body")).to_have_css("color", "rgb(255, 255, 255)")
        page.get_by_label("Light or dark").tap()
        expect(page.locator("body")).to_have_css("color", "rgb(0, 0, 0)")


def test_a_photograph_is_stored_exactly_and_plays(read, visit, tmp_path):
    reader = read(
        explore(seeds=2).publish(tmp_path / "a.html", "picture", s=[8]).as_uri()
    ).settled()
    served = visit("view=picture&s=8&seeds=2")
    reader.until(lambda: reader.charts() == served.charts())
    reader.page.locator('.bar input[type="range"]').press("Home")
    reader.until(lambda: reader.charts()["rebuilt"] != served.charts()["rebuilt"])


def test_a_users_names_stay_text(read, rng, tmp_path):
    name = "</script><img src=x onerror=alert(1)>"
    before, after = (
        pd.DataFrame({name: rng.normal(k, 1, 80), "b": rng.random(80)}) for k in (0, 4)
    )
    index = explore(before, after).publish(tmp_path / "a.html", seed=[0, 1])
    reader = read(index.as_uri()).settled()
    assert name[:20] in reader.answer
    expect(reader.page.locator("img")).to_have_count(0)


def test_the_tabs_the_presets_the_tour_and_the_history_of_a_course(read, tmp_path):
    def is_wanted(sheet):
        return sheet.values["tour"] in (1, 2) or sheet.label in (
            "Heavy tails",
            "Too few frequencies",
        )

    sheets = list(filter(is_wanted, course.sheets()))
    index = writing.write(replace(building.built(sheets), pages=course.pages()), tmp_path)
    reader = read(index.as_uri()).settled()
    page = reader.page
    reader.open("Curve")
    expect(page.locator(".claim")).to_contain_text("Two waves")
    assert "drag" not in page.locator(".caption").inner_text()
    reader.type("s", 64)
    expect(page.locator(".claim")).to_be_empty()
    reader.type("sigma", 2)
    expect(reader.control("s")).to_contain_text("one change at a time")
    expect(reader.control("s").get_by_role("textbox")).to_have_value("2")
    reader.click("Tour")
    expect(page.locator(".tour")).to_contain_text("Step 1 of 2")
    assert controls(reader) == ["s"]
    reader.click("Next")
    expect(page.locator(".tour")).to_contain_text("Step 2 of 2")
    page.go_back()
    page.go_back()
    expect(reader.control("sigma").get_by_role("textbox")).to_have_value("2")
    reader.click("Worksheet")
    page.get_by_role("link", name="Compare the two plots").click()
    expect(page.locator(".claim")).to_contain_text("Two waves")


@pytest.mark.parametrize("size", [(800, 480), (340, 300)], ids=str)
@pytest.mark.parametrize("source", ["served", "published"])
def test_an_embedded_view_works_in_a_frame(source, size, site, server, read, tmp_path):
    url = server.url if source == "served" else site.as_uri()
    width, height = size
    address = f"{url}?view=kernel&s=16&embed=true&controls=s"
    slide = f'<iframe src="{address}" width="{width}" height="{height}"></iframe>'
    (tmp_path / "slide.html").write_text(slide)
    page = read((tmp_path / "slide.html").as_uri()).page
    frame = page.frame_locator("iframe")
    expect(frame.locator(".answer")).to_contain_text("16 Sobol'")
    expect(frame.locator("header:visible, [role=tab]:visible")).to_have_count(0)
    expect(frame.locator("[data-field]:visible")).to_have_count(1)
    frame.locator(".control-s").get_by_role("slider").press("Home")
    expect(frame.locator(".answer")).not_to_contain_text("16 Sobol'")
    assert frame.locator("html").evaluate("root => root.scrollWidth") <= width
    if width > 600:
        slider = frame.locator(".control-s").bounding_box()
        assert frame.locator("html").evaluate("root => root.scrollTop") == 0
        assert slider["y"] + slider["height"] <= height + 10


def test_take_it_home_makes_a_page_with_the_chosen_sliders(visit, read, tmp_path):
    visitor = visit("view=points&s=8")
    visitor.click("Take it home")
    included = visitor.control("included")
    included.locator("summary").click()
    included.get_by_label("Bandwidth σ").click()
    included.get_by_label("Sequence").click()
    expect(visitor.page.get_by_role("alert")).to_contain_text("the page allows 150")
    included.get_by_label("Frequencies s").click()
    visitor.click("Compute 48 settings")
    (tmp_path / "a.html").write_bytes(download(visitor, "Page with sliders").read())
    reader = read((tmp_path / "a.html").as_uri()).settled()
    assert sorted(controls(reader)) == ["sequence", "sigma"]
    assert words_of(reader) == words_of(visitor)
    visitor.type("s", 9)
    expect(visitor.page.get_by_role("button", name="Page with sliders")).to_be_disabled()


def test_a_control_that_is_moved_before_the_first_result_has_come_is_followed(site, read):
    reader = read(site.as_uri()).settled()
    reader.page.add_init_script("""
        const arrival = new Promise((arrive) => (window.letResultsCome = arrive))
        const { arrayBuffer } = Response.prototype
        Response.prototype.arrayBuffer = function () {
          return arrival.then(() => arrayBuffer.call(this))
        }
    """)
    reader.page.goto(site.as_uri() + "?s=64")
    expect(reader.page.locator(".answer")).to_have_attribute("aria-busy", "true")
    assert reader.control("s").get_by_role("textbox").input_value() == "64"
    assert reader.control("sequence").get_by_role("combobox").input_value() == "sobol"
    reader.control("s").get_by_role("slider").press("Home")
    reader.page.evaluate("letResultsCome()")
    expect(reader.page.locator(".answer")).to_contain_text("4 Sobol'")
    assert reader.control("s").get_by_role("textbox").input_value() == "4"


def test_the_manuals_views_come_alive_from_a_folder(read, tmp_path):
    names = ("points", "kernel", "drift-in-time")
    for name, content in live_views.files(names).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    pictures = "\n".join(f"![{name}](pictures/{name}.png)" for name in names)
    (tmp_path / "views.html").write_text(live_views.with_live_views(pictures))
    page = read((tmp_path / "views.html").as_uri()).page
    kernel = page.frame_locator('[title="kernel"]')
    kernel.locator(".control-s").get_by_role("slider").press("Home")
    expect(kernel.locator(".answer")).to_contain_text("4 Sobol'")
    page.locator('[title="drift-in-time"]').scroll_into_view_if_needed()
    expect(page.frame_locator('[title="drift-in-time"]').locator(".answer")).to_contain_text(
        "4 changes"
    )
