"""Finding the smallest size at which one method is good enough."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import MOST_FREQUENCIES
from qmcviz.experiments.framework.wording import counted

MEASURES = ("columns", "bits")  # of a row's features; an exported model is measured in "bytes"
_RUNGS = 4  # sizes for each doubling of s


class Attempt(NamedTuple):
    columns: int
    bits: int
    error: float
    passed: bool
    bytes: int = 0

    def size(self, measure: str) -> int:
        return getattr(self, measure)


Attempter = Callable[[int], Attempt | None]  # given s; None is a size out of the method's reach


@dataclass
class Search:
    """`settings` make the page show the method's map. A baseline has none."""

    method: str
    settings: dict[str, Any]
    variant: str = ""
    tried: dict[int, Attempt] = field(default_factory=dict)  # by s

    @property
    def export_bits(self) -> int | None:
        """Of its tables, if it looks for the smallest exported model."""
        return int(self.settings["export_bits"]) if "export_bits" in self.settings else None

    @property
    def measures(self) -> tuple[str, ...]:
        """Those that it is compared in. It saves on the last."""
        return ("bytes",) if self.export_bits else MEASURES

    @property
    def name(self) -> str:
        bits = [counted(self.settings["bits"], "bit")] if "bits" in self.settings else []
        exported = f"exported in {self.export_bits} bits" if self.export_bits else ""
        return ", ".join(filter(None, [label(self.method), self.variant, *bits, exported]))

    @property
    def s(self) -> int:
        """The smallest that passed, or else the largest that was tried."""
        return min((s for s in self.tried if self.tried[s].passed), default=max(self.tried))

    @property
    def best(self) -> Attempt:
        return self.tried[self.s]

    @property
    def best_settings(self) -> dict[str, Any]:
        return self.settings | {"s": self.s}

    @property
    def cost(self) -> float:
        """The bits or the bytes that it needs. It is infinite if nothing passed."""
        return self.best.size(self.measures[-1]) if self.best.passed else math.inf

    @property
    def rank(self) -> tuple[float, float]:
        """The cheaper first, and then the methods that never passed, by how close they came."""
        return self.cost, 0 if self.best.passed else self.best.error

    def climb(self, attempt: Attempter, most_cost: float) -> None:
        """Double s until it passes, then bisect the last doubling. Give up past `most_cost`."""
        for rung in range(0, _RUNGS * MOST_FREQUENCIES.bit_length(), _RUNGS):
            outcome = self._at(rung, attempt)
            if outcome and outcome.passed:
                self._bisect(max(rung - _RUNGS, 0), rung, attempt)
                return
            if outcome is None or outcome.size(self.measures[-1]) >= most_cost:
                return

    def _bisect(self, failed: int, passed: int, attempt: Attempter) -> None:
        while passed - failed > 1:
            middle = (failed + passed) // 2
            outcome = self._at(middle, attempt)
            if outcome and outcome.passed:
                passed = middle
            else:
                failed = middle

    def _at(self, rung: int, attempt: Attempter) -> Attempt | None:
        s = round(2 ** (rung / _RUNGS))
        if s not in self.tried and (outcome := attempt(s)):
            self.tried[s] = outcome
        return self.tried.get(s)


def smallest(searches: list[Search], measure: str) -> Search | None:
    """The one with the fewest columns, bits or bytes, of those that the page can apply."""
    passed = [each for each in searches if each.best.passed and each.settings]
    passed = [each for each in passed if measure in each.measures]
    return min(passed, key=lambda each: (each.best.size(measure), each.best.error), default=None)
