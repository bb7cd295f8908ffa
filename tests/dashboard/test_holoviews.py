import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.models import Line, LogScale
from matplotlib.colors import to_hex
from scipy.spatial import KDTree

from qmcviz import explore
from qmcviz.dashboard.plotting.styles import look_of, style
from qmcviz.dashboard.views import VIEWS
from qmcviz.experiments.framework.result import ANNOTATIONS, Series

SMALL = {"s": 8, "trials": 2, "tests": 3, "max_iter": 2, "rows": 20, "train_rows": 40}
# A span covers every height, and a line has neither a colour scale nor weights.
NO_PLACE_FOR = {hv.VSpan: ["y"], hv.Curve: ["value"]}


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_gives_a_layout_of_its_plots_that_can_be_drawn(view):
    explorer = explore(**SMALL, tolerance=0.3, schemes=())
    assert len(explorer.plot(view)) == len(VIEWS[view].main_plots(explorer.settings))
    explorer.settings.param.update(view=view, detail=True)
    layout = explorer.plot()
    assert isinstance(layout, hv.Layout)
    assert len(list(hv.render(layout).select({"type": Line}))) > 0


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_matplotlib_writes_each_view_as_a_pdf_in_our_colours(view, tmp_path):
    layout = explore(**SMALL, tolerance=0.3, schemes=(), seeds=2).plot(view)
    hv.save(layout, tmp_path / "figure.pdf", backend="matplotlib")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    drawn = hv.render(layout, backend="matplotlib")
    colours = {to_hex(line.get_color()) for axes in drawn.axes for line in axes.lines}
    lines = layout.traverse(specs=[lambda element: type(element) is hv.Curve])  # and no areas
    curves = [line.opts.get(backend="bokeh").kwargs for line in lines]
    assert colours >= {options["color"][:7].lower() for options in curves}


def is_bar(element):
    """A bar is an area, as a band is, but with a bar's opacity."""
    bar = look_of(Series("columns", "column", [1], [0], "bar"))
    return isinstance(element, hv.Area) and element.opts.get().kwargs["alpha"] == bar["fillAlpha"]


def marks_of(element):
    """The element's numbers as rows, each with some of the columns of `explorer.result`."""
    if isinstance(element, hv.Text):  # a bar's name
        return pd.DataFrame()
    if isinstance(element, hv.VSpan):
        return pd.DataFrame({"x": element.data})
    columns = [element.dimension_values(each) for each in element.dimensions()]
    if isinstance(element, hv.RGB):  # the table has a row for each channel of a pixel
        x, y, *channels = columns
        return pd.concat(pd.DataFrame({"x": x, "y": y, "value": each}) for each in channels)
    if is_bar(element):
        x, lower, upper = columns
        assert x[0] == 0
        return pd.DataFrame({"x": x[1:], "y": (lower + upper)[1:] / 2})
    names = ["x", "low", "high"] if isinstance(element, hv.Area) else ["x", "y", "value"]
    return pd.DataFrame(dict(zip(names, columns, strict=False)))


def rows_on_show(table, plot, bottom):
    """A plot's last frame. A log axis has no place for a 0, and a band ends at the bottom."""
    annotations = (f"{plot.name}_{name}".replace(" ", "_") for name in ANNOTATIONS)
    rows = table[table["plot"].isin([plot.name, *annotations])]
    rows = rows[rows.step.isna() | (rows.step == rows.step.max())]
    heights = rows.y.where(rows.y > 0) if "y" in plot.log else rows.y
    return rows.assign(y=heights, low=rows.low.clip(bottom), high=rows.high.clip(bottom))


def assert_marks_are_in(rows, overlay, plot):
    for element in overlay:
        marks = marks_of(element)
        assert marks.empty or is_among(marks, rows[marks.columns]).all(), (plot.name, element)


