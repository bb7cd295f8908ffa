import re
from urllib.parse import urlsplit

import numpy as np
from page_reading import controls, curves, link, points
from playwright.sync_api import expect

from qmcviz import explore, point_set
from qmcviz.dashboard.state.settings import Settings
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import VIEWS


def test_every_view_opens_on_a_few_plots_and_has_the_rest_a_click_away(visit):
    visitor = visit("data=digits&view=mmd&samples=classes&s=32&trials=2&tests=6&max_iter=8")

    def assert_drawn(names):
        visitor.until(lambda: set(visitor.charts()) == names)
        visitor.until(lambda: all(map(has_marks, visitor.charts().values())))
        assert "could not" not in visitor.settled().answer
        for name in names:
            alternative = visitor.figure(name).locator(".canvas").get_attribute("aria-label")
            assert re.search(r"It shows (a picture|(.* against|bars of) .*: .*\d)", alternative)

    for view in VIEWS.values():
        visitor.open(view.label)
        assert_drawn({plot.name for plot in view.main_plots(Settings())})
        last_preset = visitor.page.get_by_role("button", name=view.presets[-1].label, exact=True)
        expect(last_preset).to_be_in_viewport(ratio=1)
        if view.more:
            visitor.click(f"More {view.more}")
            plots = [*view.main_plots(Settings()), *view.more_plots(Settings())]
            assert_drawn({plot.name for plot in plots} - {"rate"})  # which is greedy's alone
            visitor.until(lambda: link(visitor)["detail"] == "true")
    assert controls(visitor) == ["data", "scaling", "kernel", "sigma"]  # of the Data view
    visitor.open("Kernel")
    visitor.click("Only 16 frequencies")
    expect(visitor.page.locator(".claim")).to_contain_text("With few cosines")
    visitor.click("The formula")
    expect(visitor.page.locator(".katex").first).to_be_visible()
    visitor.click("More controls")
    expect(visitor.control("direction")).to_be_visible()


def has_marks(chart):
    is_filled = any(len(column) for layer in chart["layers"] for column in layer.values())
    return is_filled and chart["x_range"][0] < chart["x_range"][1]


def test_the_last_of_20_quick_changes_shows_for_that_visitor_alone(visit):
    visitor, other = visit(), visit()
    slider = visitor.control("s").get_by_role("slider")
    slider.focus()
    for _ in range(20):
        visitor.page.keyboard.press("ArrowLeft")  # four presses halve s
    visitor.until(lambda: len(points(visitor)) == 8)
    visitor.until(lambda: link(visitor)["s"] == "8")
    visitor.type("s", "many")  # the reply to this comes after all that the changes have caused
    expect(visitor.control("s")).to_contain_text("s must be a whole number from 1 to 4096")
    visitor.settled()
    np.testing.assert_allclose(points(visitor), point_set("sobol", 8, 10, rng=0)[:, :2])
    np.testing.assert_allclose(points(other), point_set("sobol", 256, 10, rng=0)[:, :2])
    assert (link(visitor)["s"], link(other)["s"]) == ("8", "256")


def test_a_link_names_its_bad_values_applies_the_rest_and_restores_the_page(visit):
    visitor = visit(
        "s=-3&sigma=inf&bits=nonsense&data=/etc/passwd&<b>x</b>=1&sequence=halton&seed=7"
    )
    notice = visitor.page.get_by_role("alert").first.inner_text()
    for cause in ("got -3", "got inf", "got 'nonsense'", "got '/etc/passwd'", "'<b>x</b>'"):
        assert cause in notice
    visitor.page.get_by_label("Close this notice").click()
    expect(visitor.page.get_by_role("alert")).to_have_count(0)
    np.testing.assert_allclose(points(visitor), point_set("halton", 256, 10, rng=7)[:, :2])

    visitor.type("s", 40)
    visitor.open("Gram")
    visitor.until(lambda: link(visitor)["view"] == "gram")
    assert set(link(visitor)) == set(Settings.declared())
    again = visit(urlsplit(visitor.page.url).query)
    assert again.answer == visitor.answer
    table = explore(s=40, sequence="halton", seed=7).result("gram")
    expected = table.query("plot == 'frobenius' and method == 'halton'").y
    np.testing.assert_allclose(curves(again, "frobenius")["Halton"], expected)


def test_back_and_forward_go_through_views_presets_and_steps_but_not_slider_moves(visit):
    visitor = visit("s=100")
    page = visitor.page

    def arrives(**values):
        visitor.until(lambda: link(visitor).items() >= values.items())
        expect(page.locator("h2, .tour").first).to_contain_text(
            STEPS[int(values["tour"])].text if "tour" in values else VIEWS[values["view"]].question
        )
        if "s" in values:
            expect(visitor.control("s").get_by_role("textbox")).to_have_value(values["s"])

    visitor.open("Kernel")
    visitor.type("s", 50)
    arrives(view="kernel", s="50")
    visitor.click("Only 16 frequencies")
    arrives(view="kernel", s="16")
    visitor.click("Tour")
    arrives(tour="1")
    visitor.click("Next")
    arrives(tour="2")
    for place in (
        {"tour": "1"},
        {"view": "kernel", "s": "16"},
        {"view": "kernel", "s": "50"},
        {"view": "points", "s": "100"},
    ):
        page.go_back(wait_until="commit")
        arrives(**place)
    page.go_forward(wait_until="commit")
    arrives(view="kernel", s="50")


def test_a_step_links_to_itself_in_the_same_theme(visit):
    visitor = visit("tour=2&theme=dark")
    expect(visitor.page.locator(".tour")).to_contain_text("Step 2 of")
    visitor.click("Next")
    step = visitor.page.get_by_role("link", name="Step 3 of")
    expect(step).to_have_attribute("href", "?tour=3&theme=dark")


def test_a_presentation_has_all_tabs_at_1280_pixels_and_the_plot_that_b_acts_on(visit):
    visitor = visit("present=true&controls=view,b&s=16", width=1280, height=720).painted()
    for tab in visitor.page.get_by_role("tab").all():
        expect(tab).to_be_in_viewport(ratio=1)
    assert controls(visitor) == ["b"]
    expect(visitor.figure("box")).to_be_in_viewport(ratio=0.9)
    before = curves(visitor, "box")
    visitor.type("b", 1)
    visitor.until(lambda: curves(visitor, "box") != before)


def test_the_tabs_are_grouped_and_work_by_keyboard(visit):
    page = visit().page
    working = page.get_by_role("tablist", name="On your data").get_by_role("tab")
    assert working.all_inner_texts() == ["Data", "Predict", "Size", "Drift"]
    page.get_by_role("tab", name="Points").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator("h2")).to_have_text(VIEWS["kernel"].question)
