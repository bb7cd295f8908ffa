"""What is the smallest map that is good enough?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..compute.cancel import checkpoint
from ..compute.checks import Array
from ..compute.metrics import ExactGram
from ..compute.quantizers import QUANTIZERS, Quantizer
from .baselines import BASELINES
from .bench import Bench
from .comparison import Comparison
from .result import Report, Result, Series, level
from .search import MEASURES, Attempt, Search, smallest
from .specs import MOST_FREQUENCIES, ComparingQuantizers
from .wording import counted


@dataclass(frozen=True, kw_only=True)
class SizeStudy(Comparison, ComparingQuantizers):
    """A map passes if it meets the tolerance on training rows and on held-out rows alike."""

    tolerance: float
    rows: int

    def draws_box(self) -> bool:
        return False

    def quantizers(self) -> list[str]:
        # A one-sided estimate needs the other rows unquantized, so it stores nothing in few bits.
        return [name for name in super().quantizers() if not QUANTIZERS[name].one_sided]

    def idle(self) -> set[str]:
        return super().idle() - {"quantizer"} | {"s", "bits"}

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        held_out, training = bench.held_out(self.rows), bench.with_gram(bench.train[: self.rows])

        def attempt(make: Callable[[int], Any], s: int) -> Attempt | None:
            checkpoint()
            if (fitted := make(s)) is None:
                return None
            error = _error(fitted, *held_out)
            passed = error <= self.tolerance and _error(fitted, *training) <= self.tolerance
            return Attempt(
                getattr(fitted, "n_columns", 2 * s),
                getattr(fitted, "bits_per_row", 64 * s),
                error,
                passed,
            )

        notes = [bench.held_out_note(held_out[0]), "A float32 column counts as 32 bits."]
        note, plan = " ".join(notes + self.baseline_notes(bench)), list(self._plan(bench))
        best: dict[tuple[str, str], Search] = {}
        for k, (search, make) in enumerate(plan, 1):
            rival = best.get((search.method, search.variant))
            search.climb(
                partial(attempt, make), rival.best.bits if rival and rival.best.passed else np.inf
            )
            if search.tried and (rival is None or search.rank < rival.rank):
                best[search.method, search.variant] = search
            searches = list(best.values())
            facts = bench.facts | {"searches": sorted(searches, key=lambda search: search.rank)}
            result = Result(self._series(searches), "Searching…", note, facts)
            report(replace(result, progress=k / (len(plan) + 1)))
        return replace(result, answer=self._answer(searches))

    def _plan(self, bench: Bench) -> Iterator[tuple[Search, Callable[[int], Any]]]:
        def plain(method: str, s: int) -> Any:
            return next((fitted for _, fitted in self.maps(bench, method, [s], 0)), None)

        def quantized(scheme: Quantizer, learned: bool, s: int) -> Any:
            return bench.quantized(scheme, s, learned=learned)

        for method in self.methods():
            learned = method == "learned"
            settings = {"sequence": self.sequence if learned else method, "learned": learned}
            settings = {} if method in BASELINES else settings | {"quantized": False}
            yield Search(method, settings), partial(plain, method)
        for name in self.quantizers():
            kind = QUANTIZERS[name]
            # The best depth is at the default or just above; found early, it cuts the rest short.
            widths = range(kind.bit_range[0], kind.bit_range[1] + 1)
            for learned in {False, self.learned and kind.form == "cos_sin"}:
                for bits in sorted(widths, key=lambda b: abs(b - kind.default_bits - 0.75)):
                    settings = {
                        "quantized": True,
                        "quantizer": name,
                        "bits": bits,
                        "learned": learned,
                    }
                    make = partial(quantized, self.scheme(name, bits=bits), learned)
                    yield Search(name, settings, "learned" if learned else ""), make

    def _series(self, searches: list[Search]) -> list[Series]:
        series = []
        for plot in MEASURES:
            for search in searches:
                line = partial(Series, plot, search.method, variant=search.variant)
                path = [search.tried[s] for s in sorted(search.tried)]
                series.append(
                    line([getattr(step, plot) for step in path], [step.error for step in path])
                )
                if search.best.passed:
                    series.append(line([getattr(search.best, plot)], [search.best.error], "sweep"))
            span = np.concatenate([s.x for s in series if s.plot == plot])
            series.append(level(plot, "guide", span, self.tolerance, "tolerance"))
        return series

    def _answer(self, searches: list[Search]) -> str:
        narrow, light = (smallest(searches, measure) for measure in MEASURES)
        if narrow is None or light is None:
            most = 2 * MOST_FREQUENCIES
            answer = f"No Fourier map of up to {most:,} columns meets {self.tolerance:g}"
        else:
            answer = (
                f"An error of {self.tolerance:g} takes {counted(narrow.best.columns, 'column')} "
                f"({narrow.name}), or {light.best.bits:,} bits a row ({light.name})"
            )
        fewest = narrow.best.columns if narrow else np.inf
        for search in searches:
            if search.best.passed and not search.settings and search.best.columns < fewest:
                answer += (
                    f"; scikit-learn's {search.name} needs only {search.best.columns:,} columns"
                )
        return answer + "."


def _error(fitted: Any, rows: Array, exact: ExactGram) -> float:
    Z = fitted.transform(rows)
    return exact.frobenius_error(Z @ Z.T)
