"""What does a kernel estimate lose, and what does it save, when features take a few bits?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compute.cancel import checkpoint
from ..compute.quantizers import QUANTIZERS
from ..compute.quantizers.shaping import NoiseShaper
from . import rounding
from .bench import Bench
from .directions import line
from .methods import label
from .result import Report, Result, Series
from .specs import ComparingQuantizers
from .sweep import Sweep, halvings
from .wording import against, counted

_PAIRS = 200
_BLOCKS = (2, 4, 8, 16, 32)


@dataclass(frozen=True, kw_only=True)
class QuantizeStudy(ComparingQuantizers):
    rows: int
    trials: int
    ridge: float

    def idle(self) -> set[str]:
        return super().idle() - {"bits", "order", "beta"}  # the decay with λ is always drawn

    def run(self, report: Report) -> Result:
        bench, sweep = Bench(self), Sweep()
        rows, exact = bench.held_out(self.rows)
        fixed, main = self._workings(bench), (*self.sequences(), self.quantizer)
        facts = bench.facts | {"quantizer": label(self.quantizer), "m": 2 * self.s}
        note = (
            f"{bench.held_out_note(rows)} Means over {counted(self.trials, 'trial')}; "
            f"{label(self.sequence)} and Monte Carlo are unquantized, in float32."
        )

        def result(answer: str, progress: float = 1.0) -> Result:
            series = [c.series(*key, band=key[1] in main) for key, c in sweep.curves().items()]
            return Result(series + fixed, answer, note, facts, progress=progress)

        report(result("Running the first trial…", 0))
        for trial in range(self.trials):
            for method, m, bits, fitted in self._maps(bench, trial):
                checkpoint()
                estimate = fitted.gram(rows)
                error = exact.off_diagonal_error(estimate)
                sweep.add("error", method, x=m, value=error)
                sweep.add("error_bits", method, x=bits, value=error)
                if method in main:
                    gaps = exact.spectral_gaps(estimate, self.ridge)
                    for plot, gap in zip(("below", "above"), gaps, strict=True):
                        sweep.add(plot, method, x=bits, value=gap)
            report(
                result(
                    f"Running trial {trial + 1} of {self.trials}…", (trial + 1) / (self.trials + 1)
                )
            )
        return result(self._answer(sweep))

    def _maps(self, bench: Bench, trial: int) -> Iterator[tuple[str, int, int, Any]]:
        sizes = halvings(self.s, 6)
        draws = {name: bench.draw(name, 2 * self.s, trial) for name in self.sequences()}
        for name, draw in draws.items():
            yield from ((name, 2 * s, 64 * s, draw.map(2 * s)) for s in sizes)
        for name in self.quantizers():
            for fitted in draws[self.sequence].quantized_maps(self.scheme(name), sizes):
                yield name, fitted.plain.n_columns, fitted.bits_per_row, fitted

    def _workings(self, bench: Bench) -> list[Series]:
        rows, draw = bench.split.test[:100], bench.draw(self.sequence, 8 * max(_BLOCKS))
        series = self._scatter(bench)
        for name in self.quantizers():
            scheme = self.scheme(name)
            columns = rounding.SPECTRUM_VALUES * (2 if scheme.form == "cos_sin" else 1)
            fitted = draw.quantized(scheme, columns + scheme.block - 1)
            series.append(rounding.spectrum(name, fitted, rows))
            if name == self.quantizer:
                series += rounding.one_row(name, fitted, rows[:1])
            if name == self.quantizer or scheme.condenses:
                series.append(rounding.state(name, fitted, rows[:1]))
        for name in QUANTIZERS:
            if QUANTIZERS[name].condenses:
                schemes = {q.block: q for q in (self.scheme(name, block) for block in _BLOCKS)}
                shapers = [q for q in schemes.values() if isinstance(q, NoiseShaper)]
                series += rounding.decay(name, draw, shapers, rows)
        return series

    def _scatter(self, bench: Bench) -> list[Series]:
        """Estimates for pairs at evenly spread distances, each along a random diagonal."""
        rng = np.random.default_rng(self.seed)
        distances, steps = line(bench, np.full(bench.d, bench.d**-0.5), _PAIRS)
        first = rng.choice(bench.split.test, _PAIRS)
        second = first + steps * rng.choice([-1, 1], steps.shape)
        fitted = bench.quantized(self.scheme(self.quantizer), self.s)
        return [
            Series("scatter", "exact", distances, bench.kernel(steps / bench.sigma)),
            Series(
                "scatter",
                self.quantizer,
                distances,
                fitted.gram(first, second).diagonal(),
                "points",
            ),
        ]

    def _answer(self, sweep: Sweep) -> str:
        budget = sweep.curve("error_bits", self.quantizer).x[-1]
        errors = {
            method: curve.at(budget)
            for (plot, method), curve in sweep.curves().items()
            if plot == "error_bits" and curve.x[0] <= budget
        }
        own, bits = errors.pop(self.quantizer), self.scheme(self.quantizer).bits
        clauses = [
            f"In {budget:,.0f} bits a row, {label(self.quantizer)} at {counted(bits, 'bit')} has "
            f"a kernel error of {own:.2g}"
        ]
        if self.sequence in errors:
            whose = f"that of float32 {label(self.sequence)} features"
            clauses.append(against(own, errors[self.sequence], whose))
        if rivals := [method for method in errors if method in QUANTIZERS]:
            best = min(rivals, key=errors.__getitem__)
            rival = against(own, errors[best], f"that of its best rival, {label(best)}")
            clauses.append(f"and {rival}" if self.sequence in errors else rival)
        return ", ".join(clauses) + "."
