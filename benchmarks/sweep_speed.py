"""A map of 12 × 12 cells against its cells one by one, and a large grid on Dask."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np
from common import table
from distributed import Client
from timing import in_turns

from qmcviz import explore
from qmcviz.experiments.framework import cache

DIMENSIONS = [1, 2, 3, 4, 6, 8, 11, 16, 23, 32, 45, 64]
SIGMAS = np.geomspace(0.18, 8, 12).round(2).tolist()
SIZES = np.geomspace(16, 724, 12).round().astype(int).tolist()
# The view, its settings and the swept lists.
MAPS: dict[str, tuple[str, dict[str, Any], dict[str, Any]]] = {
    "Gram, d × σ": (
        "gram",
        {"data": "gaussian", "compare": ()},
        {"d": DIMENSIONS, "sigma": SIGMAS},
    ),
    "Gram, s × σ": ("gram", {"compare": ()}, {"s": SIZES, "sigma": SIGMAS}),
    "Kernel, s × σ": ("kernel", {}, {"s": SIZES, "sigma": SIGMAS}),
    "Quantize, s × σ": ("quantize", {}, {"s": SIZES, "sigma": SIGMAS}),
}


def control_sweeps() -> None:
    rows = [{"Map": name, **_race(*arguments)} for name, arguments in MAPS.items()]
    table("Seconds for 12 × 12 cells", rows, "control-sweeps")


def _race(view: str, settings: Mapping[str, Any], lists: Mapping[str, Any]) -> dict[str, float]:
    """One by one, only the diagonal is timed. It has each value of each list once."""
    explorer = explore(view=view, **settings)
    diagonal = [dict(zip(lists, cell, strict=True)) for cell in zip(*lists.values(), strict=True)]

    def whole() -> None:
        cache.clear()
        explorer.sweep(view, **lists)

    def open_each_view() -> None:
        for point in diagonal:
            cache.clear()
            explorer.settings.study(view, **point).result()

    def ask_for_each_number() -> None:
        for point in diagonal:
            cache.clear()
            explorer.sweep(view, **{name: [value] for name, value in point.items()})

    ours, *one_by_one = in_turns(whole, open_each_view, ask_for_each_number)
    views, numbers = len(diagonal) * np.array(one_by_one) / ours
    return {"Seconds": ours, "Each view, times as long": views, "Each number alone": numbers}


def on_dask() -> None:
    """More cells than one machine allows, on two processes of this one."""
    sigmas = np.geomspace(0.1, 10, 32).tolist()
    lists = {"d": range(1, 33), "sigma": sigmas, "s": [2**k for k in range(10)]}
    explorer = explore("gaussian", rows=100, trials=5)
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        start = time.perf_counter()
        cells = explorer.sweep("gram", client=client, **lists)
        seconds = time.perf_counter() - start
    row = {"Cells": len(cells), "Computed": int(cells.value.notna().sum()), "Seconds": seconds}
    table("A grid on Dask", [row], "sweep-on-dask")
