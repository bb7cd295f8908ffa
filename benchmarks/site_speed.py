"""How long a site takes to publish, and how large it is."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from common import table

from qmcviz import explore
from qmcviz.dashboard.publishing import publish_course

_SIZES = [4, 8, 16, 32, 64]
_SIGMAS = [0.3, 0.5, 1, 2, 4]
_HUNDRED: dict[str, Any] = {
    "s": _SIZES,
    "sigma": _SIGMAS,
    "sequence": ["sobol", "halton", "lattice", "faure"],
}


def _measured(name: str, publish: Callable[[str], Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        publish(folder)
        seconds = time.perf_counter() - start
        n_bytes = sum(path.stat().st_size for path in Path(folder).rglob("*") if path.is_file())
    return {"Site": name, "Seconds": seconds, "MB": n_bytes / 1e6}


def sites() -> None:
    rows = [_measured("the course", publish_course)]
    for view in ("points", "kernel", "gram", "picture"):
        publish = partial(explore().publish, view=view, **_HUNDRED)
        rows.append(_measured(f"{view}, 100 settings", publish))
    table("Published sites", rows, "sites")
