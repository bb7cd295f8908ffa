"""How often does the two-sample test see a real difference, and how often one that is not there?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..compute.cancel import checkpoint
from ..compute.checks import Array
from ..compute.kernels import gram
from ..compute.permutations import MMDResult, sign_blocks
from ..compute.rows import median_distance
from .bench import Bench
from .draws import Draw
from .result import Report, Result
from .samples import ARC_SIGMA, PAIRS, Sampler, subsets, synthetic
from .specs import ComparingQuantizers
from .sweep import halvings
from .tally import Size, Tally


@dataclass(frozen=True, kw_only=True)
class MMDStudy(ComparingQuantizers):
    """A trial tests X against Y, for power, and against X′ from its own distribution."""

    samples: str
    gap: float
    first_class: int
    second_class: int
    n: int
    alpha: float
    tests: int
    permutations: int

    def idle(self) -> set[str]:
        if self.samples == "classes":
            return super().idle() | {"gap"}
        idle = super().idle() | {"data", "table", "d", "scaling", "first_class", "second_class"}
        return idle - {"d"} if PAIRS[self.samples].has_dimension else idle

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        sampler, names = self._sampler(bench)
        # A pilot sample sets σ. No test sees its rows, so every test stays valid.
        rng = np.random.default_rng(0)
        pilot, sigma = sampler(300, rng)[300:], self.sigma
        if isinstance(sigma, str):
            by_paper = sigma == "auto" and self.samples == "arcs"
            sigma = ARC_SIGMA if by_paper else median_distance(pilot, bench.kernel, rng)
        note = (
            f"{names}{self.n} rows a sample, σ = {sigma:.3g}, {self.permutations} permutations "
            "a test. Every trial has fresh samples and a fresh map."
        )
        tally = Tally(self.sequence, self.quantizer, self.alpha, note, sigma)
        for trial in range(self.tests):
            rng = np.random.default_rng([self.seed, trial])
            rows = sampler(self.n, rng)
            a = np.vstack([b.draw() for b in sign_blocks(self.n, self.n, self.permutations, rng)])
            draw = Draw(
                self.sequence,
                self.scramble,
                bench.kernel,
                sigma,
                2 * self.s,
                rows.shape[1],
                bench.seed(trial),
            )
            tally.begin(rows[self.n :])
            for size, K in self._estimates(draw, rows):
                checkpoint()
                pairs = K[self.n :, self.n :], K[: -self.n, : -self.n]
                tally.add(
                    size, *(MMDResult.of(np.einsum("ik,ik->k", a, part @ a)) for part in pairs)
                )
            if trial % 5 == 0:
                report(replace(tally.result(), progress=(trial + 1) / (self.tests + 1)))
        return tally.result()

    def _sampler(self, bench: Bench) -> tuple[Sampler, str]:
        if self.samples != "classes":
            return synthetic(self.samples, self.gap, self.d), ""
        data, rows, y = bench.data, bench.split.train, bench.split.y_train
        if y is None:
            raise ValueError("Two classes need a target or group column; this table has none.")
        if data.classes:
            chosen = [min(k, len(data.classes)) - 1 for k in (self.first_class, self.second_class)]
            names = [f"class {data.classes[k]}" for k in chosen]
        else:
            y, chosen = (
                y > np.median(y),
                [min(k, 2) - 1 for k in (self.first_class, self.second_class)],
            )
            names = [f"the {('lower', 'upper')[k]} half of the target" for k in chosen]
        groups = [rows[y == k] for k in chosen]
        for name, group in zip(names, groups, strict=True):
            if len(group) == 0:
                raise ValueError(f"There are no training rows of {name}; pick another class.")
        return subsets(*groups), f"X is drawn from {names[0]} and Y from {names[1]}. "

    def _estimates(self, draw: Draw, rows: Array) -> Iterator[tuple[Size, Array]]:
        yield Size("exact", 0, 0), gram(rows, kernel=self.kernel, sigma=draw.sigma)
        sizes = halvings(self.s, 5)
        for name in self.sequences():
            plain = draw if name == self.sequence else replace(draw, sequence=name)
            for s in sizes:
                yield Size(name, 2 * s, 64 * s), plain.map(2 * s).gram(rows)
        for name in self.quantizers():
            for fitted in draw.quantized_maps(self.scheme(name), sizes):
                yield Size(name, fitted.plain.n_columns, fitted.bits_per_row), fitted.gram(rows)
