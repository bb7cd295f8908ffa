"""The plots under a real mouse, real fingers and the keyboard."""

import numpy as np
import pandas as pd
import pytest
from driver import serving
from page_reading import BANDS, LABELS, LINES, POINTS, curves, download, layer, link, points
from playwright.sync_api import expect
from scipy import special

from qmcviz import explore, point_set
from qmcviz.compute.quality.star import star_discrepancy, worst_box

SOBOL = "Sobol'"


def drag(visitor, chart, start, end):
    mouse = visitor.page.mouse
    mouse.move(*visitor.on_screen(chart, *start))
    mouse.down()
    mouse.move(*visitor.on_screen(chart, *end), steps=3)
    mouse.up()
    visitor.painted()


def swipe(visitor, *paths):
    """Each path is the places on the screen of one finger."""
    session = visitor.page.context.new_cdp_session(visitor.page)
    for k, places in enumerate(zip(*paths, strict=True)):
        fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(places)]
        kind = "touchMove" if k else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        visitor.painted()
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    visitor.painted()


def test_the_cut_can_be_dragged_and_found_again(visit):
    visitor = visit("view=drift&example=unknown_time&detail=true")
    assert "from 2025-05-06" in visitor.answer
    visitor.figure("scan").scroll_into_view_if_needed()
    (handle,) = points(visitor, "scan")
    drag(visitor, "scan", handle, (241, handle[1]))
    visitor.until(lambda: "2025-05-06" not in visitor.answer and "p =" in visitor.answer)
    expect(visitor.figure("scan")).to_contain_text("Cut at 2025-03-1")
    visitor.until(lambda: float(link(visitor)["earlier"]) == pytest.approx(0.1, abs=0.01))
    visitor.click("Search again")
    visitor.until(lambda: "from 2025-05-06" in visitor.answer)


def test_a_click_on_a_change_shows_what_moved_and_the_list_can_be_downloaded(visit):
    visitor = visit("view=drift&example=eventful")
    words = visitor.page.locator(".bar output")
    marks = points(visitor, "log")
    assert len(marks) == 4
    for k, moved in [(1, "vibration, median"), (0, "setpoint, median 60 → 75"), (3, "deviation")]:
        visitor.page.mouse.click(*visitor.on_screen("log", marks[k][0] + 10, -1))
        expect(words).to_contain_text(f"Change {k + 1} of 4, at 2025-")
        expect(words).to_contain_text(moved)
    visitor.figure("log").locator(".canvas").press("Enter")
    expect(words).to_contain_text("Change 1 of 4")
    for _ in range(2):
        listed = pd.read_csv(download(visitor, "Changes (CSV)"))
        assert list(listed.row.unique()) == [x for x, _ in marks]
    visitor.click("It only wanders")
    expect(words).to_be_hidden()
    expect(visitor.page.get_by_role("button", name="Changes (CSV)")).to_have_count(0)


def tool(visitor, chart, name):
    return visitor.figure(chart).get_by_title(name, exact=True)


def width(visitor, chart):
    left, right = visitor.painted().charts()[chart]["x_range"]
    return right - left


def assert_box_follows(visitor, chart):
    box_width, box_height, gap = worst_box(points(visitor, chart))
    area = layer(visitor, chart, BANDS)
    assert (max(area["xs"][0]), max(area["ys"][0])) == pytest.approx((box_width, box_height))
    expect(visitor.figure(chart).locator(".readout")).to_contain_text(f"off by {gap:.1%}")


def test_dragged_points_can_beat_sobol_while_the_worst_box_follows(visit):
    visitor = visit("s=8")
    start = points(visitor, "square_mc")
    assert_box_follows(visitor, "square")
    by_hand = (np.c_[np.arange(8), [3, 6, 1, 4, 7, 2, 5, 0]] + 0.5) / 8
    for k, place in enumerate(by_hand):
        drag(visitor, "square_mc", start[k], place)
        assert_box_follows(visitor, "square_mc")
    np.testing.assert_allclose(points(visitor, "square_mc"), by_hand, atol=0.01)
    to_beat = star_discrepancy(point_set("sobol", 8, 10, rng=0)[:, :2])
    expect(visitor.page.locator("output")).to_contain_text("You beat Sobol'")
    expect(visitor.page.locator("output")).to_contain_text(f"against {to_beat:.1%}")

    visitor.click("More plots")  # it does not undo the reader's work
    visitor.until(lambda: curves(visitor, "star") if "star" in visitor.charts() else False)
    np.testing.assert_allclose(points(visitor, "square_mc"), by_hand, atol=0.01)
    tool(visitor, "square_mc", "Reset").click()
    np.testing.assert_array_equal(points(visitor.painted(), "square_mc"), start)


