"""The Data view: the rows of the table, and the upload of one's own."""

from typing import Any

from qmcviz.experiments.framework.study import Study
from ..plotting.plot import Plot
from ..widgets.presets import Preset
from ..widgets.upload import Upload
from .base import View


class DataView(View):
    label = "Data"
    question = "What is in the data?"
    caption = (
        "Rows closer than the bandwidth σ count as alike. With more than two columns, the rows are "
        "drawn on their first two principal components."
    )
    controls = ("data", "d", "scaling", "kernel", "sigma")
    more = ""
    opens_on = ("rows", "distances")
    plots = (
        Plot(
            "rows",
            "The rows in two dimensions",
            "first component",
            "second component",
            columns=6,
        ),
        Plot("distances", "Distances between rows", "distance", "share of pairs", columns=6),
    )
    formula = (
        (
            "The bandwidth σ, or length scale, is the distance at which rows stop looking alike. "
            "scikit-learn's Gaussian kernel takes γ instead, which falls as σ grows.",
            r"k(x, y) = \exp\big( -\lVert x - y \rVert^2 / 2\sigma^2 \big), "
            r"\qquad \gamma = 1 / 2\sigma^2",
        ),
    )
    presets = (
        Preset(
            "Unscaled columns",
            "Left alone, one column of large numbers sets every distance: σ is in the hundreds.",
            {"data": "wine", "scaling": "none"},
        ),
        Preset(
            "Many dimensions",
            "In 500 dimensions all rows are nearly the same distance apart.",
            {"data": "gaussian", "d": 500},
        ),
    )

    def above_plots(self) -> list[Any]:
        self._upload = Upload(self.context)
        return [self._upload.layout]

    def update(self, study: Study) -> None:
        self._upload.show()
        super().update(study)
