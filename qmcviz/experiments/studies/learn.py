"""What happens to the errors while an optimiser moves the frequencies?"""

from dataclasses import dataclass, replace

from ...compute.maps.fourier import FourierMap
from ...compute.quality.box import root
from ...compute.quality.gram_errors import ExactGram
from ..framework.evidence import Finding, from_one_run
from ..framework.maps import StudyMaps
from ..framework.memory import Demand, learning_demands
from ..framework.options import DataOptions, LearningOptions, MapOptions
from ..framework.prepared import prepare
from ..framework.projections import frequency_reach, two_columns
from ..framework.result import Report, Result, Series, level
from ..framework.study import Study
from ..framework.wording import counted, held_out_note, times

_FRAME_GROWTH = 1.08  # early steps change most, so later ones are recorded more sparsely

Errors = dict[str, float]  # by the name of the trace


@dataclass(frozen=True, kw_only=True)
class LearnStudy(Study):
    source: DataOptions
    map: MapOptions
    learning: LearningOptions
    rows: int
    x_axis: int
    y_axis: int
    detail: bool

    def unused(self) -> set[str]:
        learning = self.learning.unused(learns=True, draws_box=True)
        return self.source.unused() | self.map.unused() | learning

    def memory_demands(self) -> list[Demand]:
        return learning_demands(self.source, self.learning, self.map.s)

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map, self.learning)
        recipe = maps.recipe(self.map.s, learned=True)
        recording = _Recording(self, maps)

        def watch(fitted: FourierMap, error: float) -> None:
            if recording.take_step(fitted):
                so_far = recording.result(f"Learning: step {recording.step}…")
                report(replace(so_far, progress=recording.step / (recipe.most_steps + 1)))

        recording.finish(maps.fit(recipe, self.map.seed, watch))
        before = recording.unlearned[self.map.sequence]["frobenius"]
        finding = from_one_run(recording.errors[-1]["frobenius"], before, least_ratio=1.5)
        return replace(recording.result(_answer(recording.step, finding)), finding=finding)


def _answer(n_steps: int, finding: Finding) -> str:
    subject = f"In {counted(n_steps, 'step')}, learning"
    if not finding.is_clear:
        return f"{subject} did not clearly change the error on held-out rows."
    change = f"{times(finding.ratio)} {'smaller' if finding.is_lower else 'larger'}"
    return f"{subject} made the error on held-out rows {change}."


class _Recording:
    """Some steps of one run of learning, each measured on held-out rows."""

    def __init__(self, study: LearnStudy, maps: StudyMaps) -> None:
        self._data = maps.data
        self._rows = self._data.test[: study.rows]
        self._exact = ExactGram(self._data.gram(self._rows))
        self._box = self._data.box(study.learning.b)
        self._columns = two_columns(study.x_axis, study.y_axis, self._data.d)
        self._detail = study.detail
        self._frames: list[Series] = []
        self._steps: list[int] = []
        self.step = -1
        self.errors: list[Errors] = []
        self.unlearned = {
            name: self._measure(maps.plain(name, study.map.s)) for name in study.map.sequences()
        }

    def take_step(self, fitted: FourierMap) -> bool:
        """Count a step, and say whether it was one to record."""
        self.step += 1
        is_due = not self._steps or self.step >= self._steps[-1] * _FRAME_GROWTH
        if is_due:
            self._record(fitted)
        return is_due

    def finish(self, fitted: FourierMap) -> None:
        if self._steps[-1] != self.step:
            self._record(fitted)

    def result(self, answer: str) -> Result:
        steps = list(self._steps)
        series = list(self._frames)
        for trace in self.errors[0]:
            for name, errors in self.unlearned.items():
                series.append(level(trace, name, [0, max(*steps, 1)], errors[trace], "not learned"))
            values = [errors[trace] for errors in self.errors]
            series.append(Series(trace, "learned", steps, values, "sweep"))
        x, y = self._columns
        reach = frequency_reach(self._data)
        facts = {"sigma": self._data.sigma, "x": x + 1, "y": y + 1, "steps": steps}
        note = held_out_note(self._data, len(self._rows))
        return Result(series, answer, note, facts, {"frequencies": (-reach, reach, -reach, reach)})

    def _record(self, fitted: FourierMap) -> None:
        x, y = fitted.frequencies[:, self._columns].T
        self._frames.append(
            Series("frequencies", "learned", x, y, "points", value=fitted.weights, step=self.step)
        )
        self._steps.append(self.step)
        self.errors.append(self._measure(replace(fitted)))  # what the copy keeps is freed with it

    def _measure(self, fitted: FourierMap) -> Errors:
        estimate = fitted.gram(self._rows)
        errors = {
            "discrepancy": root(self._data.squared_discrepancy(self._box, fitted)),
            "frobenius": self._exact.frobenius_error(estimate),
        }
        if self._detail:
            errors["mean"], errors["largest"] = self._exact.squared_errors(estimate)
        return errors