def test_the_curve_follows_points_that_are_clicked_dragged_and_cleared(visit):
    visitor = visit("view=curve&points=-2:1")

    def has_caught_up(expected):
        shown = points(visitor, "features")
        if shown.shape != np.shape(expected) or not np.allclose(shown, expected, atol=0.06):
            return False
        table = explore(points=shown.tolist()).result("curve")
        mean = table.query("plot == 'features' and method == 'sobol' and variant == ''").y
        in_link = link(visitor)["points"].count(":")
        return in_link == len(shown) and np.allclose(curves(visitor, "features")[SOBOL], mean)

    visitor.page.mouse.click(*visitor.on_screen("exact", 3, -2))
    visitor.until(lambda: has_caught_up([[-2, 1], [3, -2]]))
    drag(visitor, "features", (-2, 1), (0, 2.5))
    visitor.until(lambda: has_caught_up([[0, 2.5], [3, -2]]))
    visitor.page.get_by_role("button", name="Add a point").press("Enter")
    visitor.until(lambda: has_caught_up([[0, 2.5], [3, -2], [-3, 0]]))
    visitor.click("Clear")
    visitor.until(lambda: "no points yet" in visitor.answer)
    visitor.click("Too few frequencies")
    visitor.until(lambda: len(points(visitor, "exact")) == 7)


def test_a_tap_adds_a_point_to_the_curve(visit):
    visitor = visit("view=curve&points=", width=390, touch=True)
    expect(visitor.control("s")).to_be_hidden()  # the drawer has closed
    visitor.page.touchscreen.tap(*visitor.on_screen("exact", 1, 1))
    visitor.until(lambda: "the curve is at most" in visitor.answer)
    np.testing.assert_allclose(points(visitor, "features"), [[1, 1]], atol=0.1)


def test_a_point_moves_by_keyboard_and_the_square_morphs_into_the_frequencies(visit):
    visitor = visit("s=16&sigma=2")
    start = points(visitor)
    visitor.figure("square").locator(".canvas").focus()
    for key in ("Enter", "Enter", "ArrowUp", "ArrowLeft"):
        visitor.page.keyboard.press(key)
    moved = points(visitor.painted()) - start
    assert np.sign(moved.round(9)).tolist() == [[0, 0], [-1, 1]] + [[0, 0]] * 14
    assert_box_follows(visitor, "square")

    visitor.page.get_by_label("From the square to the frequencies").press("End")
    expected = special.ndtri(start + moved) / 2
    np.testing.assert_allclose(points(visitor.painted()), expected, atol=0.002)


def test_on_a_phone_a_finger_drags_a_point_and_two_fingers_zoom(visit):
    visitor = visit("s=8", width=390, height=844, touch=True)
    expect(visitor.control("s")).to_be_hidden()
    start = points(visitor)
    path = np.linspace(
        visitor.on_screen("square", *start[0]), visitor.on_screen("square", 0.5, 0.5), 4
    )
    swipe(visitor, path)
    np.testing.assert_allclose(points(visitor)[0], [0.5, 0.5], atol=0.01)
    assert_box_follows(visitor, "square")

    x, y = visitor.on_screen("square", 0.5, 0.5)
    swipe(visitor, [(x, y + 20), (x, y + 30), (x, y + 40)], [(x, y - 20), (x, y - 30), (x, y - 40)])
    assert width(visitor, "square") == pytest.approx(0.5, rel=0.05)
    tool(visitor, "square", "Reset").tap()
    assert width(visitor, "square") == 1
    visitor.page.locator(".legend").get_by_text(SOBOL).tap()
    assert len(points(visitor.painted())) == 0
    assert visitor.page.evaluate("document.documentElement.scrollWidth") <= 390


