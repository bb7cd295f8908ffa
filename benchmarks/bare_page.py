"""The peer of the dashboard: a slider that gives `?plots=` Bokeh plots data that is ready.

`?sliders=` adds idle sliders, up to that number in all.
"""

import numpy as np
import panel as pn
import panel_material_ui as pmui
from bokeh.models import ColumnDataSource
from bokeh.plotting import figure

n_plots = int(pn.state.session_args["plots"][0])
ready = np.random.default_rng(0).random((10, n_plots, 2, 256))
sources = [ColumnDataSource({"x": x, "y": y}) for x, y in ready[5]]
plots = [
    figure(width=250, height=250, title="Points", x_axis_label="x", y_axis_label="y")
    for _ in sources
]
for plot, source in zip(plots, sources, strict=True):
    plot.css_classes = ["chart"]
    plot.scatter(source=source)


@pn.io.hold()
def update(position: int) -> None:
    for source, (x, y) in zip(sources, ready[position], strict=True):
        source.data = {"x": x, "y": y}


slider = pmui.IntSlider(value=5, start=0, end=9, css_classes=["control-s"])
pn.bind(update, slider, watch=True)
n_sliders = int(pn.state.session_args.get("sliders", [b"1"])[0])
idle = [pmui.IntSlider(value=5, start=0, end=9) for _ in range(n_sliders - 1)]
answer = pn.pane.HTML('<p class="answer" aria-busy="false">Ready.</p>')
page = pmui.Page(
    title="Bare", sidebar=[slider, *idle], main=[answer, pn.FlexBox(*plots)], busy_indicator=None
)
with pn.util.edit_readonly(page):
    page.busy = False  # as in the dashboard; following the server's flag would slow this page down
page.servable()
