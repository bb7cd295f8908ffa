"""Figures 2 to 4 of the QMC paper, and herding. The views compute them, as the links do."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from common import Rows, available, read, table
from sklearn.decomposition import PCA

from qmcviz import FourierFeatures, box_discrepancy, explore
from qmcviz.dashboard.explorer import Explorer
from qmcviz.experiments.framework.grid import rows_over
from qmcviz.experiments.framework.prepared import prepare

SEQUENCES = {
    "Halton": "halton_rr2",
    "Sobol'": "sobol",
    "Lattice": "lattice",
    "Digital net": "digital_net",
    "MC": "mc",
}
SIZES = [100, 200, 400, 800, 1600]
GRAM: dict[str, Any] = {"sigma": "cv", "norm": "spectral", "rows": 1000, "trials": 10}
LEARNING: dict[str, Any] = {"learn": "global", "optimizer": "cg", "sequence": "halton_rr2"}
LEARNING |= {"sigma": "cv", "s": 100, "rows": 500}
TRACES = {
    "box error": "Squared discrepancy",
    "largest error": "Largest squared error",
    "mean error": "Mean squared error",
    "spectral error": "Spectral norm",
}
BOXES = {("cpu", 1.0): "a", ("housing", 1.0): "b", ("housing", 0.5): "c"}  # Figure 4's panels


def explorer_of(name: str, folder: Path | None, **settings: Any) -> Explorer:
    """As in the paper, images are reduced to 250 columns by PCA."""
    X, y = read(name, folder)
    if name in ("USPS", "MNIST"):
        X = PCA(250, random_state=0).fit_transform(X)
        settings["scaling"] = "none"
    return explore(pd.DataFrame(X).add_prefix("x").assign(y=y), target="y", **settings)


def gram_errors(folder: Path | None) -> None:
    rows: Rows = []
    for name in available(["cpu", "census", "USPS", "MNIST"], folder):
        explorer = explorer_of(name, folder, **GRAM)
        cells = explorer.sweep("gram", sequence=SEQUENCES.values(), s=SIZES)
        errors = cells.pivot(index="s", columns="sequence", values="value")
        for s in SIZES:
            by_sequence = {label: errors[each][s] for label, each in SEQUENCES.items()}
            rows.append({"Data": name, "s": s, **by_sequence})
    table("Figure 2", rows, "gram-error")


def discrepancies(folder: Path | None) -> None:
    """Of the paper's complex map. On cpu, a wider kernel is tried too."""
    rows: Rows = []
    for name, b, sigma in [("cpu", 1, "cv"), ("cpu", 1, 4), ("census", 0.5, "cv")]:
        if available([name], folder):
            explorer = explorer_of(name, folder, **GRAM | {"sigma": sigma})
            rows += [{"Case": f"{name}, b = {b}, σ = {sigma}"} | row for row in _both(explorer, b)]
    table("Figure 3", rows, "box-discrepancy")


def _both(explorer: Explorer, b: float) -> Rows:
    """The discrepancy beside the Gram error."""
    study: Any = explorer.settings.study("gram")
    data = prepare(study.source)
    cells = explorer.sweep("gram", sequence=SEQUENCES.values(), s=SIZES)
    errors = cells.set_index(["sequence", "s"]).value

    def measure(Sequence: str, s: int) -> dict[str, float]:
        name = SEQUENCES[Sequence]
        features = FourierFeatures(2 * s, sigma=data.sigma, sequence=name)
        maps = (features.set_params(random_state=k).fit(data.train[:1]) for k in range(3))
        box = data.half_widths(b)
        found = [box_discrepancy(each.frequencies_, box, sigma=data.sigma) for each in maps]
        return {"Discrepancy": float(np.mean(found)), "Gram error": errors[name, s]}

    return rows_over(measure, Sequence=list(SEQUENCES), s=SIZES)


def traces(folder: Path | None) -> None:
    """Figure 4 at the cross-validated σ, and then where it ends at other bandwidths."""
    courses: Rows = []
    ends: Rows = []
    for (name, b), panel in BOXES.items():
        if not available([name], folder):
            continue
        explorer = explorer_of(name, folder, b=b, **LEARNING)
        case = {"Case": f"({panel}) {name}, b = {b:g}"}
        courses += [case | row for row in _shares(explorer).to_dict("records")]
        for sigma in (0.5, 0.7, 1, 1.4, 2, 2.8, 4):
            explorer.settings.sigma = sigma
            ends.append(case | {"σ": sigma} | _shares(explorer).iloc[-1].drop("Step").to_dict())
    table("Figure 4", courses, "learning-traces")
    table("Figure 4's last step, against σ", ends, "learning-by-bandwidth")


def _shares(explorer: Explorer) -> pd.DataFrame:
    together = explorer.result("learn").query("plot == 'together'")
    shares = together.pivot(index="x", columns="method", values="y")[list(TRACES)]
    return shares.rename(columns=TRACES).rename_axis("Step").reset_index()


def herding(folder: Path | None) -> None:
    def slope(d: int) -> dict[str, float]:
        explorer = explore("uniform", d=d, s=256, b=1, learn="greedy")
        rate = explorer.result("learn").query("plot == 'rate' and method == 'learned' and x >= 16")
        return {"Slope": np.polyfit(np.log(rate.x), np.log(rate.y), 1)[0]}

    table("Herding's rate from s = 16 to 256", rows_over(slope, d=[2, 5, 10, 20]), "herding")
