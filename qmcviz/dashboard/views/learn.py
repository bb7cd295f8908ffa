"""The Learn view: the frequencies as an optimiser moves them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qmcviz.experiments.framework.result import Result
from qmcviz.experiments.studies.export.study import Export, SteeredExport
from qmcviz.experiments.studies.learn import stages
from qmcviz.experiments.studies.learn.study import LearnStudy
from ..plotting.plot import Plot
from ..state.settings import Settings
from ..widgets.presets import Preset
from .base import View

_DRAG = "Drag one to see the errors follow."
_RESUME = "Resume then learns on from there."
_TRACE: dict[str, Any] = {"x": "step", "log": "y", "columns": 6, "short": True}


class LearnView(View):
    label = "Learn"
    question = "Can an optimiser find better frequencies?"
    caption = (
        "Each dot is a frequency, and its area is its weight. The dotted lines are maps that did "
        "not learn. Press Play to watch the dots move."
    )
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
        Plot("together", "The errors side by side", y="share of the start", **_TRACE),
        Plot("rate", "Herding's rate", "frequencies s", "discrepancy", "xy", columns=6, short=True),
    )
    omits_empty_plots = True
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
        Preset(
            "Herding",
            "Each new frequency goes where it helps most. The discrepancy falls faster than "
            "Monte Carlo's 1/√s, but not quite like 1/s.",
            {"data": "uniform", "d": 5, "s": 128, "b": 1.0, "learn": "greedy"},
        ),
        Preset(
            "Which b suits which σ?",
            "The best box is about as wide as the data, whatever σ is. Only a wide kernel forgives "
            "a poor one.",
            {"data": "uniform", "d": 3, "s": 16, "b": 0.73, "sigma": 0.65, "learn": "global"}
            | {"max_iter": 40, "over": ("b:0.06:2:8", "sigma:0.12:2:6")},
        ),
    )

    @classmethod
    def main_plots(cls, settings: Settings) -> list[Plot]:
        """Herding adds a frequency a step, so its discrepancy is drawn against their number."""
        frequencies, discrepancy, error = super().main_plots(settings)
        return [frequencies, cls.plots[-1] if settings.learn == "greedy" else discrepancy, error]

    @property
    def _is_steered(self) -> bool:
        return self.settings.stages != stages.UNSTEERED

    @classmethod
    def changes_implied_by(cls, settings: Settings, names: set[str]) -> dict[str, Any]:
        """Stages belong to the learning that they steered, and a move to its two coordinates."""
        study = settings.frozen(LearnStudy)
        telling = {"own", *vars(study.source), *vars(study.map), *vars(study.learning)}
        if any(isinstance(stage, stages.Move) for stage in study.stages):
            telling |= {"x_axis", "y_axis"}
        return {"stages": stages.UNSTEERED} if names & telling and "stages" not in names else {}

    @classmethod
    def script_facts(cls, result: Result) -> dict[str, Any]:
        return {name: result.facts[name] for name in ("steps", "discrepancies")}

    def scene_changes(self) -> dict[str, Any]:
        """The caption asks only for what can be done. Starting again can also mend a failure."""
        if self.settings.tour_step:
            return {}
        steering = [stages.UNDO] if self._is_steered else []
        if self.result:
            steering = self.result.facts.get("steering", steering)
        sentences = [self.caption]
        if stages.MOVE in steering:
            sentences += [_DRAG] if self.settings.learn == "greedy" else [_DRAG, _RESUME]
        return {"steering": steering, "caption": " ".join(sentences)}

    def map_to_take_home(self, result: Result | None) -> Export | None:
        return self.settings.frozen(SteeredExport if self._is_steered else Export, learned=True)

    def map_switches(self) -> list[str]:
        return [] if self._is_steered else ["quantized"]

    def take_from_board(self, texts: Mapping[str, str]) -> None:
        """A request that is no longer possible when it arrives is dropped."""
        settings = self.settings
        steer = texts.get("steer")
        newest = self.newest_result()
        allowed = newest.facts["steering"] if newest else self._steering_after_a_move()
        if "move" in texts and stages.MOVE in allowed:
            settings.stages = stages.with_move(settings.stages, texts["move"])
        elif steer == stages.STOP and newest and steer in allowed:
            settings.stages = LearnStudy.stopped_at(newest)
        elif steer == stages.RESUME and steer in allowed:
            settings.stages = (*settings.stages, stages.END)
        elif steer == stages.UNDO:
            settings.stages = stages.UNSTEERED
        super().take_from_board(texts)

    def _steering_after_a_move(self) -> list[str]:
        """The hand need not wait until its last move has been measured."""
        course = self.settings.stages
        is_moving = isinstance(course[-1], stages.Move) and len(course) < stages.MOST_STAGES
        return [stages.MOVE, stages.RESUME] if is_moving else []
