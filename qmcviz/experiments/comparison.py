"""A study that pits several feature maps against each other, over sizes and trials."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..compute.sequences import SEQUENCES
from .bench import Bench
from .specs import MaybeLearned
from .wording import counted

LEARNED_TRIALS = 2  # learning costs far more than drawing, and its result varies far less


@dataclass(frozen=True, kw_only=True)
class Comparison(MaybeLearned):
    compare: tuple[str, ...]
    trials: int

    def methods(self) -> list[str]:
        learned = ["learned"] if self.learns() else []
        return list(dict.fromkeys([self.sequence, "mc", *self.compare, *learned]))

    def sequences(self) -> list[str]:
        return [method for method in self.methods() if method in SEQUENCES]

    def rounds(self) -> Iterator[tuple[float, str, int]]:
        """The share done once a method has had a trial, the method, and the trial."""
        rounds = [
            (method, trial)
            for trial in range(self.trials)
            for method in self.methods()
            if method != "learned" or trial < LEARNED_TRIALS
        ]
        for k, (method, trial) in enumerate(rounds):
            yield (k + 1) / (len(rounds) + 1), method, trial

    def maps(
        self, bench: Bench, method: str, sizes: list[int], trial: int
    ) -> Iterator[tuple[int, Any]]:
        """For each s, a fitted map of 2s columns."""
        if method == "learned":
            return ((s, bench.learned(s, trial)) for s in sizes)
        draw = bench.draw(method, sizes[-1], trial)
        return ((s, draw.map(2 * s)) for s in sizes)

    def trials_note(self) -> str:
        fewer = self.learns() and self.trials > LEARNED_TRIALS
        exception = f" ({LEARNED_TRIALS} for the learned map)" if fewer else ""
        return f"Mean ± one standard deviation over {counted(self.trials, 'trial')}{exception}."
