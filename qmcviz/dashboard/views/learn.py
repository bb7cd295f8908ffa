"""The Learn view: the frequencies as an optimiser moves them."""

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from ...experiments.framework.result import Series, Window, broken_line
from ...experiments.framework.study import Study
from ..plotting.charts import Chart, Plot
from ..widgets.player import Player
from .base import Preset, View

_TRACE: dict[str, Any] = {"x": "step", "log": "y", "columns": 3, "height": 240}
_MOST_TRAILS = 128


class LearnView(View):
    label = "Learn"
    question = "Can an optimiser find better frequencies?"
    toolbar = ("learn", "optimizer", "x_axis", "y_axis")
    fixed_for_export: ClassVar = {"learned": True}
    plots = (
        Plot(
            "frequencies",
            "Frequencies",
            "coordinate {x}",
            "coordinate {y}",
            columns=6,
            rows=2,
            height=484,
        ),
        Plot("discrepancy", "Box discrepancy", y="RMS kernel error", **_TRACE),
        Plot("frobenius", "Gram norm error", y="relative error", **_TRACE),
        Plot("largest", "Largest squared error", y="squared error", **_TRACE),
        Plot("mean", "Mean squared error", y="squared error", **_TRACE),
    )
    formula = (
        (
            "The squared box discrepancy has a closed form, and so has its gradient.",
            r"D_b^2 = \xi^\top H \xi - 2 v^\top \xi + c",
        ),
        (
            "H pushes the frequencies apart, and v pulls them toward the kernel's density.",
            r"H_{lm} = \tfrac12 \sum_{\pm} \prod_j \operatorname{sinc} b_j (w_{lj} \pm w_{mj}),"
            r"\quad v_l = \operatorname*{mean}_{|u_j| \le b_j} k(u) \cos(w_l \cdot u)",
        ),
        (
            "Learning from the data replaces the box with the differences between real rows.",
            r"\min_{w,\, \xi}\ \operatorname*{mean}_{x, y} "
            r"\Big( k(x - y) - \sum_l \xi_l \cos w_l \cdot (x - y) \Big)^2",
        ),
    )
    presets = (
        Preset(
            "Watch in two dimensions",
            "A few frequencies settle into a regular pattern, and every error falls with them.",
            {"data": "uniform", "d": 2, "s": 16, "b": 1.0, "max_iter": 50, "learn": "global"},
        ),
        Preset(
            "The whole box misleads",
            "On the whole box the discrepancy falls while the Gram error rises: real differences "
            "crowd the centre of the box.",
            {"data": "breast_cancer", "s": 128, "b": 1.0, "learn": "global"},
        ),
        Preset(
            "Weights alone",
            "The frequencies stay put and their weights change; some drop out altogether.",
            {"data": "uniform", "d": 2, "s": 64, "b": 1.0, "learn": "weighted"},
        ),
    )

    def above_charts(self) -> list[Any]:
        self.player = Player(self.draw)
        return [self.player.layout]

    def update(self, study: Study) -> None:
        before = self._key
        super().update(study)
        if self._key != before:
            self.player.follow()

    def close(self) -> None:
        self.player.pause()
        super().close()

    def draw(self) -> None:
        self.player.load(self.result.facts.get("steps", []) if self.result else [])
        super().draw()

    def visible(self, chart: Chart, series: list[Series]) -> tuple[list[Series], Window | None]:
        """The run up to the player's step, on axes that fit all of it."""
        now = self.player.position + 1
        if chart.plot.name == "frequencies":
            frames, window = super().visible(chart, series[:now])
            return _trails(frames) + frames[-1:], window
        so_far = [s if s.variant else replace(s, x=s.x[:now], y=s.y[:now]) for s in series]
        return so_far, chart.window(series)


def _trails(frames: list[Series]) -> list[Series]:
    """Where the first frequencies have been, unless learning adds them one by one."""
    if len(frames) < 2 or len(frames[0].x) != len(frames[-1].x):
        return []
    x, y = (np.transpose([getattr(f, axis)[:_MOST_TRAILS] for f in frames]) for axis in "xy")
    return [Series("frequencies", "learned", broken_line(x), broken_line(y), variant="trail")]
