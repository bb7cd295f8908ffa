"""Reading large tables, and every view on a very wide one."""

import io
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common import Rows, table
from timing import in_turns

from qmcviz import explore, read_table
from qmcviz.compute.support.cancel import at_checkpoints
from qmcviz.dashboard.views import VIEWS

_PATIENCE = 12  # the seconds after which a view that is still at work is stopped


def csv_files(share: float) -> dict[str, bytes]:
    """Each has about that share of 70 MB."""
    rng = np.random.default_rng(0)
    short = pd.DataFrame(rng.normal(size=(int(share * 980_000), 12)).round(2))
    frames = {
        "10 columns, all digits": pd.DataFrame(rng.normal(size=(int(share * 360_000), 10))),
        "12 short columns and a word": short.assign(
            kind=rng.choice(["red", "sky blue"], len(short))
        ),
        "20,000 columns": pd.DataFrame(rng.normal(size=(int(share * 550), 20_000)).round(3)),
    }
    return {
        name: frame.add_prefix("x").to_csv(index=False).encode() for name, frame in frames.items()
    }


def in_a_new_process(work: Any, *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def megabytes_to_read(data: bytes) -> float:
    before = peak_megabytes()
    read_table(data)
    return peak_megabytes() - before


def by_pandas(data: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(data))


def reading() -> None:
    rows: Rows = []
    for share in (0.25, 1):
        for name, data in csv_files(share).items():
            ours, theirs = in_turns(partial(read_table, data), partial(by_pandas, data))
            rows.append(
                {
                    "Table": name,
                    "MB": len(data) / 1e6,
                    "Seconds": ours,
                    "Times pandas'": ours / theirs,
                    "Peak MB": in_a_new_process(megabytes_to_read, data),
                }
            )
    table("`read_table` on a clean CSV file", rows, "reading")


class OutOfPatience(BaseException):
    pass


def on_a_wide_table(view: str, s: int) -> dict[str, Any]:
    rng = np.random.default_rng(0)
    genes = pd.DataFrame(rng.normal(size=(600, 19_999)))
    frame = genes.assign(target=genes[0] + genes[1] > 0)
    study = explore(frame, s=s, samples="classes").settings.study(view)
    start = last = time.perf_counter()
    shown: list[float] = []
    gaps = [0.0]

    def watch() -> None:
        nonlocal last
        gaps.append(time.perf_counter() - last)
        last = time.perf_counter()
        if last - start > _PATIENCE:
            raise OutOfPatience

    try:
        with at_checkpoints(watch):
            study.result_within_limits(lambda partial: shown.append(time.perf_counter() - start))
        outcome = "done"
    except ValueError:
        outcome = "refused"
    except OutOfPatience:
        outcome = "still at work"
    seconds = time.perf_counter() - start
    return {
        "View": view,
        "s": s,
        "Outcome": outcome,
        "First picture": min([*shown, seconds]),
        "Seconds": seconds,
        "Longest gap": max(gaps),
        "Peak MB": round(peak_megabytes()),
    }


def wide_tables(sizes: tuple[int, ...] = (256, 4096)) -> None:
    rows = [in_a_new_process(on_a_wide_table, view, s) for s in sizes for view in VIEWS]
    table("Every view on 600 rows of 20,000 columns", rows, "wide-tables")