def test_cosines_are_added_one_at_a_time_lit_and_dragged(visit):
    visitor = visit("view=kernel&s=12")
    w = points(visitor, "line_frequencies", SOBOL)
    u = np.array(layer(visitor, "curve", LINES)["xs"][-1])

    def assert_mean_of(frequencies):
        expected = np.cos(np.outer(u, frequencies)).mean(axis=1)
        np.testing.assert_allclose(curves(visitor.painted(), "curve")[SOBOL], expected, atol=1e-9)

    table = explore(s=12).result("kernel").query("plot == 'curve' and method == 'sobol'")
    np.testing.assert_allclose(curves(visitor, "curve")[SOBOL][128:], table.y, atol=1e-9)
    assert layer(visitor, "curve", LINES)["label"].count("Single cosines") == 12
    assert layer(visitor, "error", LABELS)["text"] == ["box b"]

    visitor.page.mouse.move(*visitor.on_screen("line_frequencies", *w[4]))
    np.testing.assert_allclose(curves(visitor.painted(), "curve")[""], np.cos(w[4, 0] * u))
    drag(visitor, "line_frequencies", w[4], (-w[4, 0] / 4, w[4, 1]))
    moved = points(visitor, "line_frequencies", SOBOL)[:, 0]
    assert moved[4] == pytest.approx(-w[4, 0] / 4, abs=0.03)
    assert_mean_of(moved)

    for count in (1, 2):
        visitor.click("Step")
        assert_mean_of(moved[:count])
        assert len(points(visitor, "line_frequencies", "Monte Carlo")) == count
    visitor.click("Play")
    expect(visitor.page.locator("output")).to_have_text("The mean of 12 of 12 cosines")
    assert_mean_of(moved)


def test_learning_is_scrubbed_played_and_paused(visit):
    visitor = visit("view=learn&learn=global&s=16&max_iter=100")
    table = explore(learn="global", s=16, max_iter=100).result("learn")
    frames = [frame for _, frame in table.query("plot == 'frequencies'").groupby("step")]
    slider = visitor.page.get_by_label("Step of learning")

    def assert_at_the_sliders_step():
        position = int(slider.input_value())
        shown = points(visitor.painted(), "frequencies")
        np.testing.assert_allclose(shown, frames[position][["x", "y"]], atol=1e-6)
        assert len(curves(visitor, "discrepancy")["Learned"]) == position + 1
        return position

    assert assert_at_the_sliders_step() == len(frames) - 1
    slider.click()  # in its middle
    assert assert_at_the_sliders_step() == pytest.approx(len(frames) / 2, abs=2)
    slider.press("Home")
    assert assert_at_the_sliders_step() == 0
    visitor.click("Play")
    visitor.until(lambda: int(slider.input_value()) >= 2)
    visitor.click("Pause")
    assert assert_at_the_sliders_step() >= 2


def test_learning_is_stopped_moved_by_hand_and_resumed(visit):
    visitor = visit("view=learn&learn=global&data=digits&s=4&b=1&max_iter=2000")
    visitor.type("s", 256)
    expect(visitor.page.locator(".answer")).to_contain_text("Learning: step")
    visitor.click("Stop learning")
    expect(visitor.page.locator("p.note")).to_contain_text("stopped early")
    visitor.until(lambda: link(visitor)["stages"].isdecimal())
    n_steps = int(link(visitor)["stages"])
    assert f"After {n_steps:,} step" in visitor.answer

    def discrepancies():
        return curves(visitor, "discrepancy")["Learned"]

    canvas = visitor.figure("frequencies").locator(".canvas")
    expect(canvas).to_have_attribute("role", "application")  # once the last step is on show
    stopped = discrepancies()
    outermost = max(points(visitor, "frequencies"), key=np.linalg.norm)
    drag(visitor, "frequencies", outermost, (0, 0))
    expect(visitor.page.locator("p.note")).to_contain_text("1 move by hand")
    visitor.until(lambda: np.abs(points(visitor, "frequencies")).sum(axis=1).min() < 0.01)
    assert discrepancies()[:-1] == stopped
    assert discrepancies()[-1] > stopped[-1]

    visitor.click("Resume")
    visitor.until(lambda: discrepancies()[-1] < stopped[-1])
    assert link(visitor)["stages"].endswith(",end")
    visitor.type("s", 4)
    visitor.until(lambda: link(visitor)["stages"] == "end")


