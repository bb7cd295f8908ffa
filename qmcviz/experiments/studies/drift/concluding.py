"""From two sides and their test to the Drift view's result."""

from dataclasses import replace
from typing import NamedTuple

from qmcviz.compute.estimators.fourier_features import FourierFeatures
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.two_sample.change import ChangeResult
from qmcviz.compute.two_sample.landmarks import n_landmarks
from qmcviz.compute.two_sample.result import MMDResult
from qmcviz.compute.two_sample.table_columns import table_columns
from qmcviz.experiments.framework.evidence import Finding
from qmcviz.experiments.framework.wording import counted
from . import plots, verdict
from .columns import summaries
from .findings import DriftResult
from .samples import Samples
from .sides import Comparison


class Judging(NamedTuple):
    alpha: float
    assumes_independence: bool


def of_columns(
    comparison: Comparison, samples: Samples, block: int, allowance: float
) -> DriftResult:
    """All that needs no test. `allowance` is the evidence that is taken off each column's score."""
    first, second = samples.rows
    columns = table_columns(first, second, samples.pooled.encoding, block, allowance)
    columns.sort(key=lambda column: (-column.score, -column.effect))
    series, titles = plots.column_plots(columns, samples)
    shown = columns[: plots.MOST_COLUMNS_SHOWN]
    return DriftResult(
        plots.named(plots.legend(samples) + series, samples),
        answer="",
        facts=titles,
        names=samples.names,
        groups=comparison.groups,
        roles=samples.roles,
        notes=samples.notes,
        columns=[(column, summaries(column.name, samples)) for column in shown],
        ranked=[column.name for column in columns],
        typical=[],
    )


def concluded(
    drawn: DriftResult,
    test: MMDResult,
    samples: Samples,
    judging: Judging,
    slow: tuple[str, ...] = (),
) -> DriftResult:
    """With the test's plots and words. The `slow` columns were set aside."""
    alpha = judging.alpha
    columns = [column for column, _ in drawn.columns]
    witness = plots.witness_of_each_row(test, samples)
    series = plots.width_series(test, alpha) + plots.witness_series(witness, samples)
    n_columns = samples.table.shape[1]
    when = drawn.cut.when if drawn.cut else ""
    note = [
        verdict.dependence(test, len(samples.table), is_assumed=judging.assumes_independence),
        *verdict.remarks(test, alpha, columns[0], n_columns),
        _method_note(test, samples),
        f"A difference is named if p is at most the significance level, {alpha:g}.",
    ]
    if test.is_conclusive:
        answer = verdict.answer(test, alpha, columns[0], n_columns, when)
    else:
        answer = verdict.undecided(test, "" if drawn.cut else samples.sorted_by)
    left_out = {name: why for name, why in (test.left_out or {}).items() if name not in slow}
    return replace(
        drawn,
        series=drawn.series + plots.named(series, samples),
        answer=answer + verdict.set_aside(slow) + verdict.not_compared(left_out),
        note=" ".join(note),
        finding=Finding(test.pvalue, alpha, is_clear=test.pvalue <= alpha),
        typical=plots.typical_rows(witness, samples, columns),
    )


def _method_note(test: MMDResult, samples: Samples) -> str:
    assert test.widths is not None
    n_rows, n_columns = samples.table.shape
    kernels = "exact kernels"
    if isinstance(test, ChangeResult):
        kernels = f"{FourierFeatures().n_components} features each"
    elif plots.has_landmarks(test, samples):
        kernels = f"{n_landmarks(n_rows)} landmarks"
    columns = counted(n_columns, "column")
    cuts = "every cut and " if isinstance(test, ChangeResult) else ""
    return (
        f"{samples.cut:,} rows against {n_rows - samples.cut:,}, in {columns}. "
        f"The p-value is from {len(test.null_distribution)} permutations, and allows for trying "
        f"{cuts}{len(test.widths)} bandwidths with {kernels}. The most telling is the "
        f"{KERNELS[str(test.kernel)].label} at σ = {test.sigma:.3g}."
    )
