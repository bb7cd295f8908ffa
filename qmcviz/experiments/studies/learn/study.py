"""What happens to the errors while an optimiser moves the frequencies?"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from qmcviz.compute.learning import LEARNERS
from qmcviz.compute.quality.box import BoxDiscrepancy
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.experiments.framework.adjustments import Adjustment, Adjustments, Facts, of_coordinates
from qmcviz.experiments.framework.evidence import Finding, from_one_run
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.measured import MeasuredStudy, learning_seconds
from qmcviz.experiments.framework.memory import Demand, learning_demands, table_shape
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import DataOptions, LearningOptions, MapOptions
from qmcviz.experiments.framework.prepared import PreparedData, prepare
from qmcviz.experiments.framework.projections import frequency_reach, two_columns
from qmcviz.experiments.framework.result import Report, Result, Series, level, slopes
from qmcviz.experiments.framework.wording import counted, held_out_note, times
from .course import Best, Course, Errors, Frame
from .stages import END, MOST_STAGES, MOVE, RESUME, STOP, UNDO, UNSTEERED, Move, Stages

_TRACES = ("discrepancy", "frobenius", "mean", "largest")
_LEAST_RATIO = 1.5  # that one run must show
_HOW_TO_READ_THE_TRACES = {
    "greedy": "Greedy learning is kernel herding: each new frequency goes where it most lowers the "
    "discrepancy. It starts from one frequency, and the dotted maps have all of theirs.",
    "data": "It aims at the rows and not at the box, so the box discrepancy may rise.",
    "target": "It aims at the target, with bandwidths of its own. So its trace does not start on "
    "the dotted line, and it need not come near this kernel.",
}


@dataclass(frozen=True, kw_only=True)
class LearnStudy(MeasuredStudy):
    number = "Gram error"
    shown_with: ClassVar = {"stages": UNSTEERED}

    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    stages: Stages
    rows: int
    x_axis: int
    y_axis: int
    detail: bool

    def unused(self) -> set[str]:
        learning = self.learning.unused(learns=True, draws_box=True)
        return self.source.unused() | self.map.unused() | learning

    def adjustments(self, facts: Facts) -> Adjustments:
        adjustments = of_coordinates(self.x_axis, self.y_axis, facts)
        if (n_placed := facts.get("n_placed", self.map.s)) < self.map.s:
            adjustments["s"] = Adjustment(f"The learned map was stopped with {n_placed} of them.")
        return adjustments

    def memory_demands(self) -> list[Demand]:
        return learning_demands(self.source, self.learning, self.map.s)

    def course(self, data: PreparedData) -> Course:
        maps = StudyMaps(data, self.map, self.learning)
        columns = two_columns(self.x_axis, self.y_axis, data.d)
        return Course(maps, self.learning.b, self.rows, columns)

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        course = self.course(data)
        maps = StudyMaps(data, self.map)
        unlearned = {
            name: course.errors(maps.plain(name, self.map.s)) for name in self.map.sequences()
        }
        note = held_out_note(data, len(course.rows))

        def on_step(frames: list[Frame], done: int, best: Best) -> None:
            drawn = self._drawn(data, frames, unlearned)
            status = f"Learning: step {frames[-1].step}…"
            facts = {**drawn.facts, "steering": [STOP], "best": best}
            progress = done / (max(course.recipe.most_steps, done) + 1)
            report(replace(drawn, answer=status, note=note, facts=facts, progress=progress))

        frames, _ = course.follow(self.stages, on_step)
        drawn = self._drawn(data, frames, unlearned)
        before = unlearned[self.map.sequence]["frobenius"]
        finding = from_one_run(frames[-1].errors["frobenius"], before, _LEAST_RATIO)
        last = frames[-1]
        return replace(
            drawn,
            answer=self._answer(last, finding),
            note=" ".join([*self._remarks(frames), note]),
            facts={**drawn.facts, "steering": self._steering(last), "n_placed": len(last.places)},
            finding=finding,
            headline=self._headline(finding),
        )

    def headline(self) -> Headline:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        rows = data.test[: self.rows]
        exact = ExactGram(data.gram(rows))
        fitted = maps.learned(self.map.s), maps.plain(self.map.sequence, self.map.s)
        after, before = (exact.frobenius_error(each.gram(rows)) for each in fitted)
        return self._headline(from_one_run(after, before, _LEAST_RATIO))

    def seconds(self) -> float:
        return learning_seconds(self.learning, self.map.s, table_shape(self.source)[1])

    def without_effect(self) -> set[str]:
        return self.learning.unused(learns=True, draws_box=False) | {"x_axis", "y_axis"}

    def _headline(self, finding: Finding) -> Headline:
        """One run has no band."""
        sequence = self.map.sequence
        quantity = Quantity(
            self.number, "learned", "learning", sequence, f"{label(sequence)} unlearned"
        )
        error = finding.subject
        return Headline(quantity, error, error, error, finding.other, finding.is_clear)

    @staticmethod
    def stopped_at(partial: Result) -> Stages:
        """The stages that end on the best step of a partial result. They are quick to compute."""
        best: Best = partial.facts["best"]
        best.keep()
        return best.stages

    def _drawn(
        self, data: PreparedData, frames: list[Frame], unlearned: dict[str, Errors]
    ) -> Result:
        steps = [frame.step for frame in frames]
        series = list(map(_dots, frames))
        traces = {name: [frame.errors[name] for frame in frames] for name in frames[0].errors}
        for trace in _TRACES if self.detail else _TRACES[:2]:
            for name, errors in unlearned.items():
                series.append(level(trace, name, [0, max(*steps, 1)], errors[trace], "not learned"))
            series.append(Series(trace, "learned", steps, traces[trace], "sweep"))
        if self.detail:
            series += _shares_of_the_start(steps, traces)
        if LEARNERS[self.learning.learn].grows:
            series += _rate(frames, data.box(self.learning.b))
        x, y = two_columns(self.x_axis, self.y_axis, data.d)
        reach = frequency_reach(data)
        facts = {"sigma": data.sigma, "x": x + 1, "y": y + 1, "steps": steps}
        facts["discrepancies"] = traces["discrepancy"]
        windows = {"frequencies": (-reach, reach, -reach, reach)}
        return Result(series, "", facts=facts, windows=windows)

    def _steering(self, last: Frame) -> list[str]:
        """What the reader may do next. Learning from the target can only start afresh."""
        learner = LEARNERS[self.learning.learn]
        has_room = len(self.stages) < MOST_STAGES and not learner.uses_target
        has_all = learner.grows and len(last.places) == self.map.s
        allowed = {
            MOVE: has_room,
            RESUME: has_room and self.stages[-1] != END and not has_all,
            UNDO: self.stages != UNSTEERED,
        }
        return [name for name in allowed if allowed[name]]

    def _answer(self, last: Frame, finding: Finding) -> str:
        subject = f"After {counted(last.step, 'step')}, the learned map has"
        other = f"{label(self.map.sequence)} unlearned"
        if len(last.places) < self.map.s:
            subject = f"With {len(last.places)} of {self.map.s} frequencies, the learned map has"
            other += " with all"
        if not finding.is_clear:
            return f"{subject} about as much Gram error as {other}."
        amount = f"{times(finding.ratio)} {'less' if finding.is_lower else 'more'}"
        return f"{subject} {amount} Gram error than {other}."

    def _remarks(self, frames: list[Frame]) -> list[str]:
        first, last = (frame.errors["frobenius"] for frame in (frames[0], frames[-1]))
        remarks = [f"Its own Gram error went from {first:.2g} to {last:.2g}."]
        if how := _HOW_TO_READ_THE_TRACES.get(self.learning.learn):
            remarks.append(how)
        if n_moves := sum(isinstance(stage, Move) for stage in self.stages):
            remarks.append(f"The steps include {counted(n_moves, 'move')} by hand.")
        if len(self.stages) == MOST_STAGES:
            remarks.append("A link has room for no more stages: start again to steer.")
        if isinstance(self.stages[-1], int):
            remarks.append("The optimiser was stopped early.")
        return remarks


def _dots(frame: Frame) -> Series:
    x, y = frame.places.T
    return Series("frequencies", "learned", x, y, "points", value=frame.weights, step=frame.step)


def _shares_of_the_start(steps: list[int], traces: dict[str, list[float]]) -> list[Series]:
    """The four errors that Avron et al. (2016) follow, on one scale."""
    errors = {
        "box error": np.square(traces["discrepancy"]),
        "largest error": np.array(traces["largest"]),
        "mean error": np.array(traces["mean"]),
        "spectral error": np.array(traces["spectral"]),
    }
    return [Series("together", name, steps, y / y[0]) for name, y in errors.items() if y[0] > 0]


def _rate(frames: list[Frame], box: BoxDiscrepancy) -> list[Series]:
    """The discrepancy against the frequencies that herding has placed."""
    sizes = np.array([len(frame.places) for frame in frames])
    errors = [frame.errors["discrepancy"] for frame in frames]
    herding = Series("rate", "learned", sizes, errors, "sweep")
    expected = Series("rate", "mc", sizes, np.sqrt(box.monte_carlo(sizes)), variant="expected")
    return [herding, expected, *slopes(herding)]
