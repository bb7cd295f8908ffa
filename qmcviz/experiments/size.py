"""What is the smallest map that is good enough?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..compute.cancel import checkpoint
from ..compute.kernels import gram
from ..compute.metrics import ExactGram
from ..compute.quantizers import QUANTIZERS, Quantizer
from .baselines import BASELINES
from .bench import Bench
from .comparison import Comparison
from .methods import label
from .result import Report, Result, Series, level
from .specs import MOST_FREQUENCIES, ComparingQuantizers
from .wording import counted

_RUNGS = 4  # sizes tried for each doubling of s


@dataclass
class Search:
    """One method's climb through the sizes. `settings` make the page show its map."""

    method: str
    settings: dict[str, Any]
    variant: str = ""
    tried: dict[int, tuple[int, int, float]] = field(
        default_factory=dict
    )  # s: columns, bits, error
    found: int | None = None

    @property
    def name(self) -> str:
        bits = [counted(self.settings["bits"], "bit")] if "bits" in self.settings else []
        return ", ".join(filter(None, [label(self.method), self.variant, *bits]))

    @property
    def outcome(self) -> tuple[int, int, float]:
        """Of the smallest map that is good enough, or else of the largest one tried."""
        return self.tried[self.found or max(self.tried)]

    def climb(self, passes: Callable[[int], bool | None]) -> None:
        """Double s until it passes, or can go no higher, then bisect the last doubling."""
        for power in range(MOST_FREQUENCIES.bit_length()):
            verdict = passes(2**power)
            if verdict is None:
                return
            if verdict:
                low, high = _RUNGS * max(power - 1, 0), _RUNGS * power
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (
                        (low, middle) if passes(round(2 ** (middle / _RUNGS))) else (middle, high)
                    )
                self.found = round(2 ** (high / _RUNGS))
                return


def smallest(searches: list[Search], measure: int) -> Search | None:
    """The one with the fewest columns (0) or bits (1), of those that the page can apply."""
    found = [search for search in searches if search.found and search.settings]
    return min(found, key=lambda search: (search.outcome[measure], search.outcome[2]), default=None)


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
        seen = bench.train[: self.rows]
        judges = [
            bench.held_out(self.rows),
            (seen, ExactGram(gram(seen, kernel=self.kernel, sigma=bench.sigma))),
        ]
        best: dict[tuple[str, str], Search] = {}

        def passes(
            search: Search, make: Callable[[int], Any], most_bits: float, s: int
        ) -> bool | None:
            checkpoint()
            if (fitted := make(s)) is None:
                return None
            errors = (
                exact.frobenius_error(Z @ Z.T)
                for rows, exact in judges
                for Z in [fitted.transform(rows)]
            )
            error, bits = next(errors), getattr(fitted, "bits_per_row", 64 * s)
            search.tried[s] = getattr(fitted, "n_columns", 2 * s), bits, error
            good = error <= self.tolerance and next(errors) <= self.tolerance
            return None if bits >= most_bits and not good else good

        plan = list(self._plan(bench))
        for k, (search, make) in enumerate(plan):
            rival = best.get((search.method, search.variant))
            search.climb(
                partial(passes, search, make, rival.outcome[1] if rival and rival.found else np.inf)
            )
            if search.tried and (rival is None or _rank(search) < _rank(rival)):
                best[search.method, search.variant] = search
            report(
                self._result(bench, list(best.values()), judges[0][0], (k + 1) / (len(plan) + 1))
            )
        return self._result(bench, list(best.values()), judges[0][0], 1.0)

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
            # The likeliest depths come first, so that the others can stop early.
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

    def _result(self, bench: Bench, searches: list[Search], rows: Any, progress: float) -> Result:
        series = []
        for measure, plot in enumerate(("columns", "bits")):
            for search in searches:
                points = np.array([search.tried[s] for s in sorted(search.tried)])
                x, y = points[:, measure], points[:, 2]
                series.append(Series(plot, search.method, x, y, variant=search.variant))
                if search.found:
                    end = [search.outcome[measure]], [search.outcome[2]]
                    series.append(
                        Series(plot, search.method, *end, kind="sweep", variant=search.variant)
                    )
            span = np.concatenate([s.x for s in series if s.plot == plot])
            series.append(level(plot, "guide", span, self.tolerance, "tolerance"))
        note = [
            bench.held_out_note(rows),
            "Bits count float32 columns as 32 each.",
            *self.baseline_notes(bench),
        ]
        answer = self._answer(searches) if progress == 1 else "Searching…"
        facts = bench.facts | {"searches": sorted(searches, key=_rank)}
        return Result(series, answer, " ".join(note), facts, progress=progress)

    def _answer(self, searches: list[Search]) -> str:
        narrow, light = smallest(searches, 0), smallest(searches, 1)
        if narrow is None or light is None:
            most = 2 * MOST_FREQUENCIES
            answer = f"No Fourier map of up to {most:,} columns meets {self.tolerance:g}"
        else:
            answer = (
                f"An error of {self.tolerance:g} takes {counted(narrow.outcome[0], 'column')} "
                f"({narrow.name}), or {light.outcome[1]:,} bits a row ({light.name})"
            )
        fewest = narrow.outcome[0] if narrow else np.inf
        for search in searches:
            if search.found and not search.settings and search.outcome[0] < fewest:
                answer += f"; scikit-learn's {search.name} needs only {search.outcome[0]:,} columns"
        return answer + "."


def _rank(search: Search) -> tuple[bool, float]:
    """Fewer bits first, and after them the methods that never passed, by how close they came."""
    return not search.found, search.outcome[1 if search.found else 2]
