"""What the Gram errors add up to, in words."""

from dataclasses import dataclass

from qmcviz.experiments.framework.baselines import BASELINES
from qmcviz.experiments.framework.evidence import Finding, from_trials
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import MapOptions
from qmcviz.experiments.framework.sweep import Sweep
from qmcviz.experiments.framework.wording import cannot_tell, times

_WHY_NYSTROEM_WINS = (
    "It wins because its features are built from rows like these. It loses on rows that move away "
    "from them, as the preset Away from the data shows."
)


@dataclass(frozen=True)
class Verdict:
    sweep: Sweep
    norm: str  # the plot whose errors are judged
    map: MapOptions
    learned: bool
    trials: int
    shift: float

    def answer(self) -> tuple[str, Finding | None]:
        errors = self.sweep.of_plot(self.norm)
        name = label(self.map.sequence)
        chosen = errors[self.map.sequence]
        if self.shift and "nystroem" in errors and errors["nystroem"].x[-1] == self.map.s:
            ours = errors["learned"] if self.learned else chosen
            finding = from_trials(ours.last_values, errors["nystroem"].last_values)
            subject = "the learned map" if self.learned else name
            moved = f"Moved {self.shift:g}σ away, "
            return self._comparing(subject, finding, "Nystroem", start=moved), finding
        if self.learned:
            finding = from_trials(errors["learned"].last_values, chosen.last_values)
            return self._comparing("the learned map", finding, name), finding
        if self.map.sequence == "mc":
            return f"At s = {self.map.s}, Monte Carlo misses the matrix by {chosen.last:.1%}.", None
        finding = from_trials(chosen.last_values, errors["mc"].last_values)
        if not (finding.is_clear and finding.is_lower) or len(chosen.x) == 1:
            return self._comparing(name, finding, "Monte Carlo"), finding
        needed = chosen.reaches(finding.other)
        at_least = "at least " if needed <= chosen.x[0] * 1.001 else ""
        saving = times(self.map.s / needed)
        return f"{name} matches Monte Carlo with {at_least}{saving} fewer frequencies.", finding

    def better_baselines(self) -> list[str]:
        """A sentence for each of scikit-learn's maps that beats ours, at its own largest size."""
        ours = "learned" if self.learned else self.map.sequence
        sentences = []
        for name, curve in self.sweep.of_plot(self.norm).items():
            s = curve.x[-1]
            finding = from_trials(curve.last_values, self.sweep.values(self.norm, ours, s))
            if name in BASELINES and finding.is_clear and finding.is_lower:
                subject = f"scikit-learn's {label(name)}"
                other = "the learned map" if self.learned else label(ours)
                sentences.append(self._comparing(subject, finding, other, f"At s = {s:.0f}, "))
                sentences += [_WHY_NYSTROEM_WINS] if name == "nystroem" else []
        return sentences

    def _comparing(self, subject: str, finding: Finding, other: str, start: str = "") -> str:
        if not finding.is_clear:
            return cannot_tell(self.trials, subject, other)
        amount = f"{times(finding.ratio)} {'less' if finding.is_lower else 'more'}"
        sentence = f"{start}{subject} has {amount} error than {other}."
        return sentence[0].upper() + sentence[1:]
