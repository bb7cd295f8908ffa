"""How often does the two-sample test see a real difference, and how often one that is not there?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.kernels.widths import median_distance
from qmcviz.compute.maps.building import Draw
from qmcviz.compute.support.cancel import checkpoint
from qmcviz.compute.support.threads import slices
from qmcviz.compute.support.types import Array
from qmcviz.compute.two_sample.mmd import mmd_test
from qmcviz.compute.two_sample.permutations import all_labels, label_blocks
from qmcviz.compute.two_sample.statistics import gram_statistics
from qmcviz.experiments.framework.adjustments import Adjustment, Adjustments, Facts
from qmcviz.experiments.framework.evidence import Finding, from_paired_successes
from qmcviz.experiments.framework.headline import Headline, Quantity
from qmcviz.experiments.framework.measured import A_MAP, A_PRODUCT, MeasuredStudy
from qmcviz.experiments.framework.memory import Demand, map_demands, table_shape
from qmcviz.experiments.framework.methods import label
from qmcviz.experiments.framework.options import (
    DataOptions,
    MapOptions,
    QuantizerOptions,
    without_validation,
)
from qmcviz.experiments.framework.prepared import load_dataset, prepare
from qmcviz.experiments.framework.result import Report, Result
from qmcviz.experiments.framework.sweep import halvings
from qmcviz.experiments.framework.wording import counted
from .rejections import RejectionCounts, SimulatedCounts, wilson
from .samples import ARC_SIGMA, PAIRS, Sampler, class_rows, subsets, synthetic
from .statistics import EXACT, MULTISCALE, Contender, Samples, at_sizes, of_largest
from .witness import samples_over_witness

THRESHOLDS = {"permutations": "Permutations", "simulation": "Simulation"}
_PILOT_ROWS = 300
_N_SIZES = 5
_MOST_TESTS_A_BATCH = 40
_LEAST_TESTS_TO_JUDGE = 10  # with fewer, McNemar's test cannot reach its level
_PRODUCTS_A_BATCH = 10**8
_WHY_SIGNS_WIN = (
    "Universal beats the exact kernel because it estimates another one. The sign of a cosine also "
    "holds 3, 5, 7, … times its frequency, which mixes in kernels of bandwidth σ/3, σ/5, …, and "
    "those see a fine difference better."
)


@dataclass(frozen=True, kw_only=True)
class MMDStudy(MeasuredStudy):
    """A trial tests X against Y, for power. In detail it also tests X against X′, from its
    own distribution, for false alarms.
    """

    number = "power"
    together = ("bits",)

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
    multiscale: bool
    threshold_from: str
    afresh: bool
    detail: bool

    def unused(self) -> set[str]:
        unused = self.map.unused() | self.quantizing.unused(self._quantizers())
        if self._simulates:
            unused |= {"permutations", "multiscale"}
        if not (self._simulates and "stochastic" in self._quantizers()):
            unused.add("afresh")
        if self.samples == "classes":
            return unused | self.source.unused() | {"gap"}
        unused |= {"data", "table", "scaling", "first_class", "second_class"}
        return unused if PAIRS[self.samples].has_dimension else unused | {"d"}

    def adjustments(self, facts: Facts) -> Adjustments:
        adjustments = self.quantizing.adjustments(self._quantizers())
        adjustments |= self.quantizing.waiting(self.schemes, detail=self.detail)
        adjustments |= without_validation(self.source.sigma)
        if self._permutations != self.permutations and not self._simulates:
            reason = f"In place of {self.permutations}, with which no p-value could reach α."
            adjustments["permutations"] = Adjustment(reason, self._permutations)
        last = facts.get("n_classes", math.inf)
        for name in ("first_class", "second_class"):
            if getattr(self, name) > last:
                reason = f"In place of {getattr(self, name)}: there are {last} classes."
                adjustments[name] = Adjustment(reason, last)
        return adjustments

    def data_name(self) -> str:
        return self.source.name if self.samples == "classes" else PAIRS[self.samples].label

    def memory_demands(self) -> list[Demand]:
        if self.samples != "classes":
            return []
        return map_demands(self.source, self.map.s, quantizes=True)

    def run(self, report: Report) -> Result:
        sampler, origin, differ = self._sampler()
        sigma = self._sigma(sampler)
        first_rows = sampler(self.n, np.random.default_rng([self.map.seed, 0]))
        picture = samples_over_witness(first_rows[self.n :], KERNELS[self.source.kernel], sigma)
        threshold = f"{self._permutations} permutations a test"
        if self._simulates:
            threshold = "a threshold from as many pairs of samples that do not differ"
        note = (
            f"{origin}{self.n} rows a sample, σ = {sigma:.3g}, α = {100 * self.alpha:g}% and "
            f"{threshold}. Every test has fresh samples and a fresh "
            "map. Bands are 95% confidence intervals."
        )
        of_the_data = self._facts_of_the_data()
        counts = self._counts()
        for batch in slices(self.tests, self._tests_a_batch(first_rows.shape[1])):
            for trial in range(batch.start, batch.stop):
                for contender, statistics in self._tests(sampler, sigma, trial):
                    counts.add(contender, statistics)
            counts.settle()
            chosen = counts.largest(self.quantizing.quantizer)
            facts = {"sigma": sigma, "m": chosen.m, "quantizer": label(chosen.method)}
            facts |= of_the_data
            series = picture + counts.series(detail=self.detail)
            status = f"Running tests: {batch.stop:,} of {self.tests:,}…"
            report(Result(series, status, note, facts, progress=batch.stop / (self.tests + 1)))
        subject = MULTISCALE if self._is_multiscale else chosen
        finding = from_paired_successes(counts.detections[subject], counts.detections[EXACT])
        headline = self._headline(counts.detections[subject], counts.detections[EXACT])
        note = " ".join([*self._explanations(counts), self._rates_note(counts), note])
        if not differ:
            rate = f"{finding.subject:.0%} of the time"
            answer = f"The samples do not differ, and the test wrongly says that they do {rate}."
            return Result(series, answer, note, facts, headline=headline)
        answer = self._answer(subject, finding)
        return Result(series, answer, note, facts, finding=finding, headline=headline)

    def headline(self) -> Headline:
        return self.headlines([self])[0]

    def headlines(self, batch: Sequence[Self]) -> list[Headline]:
        """All share each trial's samples, shuffles, exact test and frequencies."""
        sampler, _, _ = self._sampler()
        sigma = self._sigma(sampler)
        sizes = halvings(self.map.s, _N_SIZES)
        quantizers = [study.quantizing.make() for study in batch]
        counts = self._counts()
        cells = [Contender("cell", k, 0) for k in range(len(batch))]
        for trial in range(self.tests):
            checkpoint()
            samples, (exact, *many_widths) = self._exact_tests(sampler, sigma, trial)
            draw = self._draw(self.map.sequence, sigma, samples, trial)
            ours = many_widths * len(batch) or [
                of_largest(draw.again(), quantizer, sizes, samples) for quantizer in quantizers
            ]
            for contender, statistics in zip([EXACT, *cells], [exact, *ours], strict=True):
                counts.add(contender, statistics)
        counts.settle()
        return [self._headline(counts.detections[cell], counts.detections[EXACT]) for cell in cells]

    def seconds(self) -> float:
        d = table_shape(self.source)[1] if self.samples == "classes" else self.source.d
        if self._is_multiscale:
            return self.tests * (10 * A_MAP + 200 * A_PRODUCT * self.n**2 * self._permutations)
        products = self.n * (self._permutations + d + 100) * (self.map.s + self.n)
        return self.tests * (A_MAP + 4 * A_PRODUCT * products)

    def sigma_range(self) -> tuple[float, float] | None:
        return {"arcs": (0.01, 0.45), "classes": None}.get(self.samples, (0.35, 16))

    def without_effect(self) -> set[str]:
        return (
            {"sequence", "scramble", "s", *vars(self.quantizing)} if self._is_multiscale else set()
        )

    def _headline(self, detections: list[bool], by_exact: list[bool]) -> Headline:
        method = "multiscale" if self._is_multiscale else self.quantizing.quantizer
        subject = "trying many bandwidths" if self._is_multiscale else label(method)
        quantity = Quantity(self.number, method, subject, "exact", "the exact test", is_error=False)
        finding = from_paired_successes(detections, by_exact)
        power = finding.subject
        low, high = map(float, wilson(np.array(power), len(detections)))
        return Headline(
            quantity, power, min(low, power), max(high, power), finding.other, finding.is_clear
        )

    def _counts(self) -> RejectionCounts:
        kind = SimulatedCounts if self._simulates else RejectionCounts
        return kind(self.map.sequence, self.quantizing.quantizer, self.alpha)

    @property
    def _simulates(self) -> bool:
        """As the published code of Zhang et al. (2024) does, which also has the `cos` form."""
        return self.threshold_from == "simulation"

    @property
    def _is_multiscale(self) -> bool:
        return self.multiscale and not self._simulates

    @property
    def _permutations(self) -> int:
        """The least p-value is 1/(1 + permutations), and it must be able to reach α."""
        if self._simulates:
            return 0
        return max(self.permutations, math.ceil(1 / self.alpha) - 1)

    def _quantizers(self) -> list[str]:
        return self.quantizing.beside(self.schemes, detail=self.detail)

    def _tests_a_batch(self, d: int) -> int:
        """Fewer when each is costly, so that the first estimate comes soon."""
        products = self.n * (self._permutations + d) * self.map.s * len(self._quantizers())
        return int(np.clip(_PRODUCTS_A_BATCH // products, 1, _MOST_TESTS_A_BATCH))

    def _sampler(self) -> tuple[Sampler, str, bool]:
        """The sampler, a sentence on any data that it draws from, and whether X and Y differ."""
        if self.samples != "classes":
            return synthetic(self.samples, self.gap, self.source.d), "", self.gap > 0
        data = prepare(replace(self.source, sigma=1.0))  # σ comes from a pilot sample
        first_name, first = class_rows(data, self.first_class)
        second_name, second = class_rows(data, self.second_class)
        origin = f"X is drawn from {first_name} and Y from {second_name}. "
        return subsets(first, second), origin, first_name != second_name

    def _facts_of_the_data(self) -> dict[str, int]:
        """A numeric target makes two classes."""
        if self.samples != "classes":
            return {}
        return {"n_classes": len(load_dataset(self.source).classes) or 2}

    def _sigma(self, sampler: Sampler) -> float:
        """A pilot sample sets σ. No test sees its rows, so every test stays valid."""
        if not isinstance(self.source.sigma, str):
            return self.source.sigma
        if self.source.sigma != "median" and self.samples == "arcs":
            return ARC_SIGMA
        rng = np.random.default_rng(0)
        pilot = sampler(_PILOT_ROWS, rng)[_PILOT_ROWS:]
        return median_distance(pilot, KERNELS[self.source.kernel], rng)

    def _tests(
        self, sampler: Sampler, sigma: float, trial: int
    ) -> Iterator[tuple[Contender, Array]]:
        """Every contender's statistics on one fresh set of samples."""
        samples, statistics = self._exact_tests(sampler, sigma, trial)
        yield from zip((EXACT, MULTISCALE), statistics, strict=False)
        sizes = halvings(self.map.s, _N_SIZES)
        for name in self.map.sequences():
            draw = self._draw(name, sigma, samples, trial)
            yield from at_sizes(name, draw, None, sizes, samples)
            for scheme in self._quantizers() if name == self.map.sequence else ():
                yield from at_sizes(scheme, draw, self.quantizing.make(scheme), sizes, samples)

    def _exact_tests(
        self, sampler: Sampler, sigma: float, trial: int
    ) -> tuple[Samples, list[Array]]:
        """Fresh samples, their statistics at σ, and perhaps those at many bandwidths."""
        n = self.n
        rng = np.random.default_rng([self.map.seed, trial])
        rows = sampler(n, rng)
        labels = all_labels(label_blocks(n, n, self._permutations, rng))
        both_pairs = [slice(n, None), slice(0, 2 * n)]
        if self._simulates:
            samples = Samples(rows, both_pairs, labels, "cos", self.afresh)
        elif self.detail:
            samples = Samples(rows, both_pairs, labels)
        else:
            samples = Samples(rows[n:], [slice(None)], labels)
        K = KERNELS[self.source.kernel].gram(samples.rows, samples.rows, sigma)
        exact = np.array([gram_statistics(K[part, part], labels) for part in samples.windows])
        if not self._is_multiscale:
            return samples, [exact]
        tested = [self._over_many_widths(samples.rows[part], rng) for part in samples.windows]
        return samples, [exact, np.array(tested)]

    def _draw(self, sequence: str, sigma: float, samples: Samples, trial: int) -> Draw:
        recipe = self.map.recipe(self.source.kernel, sigma, 2 * self.map.s, sequence)
        return Draw(recipe, samples.rows.shape[1], self.map.trial_seed(trial))

    def _over_many_widths(self, pooled: Array, rng: np.random.Generator) -> Array:
        """The statistic of the library's multiscale test, then those of its permutations."""
        result = mmd_test(
            *np.split(pooled, 2),
            kernel=self.source.kernel,
            sigma="multiscale",
            n_permutations=self._permutations,
            rng=rng,
        )
        return np.append(result.statistic, result.null_distribution)

    def _answer(self, subject: Contender, finding: Finding) -> str:
        if subject == MULTISCALE:
            means = "many bandwidths"
            rival = "one bandwidth"
        else:
            bits = counted(self.quantizing.make().bits, "bit")
            means = f"{counted(subject.m, 'feature')} of {bits}"
            rival = "the exact test"
        start = f"With {means}, the test finds the difference {finding.subject:.0%} of the time"
        if not finding.is_clear:
            if self.tests < _LEAST_TESTS_TO_JUDGE:
                return f"{start}, but {counted(self.tests, 'test')} cannot judge that."
            return f"{start}, about as often as {rival}."
        return f"{start}, against {finding.other:.0%} for {rival}."

    def _rates_note(self, counts: RejectionCounts) -> str:
        plain = counts.largest(self.map.sequence)
        chosen = counts.largest(self.quantizing.quantizer)
        note = (
            f"In {counted(counts.trials, 'test')}, the exact kernel rejected in "
            f"{counts.power(EXACT):.0%} and unrounded {label(plain.method)} features in "
            f"{counts.power(plain):.0%}. {label(chosen.method)} takes "
            f"{chosen.bits / plain.bits:.0%} of their bits"
        )
        if self.detail:
            note += f", and gave false alarms in {counts.false_alarms(chosen):.0%}"
        return note + "."

    def _explanations(self, counts: RejectionCounts) -> list[str]:
        if "universal" not in self._quantizers():
            return []
        signs = counts.detections[counts.largest("universal")]
        finding = from_paired_successes(signs, counts.detections[EXACT])
        return [_WHY_SIGNS_WIN] if finding.is_clear and not finding.is_lower else []