def test_a_preset_undoes_the_zoom_the_hiding_and_the_morph(visit):
    visitor = visit("s=8&grid=1")  # the settings of the preset itself
    visitor.page.get_by_label("From the square to the frequencies").press("End")
    visitor.page.locator(".legend").get_by_text(SOBOL).click()
    tool(visitor, "square", "Zoom in").click()
    visitor.click("Beat Sobol'")
    visitor.until(lambda: width(visitor, "square") == 1)
    drag(visitor, "square", points(visitor)[0], (0.5, 0.5))
    np.testing.assert_allclose(points(visitor)[0], [0.5, 0.5], atol=0.01)


@pytest.mark.parametrize(
    ("query", "chart", "words"),
    [("", "circle", "is rounded to"), ("quantizer=sigma_delta&bits=1", "row", "fed-back error")],
)
def test_a_row_goes_through_the_quantizer_a_value_at_a_time(query, chart, words, visit):
    visitor = visit(f"view=quantize&trials=2&s=16&{query}")
    assert layer(visitor, "error_bits", LABELS)["text"] == ["the row itself, 320 bits"]
    values = points(visitor, chart, "Unquantized value")
    for count in (1, 2, 3):
        visitor.click("Step")
        shown = points(visitor.painted(), chart, "Unquantized value")
        np.testing.assert_array_equal(shown, [*values[:count], values[count - 1]])
    expect(visitor.page.locator("output")).to_contain_text(words)


def test_the_legend_picks_out_and_hides_by_pointer_and_by_keyboard(visit):
    visitor = visit("view=gram&s=16&trials=2&compare=")
    entry = visitor.page.locator(".legend").get_by_role("button", name="Monte Carlo")

    def alphas():
        lines = layer(visitor.painted(), "frobenius", LINES)
        by_label = dict(zip(lines["label"], lines["line_alpha"], strict=True))
        return by_label[SOBOL] == 1, by_label.get("Monte Carlo") == 1

    assert layer(visitor, "frobenius", LABELS)["text"] == ["1/√s", "1/s"]
    entry.hover()
    assert alphas() == (False, True)
    entry.click()
    assert alphas() == (True, False)
    assert "Monte Carlo" not in layer(visitor, "frobenius", POINTS)["label"]
    visitor.page.mouse.move(0, 0)
    visitor.page.keyboard.press("Enter")
    assert alphas() == (True, True)
    visitor.page.keyboard.press("Shift+Tab")
    assert alphas() == (True, False)


def test_a_plot_is_zoomed_panned_enlarged_and_reset(visit):
    visitor = visit("view=data")
    page = visitor.page
    home = visitor.charts()["rows"]["x_range"]
    whole = width(visitor, "rows")
    tool(visitor, "rows", "Zoom in").click()
    assert width(visitor, "rows") == pytest.approx(whole / 1.6)
    left, _ = visitor.charts()["rows"]["x_range"]
    drag(visitor, "rows", (0, 0), (0.2, 0))
    assert visitor.charts()["rows"]["x_range"][0] == pytest.approx(left - 0.2, abs=0.02)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    visitor.until(lambda: width(visitor, "rows") < whole / 1.7)

    visitor.figure("rows").locator(".canvas").focus()
    page.keyboard.press("0")
    assert visitor.painted().charts()["rows"]["x_range"] == pytest.approx(home)
    page.keyboard.press("+")
    page.keyboard.press("ArrowRight")
    assert np.mean(visitor.painted().charts()["rows"]["x_range"]) > np.mean(home) + whole / 20

    small = visitor.figure("rows").bounding_box()
    tool(visitor, "rows", "Enlarge").press("Enter")
    expect(visitor.figure("distances")).to_be_hidden()
    large = visitor.figure("rows").bounding_box()
    assert large["width"] * large["height"] > 2 * small["width"] * small["height"]
    visitor.figure("rows").locator(".canvas").press("Escape")
    expect(visitor.figure("distances")).to_be_visible()


def test_a_servers_first_visitor_can_add_a_point_in_a_view_that_they_switched_to(visit):
    with serving() as fresh:
        visitor = visit(url=fresh.url)
        visitor.open("Curve")
        before = visitor.answer
        visitor.page.mouse.click(*visitor.on_screen("exact", 4, 1.5))
        visitor.until(lambda: visitor.answer != before)
        visitor.page.close()
