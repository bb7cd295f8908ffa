"""How often does the two-sample test see a real difference, and how often one that is not there?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....compute.kernels import KERNELS
from ....compute.kernels.widths import median_distance
from ....compute.maps.building import Draw
from ....compute.support.types import Array
from ....compute.two_sample.permutations import all_labels, label_blocks
from ....compute.two_sample.result import MMDResult
from ....compute.two_sample.statistics import gram_statistics
from ...framework.methods import label
from ...framework.options import DataOptions, MapOptions, QuantizerOptions
from ...framework.prepared import prepare
from ...framework.projections import flattened
from ...framework.result import Report, Result, Series
from ...framework.study import Study
from ...framework.sweep import halvings
from ...framework.wording import counted
from .rejections import EXACT, Contender, RejectionCounts
from .samples import ARC_SIGMA, PAIRS, Sampler, class_rows, subsets, synthetic

_PILOT_ROWS = 300
_TESTS_A_REPORT = 5


@dataclass(frozen=True, kw_only=True)
class MMDStudy(Study):
    """A trial tests X against Y, for power, and against X′ from its own distribution."""

    source: DataOptions
    map: MapOptions
    quantizing: QuantizerOptions
    schemes: tuple[str, ...]
    samples: str
    gap: float
    first_class: int
    second_class: int
    n: int
    alpha: float
    tests: int
    permutations: int

    def unused(self) -> set[str]:
        unused = self.map.unused() | self.quantizing.unused(self.quantizing.beside(self.schemes))
        if self.samples == "classes":
            return unused | self.source.unused() | {"gap"}
        unused |= {"data", "table", "scaling", "first_class", "second_class"}
        return unused if PAIRS[self.samples].has_dimension else unused | {"d"}

    def run(self, report: Report) -> Result:
        sampler, origin = self._sampler()
        sigma = self._sigma(sampler)
        note = (
            f"{origin}{self.n} rows a sample, σ = {sigma:.3g}, {self.permutations} permutations "
            "a test. Every trial has fresh samples and a fresh map. "
            "Bands on the rates are 95% confidence intervals."
        )
        counts = RejectionCounts(self.map.sequence, self.quantizing.quantizer, self.alpha)
        first_rows = sampler(self.n, np.random.default_rng([self.map.seed, 0]))
        picture = _picture(first_rows[self.n :])

        def result(progress: float = 1.0) -> Result:
            chosen = counts.largest(self.quantizing.quantizer)
            facts = {"sigma": sigma, "m": chosen.m, "quantizer": label(chosen.method)}
            series = picture + counts.series()
            return Result(series, self._answer(counts), note, facts, progress=progress)

        for trial in range(self.tests):
            self._test(sampler, sigma, trial, counts)
            if trial % _TESTS_A_REPORT == 0:
                report(result((trial + 1) / (self.tests + 1)))
        return result()

    def _sampler(self) -> tuple[Sampler, str]:
        """The sampler, and a sentence on where its rows come from if that is the data."""
        if self.samples != "classes":
            return synthetic(self.samples, self.gap, self.source.d), ""
        data = prepare(self.source)
        first_name, first = class_rows(data, self.first_class)
        second_name, second = class_rows(data, self.second_class)
        return subsets(first, second), f"X is drawn from {first_name} and Y from {second_name}. "

    def _sigma(self, sampler: Sampler) -> float:
        """A pilot sample sets σ. No test sees its rows, so every test stays valid."""
        if not isinstance(self.source.sigma, str):
            return self.source.sigma
        if self.source.sigma == "auto" and self.samples == "arcs":
            return ARC_SIGMA
        rng = np.random.default_rng(0)
        pilot = sampler(_PILOT_ROWS, rng)[_PILOT_ROWS:]
        return median_distance(pilot, KERNELS[self.source.kernel], rng)

    def _test(self, sampler: Sampler, sigma: float, trial: int, counts: RejectionCounts) -> None:
        n = self.n
        rng = np.random.default_rng([self.map.seed, trial])
        rows = sampler(n, rng)
        labels = all_labels(label_blocks(n, n, self.permutations, rng))
        for contender, K in self._gram_matrices(rows, sigma, trial):
            different = MMDResult.of(gram_statistics(K[n:, n:], labels))
            same = MMDResult.of(gram_statistics(K[:-n, :-n], labels))
            counts.add(contender, different, same)

    def _gram_matrices(
        self, rows: Array, sigma: float, trial: int
    ) -> Iterator[tuple[Contender, Array]]:
        yield EXACT, KERNELS[self.source.kernel].gram(rows, rows, sigma)
        sizes = halvings(self.map.s, 5)
        draws = {}
        for name in self.map.sequences():
            recipe = self.map.recipe(self.source.kernel, sigma, 2 * self.map.s, name)
            draws[name] = Draw(recipe, rows.shape[1], self.map.trial_seed(trial))
            for s in sizes:
                plain = draws[name].fourier_map(2 * s)
                yield Contender(name, plain.n_features, plain.bits_per_row), plain.gram(rows)
        for name in self.quantizing.beside(self.schemes):
            quantizer = self.quantizing.make(name)
            for fitted in draws[self.map.sequence].quantized_maps(quantizer, sizes):
                yield Contender(name, fitted.n_features, fitted.bits_per_row), fitted.gram(rows)

    def _answer(self, counts: RejectionCounts) -> str:
        plain = counts.largest(self.map.sequence)
        chosen = counts.largest(self.quantizing.quantizer)
        return (
            f"The exact kernel sees the difference in {counts.power(EXACT):.0%} of "
            f"{counted(counts.trials, 'trial')}, {plain.m} {label(plain.method)} features in "
            f"{counts.power(plain):.0%}, and {label(chosen.method)}, on "
            f"{chosen.bits / plain.bits:.0%} of their bits, in {counts.power(chosen):.0%}, with "
            f"false alarms in {counts.false_alarms(chosen):.0%} at α = {100 * self.alpha:g}%."
        )


def _picture(pooled: Array) -> list[Series]:
    """X and Y, on their two widest directions."""
    first, second = np.split(flattened(pooled), 2)
    return [
        Series("samples", "first", first[:, 0], first[:, 1], "points"),
        Series("samples", "second", second[:, 0], second[:, 1], "points"),
    ]
