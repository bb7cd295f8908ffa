"""What does a kernel estimate lose, and what does it save, when features take a few bits?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from qmcviz.compute.maps.building import Draw
from qmcviz.compute.maps.protocol import FLOAT_BITS, FittedMap
from qmcviz.compute.maps.quantized import QuantizedMap
from qmcviz.compute.quality.gram_errors import ExactGram
from qmcviz.compute.quantizers import QUANTIZERS
from qmcviz.compute.quantizers.shaping import NoiseShaper
from qmcviz.compute.support.types import Array
from qmcviz.experiments.framework.adjustments import Adjustment, Adjustments, Facts
from qmcviz.experiments.framework.cache import cached
from qmcviz.experiments.framework.evidence import Finding, from_trials
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.maps import StudyMaps
from qmcviz.experiments.framework.measured import A_MAP, A_PRODUCT, MeasuredStudy
from qmcviz.experiments.framework.memory import Demand, map_demands, table_shape
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import (
    MOST_FREQUENCIES,
    DataOptions,
    MapOptions,
    QuantizerOptions,
)
from qmcviz.experiments.framework.prepared import prepare
from qmcviz.experiments.framework.projections import line
from qmcviz.experiments.framework.result import Report, Result, Series
from qmcviz.experiments.framework.sweep import Sweep, halvings
from qmcviz.experiments.framework.wording import (
    cannot_tell,
    counted,
    held_out_note,
    running_trial,
    times,
)
from . import rounding
from .one_row import RowPassage

_PAIRS = 200
_BLOCKS = (2, 4, 8, 16, 32)


@dataclass(frozen=True, kw_only=True)
class QuantizeStudy(MeasuredStudy):
    number = "kernel's error"

    source: DataOptions
    map: MapOptions
    quantizing: QuantizerOptions
    row_bits: int
    schemes: tuple[str, ...]
    rows: int
    trials: int
    ridge: float
    detail: bool

    @classmethod
    def from_settings(cls, values: Mapping[str, Any]) -> Self:
        """With a memory for each row, s is as large as fits in it."""
        study = super().from_settings(values)
        if not study.row_bits:
            return study
        quantizer = study.quantizing.make()
        s = study.row_bits * quantizer.block // quantizer.bits_per_row(2 * quantizer.block)
        return replace(study, map=replace(study.map, s=min(max(s, 1), MOST_FREQUENCIES)))

    def unused(self) -> set[str]:
        unused = self.source.unused() | self.map.unused()
        of_quantizers = self.quantizing.unused(self._quantizers())
        if self.detail:  # the decay is drawn for every noise shaper, with blocks of its own
            return unused | (of_quantizers & {"block"})
        return unused | of_quantizers | {"ridge"}

    def adjustments(self, facts: Facts) -> Adjustments:
        rounded = self.quantizing.adjustments(self._quantizers())
        if self.row_bits:
            rounded["s"] = Adjustment("As many as fit in the bits a row.", self.map.s)
        return rounded | self.quantizing.waiting(self.schemes, detail=self.detail)

    def memory_demands(self) -> list[Demand]:
        return map_demands(self.source, self.map.s, quantizes=True)

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map)
        rows = data.test[: self.rows]
        exact = ExactGram(data.gram(rows))
        chosen = self.quantizing.quantizer
        main = [*self.map.sequences(), chosen]
        fixed, steps = self._workings(maps)
        facts = {
            "sigma": data.sigma,
            "m": 2 * self.map.s,
            "quantizer": label(chosen),
            "steps": steps,
        }
        unquantized = " and ".join(map(label, self.map.sequences()))
        note = (
            f"{held_out_note(data, len(rows))} Means over {counted(self.trials, 'trial')}; "
            f"the features of {unquantized} are unquantized, in float32."
        )
        report(Result(fixed, "Running the first trial…", note, facts, progress=0))

        sweep = Sweep()
        for trial in range(self.trials):
            for method, fitted in self._contenders(maps, trial, self.map.sequences()):
                self._measure(sweep, method, fitted, fitted.gram(rows), exact, method in main)
            curves = sweep.series(banded=main)
            series = [*curves, _raw_row(curves, data.d), *fixed]
            progress = (trial + 1) / (self.trials + 1)
            report(Result(series, running_trial(trial, self.trials), note, facts, {}, progress))

        errors = sweep.of_plot("error_bits")[chosen]
        budget = int(errors.x[-1])
        plain = self._unquantized_errors(maps, budget, rows, exact)
        finding = from_trials(errors.last_values, plain) if plain else None
        note = f"{_sizes_note(budget, data.d)} {note}"
        headline = Headline.of_trials(self._quantity(), errors.last_values, plain)
        return Result(
            series, self._answer(finding), note, facts, finding=finding, headline=headline
        )

    def headline(self) -> Headline:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map)
        rows = data.test[: self.rows]
        exact = ExactGram(data.gram(rows))
        errors = []
        for trial in range(self.trials):
            largest = self._largest(maps, trial)
            errors.append(exact.off_diagonal_error(largest.gram(rows)))
        plain = self._unquantized_errors(maps, largest.bits_per_row, rows, exact)
        return Headline.of_trials(self._quantity(), errors, plain)

    def seconds(self) -> float:
        n_rows, d = table_shape(self.source)
        n = min(self.rows, n_rows)
        return self.trials * (4 * A_MAP + A_PRODUCT * self.map.s * n * (n + 2 * d + 200))

    def without_effect(self) -> set[str]:
        return {"s"} if self.row_bits else set()

    def _largest(self, maps: StudyMaps, trial: int) -> QuantizedMap:
        """The last of the contenders. It is drawn at σ = 1, and so serves a sweep's every σ."""
        data = maps.data

        def draw() -> Any:
            at_one = replace(maps, data=replace(data, sigma=1.0))
            *_, (_, last) = self._contenders(at_one, trial, [self.map.sequence])
            return last

        unit = cached(("largest", data.kernel_name, data.d, self.map, self.quantizing, trial), draw)
        frequencies = unit.plain.frequencies / data.sigma
        return replace(unit, plain=replace(unit.plain, frequencies=frequencies))

    def _quantity(self) -> Quantity:
        name = self.quantizing.quantizer
        plain = "float32 in the same memory"
        return Quantity(self.number, name, label(name), self.map.sequence, plain)

    def _quantizers(self) -> list[str]:
        return self.quantizing.beside(self.schemes, detail=self.detail)

    def _measure(
        self,
        sweep: Sweep,
        method: str,
        fitted: FittedMap,
        estimate: Array,
        exact: ExactGram,
        is_main: bool,
    ) -> None:
        error = exact.off_diagonal_error(estimate)
        sweep.add("error_bits", method, x=fitted.bits_per_row, value=error)
        if self.detail:
            sweep.add("error", method, x=fitted.n_features, value=error)
        if self.detail and is_main:
            below, above = exact.spectral_gaps(estimate, self.ridge)
            sweep.add("below", method, x=fitted.bits_per_row, value=below)
            sweep.add("above", method, x=fitted.bits_per_row, value=above)

    def _unquantized_errors(
        self, maps: StudyMaps, n_bits: int, rows: Array, exact: ExactGram
    ) -> list[float]:
        """For each trial, the error of as many float32 features as fit in `n_bits`, if any do."""
        s = n_bits // (2 * FLOAT_BITS)
        draws = (maps.draw(self.map.sequence, s, trial) for trial in range(self.trials if s else 0))
        return [exact.off_diagonal_error(draw.fourier_map(2 * s).gram(rows)) for draw in draws]

    def _contenders(
        self, maps: StudyMaps, trial: int, sequences: list[str]
    ) -> Iterator[tuple[str, FittedMap]]:
        """Each method's name with its map, at every size. A map's noise follows those before it."""
        sizes = halvings(self.map.s, 6)
        # A quantizer of single cosines takes a frequency for each of its 2s features.
        chosen = maps.draw(self.map.sequence, 2 * self.map.s, trial)
        for name in sequences:
            draw = chosen if name == self.map.sequence else maps.draw(name, self.map.s, trial)
            yield from ((name, draw.fourier_map(2 * s)) for s in sizes)
        for name in self._quantizers():
            for fitted in chosen.quantized_maps(self.quantizing.make(name), sizes):
                yield name, fitted

    def _workings(self, maps: StudyMaps) -> tuple[list[Series], list[str]]:
        """What the quantizers do to a few rows, and a sentence for each step of the first."""
        rows = maps.data.test[:100]
        draw = maps.draw(self.map.sequence, rounding.DECAY_COLUMNS * max(_BLOCKS))
        chosen, *rivals = self._quantizers()
        fitted = self._short_map(draw, chosen)
        passage = RowPassage(chosen, fitted, rows[:1])
        series = [*passage.series(), rounding.state(chosen, fitted, rows[:1])]
        if not self.detail:
            return series, passage.sentences()

        series += [rounding.spectrum(chosen, fitted, rows), *self._scatter(maps)]
        for name in rivals:
            fitted = self._short_map(draw, name)
            series.append(rounding.spectrum(name, fitted, rows))
            if fitted.quantizer.condenses:
                series.append(rounding.state(name, fitted, rows[:1]))
        for name, kind in QUANTIZERS.items():
            if kind.condenses:
                series += rounding.decay(name, draw, self._with_each_block(name), rows)
        return series, passage.sentences()

    def _short_map(self, draw: Draw, name: str) -> QuantizedMap:
        quantizer = self.quantizing.make(name)
        n_features = rounding.SPECTRUM_VALUES * (2 if quantizer.form == "cos_sin" else 1)
        return draw.quantized_map(quantizer, n_features + quantizer.block - 1)  # rounding up

    def _with_each_block(self, name: str) -> list[NoiseShaper]:
        """A noise shaper with longer and longer blocks, less those that round to the same."""
        quantizers = [self.quantizing.make(name, block=block) for block in _BLOCKS]
        by_block = {each.block: each for each in quantizers if isinstance(each, NoiseShaper)}
        return list(by_block.values())

    def _scatter(self, maps: StudyMaps) -> list[Series]:
        """Estimates for pairs at evenly spread distances, each along a random diagonal."""
        data = maps.data
        rng = np.random.default_rng(self.map.seed)
        distances, differences = line(data, np.full(data.d, data.d**-0.5), _PAIRS)
        first = rng.choice(data.test, _PAIRS)
        second = first + differences * rng.choice([-1, 1], differences.shape)
        fitted = maps.quantized(self.quantizing.make(), self.map.s)
        estimates = fitted.gram(first, second).diagonal().copy()
        return [
            Series("scatter", "exact", distances, data.kernel.value(differences / data.sigma)),
            Series("scatter", self.quantizing.quantizer, distances, estimates, "points"),
        ]

    def _answer(self, finding: Finding | None) -> str:
        subject = f"{self.quantizing.make().bits}-bit {label(self.quantizing.quantizer)} features"
        if finding is None:
            return f"These {subject} take less memory than a single unrounded frequency."
        if not finding.is_clear:
            return cannot_tell(self.trials, subject, "unrounded ones in the same memory")
        amount = f"{times(finding.ratio)} {'less' if finding.is_lower else 'more'}"
        return f"In the same memory, {subject} have {amount} error than unrounded ones."


def _raw_row(curves: list[Series], d: int) -> Series:
    """An upright line at the bits of the row itself, from which the kernel could be had exactly."""
    errors = np.concatenate([curve.y for curve in curves if curve.plot == "error_bits"])
    n_bits = FLOAT_BITS * d
    ends = [errors.max(), errors.min()]
    return Series("error_bits", "raw_row", [n_bits] * 2, ends, variant=f"{n_bits:,} bits")


def _sizes_note(n_bits: int, d: int) -> str:
    raw_bits = FLOAT_BITS * d
    if raw_bits <= n_bits:
        return (
            f"The row itself takes only {raw_bits:,} bits in float32, against these features' "
            f"{n_bits:,}: to save memory alone, store the row."
        )
    return f"These features take {n_bits:,} bits a row, and the row itself {raw_bits:,} in float32."
