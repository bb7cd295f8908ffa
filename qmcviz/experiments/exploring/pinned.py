"""A study, with its results at pinned settings kept beside its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ..framework.result import Report, Result
from ..framework.study import Study


@dataclass(frozen=True)
class Pinned:
    study: Study
    pins: Mapping[str, Study]  # each under the words for what sets it apart

    def key(self) -> tuple[object, ...]:
        return self.study.key(), *((words, pin.key()) for words, pin in self.pins.items())

    def result(self) -> Result:
        return self._beside_pins(lambda study, report: study.result(report), lambda partial: None)

    def result_within_limits(self, report: Report) -> Result:
        return self._beside_pins(Study.result_within_limits, report)

    def _beside_pins(self, compute: Callable[[Study, Report], Result], report: Report) -> Result:
        """The pins come first, as the cache nearly always has them."""
        ghosts = {}
        notes = []
        for words, pin in self.pins.items():
            try:
                ghosts[words] = compute(pin, lambda partial: None)
            except ValueError as error:
                notes.append(f"The pin “{words}” could not be computed. {error}")

        def beside(result: Result) -> Result:
            note = " ".join([*notes, result.note])
            return replace(result, pins=ghosts, note=note) if self.pins else result

        return beside(compute(self.study, lambda partial: report(beside(partial))))
