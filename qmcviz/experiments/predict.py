"""Does a better kernel estimate make better predictions on held-out rows?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compute.checks import Array
from ..compute.kernels import gram
from ..compute.quantizers import QUANTIZERS
from .bench import Bench
from .comparison import RepeatedComparison
from .methods import label
from .predictors import Predictor, cross_validate
from .result import Report, Result, level
from .specs import ComparingQuantizers
from .sweep import Curve, Sweep, halvings

RIVALS = {"maps": "Feature maps", "quantizers": "Quantizers"}
_TEST_ROWS = 1000


@dataclass(frozen=True, kw_only=True)
class PredictStudy(RepeatedComparison, ComparingQuantizers):
    """Scaling, σ, the ridge, the frequencies and the model all come from training rows alone."""

    versus: str
    ridge: float
    tune: bool
    train_rows: int

    def quantizers(self) -> list[str]:
        return super().quantizers() if self.versus == "quantizers" else []

    def rivals(self) -> list[str]:
        return super().rivals() if self.versus == "maps" else self.quantizers()

    def draws_box(self) -> bool:
        return False

    def idle(self) -> set[str]:
        return (
            super().idle()
            | {"schemes" if self.versus == "maps" else "compare"}
            | ({"ridge"} if self.tune else set())
        )

    def run(self, report: Report) -> Result:
        bench, sweep, sizes = Bench(self), Sweep(), halvings(self.s, 6)
        rows, classifies = bench.split, bool(bench.data.classes)
        if rows.y_train is None or rows.y_test is None:
            raise ValueError("Predicting needs a target column; choose one in the Data view.")
        train, y_train = rows.train[: self.train_rows], rows.y_train[: self.train_rows]
        bench.train = train
        test, y_test = rows.test[:_TEST_ROWS], rows.y_test[:_TEST_ROWS]
        facts, ridge = bench.facts, self.ridge
        if self.tune:
            bench.sigma, ridge = cross_validate(
                train, y_train, classifies=classifies, kernel=self.kernel, sigma=bench.sigma
            )
            facts["tuned"] = {"sigma": bench.sigma}
        predictor = Predictor(classifies, ridge)

        K, query = (gram(X, train, kernel=self.kernel, sigma=bench.sigma) for X in (train, test))
        exact = predictor.score(predictor.predict(K, y_train, query)[0], y_test)
        model = (
            f"SVM with C = {1 / ridge:.3g}"
            if classifies
            else f"Ridge regression with η = {ridge:.3g}"
        )
        note = (
            f"{model} and σ = {bench.sigma:.3g}{', both cross-validated' if self.tune else ''}; "
            f"{len(train):,} training and {len(test):,} held-out rows. {self.trials_note(bench)}"
        )
        facts |= {
            "score": "accuracy" if classifies else "relative error",
            "size": "frequencies s" if self.versus == "maps" else "features m",
        }

        def result(answer: str, progress: float = 1.0) -> Result:
            banded = self.methods() if self.versus == "maps" else (self.sequence, self.quantizer)
            series = [c.series(*key, band=key[1] in banded) for key, c in sweep.curves().items()]
            for plot in ("size", "bits"):
                span = np.concatenate([s.x for s in series if s.plot == plot])
                series.insert(0, level(plot, "exact", span, exact))
            return Result(series, answer, note, facts, progress=progress)

        for progress, method, trial in self.rounds():
            for m, bits, fitted in self._fitted(bench, method, sizes, trial):
                Z, queries = _factors(fitted, train, test)
                predictions = predictor.predict_from(Z, y_train, *queries.values())
                for variant, predicted in zip(queries, predictions, strict=True):
                    score = predictor.score(predicted, y_test)
                    x = m // 2 if self.versus == "maps" else m
                    sweep.add("size", method, variant, x=x, value=score)
                    sweep.add("bits", method, variant, x=bits, value=score)
            report(result(f"Running trial {trial + 1} of {self.trials}…", progress))
        return result(self._answer(sweep, exact, classifies))

    def _fitted(
        self, bench: Bench, method: str, sizes: list[int], trial: int
    ) -> Iterator[tuple[int, int, Any]]:
        """Each size of a method's map, after its columns and its bits a row."""
        if method not in QUANTIZERS:
            return ((2 * s, 64 * s, fitted) for s, fitted in self.maps(bench, method, sizes, trial))
        maps = bench.draw(self.sequence, 2 * self.s, trial).quantized_maps(
            self.scheme(method), sizes
        )
        return ((fitted.plain.n_columns, fitted.bits_per_row, fitted) for fitted in maps)

    def _answer(self, sweep: Sweep, exact: float, classifies: bool) -> str:
        def shown(score: float) -> str:
            return f"{score:.1%}" if classifies else f"{score:.3g}"

        def last(method: str) -> Curve:
            return next(c for key, c in sweep.curves().items() if key[:2] == ("bits", method))

        measure, chosen = "an accuracy" if classifies else "an error", last(self.sequence)
        start = (
            f"The exact kernel has {measure} of {shown(exact)}, and {2 * self.s} "
            f"{label(self.sequence)} features {shown(chosen.last)}"
        )
        if self.versus == "quantizers":
            packed = last(self.quantizer)
            return (
                f"{start}; {label(self.quantizer)} has {shown(packed.last)} on "
                f"{packed.x[-1] / chosen.x[-1]:.0%} of their bits."
            )
        mc = last("mc")
        if self.sequence == "mc":
            return f"{start}."
        if not chosen.differs_from(mc):
            return f"{start}, which these trials cannot tell from Monte Carlo's {shown(mc.last)}."
        verdict = "better" if (chosen.last > mc.last) == classifies else "worse"
        return f"{start}, {verdict} than Monte Carlo's {shown(mc.last)}."


def _factors(
    fitted: Any, train: Array, test: Array
) -> tuple[Array, dict[str, tuple[Array, Array]]]:
    """The features to train on and, for each variant, the two factors of its test kernel."""
    Z, new = fitted.transform(train), fitted.transform(test)
    if not getattr(fitted, "one_sided", False):
        return Z, {"": (new, Z)}
    plain = fitted.plain.transform(train)
    return plain, {
        "test rows quantized": (new, plain),
        "training rows quantized": (fitted.plain.transform(test), Z),
    }
