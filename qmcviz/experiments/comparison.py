"""Studies that pit several feature maps against each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..compute.sequences import SEQUENCES
from .baselines import BASELINES
from .bench import Bench
from .specs import MaybeLearned
from .wording import counted

LEARNED_TRIALS = 2  # learning costs far more than drawing, and its result varies far less


@dataclass(frozen=True, kw_only=True)
class Comparison(MaybeLearned):
    compare: tuple[str, ...]

    def rivals(self) -> list[str]:
        """What stands beside the chosen sequence and Monte Carlo."""
        return [name for name in self.compare if name not in self._unsuited()]

    def _unsuited(self) -> list[str]:
        return [
            name
            for name, b in BASELINES.items()
            if name in self.compare and self.kernel not in b.kernels
        ]

    def methods(self) -> list[str]:
        learned = ["learned"] if self.learns() else []
        return list(dict.fromkeys([self.sequence, "mc", *self.rivals(), *learned]))

    def sequences(self) -> list[str]:
        return [method for method in self.methods() if method in SEQUENCES]

    def maps(
        self, bench: Bench, method: str, sizes: list[int], trial: int
    ) -> Iterator[tuple[int, Any]]:
        """For each s, a fitted map of 2s columns."""
        if method == "learned":
            return ((s, bench.fitted(s, trial, learned=True)) for s in sizes)
        if baseline := BASELINES.get(method):
            train, seed = bench.train, bench.seed(trial)
            sizes = [s for s in sizes if 2 * s <= len(train) or not baseline.needs_rows]
            return (
                (s, baseline.make(self.kernel, bench.sigma, 2 * s, seed).fit(train)) for s in sizes
            )
        draw = bench.draw(method, sizes[-1], trial)
        return ((s, draw.map(2 * s)) for s in sizes)

    def baseline_notes(self, bench: Bench) -> list[str]:
        notes = []
        for name, baseline in BASELINES.items():
            if name in self._unsuited() and "compare" in self.used():
                notes.append(f"{baseline.label} has no {bench.kernel.label} kernel.")
            elif name in self.methods() and baseline.needs_rows:
                notes.append(f"{baseline.label} stops at a column for each training row.")
        return notes


@dataclass(frozen=True, kw_only=True)
class RepeatedComparison(Comparison):
    trials: int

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

    def trials_note(self, bench: Bench) -> str:
        fewer = self.learns() and self.trials > LEARNED_TRIALS
        exception = f" ({LEARNED_TRIALS} for the learned map)" if fewer else ""
        spread = f"Mean ± one standard deviation over {counted(self.trials, 'trial')}{exception}."
        return " ".join([spread, *self.baseline_notes(bench)])
