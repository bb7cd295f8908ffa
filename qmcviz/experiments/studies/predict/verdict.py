"""Whether any model does better than the plain ones, judged row by row."""

from ....compute.support.types import Array
from ...framework.evidence import Finding, from_paired_losses
from ...framework.models import PLAIN_GUESSES
from .task import Task


class Verdict:
    """`predictions` are by method. They hold "linear" and the plain guess, and any others."""

    def __init__(self, task: Task, predictions: dict[str, Array]) -> None:
        self._task = task
        self._predictions = predictions
        self._guess = PLAIN_GUESSES[task.predictor.classifies]

    def of_guessing(self) -> tuple[str, Finding] | None:
        """The answer if nothing beats the plain guess."""
        findings = [self._against(name, self._guess) for name in self._predictions]
        if any(finding.is_clear and finding.is_lower for finding in findings):
            return None
        guess = "the largest class" if self._task.predictor.classifies else "the mean"
        answer = f"Nothing clearly beats guessing {guess}, which has {self._score(self._guess)}."
        return answer, self._against(self._guess, self._guess)

    def of_a_linear_model(self, subjects: dict[str, str]) -> tuple[str, Finding]:
        """It names the first of the `subjects`, methods with their words, that beats it."""
        linear = self._task.shown(self._task.score(self._predictions["linear"]))
        for name, words in subjects.items():
            finding = self._against(name, "linear")
            if finding.is_clear and finding.is_lower:
                return f"{words} {self._score(name)}, against a linear model's {linear}.", finding
        answer = f"Nothing clearly beats a plain linear model, which has {self._score('linear')}."
        return answer, self._against("linear", "linear")

    def _against(self, name: str, other: str) -> Finding:
        losses = (self._task.losses(self._predictions[each]) for each in (name, other))
        return from_paired_losses(*losses)

    def _score(self, name: str) -> str:
        kind = "an accuracy" if self._task.predictor.classifies else "an error"
        return f"{kind} of {self._task.shown(self._task.score(self._predictions[name]))}"
