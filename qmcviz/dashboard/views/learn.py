"""The Learn view: the frequencies as an optimiser moves them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...experiments.framework.result import Result
from ...experiments.studies.export.study import Export, SteeredExport
from ...experiments.studies.learn import stages
from ...experiments.studies.learn.study import LearnStudy
from ..plotting.plot import Plot
from ..widgets.presets import Preset
from .base import View

_HOW_TO_READ = (
    "Each dot is a frequency, and its area is its weight. The dotted lines are maps that did not "
    "learn. Press Play to watch the dots move."
)
_TRACE: dict[str, Any] = {"x": "step", "log": "y", "columns": 6, "short": True}


class LearnView(View):
    label = "Learn"
    question = "Can an optimiser find better frequencies?"
    caption = f"{_HOW_TO_READ} Drag one to see the errors follow, and then press Resume."
    controls = ("data", "d", "learn", "sequence", "s", "sigma", "b")
    script = Path(__file__).resolve().with_suffix(".js")
    shows_itself = ("detail", "stages")
    opens_on = ("frequencies", "discrepancy", "frobenius")
    plots = (
        Plot("frequencies", "Frequencies", "coordinate {x}", "coordinate {y}", columns=6),
        Plot("discrepancy", "Box discrepancy", y="RMS error", **_TRACE),
        Plot("frobenius", "Gram error on held-out rows", y="relative error", **_TRACE),
        Plot("largest", "Largest squared error", y="squared error", **_TRACE),
        Plot("mean", "Mean squared error", y="squared error", **_TRACE),
    )
    formula = (
        (
            "The squared box discrepancy has a closed form, and so has its gradient.",
            r"D_b^2 = \xi^\top H \xi - 2 v^\top \xi + c",
        ),
        (
            "H pushes the frequencies apart, and v pulls them toward the kernel's spectral "
            "density.",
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

    @property
    def _is_steered(self) -> bool:
        return self.settings.stages != stages.UNSTEERED

    def changes_implied_by(self, names: set[str]) -> dict[str, Any]:
        """Stages belong to the learning that they steered."""
        is_other_learning = "stages" not in names and names - {"detail", "export_bits"}
        return {"stages": stages.UNSTEERED} if is_other_learning else {}

    def script_facts(self, result: Result) -> dict[str, Any]:
        facts = self._facts_to_play(result)
        return facts if self.settings.tour_step else facts | {"steering": result.facts["steering"]}

    def offline_extras(self, result: Result) -> dict[str, Any]:
        return {"facts": self._facts_to_play(result), "caption": _HOW_TO_READ}

    def _facts_to_play(self, result: Result) -> dict[str, Any]:
        return {name: result.facts[name] for name in ("steps", "discrepancies")}

    def map_to_take_home(self, result: Result | None) -> Export | None:
        return self.settings.frozen(SteeredExport if self._is_steered else Export, learned=True)

    def map_switches(self) -> list[str]:
        return [] if self._is_steered else ["quantized"]

    def take_from_board(self, texts: Mapping[str, str]) -> None:
        """A request that is no longer possible when it arrives is dropped."""
        newest = self.newest_result()
        allowed = newest.facts["steering"] if newest else ()
        settings = self.settings
        if "move" in texts and stages.MOVE in (allowed or self._shown_steering()):
            settings.stages = stages.with_move(settings.stages, texts["move"])
        elif texts.get("steer") == stages.STOP and newest and stages.STOP in allowed:
            settings.stages = settings.frozen(LearnStudy).stopped_at(newest)
        elif texts.get("steer") == stages.RESUME and stages.RESUME in allowed:
            settings.stages = (*settings.stages, stages.END)
        elif texts.get("steer") == stages.UNDO:
            settings.stages = stages.UNSTEERED
        super().take_from_board(texts)

    def _shown_steering(self) -> list[str]:
        """While one move is being measured, the hand may already make the next."""
        is_moving = isinstance(self.settings.stages[-1], stages.Move)
        return self.result.facts["steering"] if self.result and is_moving else []
