"""Which methods a study pits against each other, and in what order they take their trials."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qmcviz.compute.kernels import KERNELS
from .adjustments import Adjustment, Adjustments
from .baselines import BASELINES
from .methods import label
from .wording import counted

LEARNED_TRIALS = 2  # learning costs far more than drawing, and its result varies far less


def main_rivals(
    rivals: Sequence[str], *, detail: bool, kept: Sequence[str] = ("nystroem",)
) -> Sequence[str]:
    """Beside a map learned from the target, all but the `kept` of a crowd wait for the detail."""
    if detail or len(rivals) <= 2:
        return rivals
    return [name for name in rivals if name in kept]


def waiting_rivals(rivals: Sequence[str], shown: Sequence[str]) -> Adjustments:
    """For the setting `compare`, if `main_rivals` has left some out."""
    names = [label(name) for name in rivals if name not in shown]
    reason = f"Not drawn until you ask for more: {', '.join(names)}."
    return {"compare": Adjustment(reason)} if names else {}


class Round(NamedTuple):
    method: str
    trial: int
    progress: float  # the share of the work that is done after it


@dataclass(frozen=True)
class Comparison:
    """The chosen sequence and Monte Carlo, the rivals that have the kernel, and the learned map."""

    sequence: str
    rivals: Sequence[str]
    kernel: str
    learned: bool

    def methods(self) -> list[str]:
        suited = [name for name in self.rivals if self._has_kernel(name)]
        learned = ["learned"] if self.learned else []
        return list(dict.fromkeys([self.sequence, "mc", *suited, *learned]))

    def rounds(self, trials: int) -> Iterator[Round]:
        """Every method has its first trial before any has its second."""
        turns = [
            (method, trial)
            for trial in range(trials)
            for method in self.methods()
            if method != "learned" or trial < LEARNED_TRIALS
        ]
        for done, (method, trial) in enumerate(turns, 1):
            yield Round(method, trial, done / (len(turns) + 1))

    def baseline_notes(self) -> list[str]:
        notes = []
        for name, baseline in BASELINES.items():
            if name not in self.rivals:
                continue
            if not self._has_kernel(name):
                notes.append(f"{baseline.label} has no {KERNELS[self.kernel].label} kernel.")
            elif baseline.needs_rows:
                notes.append(f"{baseline.label} stops at one feature for each training row.")
        return notes

    def trials_note(self, trials: int) -> str:
        learns_fewer = self.learned and trials > LEARNED_TRIALS
        exception = f" ({LEARNED_TRIALS} for the learned map)" if learns_fewer else ""
        spread = f"Mean ± one standard deviation over {counted(trials, 'trial')}{exception}."
        return " ".join([spread, *self.baseline_notes()])

    def _has_kernel(self, method: str) -> bool:
        return method not in BASELINES or self.kernel in BASELINES[method].kernels
