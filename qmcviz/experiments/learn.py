"""What happens to the errors while an optimiser moves the frequencies?"""

from dataclasses import dataclass, replace

import numpy as np

from ..compute.checks import Array
from ..compute.discrepancy import root
from ..compute.feature_map import FeatureMap
from ..compute.learning import LEARNERS
from .bench import Bench
from .methods import label
from .result import Report, Result, Series, level
from .specs import Learning
from .wording import against, counted

TRACES = ("discrepancy", "largest", "mean", "frobenius")
_FRAME_GROWTH = 1.08  # early steps change most, so later ones are recorded more sparsely


class _Recording:
    """The frames of one run of learning, each measured on held-out rows."""

    def __init__(self, study: "LearnStudy") -> None:
        self.study, self.bench = study, Bench(study)
        self.rows, self.exact = self.bench.held_out(study.rows)
        self.box = self.bench.box(study.b)
        self.axes = self.bench.axes(study.x_axis, study.y_axis)
        self.frames: list[Series] = []
        self.measures: list[tuple[float, ...]] = []
        self.references = {
            name: self.measure(self.bench.draw(name, study.s).map(2 * study.s))
            for name in study.sequences()
        }

    def measure(self, fitted: FeatureMap) -> tuple[float, ...]:
        estimate = fitted.gram(self.rows)
        mean, largest = self.exact.squared_errors(estimate)
        discrepancy = root(self.bench.squared_discrepancy(self.box, fitted))
        return discrepancy, largest, mean, self.exact.frobenius_error(estimate)

    def add(self, step: int, w: Array, weights: Array) -> None:
        x, y = w[:, self.axes].T
        self.frames.append(
            Series("frequencies", "learned", x, y, "points", value=weights, step=step)
        )
        self.measures.append(
            self.measure(FeatureMap(w, weights, 0 * weights, "cos_sin", 2 * len(w)))
        )

    def result(self, answer: str) -> Result:
        steps = [frame.step or 0 for frame in self.frames]
        series = list(self.frames)
        for k, plot in enumerate(TRACES):
            for name, values in self.references.items():
                series.append(level(plot, name, [0, max(*steps, 1)], values[k], "not learned"))
            series.append(Series(plot, "learned", steps, [m[k] for m in self.measures], "sweep"))
        reach = 2 * float(self.bench.kernel.quantile(np.array(0.97))) / self.bench.sigma
        facts = self.bench.facts | {"x": self.axes[0] + 1, "y": self.axes[1] + 1, "steps": steps}
        note = f"{self.bench.held_out_note(self.rows)} A marker's area is its weight."
        return Result(series, answer, note, facts, {"frequencies": (-reach, reach, -reach, reach)})


@dataclass(frozen=True, kw_only=True)
class LearnStudy(Learning):
    rows: int
    x_axis: int
    y_axis: int

    def run(self, report: Report) -> Result:
        recording = _Recording(self)
        total = self.s if LEARNERS[self.learn].grows else self.max_iter + 1
        step, due = -1, 0.0

        def watch(w: Array, weights: Array) -> None:
            nonlocal step, due
            step += 1
            if step >= due:
                due = step * _FRAME_GROWTH
                recording.add(step, w, weights)
                partial = recording.result(f"Learning: step {step}…")
                report(replace(partial, progress=step / (total + 1)))

        bench = recording.bench
        features = bench.estimator(self.s, learned=True)._fit(bench.split.train, watch)
        if recording.frames[-1].step != step:
            recording.add(step, features.frequencies_, features.weights_)
        before, after = recording.references[self.sequence], recording.measures[-1]
        box = against(after[0], before[0], f"the plain {label(self.sequence)} map's")
        held_out = against(after[-1], before[-1], "that map's")
        link = "but" if (after[0] < before[0]) != (after[-1] < before[-1]) else "and"
        return recording.result(
            f"After {counted(step, 'step')} the box discrepancy is {box}, "
            f"{link} the Gram error on held-out rows is {held_out}."
        )
