"""Does any answer, on any of ten seeds, name a difference that a long run denies?

The long run is the same comparison averaged over ten other seeds. It denies a difference if
it points the other way, or if it cannot itself tell it from 0 at two standard errors.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from common import table

from qmcviz import explore
from qmcviz.dashboard.state.tour import STEPS
from qmcviz.dashboard.views import VIEWS
from qmcviz.experiments.framework.evidence import Finding

SEEDS = range(10)
LONG_RUN = range(100, 110)


def scenes() -> Iterator[tuple[str, dict[str, Any]]]:
    for name, view in VIEWS.items():
        yield view.label, {"view": name}
        for preset in view.presets:
            yield f"{view.label}: {preset.label}", preset.changes | {"view": name}
    for number, step in STEPS.items():
        if not step.plots:
            yield f"Tour, step {number}", step.changes


def findings(settings: dict[str, Any], seeds: range) -> list[Finding]:
    results = (explore(**settings, seed=seed).settings.study().result() for seed in seeds)
    return [result.finding for result in results if result.finding]


def claims() -> None:
    rows = []
    for name, settings in scenes():
        named = [finding for finding in findings(settings, SEEDS) if finding.is_clear]
        gaps = [each.subject - each.other for each in findings(settings, LONG_RUN)] if named else []
        standard_error = np.std(gaps, ddof=1) / np.sqrt(len(gaps)) if gaps else 0
        denied = sum(
            np.mean(gaps) * (-1 if finding.is_lower else 1) <= 2 * standard_error
            for finding in named
        )
        rows.append({"Scene": name, "Seeds that name a difference": len(named), "Denied": denied})
    table("Answers over ten seeds", rows, "ten-seeds")