def assert_all_are_drawn(rows, overlay, plot):
    undrawn = rows[["x", "y", "low", "high", "value"]].notna()
    for element in overlay:
        marks = marks_of(element)
        if not marks.empty:
            names = [*marks.columns, *NO_PLACE_FOR.get(type(element), [])]
            undrawn.loc[is_among(rows[marks.columns], marks), names] = False
    assert rows[undrawn.any(axis=1)].empty, plot.name


def is_among(rows, others):
    """Whether each row equals one of the others, but for rounding. A gap equals a gap."""
    rows, others = (np.nan_to_num(each.to_numpy(float), nan=-1e30) for each in (rows, others))
    _, nearest = KDTree(others).query(rows)
    return np.isclose(rows, others[nearest], rtol=1e-9, atol=1e-12).all(axis=1)


@pytest.mark.parametrize("detail", [False, True])
@pytest.mark.parametrize("view", VIEWS)
def test_the_plots_hold_the_same_numbers_as_the_table(view, detail):
    explorer = explore(**SMALL, tolerance=0.3, schemes=(), view=view, detail=detail)
    assert_plots_match_table(explorer)


def test_weighted_points_keep_their_weights_and_their_areas_follow_them():
    explorer = explore(**SMALL, view="learn", learn="weighted", detail=True)
    assert_plots_match_table(explorer)
    scatters = explorer.plot().traverse(specs=[hv.Scatter])
    (points,) = (each for each in scatters if "weight" in each.vdims)
    sizes = hv.render(points).renderers[0].data_source.data["size"]
    np.testing.assert_allclose(sizes, np.minimum(12 * np.sqrt(8 * points["weight"]), 30))


def assert_plots_match_table(explorer):
    """`explorer.result` always has the methods that `detail` adds, which a plot may lack."""
    settings = explorer.settings
    view = VIEWS[settings.view]
    table = explorer.result()
    due = table if settings.detail else settings.study().result().table()
    plots = view.main_plots(settings) + (view.more_plots(settings) if settings.detail else [])
    plots = [plot for plot in plots if len(rows_on_show(due, plot, -np.inf))]
    assert plots
    for plot, overlay in zip(plots, explorer.plot(), strict=True):
        bottom, _ = overlay.opts.get().kwargs["ylim"]
        assert_marks_are_in(rows_on_show(table, plot, bottom), overlay, plot)
        assert_all_are_drawn(rows_on_show(due, plot, bottom), overlay, plot)


def test_more_points_are_drawn_smaller_within_limits():
    def size(n):
        return look_of(Series("square", "mc", np.zeros(n), np.zeros(n), "points"))["size"]

    assert [size(n) for n in (0, 8, 441, 10_000)] == [12, 12, 5, 2.5]


def test_the_elements_hold_the_views_numbers_in_the_pages_style():
    explorer = explore(**SMALL)
    errors, _ = explorer.plot("gram")
    (curve,) = (each for each in errors if type(each) is hv.Curve and each.label == "Monte Carlo")
    expected = explorer.result("gram").query("plot == 'frobenius' and method == 'mc'")
    np.testing.assert_allclose(curve.array(), expected[["x", "y"]])
    figure = hv.render(errors)
    assert isinstance(figure.y_scale, LogScale)
    assert style("mc").colour in {line.line_color for line in figure.select({"type": Line})}


def test_plots_are_combined_restyled_and_saved_and_names_stay_text(tmp_path, rng):
    table = pd.DataFrame(rng.random((40, 2)), columns=["{a} $$x$$ </script>", "b"])
    other = table.assign(**{table.columns[0]: 5 + rng.random(40)})
    layout = explore(table, other).plot() + explore(**SMALL).plot("points")
    hv.save(layout.opts(hv.opts.Curve(line_width=7)), tmp_path / "plots.html")
    page = (tmp_path / "plots.html").read_text()
    assert '"line_width":7' in page
    assert "{a} $" in page
    assert "$$" not in hv.render(layout.values()[2]).xaxis.axis_label
    assert "$$ </script>" not in page
