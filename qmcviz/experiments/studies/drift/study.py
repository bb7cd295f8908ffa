"""Has the data changed: when, where and how much?"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from qmcviz.compute.estimators.fourier_features import FourierFeatures
from qmcviz.compute.kernels import KERNELS
from qmcviz.compute.two_sample.change import SEARCH_ALLOWANCE, ChangeResult, find_change
from qmcviz.compute.two_sample.dependence import block_for_samples
from qmcviz.compute.two_sample.mmd import mmd_test
from qmcviz.compute.two_sample.result import MMDResult
from qmcviz.compute.two_sample.shuffling import AUTO, shuffling
from qmcviz.data.builtin import BUILTIN
from qmcviz.data.own import OWN, OwnTable, Parsed
from qmcviz.experiments.framework.evidence import Finding
from qmcviz.experiments.framework.options import DataOptions
from qmcviz.experiments.framework.prepared import load_dataset
from qmcviz.experiments.framework.result import Report, Result, Series
from qmcviz.experiments.framework.study import Study
from qmcviz.experiments.framework.wording import counted
from qmcviz.quiet import ignoring
from . import plots, timeline, verdict
from .clocks import likely_time
from .columns import Column, ranked_columns
from .examples import EXAMPLES, Log, Pair
from .pooling import Pooled, pool
from .sides import Comparison, Whole, two_groups, two_tables

SIDES = {
    "auto": "Automatic",
    "example": "An example",
    "tables": "Two tables",
    "groups": "Two groups of one table",
    "order": "Earlier and later rows",
}
FILE_ORDER = -1  # as a value of `order_by`
HALF = 0.5  # the default of `earlier`
_PERMUTATIONS = 999
_MOST_EXACT_ROWS = 4000  # beyond this, features are the quicker


class NoTableError(ValueError):
    """The view waits for an upload."""


@dataclass(frozen=True, kw_only=True)
class DriftStudy(Study):
    """A test of two sides or a scan along time, then the columns and rows behind its verdict."""

    source: DataOptions
    own: OwnTable | None
    other: Parsed | None
    sides: str
    example: str
    group_by: int
    first_class: int
    second_class: int
    order_by: int
    earlier: float
    fixed_cut: bool
    independent: bool
    side_rows: int
    alpha: float
    seed: int

    @property
    def way(self) -> str:
        """`sides`, with "auto" resolved."""
        if self.sides != "auto":
            return self.sides
        if self.source.data != OWN:
            return "example"
        return "tables" if self.other else "order"

    @property
    def is_in_order(self) -> bool:
        """Whether it is about one table in time order."""
        is_log = self.way == "example" and isinstance(EXAMPLES[self.example], Log)
        return is_log or self.way == "order"

    def unused(self) -> set[str]:
        own_settings = {
            "example": {"example"},
            "tables": {"other"},
            "groups": {"group_by", "first_class", "second_class"},
            "order": {"order_by"},
        }
        unused = set().union(*own_settings.values()) - own_settings[self.way]
        unused |= {"kernel", "sigma", "table"} | self.source.unused()
        unused |= set() if self.is_in_order else {"earlier", "fixed_cut"}
        if self.way == "example":
            return unused | {"data", "own", "d"}
        return unused | ({"own", "group_by", "order_by"} if self.source.data in BUILTIN else set())

    def key(self) -> tuple[object, ...]:
        """The way to compare counts, and not whether it was chosen or found."""
        return Study.key(replace(self, sides=self.way))

    def data_name(self) -> str:
        if self.way == "example":
            return f"Example: {EXAMPLES[self.example].label}"
        if self.way == "tables" and self.other:
            return f"{self.source.name} and {self.other.label}"
        return self.source.name

    def run(self, report: Report) -> Result:
        comparison = self._comparison()
        own = self.own if self.way != "example" and self.source.data == OWN else None
        pooled = pool(comparison, own, self.source.scaling, self.side_rows, self.seed)
        with ignoring(UserWarning):  # the answer says if there are too few blocks
            if comparison.is_in_order:
                return self._along_time(comparison, pooled)
            return self._of_two_sides(comparison, pooled, report)

    @property
    def _block(self) -> str | None:
        """Built-in groups of real data are known to be samples, in no order of time."""
        example = EXAMPLES[self.example]
        is_sample = {
            "example": isinstance(example, Pair) and not example.is_made_up,
            "groups": self.source.data in BUILTIN,
        }
        return None if self.independent or is_sample.get(self.way) else AUTO

    def _of_two_sides(self, comparison: Comparison, pooled: Pooled, report: Report) -> Result:
        X, Y = pooled.samples
        shuffled = shuffling(self._block, [len(X), len(Y)], partial(block_for_samples, X, Y))
        columns = ranked_columns(pooled, shuffled.block, 0 if shuffled.is_conclusive else np.inf)
        series, facts = plots.column_plots(columns, pooled)
        facts["groups"] = comparison.groups
        report(
            Result(plots.named(series, pooled), "Shuffling the rows…", facts=facts, progress=0.3)
        )

        is_exact = len(X) + len(Y) <= _MOST_EXACT_ROWS
        test = mmd_test(
            X,
            Y,
            features=None if is_exact else FourierFeatures(),
            sigma="multiscale",
            n_permutations=_PERMUTATIONS,
            rng=self.seed,
            block=self._block,
        )
        features = "" if is_exact else "features=FourierFeatures(), "
        call = [
            "X, Y = rows[: len(first)], rows[len(first) :]",
            f'result = mmd_test(X, Y, {features}sigma="multiscale", {self._arguments})',
        ]
        facts = facts | {"code": _code(comparison, pooled, call), "is_exact": is_exact}
        return self._result(test, comparison, pooled, columns, series, facts)

    def _along_time(self, comparison: Comparison, pooled: Pooled) -> Result:
        position = self._given_position(comparison, pooled)
        change = find_change(
            pooled.encoded.rows,
            block=self._block,
            n_permutations=_PERMUTATIONS,
            rng=self.seed,
            position=position,
        )
        pooled = pooled.cut_at(change.position)
        allowance = SEARCH_ALLOWANCE if change.is_conclusive else np.inf
        columns = ranked_columns(pooled, change.block, allowance)
        series, facts = plots.column_plots(columns, pooled)
        history, facts["y_history"] = timeline.history_series(columns[0], pooled)
        series += timeline.scan_series(change, pooled) + history

        given = "" if position is None else f", position={position}"
        call = [
            f"result = find_change(rows, {self._arguments}{given})",
            "second, Y = table.iloc[result.position :], rows[result.position :]",
            "print(second.head(1))  # the first row after the change",
        ]
        facts |= {
            "code": _code(comparison, pooled, call),
            "when": timeline.when(comparison, pooled.places[change.position]),
            "time": timeline.axis_name(comparison),
            "leading": columns[0].name,
            "n_rows": len(comparison.sides[0].table),
            "is_searched": position is None,
        }
        return self._result(change, comparison, pooled, columns, series, facts)

    def _given_position(self, comparison: Comparison, pooled: Pooled) -> int | None:
        """Among the sampled rows. It is None if the cut is to be searched for."""
        if self.earlier == HALF and not self.fixed_cut:
            return None
        place = round(self.earlier * len(comparison.sides[0].table))
        return int(np.clip(pooled.places.searchsorted(place), 2, len(pooled.places) - 2))

    @property
    def _arguments(self) -> str:
        return f"block={self._block!r}, rng={self.seed}".replace("'", '"')

    def _result(
        self,
        test: MMDResult,
        comparison: Comparison,
        pooled: Pooled,
        columns: list[Column],
        series: list[Series],
        facts: dict[str, Any],
    ) -> Result:
        witness = plots.witness_of_each_row(test, pooled)
        series = series + plots.width_series(test) + plots.witness_series(witness, pooled)
        facts = facts | {
            "groups": comparison.groups,
            "differ": test.pvalue <= self.alpha,
            "typical": plots.typical_rows(witness, pooled, columns),
            "notes": comparison.notes + pooled.notes,
        }
        note = [
            verdict.dependence(test, len(pooled.table), is_assumed=self._block is None),
            *verdict.remarks(test, self.alpha, columns),
            _method_note(test, pooled, len(columns), is_exact=facts.get("is_exact", False)),
            f"A difference is named if p is at most the significance level, {self.alpha:g}.",
        ]
        answer = verdict.answer(test, self.alpha, columns, facts.get("when", ""))
        finding = Finding(test.pvalue, self.alpha, is_clear=facts["differ"])
        return Result(plots.named(series, pooled), answer, " ".join(note), facts, finding=finding)

    def _comparison(self) -> Comparison:
        if self.way == "example":
            return EXAMPLES[self.example].comparison()
        if self.source.data in BUILTIN:
            whole = Whole.of_builtin(load_dataset(self.source))
        elif self.own is None:
            raise NoTableError("Upload a table below, or pick a built-in one.")
        else:
            whole = Whole.of_own(self.own)
        is_own = self.source.data == OWN
        if self.way == "groups":
            is_picked = is_own and self.group_by
            name = whole.column_at("group_by", self.group_by) if is_picked else whole.likely_group
            return two_groups(whole, name, self.first_class, self.second_class)
        if self.way == "order":
            return timeline.in_order(whole, self._time_column(whole) if is_own else "")
        if self.other is None:
            raise NoTableError("Upload a second table below, to compare with the first.")
        return two_tables(whole, self.other)

    def _time_column(self, whole: Whole) -> str:
        if self.order_by == FILE_ORDER:
            return ""
        if self.order_by:
            return whole.column_at("order_by", self.order_by)
        return likely_time(whole.table, whole.dates)


def _code(comparison: Comparison, pooled: Pooled, call: list[str]) -> str:
    test = "find_change" if comparison.is_in_order else "FourierFeatures, mmd_test"
    lines = [
        "import numpy as np",
        "import pandas as pd",
        f"from qmcviz import TablePreparation, read_table, {test}",
        "from sklearn import preprocessing",
        comparison.code,
        "",
        pooled.code,
        "",
        *call,
        "print(result.pvalue, result.effect_size)",
        "print(result.column_scores.nlargest(5))",
        "print(second.assign(witness=result.witness(Y)).nsmallest(5, 'witness'))",
    ]
    return "\n".join(lines) + "\n"


def _method_note(test: MMDResult, pooled: Pooled, n_columns: int, *, is_exact: bool) -> str:
    assert test.widths is not None
    kernels = "exact kernels" if is_exact else f"{FourierFeatures().n_components} features each"
    cuts = "every cut and " if isinstance(test, ChangeResult) else ""
    return (
        f"{pooled.cut:,} rows against {len(pooled.table) - pooled.cut:,}, in "
        f"{counted(n_columns, 'column')}. The p-value is from {_PERMUTATIONS} permutations, and "
        f"allows for trying {cuts}{len(test.widths)} bandwidths with {kernels}. The most telling "
        f"is the {KERNELS[str(test.kernel)].label} at σ = {test.sigma:.3g}."
    )
