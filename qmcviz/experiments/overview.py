"""What do the rows look like, and how far apart are they next to σ?"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from .bench import Bench
from .directions import flattened
from .result import Report, Result, Series, histogram
from .specs import Study
from .wording import counted

_ROWS = 500


@dataclass(frozen=True, kw_only=True)
class OverviewStudy(Study):
    def idle(self) -> set[str]:
        return super().idle() | {"sequence", "scramble", "s", "seed"}

    def run(self, report: Report) -> Result:
        bench = Bench(self)
        rows, data = bench.train[:_ROWS], bench.data
        x, y = flattened(rows).T
        series = [Series("rows", "rows", x, y, "points")]
        report(Result(list(series), "Measuring the distances…", facts=bench.facts, progress=0.5))
        distances = pdist(rows, bench.kernel.metric)
        bars = histogram(
            "distances", "rows", distances, np.histogram_bin_edges(np.append(distances, 0), 30)
        )
        width = Series("distances", "guide", [bench.sigma] * 2, [0, bars.y.max()], variant="σ")
        typical = np.median(bench.kernel((rows[1:] - rows[:-1]) / bench.sigma))
        answer = (
            f"{data.name} has {len(data.X):,} rows of {counted(bench.d, 'column')}; "
            f"with σ = {bench.sigma:.3g}, a typical pair has a kernel value of {typical:.2g}."
        )
        note = (
            f"Drawn from {len(rows)} training rows. The views fit on {len(bench.train):,} rows and "
            f"hold out {len(bench.split.test):,}."
        )
        return Result([*series, bars, width], answer, note, bench.facts)
