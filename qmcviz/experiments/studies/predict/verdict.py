"""Which model does better than which, judged on the same held-out rows."""

from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.evidence import Finding, from_trials
from qmcviz.experiments.framework.scores import Measure
from qmcviz.experiments.framework.sweep import Curve

Answer = tuple[str, Finding]

AUTO = "The “auto” model has"


class Verdict:
    """`outputs` are by method. They hold "linear" and the plain `guess`, and any others."""

    def __init__(self, measure: Measure, outputs: dict[str, Array], guess: str) -> None:
        self._measure = measure
        self._outputs = outputs
        self._guess = guess

    def of_guessing(self) -> Answer | None:
        """The answer if nothing beats the plain guess."""
        if any(self._beats(name, self._guess) for name in self._outputs):
            return None
        guess = "the mean" if self._guess == "mean" else "the largest class"
        answer = f"Nothing clearly beats guessing {guess}, which has {self._score(self._guess)}."
        return answer, self._against(self._guess, self._guess)

    def of_a_linear_model(self, subjects: dict[str, str]) -> Answer:
        """It names the first of the `subjects`, methods with their words, that beats it."""
        for name, words in subjects.items():
            if self._beats(name, "linear"):
                against = f"against a linear model's {self._figure('linear')}"
                return f"{words} {self._score(name)}, {against}.", self._against(name, "linear")
        answer = f"Nothing clearly beats a plain linear model, which has {self._score('linear')}."
        return answer, self._against("linear", "linear")

    def of_boosting(self) -> Answer | None:
        """The "auto" model against gradient boosting, if either beats the linear model."""
        if "gradient boosting" not in self._outputs:
            return None
        if not (self._beats("auto model", "linear") or self._beats("gradient boosting", "linear")):
            return None
        finding = self._against("auto model", "gradient boosting")
        if finding.is_clear and not finding.is_lower:
            winner = f"Gradient boosting wins with {self._score('gradient boosting')}"
            return f"{winner}, against the “auto” model's {self._figure('auto model')}.", finding
        link = "against" if finding.is_clear else "too close to tell from"
        boosting = f"gradient boosting's {self._figure('gradient boosting')}"
        return f"{AUTO} {self._score('auto model')}, {link} {boosting}.", finding

    def of_the_exact_kernel(self, subject: str, chosen: Curve) -> Answer:
        """The trials of one map against it."""
        shown = self._measure.shown
        exact = self._measure.score(self._outputs["exact"])
        values = chosen.last_values
        finding = from_trials(values, [exact] * len(values), least_ratio=1.01)
        start = f"{subject} {self._measure.in_a_sentence} of {shown(finding.subject)}"
        if finding.is_clear:
            return f"{start}, against the exact kernel's {shown(exact)}.", finding
        if len(values) == 1:
            return f"{start} in one trial, which cannot judge it against the exact kernel.", finding
        if finding.ratio < 1.02:
            return f"{start}, about the same as the exact kernel.", finding
        return f"{start}, which these trials cannot tell from the exact kernel's.", finding

    def _beats(self, name: str, other: str) -> bool:
        finding = self._against(name, other)
        return finding.is_clear and finding.is_lower

    def _against(self, name: str, other: str) -> Finding:
        return self._measure.compare(self._outputs[name], self._outputs[other])

    def _figure(self, name: str) -> str:
        return self._measure.shown(self._measure.score(self._outputs[name]))

    def _score(self, name: str) -> str:
        return f"{self._measure.in_a_sentence} of {self._figure(name)}"
