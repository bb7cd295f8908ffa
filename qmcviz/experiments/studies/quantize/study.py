"""What does a kernel estimate lose, and what does it save, when features take a few bits?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....compute.maps.protocol import FittedMap
from ....compute.quality.gram_errors import ExactGram
from ....compute.quantizers import QUANTIZERS
from ....compute.quantizers.shaping import NoiseShaper
from ...framework.maps import StudyMaps
from ...framework.methods import label
from ...framework.options import DataOptions, MapOptions, QuantizerOptions
from ...framework.prepared import prepare
from ...framework.projections import line
from ...framework.result import Report, Result, Series
from ...framework.study import Study
from ...framework.sweep import Curve, Sweep, halvings
from ...framework.wording import against, counted, held_out_note, running_trial
from . import rounding

_PAIRS = 200
_BLOCKS = (2, 4, 8, 16, 32)


@dataclass(frozen=True, kw_only=True)
class QuantizeStudy(Study):
    source: DataOptions
    map: MapOptions
    quantizing: QuantizerOptions
    schemes: tuple[str, ...]
    rows: int
    trials: int
    ridge: float

    def unused(self) -> set[str]:
        # The decay with the block is drawn for every noise shaper, with blocks of its own.
        unused_block = self.quantizing.unused(self._quantizers()) & {"block"}
        return self.source.unused() | self.map.unused() | unused_block

    def run(self, report: Report) -> Result:
        data = prepare(self.source)
        maps = StudyMaps(data, self.map)
        rows = data.test[: self.rows]
        exact = ExactGram(data.gram(rows))
        main = [*self.map.sequences(), self.quantizing.quantizer]
        fixed = [*self._scatter(maps), *self._workings(maps)]
        name = label(self.quantizing.quantizer)
        facts = {"sigma": data.sigma, "m": 2 * self.map.s, "quantizer": name}
        note = (
            f"{held_out_note(data, len(rows))} Means over {counted(self.trials, 'trial')}; "
            f"{label(self.map.sequence)} and Monte Carlo are unquantized, in float32."
        )
        report(Result(fixed, "Running the first trial…", note, facts, progress=0))

        sweep = Sweep()
        for trial in range(self.trials):
            for method, fitted in self._contenders(maps, trial):
                estimate = fitted.gram(rows)
                error = exact.off_diagonal_error(estimate)
                sweep.add("error", method, x=fitted.n_features, value=error)
                sweep.add("error_bits", method, x=fitted.bits_per_row, value=error)
                if method in main:
                    below, above = exact.spectral_gaps(estimate, self.ridge)
                    sweep.add("below", method, x=fitted.bits_per_row, value=below)
                    sweep.add("above", method, x=fitted.bits_per_row, value=above)
            series = sweep.series(banded=main) + fixed
            progress = (trial + 1) / (self.trials + 1)
            report(Result(series, running_trial(trial, self.trials), note, facts, {}, progress))
        return Result(series, self._answer(sweep.of_plot("error_bits")), note, facts)

    def _quantizers(self) -> list[str]:
        return self.quantizing.beside(self.schemes)

    def _contenders(self, maps: StudyMaps, trial: int) -> Iterator[tuple[str, FittedMap]]:
        """Each method's name with its map, at every size."""
        sizes = halvings(self.map.s, 6)
        # A quantizer of single cosines takes a frequency for each of its 2s features.
        chosen = maps.draw(self.map.sequence, 2 * self.map.s, trial)
        for name in self.map.sequences():
            draw = chosen if name == self.map.sequence else maps.draw(name, self.map.s, trial)
            yield from ((name, draw.fourier_map(2 * s)) for s in sizes)
        for name in self._quantizers():
            for fitted in chosen.quantized_maps(self.quantizing.make(name), sizes):
                yield name, fitted

    def _workings(self, maps: StudyMaps) -> list[Series]:
        """What the quantizers do to a few rows."""
        rows = maps.data.test[:100]
        draw = maps.draw(self.map.sequence, rounding.DECAY_COLUMNS * max(_BLOCKS))
        series = []
        for name in self._quantizers():
            quantizer = self.quantizing.make(name)
            is_chosen = name == self.quantizing.quantizer
            n_features = rounding.SPECTRUM_VALUES * (2 if quantizer.form == "cos_sin" else 1)
            fitted = draw.quantized_map(quantizer, n_features + quantizer.block - 1)  # rounding up
            series.append(rounding.spectrum(name, fitted, rows))
            if is_chosen:
                series += rounding.one_row(name, fitted, rows[:1])
            if is_chosen or quantizer.condenses:
                series.append(rounding.state(name, fitted, rows[:1]))
        for name, kind in QUANTIZERS.items():
            if kind.condenses:
                series += rounding.decay(name, draw, self._with_each_block(name), rows)
        return series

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

    def _answer(self, by_bits: dict[str, Curve]) -> str:
        chosen = self.quantizing.quantizer
        sequence = self.map.sequence
        budget = by_bits[chosen].x[-1]
        errors = {name: curve.at(budget) for name, curve in by_bits.items() if curve.x[0] <= budget}
        own = errors.pop(chosen)
        bits = counted(self.quantizing.make().bits, "bit")
        subject = f"{label(chosen)} at {bits}"
        clauses = [f"In {budget:,.0f} bits a row, {subject} has a kernel error of {own:.2g}"]
        if sequence in errors:
            whose = f"that of float32 {label(sequence)} features"
            clauses.append(against(own, errors[sequence], whose))
        if rivals := [name for name in errors if name in QUANTIZERS]:
            best = min(rivals, key=lambda name: errors[name])
            verdict = against(own, errors[best], f"that of its best rival, {label(best)}")
            clauses.append(f"and {verdict}" if sequence in errors else verdict)
        return ", ".join(clauses) + "."
