"""A part of BokehJS is broken on purpose, as a new version might do, and the page must say so."""

import pytest
from page_reading import download, points
from playwright.sync_api import expect

CAUSE = "<b>broken</b> on purpose"
NOT_DRAWN = f"This plot could not be drawn. {CAUSE}"
NOT_SAVED = f"The picture could not be saved. {CAUSE}"
PLOT_VIEW = 'Bokeh.require("models/plots/plot_canvas").PlotView.prototype'
RENDERER_VIEW = 'Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype'
SCATTER_VIEW = 'Bokeh.require("models/glyphs/scatter").ScatterView.prototype'


def break_method(visitor, owner, name):
    """The page's `repair()` puts it back."""
    visitor.page.evaluate(
        f"""([name, cause]) => {{
          const owner = {owner}
          const method = owner[name]
          owner[name] = function () {{ throw new Error(cause) }}
          window.repair = () => {{ owner[name] = method }}
        }}""",
        [name, CAUSE],
    )


def expect_notice(visitor, plot, text):
    notice = visitor.figure(plot).get_by_role("alert")
    expect(notice).to_have_text(text)
    expect(notice).to_be_visible()


def accept_logged_cause(visitor):
    assert any(CAUSE in problem for problem in visitor.problems)
    visitor.problems[:] = [problem for problem in visitor.problems if CAUSE not in problem]


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        pytest.param("Bokeh.Models.Plot.prototype", "initialize", id="models"),
        pytest.param(PLOT_VIEW, "lazy_initialize", id="embedding"),
        pytest.param(SCATTER_VIEW, "_paint", id="painting"),
    ],
)
def test_a_plot_that_cannot_be_built_says_why(visit, owner, name):
    visitor = visit("view=gram&s=8&trials=2").painted()
    break_method(visitor, owner, name)
    visitor.page.get_by_role("tab", name="Points", exact=True).click()
    for plot in ("square", "square_mc"):
        expect_notice(visitor, plot, NOT_DRAWN)
    accept_logged_cause(visitor)


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        pytest.param("Bokeh.Models.ColumnDataSource.prototype", "get_length", id="columns"),
        pytest.param(RENDERER_VIEW, "set_data", id="updating"),
        pytest.param(SCATTER_VIEW, "_paint", id="painting"),
    ],
)
def test_a_later_drawing_that_fails_says_why_and_the_next_result_is_drawn(visit, owner, name):
    visitor = visit("view=points&s=8").painted()
    break_method(visitor, owner, name)
    visitor.figure("square").get_by_title("Zoom in", exact=True).click()
    expect_notice(visitor, "square", NOT_DRAWN)
    expect(visitor.figure("square").locator("canvas")).to_have_count(0)

    visitor.page.evaluate("repair()")
    visitor.type("s", 16)
    visitor.until(lambda: "square" in visitor.charts() and len(points(visitor)) == 16)
    expect(visitor.painted().page.locator(".failure:visible")).to_have_count(0)
    accept_logged_cause(visitor)


@pytest.mark.parametrize(
    ("button", "owner", "name", "start"),
    [
        pytest.param("Plots (PNG)", PLOT_VIEW, "export", b"\x89PNG", id="png"),
        pytest.param("For slides", PLOT_VIEW, "lazy_initialize", b"<svg", id="svg-embedding"),
        pytest.param("For slides", SCATTER_VIEW, "_paint", b"<svg", id="svg-painting"),
    ],
)
def test_a_picture_that_cannot_be_made_says_why(visit, button, owner, name, start):
    visitor = visit("view=points&s=8")
    visitor.click("Take it home")
    expect(visitor.page.get_by_role("button", name=button)).to_be_enabled()
    break_method(visitor.painted(), owner, name)
    visitor.click(button)
    expect_notice(visitor, "square", NOT_SAVED)

    visitor.page.evaluate("repair()")
    assert download(visitor, button).read().startswith(start)
    expect(visitor.page.locator(".failure:visible")).to_have_count(0)
    accept_logged_cause(visitor)
